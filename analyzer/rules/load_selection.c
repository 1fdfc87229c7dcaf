#include "analyzer/rules/loader.h"
#include "base/suggestion.h"

static bool matches_a_rule(const Rulebook *book, const char *glob)
{
    for (uint32_t i = 0; i < book->rules.count; i++)
        if (rule_id_matches(glob, book->rules.items[i]->info.about.id))
            return true;
    return false;
}

/* The glob in lower case, or with the stars that it may lack, if that matches. Else NULL. */
static const char *widen_glob(const Loader *loader, const char *glob)
{
    static const char *const stars[][2] = {{"", ""}, {"", ".*"}, {"*", "*"}};
    for (size_t i = 0; i < COUNT_OF(stars); i++) {
        char *wider =
            (char *)arena_printf(loader->reading.arena, "%s%s%s", stars[i][0], glob, stars[i][1]);
        for (char *c = wider; *c; c++)
            *c = ascii_lower(*c);
        if (matches_a_rule(loader->book, wider))
            return wider;
    }
    return NULL;
}

static const char *suggest_rule(const Loader *loader, const char *glob, Suggestion *suggestion)
{
    if (strchr(glob, ','))
        return "; give each id or glob by itself, not joined by commas";
    *suggestion = (Suggestion){.typed = slice_of(glob), .best = slice_of(widen_glob(loader, glob))};
    for (uint32_t i = 0; i < loader->book->rules.count; i++)
        suggestion_offer(suggestion, slice_of(loader->book->rules.items[i]->info.about.id));
    return suggestion->best.ptr ? suggestion_text(suggestion)
                                : "; 'imscheck rules list' has the ids, and --rules adds your own";
}

/* False if the glob matches no rule. */
static bool mark_selected(Rulebook *book, const char *glob, bool selected)
{
    bool matched = false;
    for (uint32_t i = 0; i < book->rules.count; i++) {
        RuleInfo *info = &book->rules.items[i]->info;
        if (rule_id_matches(glob, info->about.id)) {
            info->selected = selected;
            matched = true;
        }
    }
    return matched;
}

static void note_unmatched(const Loader *loader, const char *origin, const char *glob)
{
    Suggestion suggestion;
    if (loader->options->notices)
        notices_add(loader->options->notices, "no-such-rule", NULL, "%s: '%s' matches no rule%s",
                    origin, glob, suggest_rule(loader, glob, &suggestion));
}

static void select_rules(Loader *loader)
{
    const RulebookOptions *options = loader->options;
    Rulebook *book = loader->book;
    mark_selected(book, "*", !options->select_count);
    for (uint32_t i = 0; i < options->select_count && !loader->reading.failed; i++) {
        Suggestion suggestion;
        if (!mark_selected(book, options->select[i], true))
            loader->reading.failed = !error_set(
                loader->reading.error, "--select: '%s' matches no rule%s", options->select[i],
                suggest_rule(loader, options->select[i], &suggestion));
    }
    for (uint32_t i = 0; i < options->ignore_count; i++)
        if (!mark_selected(book, options->ignore[i], false))
            note_unmatched(loader, "--ignore", options->ignore[i]);
    for (uint32_t i = 0; i < book->rules.count; i++) {
        Rule *rule = book->rules.items[i];
        rule->info.enabled = rule->info.selected && rule->info.releases >> book->release & 1;
        rule->index = book->enabled.count;
        if (rule->info.enabled)
            ARRAY_PUSH(book->enabled, rule);
    }
}

static void adjust_rules(Loader *loader, const Adjustment *adjustment)
{
    const char *reason = arena_copy(loader->reading.arena, slice_of(adjustment->reason)).ptr;
    bool matched = false;
    for (uint32_t i = 0; i < loader->book->rules.count; i++) {
        RuleResult *about = &loader->book->rules.items[i]->info.about;
        if (!rule_id_matches(adjustment->rules, about->id))
            continue;
        matched = true;
        if (adjustment->waived || !about->waived)
            about->adjustment = reason;
        about->waived |= adjustment->waived;
        if (!adjustment->waived)
            about->severity = adjustment->severity;
    }
    if (!matched)
        note_unmatched(loader, adjustment->origin, adjustment->rules);
}

static void yield_to(Rule *rule, const Rule *other)
{
    if (other && other != rule && other->info.enabled && rule->info.enabled)
        ARRAY_PUSH(rule->yields_to, other->index);
}

/* A built-in rule that was dropped still counts as a match, so that a copied file loads alone. */
static void resolve_yield(Loader *loader, Rule *rule, const Item *item)
{
    const char *glob = read_text(&loader->reading, item, "");
    const Entry *named = table_get(&loader->rules.by_name, slice_of(glob));
    bool matched = named != NULL;
    if (named)
        yield_to(rule, named->rule);
    for (uint32_t i = 0; !named && i < loader->rules.list.count; i++) {
        if (rule_id_matches(glob, loader->rules.list.items[i]->name)) {
            yield_to(rule, loader->rules.list.items[i]->rule);
            matched = true;
        }
    }
    Suggestion suggestion;
    if (!matched)
        read_error(&loader->reading, item, "'%s' matches no rule%s", glob,
                   suggest_rule(loader, glob, &suggestion));
}

typedef enum { UNVISITED, VISITING, VISITED } Visit;

/* Rules that yield to one another in a circle would all stay quiet. */
static void refuse_circles(Loader *loader, const Rule *rule, Visit *visits)
{
    visits[rule->index] = VISITING;
    for (uint32_t i = 0; i < rule->yields_to.count && !loader->reading.failed; i++) {
        const Rule *other = loader->book->enabled.items[rule->yields_to.items[i]];
        const Entry *entry = table_get(&loader->rules.by_name, slice_of(rule->info.about.id));
        if (visits[other->index] == VISITING)
            read_error(&loader->reading, item_get(entry->item, "yields_to"),
                       "%s yields to %s, and that back to it", entry->name, other->info.about.id);
        else if (visits[other->index] == UNVISITED)
            refuse_circles(loader, other, visits);
    }
    visits[rule->index] = VISITED;
}

static void resolve_yields(Loader *loader)
{
    for (uint32_t i = 0; i < loader->rules.list.count; i++) {
        const Entry *entry = loader->rules.list.items[i];
        const Item *list = entry->rule ? item_get(entry->item, "yields_to") : NULL;
        for (uint32_t j = 0; j < item_length(list) && !loader->reading.failed; j++)
            resolve_yield(loader, entry->rule, item_at(list, j));
    }
    Visit *visits = ARENA_ARRAY(loader->reading.arena, Visit, loader->book->enabled.count);
    for (uint32_t i = 0; i < loader->book->enabled.count; i++)
        if (visits[i] == UNVISITED)
            refuse_circles(loader, loader->book->enabled.items[i], visits);
}

void load_selection(Loader *loader)
{
    const Config *config = loader->options->config;
    select_rules(loader);
    for (uint32_t i = 0; config && i < config->adjustments.count; i++)
        adjust_rules(loader, &config->adjustments.items[i]);
    resolve_yields(loader);
}
