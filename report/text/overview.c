/* The summary that stands in for the UEs when there are many. */
#include "base/number.h"
#include "base/table.h"
#include "report/text/sections.h"

#include <stdlib.h>

enum {
    MODELS_LISTED = 20,
    EXAMPLES_LISTED = 3,
    LONGEST_MODEL = 90,
    OUTCOME_COUNT = OUTCOME_FAILED + 1
};

/* The UEs that share a User-Agent, or a diagnosis. */
typedef struct {
    const char *name;
    ARRAY(const UeResult *) ues;
} Bucket;

typedef ARRAY(Bucket *) Buckets;

static const char *user_agent_of(const UeResult *ue)
{
    return ue->user_agent ? ue->user_agent : "(no User-Agent)";
}

static const char *diagnosis_of(const UeResult *ue)
{
    return ue->diagnosis ? ue->diagnosis->code : NULL;
}

static int largest_first(const void *left, const void *right)
{
    const Bucket *a = *(Bucket *const *)left, *b = *(Bucket *const *)right;
    return a->ues.count != b->ues.count ? (a->ues.count < b->ues.count ? 1 : -1)
                                        : strcmp(a->name, b->name);
}

/* Leaves out the UEs for which `name_of` is NULL. */
static Buckets sort_into_buckets(const Bucket *all, const char *(*name_of)(const UeResult *))
{
    Buckets buckets = {0};
    Table by_name = {0};
    for (uint32_t i = 0; i < all->ues.count; i++) {
        const char *name = name_of(all->ues.items[i]);
        if (!name)
            continue;
        Bucket *bucket = table_get(&by_name, slice_of(name));
        if (!bucket) {
            bucket = MEMORY_NEW(Bucket);
            bucket->name = name;
            table_put(&by_name, slice_of(name), bucket);
            ARRAY_PUSH(buckets, bucket);
        }
        ARRAY_PUSH(bucket->ues, all->ues.items[i]);
    }
    table_free(&by_name, NULL);
    if (buckets.count)
        qsort(buckets.items, buckets.count, sizeof(Bucket *), largest_first);
    return buckets;
}

static void buckets_free(Buckets *buckets)
{
    for (uint32_t i = 0; i < buckets->count; i++) {
        free(buckets->items[i]->ues.items);
        free(buckets->items[i]);
    }
    free(buckets->items);
}

static void print_heading(Printer *printer, const char *heading)
{
    print_gap(printer);
    print(printer, BOLD, "%s", heading);
    print_end(printer);
}

static void print_outcomes(Printer *printer, const Bucket *bucket, size_t indent)
{
    uint32_t counts[OUTCOME_COUNT] = {0};
    for (uint32_t i = 0; i < bucket->ues.count; i++)
        counts[bucket->ues.items[i]->outcome]++;
    print_tab(printer, indent);
    print_wrap_to(printer, indent);
    const char *separator = "";
    /* Unknown is the first outcome, and is told last. */
    for (int i = 1; i <= OUTCOME_COUNT; i++) {
        int outcome = i % OUTCOME_COUNT;
        if (!counts[outcome])
            continue;
        print(printer, PLAIN, "%s", separator);
        print(printer, outcome >= OUTCOME_EXPIRED ? RED : PLAIN, "%u %s", counts[outcome],
              outcome_names[outcome]);
        separator = ", ";
    }
    Buckets diagnoses = sort_into_buckets(bucket, diagnosis_of);
    for (uint32_t i = 0; i < diagnoses.count; i++)
        print(printer, PLAIN, "%s %u %s", i ? "," : "; diagnosed:", diagnoses.items[i]->ues.count,
              diagnoses.items[i]->name);
    buckets_free(&diagnoses);
    print_end(printer);
}

static int shortest_first(const void *left, const void *right)
{
    Nanos a = *(const Nanos *)left, b = *(const Nanos *)right;
    return ORDER_OF(a, b);
}

/* By nearest rank, so that it is a time which some UE took. */
static const char *percentile(Printer *printer, const Nanos *sorted, size_t count, size_t percent)
{
    return words_duration(sorted[(count * percent + 99) / 100 - 1], &printer->arena);
}

static void print_time_to_register(Printer *printer, const Bucket *bucket, size_t indent)
{
    Nanos *times = memory_zeroed(bucket->ues.count, sizeof *times);
    size_t count = 0;
    for (uint32_t i = 0; i < bucket->ues.count; i++)
        if (bucket->ues.items[i]->registered.frame && bucket->ues.items[i]->time_to_register >= 0)
            times[count++] = bucket->ues.items[i]->time_to_register;
    if (count) {
        qsort(times, count, sizeof *times, shortest_first);
        print_tab(printer, indent);
        print(printer, PLAIN, "time to register: median %s, 95th percentile %s",
              percentile(printer, times, count, 50), percentile(printer, times, count, 95));
        print_end(printer);
    }
    free(times);
}

