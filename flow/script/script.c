#include "flow/script/script.h"

#include "flow/script/procedures.h"

typedef struct {
    Arena *arena;
    Script *script;
    uint32_t line;
    uint32_t first; /* the first action of the latest unindented line */
    Error *error;
} Parser;

static const struct {
    const char *words;
    ActionKind kind;
    unsigned takes;
} vocabulary[] = {
    {"with", ACTION_WITH, FOR_SETTING},
    {"ue", ACTION_UE, 0},
    {"wait", ACTION_WAIT, 0},
    {"start", ACTION_START, 0},
    {"RTR", ACTION_RTR, FOR_RTR},
    {"retransmit", ACTION_RETRANSMIT, FOR_PACKET},
    {"timeout", ACTION_TIMEOUT, 0},
    {"alive", ACTION_ALIVE, FOR_PACKET},
    {"keepalive", ACTION_KEEPALIVE, FOR_PACKET},
    {"syn", ACTION_SYN, FOR_PACKET},
    {"reset", ACTION_RESET, FOR_PACKET},
    {"icmp", ACTION_ICMP, 0},
    {"REGISTER", ACTION_REGISTER, FOR_REGISTER},
    {"SUBSCRIBE", ACTION_SUBSCRIBE, FOR_SUBSCRIBE},
    {"NOTIFY", ACTION_NOTIFY, FOR_NOTIFY},
    {"INVITE|ACK|BYE|OPTIONS|MESSAGE", ACTION_SESSION, FOR_SESSION},
    {"third-party", ACTION_THIRD_PARTY, FOR_THIRD_PARTY},
};

/* Empty at the end of the line, and at a comment. */
static const char *next_word(Parser *parser, Slice *rest)
{
    *rest = slice_trim(*rest);
    if (rest->len && rest->ptr[0] == '#')
        rest->len = 0;
    size_t len = 0;
    while (len < rest->len && !ascii_is_space(rest->ptr[len]))
        len++;
    Slice word = slice_take(*rest, len);
    *rest = slice_skip(*rest, len);
    return arena_copy(parser->arena, word).ptr;
}

static bool classify(const char *word, Action *action)
{
    uint64_t status = 0;
    if (strlen(word) == 3 && slice_to_number(slice_of(word), &status)) {
        action->kind = ACTION_RESPONSE;
        action->takes = FOR_RESPONSE | (status == 401 ? FOR_CHALLENGE : 0U) |
                        (status / 100 == 2 ? FOR_SUCCESS : 0U);
        return status >= 100 && status <= 699;
    }
    for (size_t i = 0; i < COUNT_OF(vocabulary); i++) {
        if (with_is_choice(vocabulary[i].words, word)) {
            action->kind = vocabulary[i].kind;
            action->takes = vocabulary[i].takes;
            return true;
        }
    }
    return false;
}

static bool parse_duration(const char *text, Nanos *duration)
{
    static const struct {
        const char *name;
        Nanos size;
    } units[] = {{"ms", MILLISECOND},
                 {"s", SECOND},
                 {"m", 60 * SECOND},
                 {"min", 60 * SECOND},
                 {"h", 3600 * SECOND}};
    const Nanos longest = 365L * 24 * 3600 * SECOND;
    size_t digits = strspn(text, "0123456789");
    uint64_t count = 0;
    if (!slice_to_number(slice_make(text, digits), &count))
        return false;
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (strcmp(text + digits, units[i].name) == 0 &&
            count <= (uint64_t)(longest / units[i].size)) {
            *duration = (Nanos)count * units[i].size;
            return true;
        }
    }
    return false;
}

