/* The list of normative statements, and whether it agrees with the rules. */
#include "analyzer/rules/loader.h"

#include <stdlib.h>

static void load_entry(Loader *loader, const Item *item)
{
    Reading *reading = &loader->reading;
    if (!read_map(reading, item, "an entry of the ledger",
                  KEYS("spec", "clause", "statement", "rules", "reason", "open")))
        return;
    LedgerEntry entry = {.file = item->source.file->name, .line = item->source.line};
    entry.spec = read_text(reading, read_required(reading, item, "spec"), "");
    entry.clause = read_text(reading, read_required(reading, item, "clause"), "");
    entry.statement = read_text(reading, item_get(item, "statement"), "");
    entry.rules = read_texts(reading, item_get(item, "rules"));
    entry.reason = read_text(reading, item_get(item, "reason"), NULL);
    entry.open = read_text(reading, item_get(item, "open"), NULL);
    if (!entry.rules[0] && !entry.reason && !entry.open)
        read_error(reading, item, "this entry needs `rules`, `reason` or `open`");
    ARRAY_PUSH(loader->book->ledger, entry);
}

void load_ledger(Loader *loader)
{
    for (uint32_t i = 0; i < loader->ledger.list.count; i++)
        load_entry(loader, loader->ledger.list.items[i]->item);
}

/* Marks the rules that a glob matches, if `listed` is not NULL. False if there are none. */
static bool mark_matches(const Rulebook *book, const char *glob, bool *listed)
{
    bool matched = false;
    for (uint32_t i = 0; i < book->rules.count; i++) {
        if (!rule_id_matches(glob, book->rules.items[i]->info.about.id))
            continue;
        matched = true;
        if (listed)
            listed[i] = true;
    }
    return matched;
}

static uint32_t check_purposes(const Rulebook *book, Buffer *problems)
{
    uint32_t count = 0;
    for (uint32_t i = 0; book->has_builtin_rules && i < book->purposes.count; i++) {
        const Purpose *purpose = &book->purposes.items[i];
        for (const char *const *glob = purpose->rules; *glob; glob++) {
            if (mark_matches(book, *glob, NULL))
                continue;
            buffer_printf(problems, "%s: a test purpose names '%s', which matches no rule\n",
                          purpose->origin, *glob);
            count++;
        }
    }
    return count;
}

uint32_t rulebook_check_ledger(const Rulebook *book, Buffer *problems)
{
    uint32_t count = check_purposes(book, problems);
    bool *listed = memory_zeroed(book->rules.count + 1, sizeof *listed);
    for (uint32_t i = 0; i < book->ledger.count; i++) {
        const LedgerEntry *entry = &book->ledger.items[i];
        for (const char *const *glob = entry->rules; *glob; glob++) {
            if (mark_matches(book, *glob, listed))
                continue;
            buffer_printf(problems, "%s:%u: the ledger names '%s', which matches no rule\n",
                          entry->file, entry->line, *glob);
            count++;
        }
    }
    for (uint32_t i = 0; i < book->rules.count; i++) {
        const RuleInfo *info = &book->rules.items[i]->info;
        if (listed[i] || !info->builtin)
            continue;
        buffer_printf(problems, "%s:%u: %s is in no entry of the ledger\n", info->file, info->line,
                      info->about.id);
        count++;
    }
    free(listed);
    return count;
}
