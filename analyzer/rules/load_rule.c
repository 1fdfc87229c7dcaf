/* Compiles a rule's trigger, obligation and wording. */
#include "analyzer/rules/loader.h"

static const char *const rule_keys[] = {
    "id",        "title",  "spec",     "clause",    "actor",   "severity", "releases",
    "plain_sip", "on",     "when",     "check",     "expect",  "next",     "never",
    "within",    "unless", "until",    "scope",     "silence", "label",    "since",
    "basis",     "why",    "message",  "expected",  "actual",  "header",   "related",
    "once",      "doubt",  "examples", "yields_to", NULL};

/* In the order of Obligation. */
static const struct {
    const char *key;
    const char *required;
    const char *const *refused;
    const char *usage;
} forms[] = {
    {"check", "check",
     (const char *const[]){"within", "unless", "until", "scope", "silence", "label", "since",
                           "basis", NULL},
     "that judges the trigger itself, narrowed by `when`, while `expect`, `next` and `never` wait"},
    {"expect", "within", (const char *const[]){"check", "next", "never", "until", NULL},
     "that takes `within` and `unless`, and `next` checks a later event"},
    {"next", "check",
     (const char *const[]){"never", "until", "silence", "label", "since", "basis", NULL},
     "that takes `check`, `within` and `unless`"},
    {"never", "never", (const char *const[]){"check", "unless", "silence", NULL},
     "that ends with `until` or `within`"},
};

static Obligation read_form(Reading *reading, const Item *item)
{
    Obligation form = OBLIGATION_CHECK;
    for (unsigned i = OBLIGATION_NEVER; i > OBLIGATION_CHECK; i--)
        if (item_get(item, forms[i].key))
            form = (Obligation)i;
    if (!item_get(item, forms[form].key))
        read_error(reading, item, "this rule needs one of `check`, `expect`, `next` and `never`");
    if (form == OBLIGATION_EXPECT && !item_get(item, "within"))
        read_error(reading, item, "`expect` needs `within`, the time allowed, such as 5s");
    read_required(reading, item, forms[form].required);
    for (const char *const *key = forms[form].refused; *key; key++)
        if (item_get(item, *key))
            read_error(reading, item_get(item, *key), "`%s` does not go with `%s`; %s", *key,
                       forms[form].key, forms[form].usage);
    if (form == OBLIGATION_NEVER && !item_get(item, "until") && !item_get(item, "within"))
        read_error(reading, item, "`never` needs `until` or `within`");
    return form;
}

static void refuse_message_as_trigger(Reading *reading, const Item *item)
{
    static const char *const methods[] = {"INVITE",  "ACK",     "BYE",   "CANCEL",
                                          "OPTIONS", "MESSAGE", "PRACK", "INFO",
                                          "PUBLISH", "REFER",   "UPDATE"};
    Slice name = item->source.text;
    uint64_t status;
    if (slice_to_number(name, &status))
        read_error(reading, item,
                   "`on` takes a trigger; for a status, write `on: register_response` or `on: "
                   "to_ue`, with `when: message.status == %.9s`",
                   name.ptr);
    for (size_t i = 0; i < COUNT_OF(methods); i++)
        if (slice_equal_nocase(name, slice_of(methods[i])))
            read_error(reading, item,
                       "`on` takes a trigger; for this method, write `on: from_ue` or `on: to_ue`, "
                       "with `when: message.is_request && message.method == '%s'`",
                       methods[i]);
}

static Triggers read_triggers(Loader *loader, const Item *list)
{
    const char *names[TRIGGER_LIMIT + 1] = {0};
    for (unsigned i = 0; loader->program->schema->triggers[i].name; i++)
        names[i] = loader->program->schema->triggers[i].name;
    Triggers triggers = 0;
    for (uint32_t i = 0; i < item_length(list); i++) {
        refuse_message_as_trigger(&loader->reading, item_at(list, i));
        triggers |= (Triggers)1 << read_choice(&loader->reading, item_at(list, i), names, 0);
    }
    if (list && !triggers)
        read_error(&loader->reading, list, "`on` needs a trigger");
    return triggers;
}

static void read_obligation(Loader *loader, const Item *item, Rule *rule)
{
    static const char *const scopes[] = {"ue", "registration", "transaction", "dialog", NULL};
    Reading *reading = &loader->reading;
    rule->on = read_triggers(loader, read_required(reading, item, "on"));
    rule->obligation = read_form(reading, item);
    rule->when = read_condition(loader, item_get(item, "when"), TIME_NOW);
    bool waits = rule->obligation != OBLIGATION_CHECK;
    rule->check = read_condition(loader, item_get(item, "check"), waits ? TIME_LATER : TIME_NOW);
    if (!waits)
        return;
    const char *release = rule->obligation == OBLIGATION_NEVER ? "until" : "unless";
    const Item *awaited = item_get(item, forms[rule->obligation].key);
    rule->awaited = read_condition(loader, awaited, TIME_LATER);
    rule->release = read_condition(loader, item_get(item, release), TIME_LATER);
    rule->within = read_expression(loader, item_get(item, "within"), &type_duration, TIME_NOW);
    rule->scope = (Scope)read_choice(reading, item_get(item, "scope"), scopes, SCOPE_REGISTRATION);
    rule->silence_warns =
        read_choice(reading, item_get(item, "silence"), KEYS("inconclusive", "warning"), 0);
    if (!reading->failed)
        rule->listens = rule->awaited->needs | (rule->release ? rule->release->needs : 0);
}