static bool parse_argument(Parser *parser, Action *action, Slice *rest)
{
    if (action->kind != ACTION_WAIT && action->kind != ACTION_UE && action->kind != ACTION_ICMP)
        return true;
    action->argument = next_word(parser, rest);
    uint64_t number = 0;
    if (action->kind == ACTION_WAIT)
        return parse_duration(action->argument, &action->duration) ||
               error_set(parser->error, "wait takes up to a year, as in 500ms, 90s, 10m or 2h");
    if (action->kind == ACTION_UE)
        return (slice_to_number(slice_of(action->argument), &number) && number >= 1 &&
                number <= SCRIPT_MAX_UE) ||
               error_set(parser->error, "ue takes a number from 1 to %d", SCRIPT_MAX_UE);
    return with_is_choice("port|protocol|host", action->argument) ||
           error_set(parser->error, "icmp takes port, protocol or host");
}

static bool parse_verb(const char *word, Verb *verb)
{
    static const char *const names[] = {"set",    "add",     "prepend",
                                        "remove", "replace", "replace-all"};
    for (unsigned i = 0; i < COUNT_OF(names); i++) {
        *verb = (Verb)i;
        if (strcmp(names[i], word) == 0)
            return true;
    }
    return false;
}

/* Where a word that is no option shows a usual slip, a better error replaces the general one. */
static bool explain_slip(Parser *parser, const Action *action, const char *word)
{
    Verb verb;
    if (classify(word, &(Action){0}) || procedure_find(word) || parse_verb(word, &verb))
        return error_set(
            parser->error,
            "'%s' belongs on a line of its own; in YAML, `flow: |` keeps the lines apart", word);
    if (action->kind == ACTION_RESPONSE && *word >= 'A' && *word <= 'Z')
        return error_set(parser->error, "write the status code alone; an indented `set reason: "
                                        "TEXT` below it changes the phrase");
    if (action->kind >= ACTION_REGISTER && word[strcspn(word, ":=")] == ':')
        return error_set(parser->error, "write the method alone; an indented `set uri: URI` or "
                                        "`set HEADER: TEXT` below it changes the message");
    return false;
}

/* Gives each option to the first of these actions that takes it, or to all if it spreads. */
static bool parse_options(Parser *parser, Slice rest, Action *first, const Action *end)
{
    unsigned takes = 0;
    for (const Action *action = first; action < end; action++)
        takes |= action->takes;
    for (const char *word; *(word = next_word(parser, &rest));) {
        With with;
        if (!with_parse(word, takes, &with, parser->error))
            return explain_slip(parser, first, word);
        for (Action *action = first; action < end; action++) {
            if (!(action->takes & with.lines))
                continue;
            action->with.of[with.id] = with.value;
            if (!with.spreads)
                break;
        }
    }
    return true;
}

static Action *script_end(const Parser *parser)
{
    return parser->script->items + parser->script->count;
}

static bool parse_action(Parser *parser, Slice line, const ProcedureStep *step)
{
    Action action = {.word = next_word(parser, &line), .line = parser->line};
    action.name = step ? step->name : action.word;
    action.when = step ? step->when : WHEN_ALWAYS;
    if (!classify(action.word, &action))
        return error_set(parser->error,
                         "unknown word '%s': methods are in capitals (REGISTER), "
                         "procedures are not (register), and edits are indented",
                         action.word);
    if (parser->script->count == SCRIPT_MAX_ACTIONS)
        return error_set(parser->error, "more than %d messages", SCRIPT_MAX_ACTIONS);
    if (!parse_argument(parser, &action, &line) ||
        !parse_options(parser, line, &action, &action + 1))
        return false;
    ARRAY_PUSH(*parser->script, action);
    return true;
}

static bool parse_statement(Parser *parser, Slice line)
{
    parser->first = parser->script->count;
    Slice options = line;
    const ProcedureStep *step = procedure_find(next_word(parser, &options));
    if (!step)
        return parse_action(parser, line, NULL);
    for (; step->line; step++)
        if (!parse_action(parser, slice_of(step->line), step))
            return false;
    return parse_options(parser, options, parser->script->items + parser->first,
                         script_end(parser));
}

