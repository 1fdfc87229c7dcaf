#include "analyzer/rules/loader.h"

static void load_pattern(Loader *loader, const Item *item)
{
    Reading *reading = &loader->reading;
    if (!read_map(reading, item, "a diagnosis",
                  KEYS("code", "when", "summary", "last_success", "side", "at", "hints")))
        return;
    Pattern pattern = {.code = read_text(reading, item_get(item, "code"), "")};
    pattern.when = read_condition(loader, read_required(reading, item, "when"), TIME_NOW);
    pattern.summary = read_template(loader, read_required(reading, item, "summary"), TIME_NOW);
    pattern.last_success = read_template(loader, item_get(item, "last_success"), TIME_NOW);
    pattern.side = read_template(loader, item_get(item, "side"), TIME_NOW);
    pattern.at = read_place(loader, item_get(item, "at"), TIME_NOW);
    pattern.hints = read_remarks(loader, item_get(item, "hints"), "text", &pattern.hint_count);
    ARRAY_PUSH(loader->book->patterns, pattern);
}

/* The built-in patterns end with general ones, behind which a user's own would never be reached. */
void load_diagnoses(Loader *loader)
{
    const Entries *entries = &loader->diagnoses;
    for (uint32_t i = 0; i < entries->list.count; i++) {
        uint32_t users_first = (i + loader->builtin_diagnoses) % entries->list.count;
        load_pattern(loader, entries->list.items[users_first]->item);
    }
}
