/* `rules facts WORD`: the names that have to do with a word, as an expression spells them. */
#include "cli/rules/subcommands.h"
#include "cli/rules/writing.h"

#include <stdlib.h>

typedef struct {
    const Type *type;
    const char *prefix; /* the shortest way to a value of that type, with its dot */
} Route;

typedef struct {
    Slice word;
    FILE *out;
    uint32_t found;
    ARRAY(Route) routes;
    Arena arena;
} Search;

/* So that User-Agent finds user_agent. */
static Slice folded(Search *search, const char *text)
{
    Slice copy = arena_copy(&search->arena, slice_of(text ? text : ""));
    for (char *c = (char *)copy.ptr; *c; c++)
        *c = (char)(*c == '-' || *c == ' ' ? '_' : ascii_lower(*c));
    return copy;
}

static void offer(Search *search, const char *name, const char *kind, const char *about)
{
    if (!slice_find(folded(search, name), search->word).ptr &&
        !slice_find(folded(search, about), search->word).ptr)
        return;
    search->found++;
    rules_write_text(search->out, name);
    fprintf(search->out, "  (%s)\n    ", kind);
    rules_write_text(search->out, about);
    fputc('\n', search->out);
}

static void add_route(Search *search, const Type *type, const char *name)
{
    for (; type->element; type = type->element)
        name = arena_printf(&search->arena, "%s[0]", name);
    for (uint32_t i = 0; i < search->routes.count; i++)
        if (search->routes.items[i].type == type)
            return;
    ARRAY_PUSH(search->routes, (Route){type, arena_printf(&search->arena, "%s.", name)});
}

static const char *describe_field(Search *search, const Field *field)
{
    Buffer text = {0};
    buffer_append_text(&text, field->about ? field->about : "");
    const char *const *choices = field->type->choices;
    for (const char *const *choice = choices; choice && *choice; choice++)
        buffer_printf(&text, "%s'%s'", choice == choices ? ". One of " : ", ", *choice);
    const char *copy = arena_printf(&search->arena, "%s", buffer_text(&text));
    buffer_free(&text);
    return copy;
}

static void search_fields(Search *search, Route route)
{
    for (const Field *field = route.type->fields; field && field->name; field++) {
        const char *name = arena_printf(&search->arena, "%s%s", route.prefix, field->name);
        if (field->parameter)
            name = arena_printf(&search->arena, "%s(%s)", name, field->parameter->name);
        offer(search, name, field->type->name, describe_field(search, field));
        add_route(search, field->type, name);
    }
}

static void search_shared_names(Search *search, const Rulebook *rulebook)
{
    uint32_t count = 0;
    const NameInfo *names = rulebook_settings(rulebook, &count);
    for (uint32_t i = 0; i < count; i++)
        offer(search, arena_printf(&search->arena, "config.%s", names[i].name), names[i].type,
              names[i].about);
    names = rulebook_definitions(rulebook, &count);
    for (uint32_t i = 0; i < count; i++)
        offer(search, names[i].name, "definition", names[i].value);
}

bool rules_search_facts(const Rulebook *rulebook, const char *word, FILE *out, Error *error)
{
    const Schema *schema = rulebook_schema(rulebook);
    Search search = {.out = out};
    search.word = folded(&search, word);
    for (const TriggerInfo *trigger = schema->triggers; trigger->name; trigger++)
        offer(&search, trigger->name, "trigger", trigger->about);
    ARRAY_PUSH(search.routes, (Route){schema->root, ""});
    for (uint32_t i = 0; i < search.routes.count; i++)
        search_fields(&search, search.routes.items[i]);
    search_shared_names(&search, rulebook);
    free(search.routes.items);
    arena_free(&search.arena);
    return search.found || error_set(error,
                                     "no fact mentions '%s'; message.header('NAME') reads any "
                                     "header, and 'imscheck rules facts' lists everything",
                                     word);
}
