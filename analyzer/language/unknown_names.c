/* The errors for a name that does not exist, each with the likeliest thing that was meant. */
#include "analyzer/language/compiler.h"
#include "base/ascii.h"

#define LOOKUP_ADVICE "`imscheck rules facts WORD` searches the "

typedef struct {
    const char *name, *advice;
} Habit;

/* What other languages call things. NULL if the name is none of them. */
static const char *advice_on_habit(const Habit *habits, Slice name)
{
    while (habits->name && !slice_equal_nocase(name, slice_of(habits->name)))
        habits++;
    return habits->advice;
}

#define ABSENT_ADVICE "; write `absent`, or has(x)"
#define SIZE_ADVICE "; size(x) gives a length"
#define IN_ADVICE "; write `item in list`"

static const Habit name_habits[] = {
    {"null", ABSENT_ADVICE}, {"none", ABSENT_ADVICE}, {"nil", ABSENT_ADVICE}, {0}};
static const Habit function_habits[] = {{"len", SIZE_ADVICE},
                                        {"length", SIZE_ADVICE},
                                        {"count", SIZE_ADVICE},
                                        {"not", "; write !(x)"},
                                        {"exists", "; has(x) tells whether it is present"},
                                        {"present", "; has(x) tells whether it is present"},
                                        {0}};
static const Habit list_habits[] = {{"length", SIZE_ADVICE},
                                    {"len", SIZE_ADVICE},
                                    {"count", SIZE_ADVICE},
                                    {"contains", IN_ADVICE},
                                    {"includes", IN_ADVICE},
                                    {"has", IN_ADVICE},
                                    {"any", "; did you mean 'exists'?"},
                                    {0}};
static const Habit text_habits[] = {
    {"length", SIZE_ADVICE}, {"len", SIZE_ADVICE}, {"includes", "; did you mean 'contains'?"}, {0}};

static Arena *scratch_of(Compiler *compiler)
{
    return &compiler->program->scratch;
}

/* The first fact that has a field of this name, or NULL. */
static const Field *fact_with_field(const Schema *schema, Slice name)
{
    for (const Field *fact = schema->root->fields; fact->name; fact++)
        if (!fact->parameter && type_field(fact->type, name))
            return fact;
    return NULL;
}

static void offer_fields(Suggestion *suggestion, const Type *type)
{
    for (const Field *field = type->fields; field && field->name; field++)
        suggestion_offer(suggestion, slice_of(field->name));
}

static void offer_definitions(Suggestion *suggestion, const Program *program)
{
    for (uint32_t i = 0; i < program->definitions.count; i++)
        suggestion_offer(suggestion, program->definitions.items[i]->name);
}

static void offer_names(Suggestion *suggestion, const Compiler *compiler)
{
    const Schema *schema = compiler->program->schema;
    for (const Binding *binding = compiler->bindings; binding; binding = binding->outer)
        suggestion_offer(suggestion, binding->name);
    offer_fields(suggestion, schema->root);
    for (const TriggerInfo *trigger = schema->triggers; trigger->name; trigger++)
        suggestion_offer(suggestion, slice_of(trigger->name));
    offer_definitions(suggestion, compiler->program);
    suggestion_offer_all(suggestion, (const char *[]){"config", "true", "false", "absent", NULL});
}

static const char *advice_on_name(Compiler *compiler, Slice name)
{
    Arena *scratch = scratch_of(compiler);
    if (table_get(&compiler->program->settings_by_name, name))
        return arena_printf(scratch, "; did you mean 'config.%.*s'?", SLICE_ARG(name));
    const Field *fact = fact_with_field(compiler->program->schema, name);
    if (fact)
        return arena_printf(scratch, "; did you mean '%s.%.*s'?", fact->name, SLICE_ARG(name));
    const char *habit = advice_on_habit(name_habits, name);
    if (habit)
        return habit;
    Suggestion suggestion = {.typed = name};
    offer_names(&suggestion, compiler);
    /* No fact starts with a capital, and a method or a product's name does. */
    bool may_be_text = ascii_lower(name.ptr[0]) != name.ptr[0];
    if (suggestion.best.ptr)
        return arena_printf(scratch, "%s%s", suggestion_text(&suggestion),
                            may_be_text ? " A text stands in quotes" : "");
    return may_be_text ? "; a text stands in quotes"
                       : "; a text stands in quotes, and " LOOKUP_ADVICE "names";
}

const Node *compile_unknown_name(Compiler *compiler, Slice name)
{
    return compile_error(compiler, name.ptr, "unknown name '%.*s'%s", SLICE_ARG(name),
                         advice_on_name(compiler, name));
}

const Node *compile_unknown_function(Compiler *compiler, Suggestion *among_builtins)
{
    Slice name = among_builtins->typed;
    offer_definitions(among_builtins, compiler->program);
    const char *advice = advice_on_habit(function_habits, name);
    if (!advice && among_builtins->best.ptr)
        advice = suggestion_text(among_builtins);
    if (!advice)
        advice = "; those for a text or list follow it, as in x.contains('a')";
    return compile_error(compiler, name.ptr, "unknown function '%.*s'%s", SLICE_ARG(name), advice);
}

/* `message.User-Agent` reads as a subtraction. Gives all that is joined to the name by dashes, and
 * relies on the NUL behind the expression. */
static Slice with_dashed_words(Slice name)
{
    while (ascii_is_letter(name.ptr[name.len + (name.ptr[name.len] == '-')]))
        name.len++;
    return name;
}

static const char *advice_on_field(Compiler *compiler, const Type *type, Slice name,
                                   Suggestion *suggestion)
{
    if (type->kind == TYPE_LIST && type_field(type->element, name))
        return "; its items have: use first(), all() or exists()";
    const char *habit = advice_on_habit(type->kind == TYPE_LIST ? list_habits : text_habits, name);
    if (habit && (type->kind == TYPE_LIST || type->kind == TYPE_TEXT))
        return habit;
    suggestion->typed = with_dashed_words(name);
    offer_fields(suggestion, type);
    suggestion->typed = name;
    if (!suggestion->best.ptr)
        offer_fields(suggestion, type);
    if (suggestion->best.ptr)
        return suggestion_text(suggestion);
    return arena_printf(scratch_of(compiler), "; %s" LOOKUP_ADVICE "fields",
                        type_field(type, SLICE("header")) ? "header('Name') reads any header, and "
                                                          : "");
}

const Node *compile_unknown_member(Compiler *compiler, const Syntax *syntax, const Type *type,
                                   Suggestion *among_methods)
{
    return compile_error(compiler, syntax->name.ptr, "`%.*s` (%s) has no field '%.*s'%s",
                         SLICE_ARG(slice_take(syntax->first->span, 100)), type->name,
                         SLICE_ARG(with_dashed_words(syntax->name)),
                         advice_on_field(compiler, type, syntax->name, among_methods));
}