/* The lowest of the rule's clauses above `last`, or NULL. */
static const char *next_clause(const Rule *rule, const char *last)
{
    const char *next = NULL;
    for (uint32_t i = 0; i < rule->clause_count; i++) {
        const char *each = rule->clauses[i].text;
        if (strverscmp(each, last) > 0 && (!next || strverscmp(each, next) < 0))
            next = each;
    }
    return next;
}

static void list_clauses(Rule *rule, Arena *arena)
{
    Buffer all = {0};
    for (const char *clause = ""; (clause = next_clause(rule, clause));)
        buffer_printf(&all, "%s%s", all.len ? ", " : "", clause);
    rule->info.about.clause = arena_copy(arena, buffer_slice(&all)).ptr;
    buffer_free(&all);
}

static void read_clauses(Loader *loader, const Item *item, Rule *rule, Time time)
{
    Reading *reading = &loader->reading;
    bool is_map = item && item->kind == ITEM_MAP && item->count;
    if (is_map && item->count > MAX_CLAUSES) {
        read_error(reading, item, "a rule has at most %d clauses", MAX_CLAUSES);
        return;
    }
    rule->clause_count = is_map ? item->count : 1;
    rule->clauses = ARENA_ARRAY(reading->arena, Clause, rule->clause_count);
    for (uint32_t i = 0; i < rule->clause_count; i++) {
        rule->clauses[i].text = read_text(reading, is_map ? item_value(item, i) : item, "");
        if (is_map && !slice_equal(item_key(item, i)->source.text, SLICE("else")))
            rule->clauses[i].when = read_condition(loader, item_key(item, i), time);
    }
    list_clauses(rule, reading->arena);
}

static bool is_remembered_message(const Node *node)
{
    return node->op >= OP_FACT && node->op <= OP_METHOD && node->field->slot && node->type->place &&
           !node->variables && !node->reads_old;
}

static void read_related(Loader *loader, const Item *list, Rule *rule, Time time)
{
    if (item_length(list) > MAX_RELATED_FRAMES)
        read_error(&loader->reading, list, "a finding has at most %d related frames",
                   MAX_RELATED_FRAMES);
    for (uint32_t i = 0; i < item_length(list); i++)
        ARRAY_PUSH(rule->related, read_place(loader, item_at(list, i), time));
    program_start_search(loader->program);
    if (!list)
        program_search(loader->program, rule->check, is_remembered_message, &rule->related);
}

static bool is_old(const Node *node)
{
    return node->op == OP_OLD;
}

/* An `expect` rule may be worded when no event is at hand, so its values come from the trigger. */
static const Template *read_wording(Loader *loader, const Item *item, Rule *rule, bool at_trigger)
{
    bool may_use_old = !at_trigger && rule->obligation != OBLIGATION_CHECK;
    Template *template = read_template(loader, item, may_use_old ? TIME_LATER : TIME_NOW);
    for (Template *piece = template; piece; piece = piece->next) {
        if (piece->node && at_trigger)
            piece->node = program_old(loader->program, piece->node);
        program_search(loader->program, piece->node, is_old, &rule->olds);
    }
    return template;
}

static void read_finding(Loader *loader, const Item *item, Rule *rule)
{
    Reading *reading = &loader->reading;
    bool at_trigger = rule->obligation == OBLIGATION_EXPECT;
    Time time = at_trigger || rule->obligation == OBLIGATION_CHECK ? TIME_NOW : TIME_LATER;
    read_clauses(loader, item_get(item, "clause"), rule, time);
    read_related(loader, item_get(item, "related"), rule, time);
    rule->label = read_text(reading, item_get(item, "label"), NULL);
    rule->since = read_text(reading, item_get(item, "since"), NULL);
    rule->header = read_text(reading, item_get(item, "header"), NULL);
    rule->once = read_bool(reading, item_get(item, "once"));
    rule->doubts = read_remarks(loader, item_get(item, "doubt"), "because", &rule->doubt_count);

    program_start_search(loader->program);
    rule->message = read_wording(loader, item_get(item, "message"), rule, at_trigger);
    rule->expected = read_wording(loader, item_get(item, "expected"), rule, at_trigger);
    rule->actual = read_wording(loader, item_get(item, "actual"), rule, at_trigger);
    rule->basis = read_wording(loader, item_get(item, "basis"), rule, true);
    const Node *later[] = {rule->awaited, rule->release, rule->check};
    for (size_t i = 0; i < COUNT_OF(later); i++)
        program_search(loader->program, later[i], is_old, &rule->olds);
    for (uint32_t i = 0; i < rule->clause_count; i++)
        program_search(loader->program, rule->clauses[i].when, is_old, &rule->olds);
    for (uint32_t i = 0; i < rule->related.count; i++)
        program_search(loader->program, rule->related.items[i], is_old, &rule->olds);
}

Rule *load_rule(Loader *loader, const Entry *entry)
{
    Rule *rule = ARENA_NEW(loader->reading.arena, Rule);
    if (!read_map(&loader->reading, entry->item, "a rule", rule_keys))
        return rule;
    load_rule_info(loader, entry, &rule->info);
    read_obligation(loader, entry->item, rule);
    read_finding(loader, entry->item, rule);
    if (rule->awaited)
        rule->awaited_text =
            read_text(&loader->reading, item_get(entry->item, forms[rule->obligation].key), "");
    if (rule->check)
        rule->check_text = read_text(&loader->reading, item_get(entry->item, "check"), "");
    return rule;
}
