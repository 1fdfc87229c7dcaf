#include "analyzer/rules/loader.h"

enum { MAX_STEPS = UINT8_MAX };

static const Node *both(Program *program, const Node *a, const Node *b)
{
    if (!a || !b)
        return a ? a : b;
    return program_node(program, &(Node){.op = OP_AND, .a = a, .b = b, .type = &type_bool});
}

static void load_purpose(Loader *loader, const Item *item, const Node *case_during)
{
    Reading *reading = &loader->reading;
    if (!read_map(reading, item, "a purpose",
                  KEYS("id", "title", "rules", "during", "unobservable")))
        return;
    Purpose purpose = {.id = read_text(reading, read_required(reading, item, "id"), "")};
    purpose.title = read_text(reading, item_get(item, "title"), "");
    purpose.unobservable = read_text(reading, item_get(item, "unobservable"), NULL);
    purpose.rules = read_texts(reading, item_get(item, "rules"));
    purpose.during = both(loader->program, case_during,
                          read_condition(loader, item_get(item, "during"), TIME_NOW));
    purpose.origin = item_origin(reading, item);
    if (!purpose.rules[0] == !purpose.unobservable)
        read_error(reading, item, "a purpose needs either `rules` or `unobservable`");
    if (loader->book->purposes.count == MAX_PURPOSES)
        read_error(reading, item, "there are more than %d purposes", MAX_PURPOSES);
    ARRAY_PUSH(loader->book->purposes, purpose);
}

static void load_test_case(Loader *loader, const Entry *entry)
{
    Reading *reading = &loader->reading;
    Rulebook *book = loader->book;
    const Item *item = entry->item;
    if (!read_map(reading, item, "a test case",
                  KEYS("id", "title", "during", "begins", "complete", "purposes")))
        return;
    const Item *steps = read_required(reading, item, "complete");
    const Item *purposes = read_required(reading, item, "purposes");
    const Item *begins = item_get(item, "begins");
    uint32_t first = begins ? 1 : 0;
    uint32_t step_count = first + item_length(steps);
    TestCase test = {.id = entry->name,
                     .title = read_text(reading, item_get(item, "title"), ""),
                     .steps = arena_zeroed(reading->arena, step_count * sizeof(void *)),
                     .step_count = step_count,
                     .needs_first_step = begins != NULL,
                     .first_purpose = book->purposes.count,
                     .purpose_count = item_length(purposes)};
    if (book->test_cases.count == MAX_TEST_CASES || test.step_count > MAX_STEPS)
        read_error(reading, item, "there can be at most %d test cases, of %d steps each",
                   MAX_TEST_CASES, MAX_STEPS);
    for (uint32_t i = 0; i < test.step_count; i++)
        test.steps[i] =
            read_condition(loader, i < first ? begins : item_at(steps, i - first), TIME_NOW);
    const Node *during = read_condition(loader, item_get(item, "during"), TIME_NOW);
    for (uint32_t i = 0; i < test.purpose_count; i++)
        load_purpose(loader, item_at(purposes, i), during);
    ARRAY_PUSH(book->test_cases, test);
}

static void add_to_set(PurposeSet *set, uint32_t purpose)
{
    set->words[purpose / 64] |= (uint64_t)1 << purpose % 64;
}

/* The purposes that name one glob. Many do, and each glob is matched only once. */
typedef struct Naming {
    const char *glob;
    PurposeSet purposes;
    struct Naming *next;
} Naming;

static Naming *collect_globs(const Rulebook *book, Arena *arena)
{
    Table by_glob = {0};
    Naming *all = NULL;
    for (uint32_t i = 0; i < book->purposes.count; i++) {
        for (const char *const *glob = book->purposes.items[i].rules; *glob; glob++) {
            Naming *naming = table_get(&by_glob, slice_of(*glob));
            if (!naming) {
                naming = ARENA_NEW(arena, Naming);
                *naming = (Naming){*glob, .next = all};
                table_put(&by_glob, slice_of(*glob), all = naming);
            }
            add_to_set(&naming->purposes, i);
        }
    }
    table_free(&by_glob, NULL);
    return all;
}

static void link_glob(const Loader *loader, const Naming *naming)
{
    Rulebook *book = loader->book;
    const Entry *named = table_get(&loader->rules.by_name, slice_of(naming->glob));
    if (named && named->rule && named->rule->info.enabled)
        purposes_add(&book->purposes_of_rule[named->rule->index], &naming->purposes);
    for (uint32_t i = 0; !named && i < book->enabled.count; i++)
        if (rule_id_matches(naming->glob, book->enabled.items[i]->info.about.id))
            purposes_add(&book->purposes_of_rule[i], &naming->purposes);
}

static void group_purpose(Rulebook *book, uint32_t index)
{
    const Purpose *purpose = &book->purposes.items[index];
    uint32_t group = 0;
    while (group < book->groups.count && book->groups.items[group].during != purpose->during)
        group++;
    if (group == book->groups.count)
        ARRAY_PUSH(book->groups, (PurposeGroup){.during = purpose->during});
    add_to_set(&book->groups.items[group].purposes, index);
}

static void link_rule(Loader *loader, Rule *rule)
{
    const Rulebook *book = loader->book;
    for (uint32_t i = 0; i < book->groups.count; i++)
        if (purposes_meet(&book->groups.items[i].purposes, &book->purposes_of_rule[rule->index]))
            ARRAY_PUSH(rule->groups, i);
    const Entry *entry = table_get(&loader->rules.by_name, slice_of(rule->info.about.id));
    if (rule->groups.count > MAX_GROUPS_PER_RULE)
        read_error(&loader->reading, entry->item,
                   "this rule serves purposes with more than %d different `during` conditions",
                   MAX_GROUPS_PER_RULE);
}

void load_test_cases(Loader *loader)
{
    Rulebook *book = loader->book;
    for (uint32_t i = 0; i < loader->test_cases.list.count; i++)
        load_test_case(loader, loader->test_cases.list.items[i]);
    if (loader->reading.failed)
        return;
    book->purposes_of_rule = ARENA_ARRAY(loader->reading.arena, PurposeSet, book->enabled.count);
    for (uint32_t i = 0; i < book->purposes.count; i++)
        group_purpose(book, i);
    for (const Naming *naming = collect_globs(book, loader->reading.arena); naming;
         naming = naming->next)
        link_glob(loader, naming);
    for (uint32_t i = 0; i < book->enabled.count; i++)
        link_rule(loader, book->enabled.items[i]);
}
