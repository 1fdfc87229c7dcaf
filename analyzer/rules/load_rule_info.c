/* What a rule says about itself, as opposed to what it checks. */
#include "analyzer/rules/loader.h"
#include "analyzer/rules/settings.h"

static uint32_t release_range(uint64_t first, uint64_t last)
{
    if (first < RELEASE_FIRST || first > last || last > RELEASE_CURRENT)
        return 0;
    return (2U << last) - (1U << first);
}

/* "7", "5-7" or "8+". 0 if it is none of those. */
static uint32_t parse_releases(Slice text)
{
    uint64_t first = 0;
    uint64_t last = RELEASE_CURRENT;
    if (text.len && text.ptr[text.len - 1] == '+')
        return slice_to_number(slice_take(text, text.len - 1), &first) ? release_range(first, last)
                                                                       : 0;
    if (!slice_to_number(slice_trim(slice_split(&text, '-')), &first))
        return 0;
    if (!text.ptr)
        return release_range(first, first);
    return slice_to_number(slice_trim(text), &last) ? release_range(first, last) : 0;
}

static uint32_t read_releases(Reading *reading, const Item *list)
{
    uint32_t all = 0;
    for (uint32_t i = 0; i < item_length(list); i++) {
        uint32_t releases = parse_releases(item_at(list, i)->source.text);
        if (!releases)
            read_error(reading, item_at(list, i),
                       "expected releases from %d to %d, written like 7, 5-7 or 8+", RELEASE_FIRST,
                       RELEASE_CURRENT);
        all |= releases;
    }
    return all ? all : release_range(RELEASE_FIRST, RELEASE_CURRENT);
}

static void read_example(Reading *reading, const Item *item, uint32_t releases,
                         RuleExample *example)
{
    /* In the order of Verdict. */
    static const char *const verdicts[] = {"not-exercised", "pass", "inconclusive", "fail", NULL};
    if (!read_map(reading, item, "an example",
                  KEYS("name", "expect", "flow", "settings", "release", "also")))
        return;
    const Item *flow = read_required(reading, item, "flow");
    const Item *release = item_get(item, "release");
    if (!read_text(reading, flow, NULL))
        return;
    example->flow = flow->source.text.ptr;
    example->line = flow->source.line + flow->is_block;
    example->name = read_text(reading, item_get(item, "name"), NULL);
    example->expect =
        (Verdict)read_choice(reading, read_required(reading, item, "expect"), verdicts, 0);
    example->settings =
        read_setting_values(reading, item_get(item, "settings"), &example->setting_count);
    example->release =
        31 - (uint32_t)__builtin_clz(release ? read_releases(reading, release) : releases);
    example->also = read_texts(reading, item_get(item, "also"));
}

static bool is_valid_id(const char *id)
{
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_";
    return *id && !id[strspn(id, allowed)];
}

void load_rule_info(Loader *loader, const Entry *entry, RuleInfo *info)
{
    Reading *reading = &loader->reading;
    const Item *item = entry->item;
    const char *const judged[] = {actor_names[ACTOR_UE], actor_names[ACTOR_P_CSCF],
                                  actor_names[ACTOR_I_CSCF], actor_names[ACTOR_S_CSCF], NULL};
    if (!is_valid_id(entry->name))
        read_error(reading, item_get(item, "id"), "an id has only letters, digits, . - and _");
    RuleResult *about = &info->about;
    about->id = entry->name;
    about->title = read_text(reading, item_get(item, "title"), "");
    about->spec = read_text(reading, item_get(item, "spec"), "");
    about->why = read_text(reading, item_get(item, "why"), "");
    about->actor = (Actor)read_choice(reading, item_get(item, "actor"), judged, ACTOR_UE);
    about->severity =
        (Severity)read_choice(reading, item_get(item, "severity"), severity_names, SEVERITY_ERROR);
    info->file = item->source.file->name;
    info->line = item->source.line;
    info->builtin = item->source.file->builtin;
    info->source = entry->text;
    info->releases = read_releases(reading, item_get(item, "releases"));
    info->plain_sip = read_bool(reading, item_get(item, "plain_sip"));

    const Item *list = item_get(item, "examples");
    info->example_count = item_length(list);
    RuleExample *examples = ARENA_ARRAY(reading->arena, RuleExample, info->example_count);
    for (uint32_t i = 0; i < info->example_count; i++)
        read_example(reading, item_at(list, i), info->releases, &examples[i]);
    info->examples = examples;
}
