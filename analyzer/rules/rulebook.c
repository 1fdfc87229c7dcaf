#include "analyzer/rules/rulebook.h"

#include "analyzer/rules/loader.h"
#include "base/suggestion.h"

#include <stdlib.h>

static void load_definitions(Loader *loader)
{
    Program *program = loader->program;
    loader->reading.failed = !program_check_definitions(program, loader->reading.error);
    for (uint32_t i = 0; i < program->definitions.count; i++) {
        const Definition *definition = program->definitions.items[i];
        NameInfo info = {.name = arena_copy(&program->arena, definition->head->span).ptr,
                         .type = definition->node ? definition->node->type->name : NULL,
                         .value = definition->source.text.ptr};
        ARRAY_PUSH(loader->book->definitions, info);
    }
}

static void load_rules(Loader *loader)
{
    for (uint32_t i = 0; i < loader->rules.list.count && !loader->reading.failed; i++) {
        Entry *entry = loader->rules.list.items[i];
        if (entry->dropped)
            continue;
        entry->rule = load_rule(loader, entry);
        ARRAY_PUSH(loader->book->rules, entry->rule);
    }
}

static void free_entries(Entries *entries)
{
    free(entries->list.items);
    table_free(&entries->by_name, NULL);
}

Rulebook *rulebook_load(const RulebookOptions *options, Error *error)
{
    static void (*const stages[])(Loader *) = {load_files,      load_settings,  load_definitions,
                                               load_rules,      load_selection, load_diagnoses,
                                               load_test_cases, load_ledger};
    uint32_t release = options->release ? options->release : RELEASE_CURRENT;
    if (release < RELEASE_FIRST || release > RELEASE_CURRENT) {
        error_set(error, "there are rules for releases %d to %d, not for %u", RELEASE_FIRST,
                  RELEASE_CURRENT, release);
        return NULL;
    }
    Rulebook *book = MEMORY_NEW(Rulebook);
    book->program.schema = options->schema;
    book->release = release;
    book->has_builtin_rules = !options->no_default_rules;
    Loader loader = {
        {&book->program.arena, error, false}, options, book, .program = &book->program};
    for (size_t i = 0; i < COUNT_OF(stages) && !loader.reading.failed; i++)
        stages[i](&loader);
    Entries *all[] = {&loader.settings, &loader.rules, &loader.diagnoses, &loader.test_cases,
                      &loader.ledger};
    for (size_t i = 0; i < COUNT_OF(all); i++)
        free_entries(all[i]);
    if (loader.reading.failed) {
        rulebook_free(book);
        return NULL;
    }
    plan_rules(book);
    program_finish(&book->program);
    return book;
}

void rulebook_free(Rulebook *book)
{
    if (!book)
        return;
    for (uint32_t i = 0; i < book->rules.count; i++) {
        Rule *rule = book->rules.items[i];
        free(rule->olds.items);
        free(rule->related.items);
        free(rule->groups.items);
        free(rule->yields_to.items);
    }
    void *arrays[] = {book->rules.items,      book->enabled.items,    book->steps.items,
                      book->patterns.items,   book->test_cases.items, book->purposes.items,
                      book->groups.items,     book->ledger.items,     book->settings.items,
                      book->definitions.items};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    program_free(&book->program);
    free(book);
}

uint64_t rulebook_kept_parts(const Rulebook *book, unsigned slot)
{
    return slot >= 1 && slot <= MEMORY_SLOTS ? book->program.kept_parts[slot - 1] : 0;
}

Nanos rulebook_duration(const Rulebook *book, const char *name, Nanos fallback)
{
    const Setting *setting = table_get(&book->program.settings_by_name, slice_of(name));
    if (!setting || setting->type != &type_duration || setting->value.presence != VALUE_PRESENT)
        return fallback;
    return setting->value.number;
}

Nanos rulebook_tolerance(const Rulebook *book)
{
    return book->tolerance;
}

uint32_t rulebook_rule_count(const Rulebook *book)
{
    return book->rules.count;
}

const RuleInfo *rulebook_rule(const Rulebook *book, uint32_t index)
{
    return &book->rules.items[index]->info;
}

const RuleInfo *rulebook_find(const Rulebook *book, const char *id, Error *error)
{
    for (uint32_t i = 0; i < book->rules.count; i++)
        if (strcmp(rulebook_rule(book, i)->about.id, id) == 0)
            return rulebook_rule(book, i);
    Suggestion suggestion = {.typed = slice_of(id)};
    for (uint32_t i = 0; i < book->rules.count; i++)
        suggestion_offer(&suggestion, slice_of(rulebook_rule(book, i)->about.id));
    error_set(error, "no rule has the id '%s'%s", id,
              suggestion.best.ptr ? suggestion_text(&suggestion)
                                  : "; `imscheck rules list` shows them all");
    return NULL;
}

/* Not fnmatch, which follows the locale and is too slow for every purpose against every rule. */
bool rule_id_matches(const char *glob, const char *id)
{
    const char *after_star = NULL;
    const char *retry = NULL;
    while (*id) {
        if (*glob == '*') {
            after_star = ++glob;
            retry = id;
        } else if (*glob == *id || *glob == '?') {
            glob++;
            id++;
        } else if (after_star) {
            glob = after_star;
            id = ++retry;
        } else {
            return false;
        }
    }
    return !glob[strspn(glob, "*")];
}

const Schema *rulebook_schema(const Rulebook *book)
{
    return book->program.schema;
}

const NameInfo *rulebook_settings(const Rulebook *book, uint32_t *count)
{
    *count = book->settings.count;
    return book->settings.items;
}

const NameInfo *rulebook_definitions(const Rulebook *book, uint32_t *count)
{
    *count = book->definitions.count;
    return book->definitions.items;
}

const LedgerEntry *rulebook_ledger(const Rulebook *book, uint32_t *count)
{
    *count = book->ledger.count;
    return book->ledger.items;
}