/* The last message of that name; with no name, the one that the procedure is about. */
static Action *find_message(const Parser *parser, const char *name)
{
    Action *found = NULL;
    for (uint32_t i = parser->first; i < parser->script->count; i++) {
        Action *action = &parser->script->items[i];
        if (action->kind < ACTION_REGISTER)
            continue;
        if (name ? strcmp(action->name, name) == 0 : !found && action->when == WHEN_ALWAYS)
            found = action;
    }
    return found;
}

static const char *trimmed(Parser *parser, Slice text)
{
    return arena_copy(parser->arena, slice_trim(text)).ptr;
}

static bool parse_operands(Parser *parser, Slice rest, Edit *edit)
{
    Slice parameter = slice_split(&rest, ':');
    edit->target = trimmed(parser, slice_split(&parameter, '.'));
    edit->parameter = trimmed(parser, parameter);
    edit->text = trimmed(parser, rest);
    if (!*edit->target || strchr(edit->target, ' ') || (edit->verb == EDIT_REMOVE) != !rest.ptr)
        return error_set(parser->error, "write `set NAME: TEXT`, or `remove NAME` with no colon");
    if (edit->parameter && edit->verb != EDIT_SET && edit->verb != EDIT_REMOVE)
        return error_set(parser->error, "only set and remove take a parameter");
    if (with_is_choice("start|uri|reason|body", edit->target) &&
        (edit->parameter || (edit->verb != EDIT_SET && edit->verb < EDIT_REPLACE)))
        return error_set(parser->error, "%s takes only set and replace", edit->target);
    if (edit->verb < EDIT_REPLACE)
        return true;
    Slice arrow = slice_find(rest, SLICE("=>"));
    if (!arrow.ptr)
        return error_set(parser->error, "write `replace NAME: OLD => NEW`");
    edit->pattern = trimmed(parser, slice_take(rest, rest.len - arrow.len));
    edit->text = trimmed(parser, slice_skip(arrow, 2));
    return true;
}

static bool parse_edit(Parser *parser, Slice line)
{
    Edit *edit = ARENA_NEW(parser->arena, Edit);
    edit->line = parser->line;
    const char *name = NULL;
    const char *word = NULL;
    while (with_is_choice("in|at", word = next_word(parser, &line)))
        *(*word == 'i' ? &name : &edit->hop) = next_word(parser, &line);
    Action *action = find_message(parser, name);
    if (!action)
        return name ? error_set(parser->error, "the line above has no message named '%s'", name)
                    : error_set(parser->error, "an indented line belongs under a message");
    if (edit->hop && !with_is_choice(WITH_HOPS, edit->hop))
        return error_set(parser->error, "a hop is one of " WITH_HOPS);
    if (strcmp(word, "send") == 0)
        return parse_options(parser, line, action, action + 1);
    if (!parse_verb(word, &edit->verb))
        return error_set(parser->error,
                         "unknown edit '%s': use set, add, prepend, remove, replace or send", word);
    Edit **last = &action->edits;
    while (*last)
        last = &(*last)->next;
    *last = edit;
    return parse_operands(parser, line, edit);
}

bool script_parse(Slice text, Arena *arena, Script *script, uint32_t *line, Error *error)
{
    Parser parser = {.arena = arena, .script = script, .error = error};
    *line = 1;
    if (text.len > SCRIPT_MAX_BYTES)
        return error_set(error, "a flow may have at most %d bytes", SCRIPT_MAX_BYTES);
    if (text.len && memchr(text.ptr, 0, text.len))
        return error_set(error, "a flow is text, but this holds a NUL byte");
    while (text.ptr) {
        Slice whole = slice_split(&text, '\n');
        Slice content = slice_trim(whole);
        *line = ++parser.line;
        if (!content.len || content.ptr[0] == '#')
            continue;
        if (!(content.ptr == whole.ptr ? parse_statement : parse_edit)(&parser, content))
            return false;
    }
    *line = 1;
    return script->count || error_set(error, "the flow is empty");
}