static void print_models(Printer *printer, const Bucket *all)
{
    print_heading(printer, "By User-Agent");
    Buckets models = sort_into_buckets(all, user_agent_of);
    uint32_t most = printer->options->verbose ? UINT32_MAX : MODELS_LISTED;
    for (uint32_t i = 0; i < models.count && i < most; i++) {
        const Bucket *model = models.items[i];
        print(printer, PLAIN, "%7u  %.*s%s", model->ues.count, LONGEST_MODEL, model->name,
              strlen(model->name) > LONGEST_MODEL ? "..." : "");
        print_end(printer);
        if (models.count == 1)
            break;
        print_outcomes(printer, model, FINDING_INDENT);
        print_time_to_register(printer, model, FINDING_INDENT);
    }
    print_more(printer, models.count, most);
    buckets_free(&models);
}

static void print_example(Printer *printer, const char *label, const UeResult *ue, Place place)
{
    print_field(
        printer, FINDING_INDENT, label, LABEL_WIDTH,
        arena_printf(&printer->arena, "%s  %s", place_text(printer, place), ue ? ue->id : ""));
}

static void print_diagnoses(Printer *printer, const Bucket *all)
{
    Buckets diagnoses = sort_into_buckets(all, diagnosis_of);
    for (uint32_t i = 0; i < diagnoses.count; i++) {
        const Bucket *bucket = diagnoses.items[i];
        if (i == 0)
            print_heading(printer, "Diagnoses, each with its first case");
        print_gap(printer);
        print(printer, RED, "  diagnosis");
        print(printer, PLAIN, "  %u UE%s  ", bucket->ues.count, plural_s(bucket->ues.count));
        print(printer, BOLD, "%s", bucket->name);
        print_end(printer);
        print_diagnosis(printer, bucket->ues.items[0]->diagnosis, FINDING_INDENT);
        for (uint32_t j = 0; j < bucket->ues.count && j < EXAMPLES_LISTED; j++)
            print_example(printer, j ? "" : "first in", bucket->ues.items[j],
                          bucket->ues.items[j]->diagnosis->place);
    }
    buckets_free(&diagnoses);
}

static bool starts_ue(const FindingGroup *group, uint32_t index)
{
    return index == 0 || group->items[index]->ue != group->items[index - 1]->ue;
}

static void print_rule(Printer *printer, const FindingGroup *group)
{
    const Finding *first = group->items[0];
    uint32_t ues = 0;
    for (uint32_t i = 0; i < group->count; i++)
        ues += starts_ue(group, i);
    print_gap(printer);
    print_tab(printer, SECTION_INDENT);
    print_level(printer, first);
    print(printer, PLAIN, "  %u time%s on %u UE%s  %s  ", group->count, plural_s(group->count), ues,
          plural_s(ues), words_actor(first->rule->actor));
    print(printer, BOLD, "%s", first->rule->id);
    print(printer, PLAIN, "  %s", words_citation(first, &printer->arena));
    print_end(printer);
    print_evidence(printer, first);
    for (uint32_t i = 0, shown = 0; i < group->count && shown < EXAMPLES_LISTED; i++)
        if (starts_ue(group, i))
            print_example(printer, shown++ ? "" : "first in",
                          finding_ue(printer->report->result, group->items[i]),
                          group->items[i]->place);
}

void print_overview(Printer *printer)
{
    const Result *result = printer->report->result;
    Bucket all = {0};
    for (uint32_t i = 0; i < result->ue_count; i++)
        ARRAY_PUSH(all.ues, &result->ues[i]);
    print_heading(printer, "Outcomes");
    print_outcomes(printer, &all, SECTION_INDENT);
    print_time_to_register(printer, &all, SECTION_INDENT);
    print_models(printer, &all);
    print_diagnoses(printer, &all);
    free(all.ues.items);

    FindingGroups rules = group_findings(printer->report, result->findings, result->finding_count);
    if (rules.groups.count)
        print_heading(printer, "Findings by rule, each with its first case");
    for (uint32_t i = 0; i < rules.groups.count; i++)
        print_rule(printer, &rules.groups.items[i]);
    finding_groups_free(&rules);
    print_gap(printer);
    print(printer, DIM,
          "This is a summary: --ue TEXT shows one UE in full, --all-ues all of them.");
    print_end(printer);
}
