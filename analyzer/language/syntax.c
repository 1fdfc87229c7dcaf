#include "analyzer/language/syntax.h"

#include "analyzer/language/types.h"

typedef struct {
    const Source *source;
    Arena *arena;
    Error *error;
    Slice token;          /* the next one; empty at the end */
    Slice taken;          /* the one before it */
    const char *consumed; /* the end of that */
    unsigned depth;
} Parser;

static Syntax *parse_choice(Parser *parser);

static bool starts_name(char c)
{
    return c == '_' || ascii_is_letter(c);
}

static bool continues_name(char c)
{
    return starts_name(c) || ascii_is_digit(c);
}

bool syntax_is_name(Slice text)
{
    for (size_t i = 0; i < text.len; i++)
        if (!continues_name(text.ptr[i]))
            return false;
    return text.len && starts_name(text.ptr[0]);
}

/* Relies on the NUL behind the text. A quote that is never closed is a token by itself. */
static size_t token_length(const char *start)
{
    static const char pairs[][3] = {"&&", "||", "==", "!=", "<=", ">=", "??"};
    const char *end = start;
    if (continues_name(*start)) {
        while (continues_name(*end) ||
               (ascii_is_digit(*start) && *end == '.' && ascii_is_digit(end[1])))
            end++;
        return (size_t)(end - start);
    }
    if (*start == '\'' || *start == '"') {
        for (end++; *end && *end != *start; end++)
            end += *end == '\\' && end[1];
        return *end ? (size_t)(end - start) + 1 : 1;
    }
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (start[0] == pairs[i][0] && start[1] == pairs[i][1])
            return 2;
    while (*end && (end == start || ((uint8_t)*end & 0xc0) == 0x80))
        end++;
    return (size_t)(end - start);
}

static Slice take(Parser *parser)
{
    Slice taken = parser->taken = parser->token;
    const char *next = parser->consumed = taken.ptr + taken.len;
    while (ascii_is_space(*next))
        next++;
    parser->token = (Slice){next, token_length(next)};
    return taken;
}

static bool next_is(const Parser *parser, const char *token)
{
    return parser->token.ptr[0] == token[0] && slice_is(parser->token, token);
}

static bool accept(Parser *parser, const char *token)
{
    return next_is(parser, token) && take(parser).ptr;
}

#define PATTERN_ADVICE "; write x.matches('PATTERN')"
#define QUOTE_ADVICE "; use straight quotes"

static const char *likely_meant(const Parser *parser)
{
    static const char *const slips[][2] = {
        {"=", "; did you mean '=='?"},
        {"&", "; did you mean '&&'?"},
        {"|", "; did you mean '||'?"},
        {"and", "; did you mean '&&'?"},
        {"or", "; did you mean '||'?"},
        {"not", "; write !(x in list)"},
        {"'", "; it is never closed"},
        {"\"", "; it is never closed"},
        {"s", "; write it as in 600s"},
        {"ms", "; write it as in 500ms"},
        {"seconds", "; write it as in 600s"},
        {"min", "; write it as in 5min"},
        {"is", "; did you mean '=='?"},
        {"contains", "; write x.contains('a') for a text, or 'a' in x for a list"},
        {"matches", PATTERN_ADVICE},
        {"~", PATTERN_ADVICE},
        {"/", PATTERN_ADVICE},
        {"\u201c", QUOTE_ADVICE},
        {"\u2018", QUOTE_ADVICE},
        {"\u201e", QUOTE_ADVICE},
    };
    if (slice_starts_with(slice_of(parser->token.ptr), SLICE("=~")))
        return PATTERN_ADVICE;
    if (slice_is(parser->taken, "not"))
        return "; write ! for `not`, and quote a value that starts with it";
    for (size_t i = 0; i < COUNT_OF(slips); i++)
        if (next_is(parser, slips[i][0]))
            return slips[i][1];
    return "";
}

static Syntax *unexpected(Parser *parser, const char *wanted)
{
    if (parser->token.len)
        source_error(parser->source, parser->token.ptr, parser->error,
                     "expected %s, found `%.*s`%s", wanted,
                     SLICE_ARG(slice_take(parser->token, 40)), likely_meant(parser));
    else
        source_error(parser->source, parser->consumed, parser->error,
                     "expected %s, but the expression ends", wanted);
    return NULL;
}

