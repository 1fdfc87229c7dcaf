#include "base/number.h"
/* Findings, grouped by rule with the gravest first. */
#include "report/text/sections.h"

#include <stdlib.h>

enum { REPEATS_LISTED = 8 };

/* Lower is graver. */
static int rank_of(const Report *report, const Finding *finding)
{
    int level = finding->verdict == VERDICT_FAIL ? SEVERITY_ERROR - (int)finding->severity : 3;
    return (int)report_standing(report, finding) * 4 + level;
}

static int compare_kinds(const Report *report, const Finding *a, const Finding *b)
{
    int ranks = rank_of(report, a) - rank_of(report, b);
    return ranks ? ranks : ORDER_OF(a->rule, b->rule);
}

static int compare_findings(const void *left, const void *right, void *report)
{
    const Finding *a = *(const Finding *const *)left, *b = *(const Finding *const *)right;
    int kinds = compare_kinds(report, a, b);
    return kinds ? kinds : ORDER_OF(a, b);
}

static int compare_groups(const void *left, const void *right, void *report)
{
    const Finding *a = ((const FindingGroup *)left)->items[0];
    const Finding *b = ((const FindingGroup *)right)->items[0];
    int ranks = rank_of(report, a) - rank_of(report, b);
    return ranks ? ranks : ORDER_OF(a, b);
}

FindingGroups group_findings(const Report *report, const Finding *findings, uint32_t count)
{
    FindingGroups all = {.storage = memory_zeroed(count, sizeof(const Finding *))};
    for (uint32_t i = 0; i < count; i++)
        all.storage[i] = &findings[i];
    qsort_r(all.storage, count, sizeof(const Finding *), compare_findings, (void *)report);
    for (uint32_t i = 0; i < count; i++) {
        if (i == 0 || compare_kinds(report, all.storage[i - 1], all.storage[i]) != 0)
            ARRAY_PUSH(all.groups, (FindingGroup){&all.storage[i], 0});
        all.groups.items[all.groups.count - 1].count++;
    }
    if (count)
        qsort_r(all.groups.items, all.groups.count, sizeof(FindingGroup), compare_groups,
                (void *)report);
    return all;
}

void finding_groups_free(FindingGroups *groups)
{
    free(groups->groups.items);
    free(groups->storage);
}

void print_level(Printer *printer, const Finding *finding)
{
    static const Color colors[] = {
        [SEVERITY_NOTE] = CYAN, [SEVERITY_WARNING] = YELLOW, [SEVERITY_ERROR] = RED};
    Standing standing = report_standing(printer->report, finding);
    Color color = finding->verdict == VERDICT_FAIL ? colors[finding->severity] : CYAN;
    if (standing != STANDING_NEW)
        print(printer, DIM, "%s %s", standing_names[standing], finding_level(finding));
    else
        print(printer, color, "%s%s", printer->report->baseline_path ? "new " : "",
              finding_level(finding));
}

static void print_labelled(Printer *printer, const char *label, const char *text)
{
    print_field(printer, FINDING_INDENT, label, LABEL_WIDTH, text);
}

void print_evidence(Printer *printer, const Finding *finding)
{
    const RuleResult *rule = finding->rule;
    print_field(printer, FINDING_INDENT, "", 0, finding->message);
    if (report_standing(printer->report, finding) == STANDING_NEW || printer->options->verbose) {
        print_labelled(printer, "expected", finding->expected);
        print_labelled(printer, "actual", finding->actual);
        print_labelled(printer, "differs", finding->difference);
    }
    if (printer->options->verbose)
        print_labelled(printer, "why", rule->why);
    print_labelled(printer, rule->waived ? "waived" : "regraded", rule->adjustment);
}

static void print_finding(Printer *printer, const Finding *finding)
{
    print_gap(printer);
    print_tab(printer, SECTION_INDENT);
    print_level(printer, finding);
    print(printer, PLAIN, "  %s  %s  ", place_text(printer, finding->place),
          words_actor(finding->rule->actor));
    print(printer, BOLD, "%s", finding->rule->id);
    print(printer, PLAIN, "  %s", words_citation(finding, &printer->arena));
    print_end(printer);
    print_evidence(printer, finding);
}

static void print_repeats(Printer *printer, const FindingGroup *group)
{
    Buffer text = {0};
    uint32_t listed = group->count - 1 < REPEATS_LISTED ? group->count - 1 : REPEATS_LISTED;
    const char *first_clause = group->items[0]->clause;
    for (uint32_t i = 1; i <= listed; i++) {
        const Finding *finding = group->items[i];
        buffer_printf(&text, "%s%s", i > 1 ? ", " : "", place_text(printer, finding->place));
        if (!slice_equal(slice_of(finding->clause), slice_of(first_clause)) && finding->clause)
            buffer_printf(&text, " (%s)", finding->clause);
    }
    if (group->count - 1 > listed)
        buffer_printf(&text, " and %u more", group->count - 1 - listed);
    print_labelled(printer, "again in", buffer_text(&text));
    buffer_free(&text);
}

void print_findings(Printer *printer, const Finding *findings, uint32_t count)
{
    FindingGroups all = group_findings(printer->report, findings, count);
    for (uint32_t i = 0; i < all.groups.count; i++) {
        const FindingGroup *group = &all.groups.items[i];
        for (uint32_t j = 0; j < (printer->options->verbose ? group->count : 1); j++)
            print_finding(printer, group->items[j]);
        if (!printer->options->verbose)
            print_repeats(printer, group);
    }
    finding_groups_free(&all);
}