static Syntax *too_deep(Parser *parser)
{
    source_error(parser->source, parser->token.ptr, parser->error,
                 "the expression is more than %d levels deep", MAX_EXPRESSION_DEPTH);
    return NULL;
}

static Syntax *start_syntax(Parser *parser, SyntaxKind kind, Slice name)
{
    Syntax *syntax = ARENA_NEW(parser->arena, Syntax);
    *syntax = (Syntax){.kind = kind, .name = name, .span = name};
    return syntax;
}

/* NULL, which is passed on, if either is. */
static Syntax *add_operand(Parser *parser, Syntax *syntax, Syntax *operand)
{
    if (!syntax || !operand)
        return NULL;
    *(syntax->last ? &syntax->last->next : &syntax->first) = operand;
    syntax->last = operand;
    syntax->count++;
    if (operand->span.ptr < syntax->span.ptr)
        syntax->span.ptr = operand->span.ptr;
    syntax->span.len = (size_t)(parser->consumed - syntax->span.ptr);
    if (operand->height >= syntax->height)
        syntax->height = operand->height + 1;
    return syntax->height > MAX_EXPRESSION_DEPTH ? too_deep(parser) : syntax;
}

static Syntax *close_with(Parser *parser, Syntax *syntax, const char *token, const char *wanted)
{
    if (!syntax)
        return NULL;
    if (!accept(parser, token))
        return unexpected(parser, wanted);
    syntax->span.len = (size_t)(parser->consumed - syntax->span.ptr);
    return syntax;
}

static Syntax *parse_operands(Parser *parser, Syntax *syntax, const char *closing)
{
    while (syntax && !next_is(parser, closing)) {
        syntax = add_operand(parser, syntax, parse_choice(parser));
        if (!accept(parser, ","))
            break;
    }
    return close_with(parser, syntax, closing, *closing == ')' ? "`,` or `)`" : "`,` or `]`");
}

static Syntax *parse_number(Parser *parser)
{
    enum { LONGEST_SMALL_NUMBER = 9 };
    Syntax *literal = start_syntax(parser, SYNTAX_LITERAL, take(parser));
    uint64_t number = 0;
    if (slice_to_number(literal->name, &number) && number <= INT64_MAX) {
        literal->type = &type_int;
        literal->value = value_number((int64_t)number);
        return literal;
    }
    literal->type = &type_duration;
    if (duration_parse(literal->name, &literal->value.number))
        return literal;
    source_error(parser->source, literal->name.ptr, parser->error, "`%.*s` is %s",
                 SLICE_ARG(slice_take(literal->name, 40)),
                 literal->name.len > LONGEST_SMALL_NUMBER
                     ? "too large, or no number"
                     : "neither a whole number nor a duration, such as 500ms, 1.5s, 5min or 2h");
    return NULL;
}

static Syntax *parse_text(Parser *parser)
{
    static const char escapes[] = "\\'\"nrt";
    static const char meanings[] = "\\'\"\n\r\t";
    Syntax *literal = start_syntax(parser, SYNTAX_LITERAL, take(parser));
    Slice quoted = literal->name;
    char *text = arena_alloc(parser->arena, quoted.len);
    size_t len = 0;
    for (size_t i = 1; i + 1 < quoted.len; i++) {
        const char *escape = quoted.ptr[i] == '\\' ? strchr(escapes, quoted.ptr[i + 1]) : NULL;
        text[len++] = *(escape ? &meanings[escape - escapes] : &quoted.ptr[i]);
        i += escape != NULL;
    }
    literal->type = &type_text;
    literal->value = value_text((Slice){text, len});
    return literal;
}

static Syntax *parse_primary(Parser *parser)
{
    const char *start = parser->token.ptr;
    if (ascii_is_digit(*start))
        return parse_number(parser);
    if ((*start == '\'' || *start == '"') && parser->token.len > 1)
        return parse_text(parser);
    if (*start == '[')
        return parse_operands(parser, start_syntax(parser, SYNTAX_LIST, take(parser)), "]");
    if (accept(parser, "(")) {
        Syntax *inner = parse_choice(parser);
        if (inner)
            inner->span.ptr = start;
        return close_with(parser, inner, ")", "`)`");
    }
    if (!starts_name(*start))
        return unexpected(parser, "a value");
    Syntax *name = start_syntax(parser, SYNTAX_NAME, take(parser));
    if (!accept(parser, "("))
        return name;
    name->kind = SYNTAX_CALL;
    return parse_operands(parser, name, ")");
}

static Syntax *parse_member(Parser *parser, Syntax *object)
{
    if (!starts_name(parser->token.ptr[0]))
        return unexpected(parser, "a field's name");
    Syntax *member = add_operand(parser, start_syntax(parser, SYNTAX_MEMBER, take(parser)), object);
    if (!member || !accept(parser, "("))
        return member;
    member->kind = SYNTAX_METHOD;
    return parse_operands(parser, member, ")");
}

/* Takes the operator that follows `left`. */
static Syntax *start_operator(Parser *parser, Syntax *left)
{
    return add_operand(parser, start_syntax(parser, SYNTAX_OPERATOR, take(parser)), left);
}

static Syntax *parse_postfix(Parser *parser)
{
    Syntax *syntax = parse_primary(parser);
    while (syntax) {
        if (accept(parser, ".")) {
            syntax = parse_member(parser, syntax);
        } else if (next_is(parser, "[")) {
            syntax = start_operator(parser, syntax);
            syntax = add_operand(parser, syntax, parse_choice(parser));
            syntax = close_with(parser, syntax, "]", "`]`");
        } else {
            break;
        }
    }
    return syntax;
}

static Syntax *parse_nested(Parser *parser, Syntax *(*parse)(Parser *))
{
    if (parser->depth >= MAX_EXPRESSION_DEPTH)
        return too_deep(parser);
    parser->depth++;
    Syntax *syntax = parse(parser);
    parser->depth--;
    return syntax;
}

static Syntax *parse_unary(Parser *parser)
{
    if (!next_is(parser, "!") && !next_is(parser, "-"))
        return parse_postfix(parser);
    Syntax *syntax = start_syntax(parser, SYNTAX_OPERATOR, take(parser));
    return add_operand(parser, syntax, parse_nested(parser, parse_unary));
}

/* 0 unless the next token is a binary operator. */
static unsigned binding_strength(const Parser *parser)
{
    static const struct {
        const char *symbol;
        unsigned strength;
    } operators[] = {{"||", 1}, {"&&", 2}, {"==", 3}, {"!=", 3}, {"<", 3},
                     {"<=", 3}, {">", 3},  {">=", 3}, {"in", 3}, {"??", 4},
                     {"+", 5},  {"-", 5},  {"*", 6},  {"/", 6},  {"%", 6}};
    for (size_t i = 0; i < COUNT_OF(operators); i++)
        if (next_is(parser, operators[i].symbol))
            return operators[i].strength;
    return 0;
}

static Syntax *parse_binary(Parser *parser, unsigned weaker)
{
    Syntax *left = parse_unary(parser);
    while (left) {
        unsigned strength = binding_strength(parser);
        if (strength <= weaker)
            break;
        left = start_operator(parser, left);
        left = add_operand(parser, left, parse_binary(parser, strength));
    }
    return left;
}

static Syntax *parse_branches(Parser *parser)
{
    Syntax *syntax = parse_binary(parser, 0);
    if (!syntax || !next_is(parser, "?"))
        return syntax;
    syntax = start_operator(parser, syntax);
    syntax = add_operand(parser, syntax, parse_choice(parser));
    syntax = close_with(parser, syntax, ":", "`:`");
    return syntax ? add_operand(parser, syntax, parse_choice(parser)) : NULL;
}

static Syntax *parse_choice(Parser *parser)
{
    return parse_nested(parser, parse_branches);
}

static Parser parser_at(const Source *source, const char *start, Arena *arena, Error *error)
{
    Parser parser = {source, arena, error, .token = {start, 0}};
    take(&parser);
    return parser;
}

const Syntax *syntax_parse(const Source *source, Arena *arena, Error *error)
{
    Parser parser = parser_at(source, source->text.ptr, arena, error);
    const Syntax *syntax = parse_choice(&parser);
    return syntax && parser.token.len ? unexpected(&parser, "an operator") : syntax;
}

const Syntax *syntax_parse_to_brace(const Source *source, const char **position, Arena *arena,
                                    Error *error)
{
    Parser parser = parser_at(source, *position, arena, error);
    const Syntax *syntax = parse_choice(&parser);
    if (syntax && !next_is(&parser, "}"))
        return unexpected(&parser, "`}`");
    *position = parser.token.ptr + parser.token.len;
    return syntax;
}
