/* The final verdicts, once all the evidence is in. */
#include "analyzer/rules/monitor_state.h"
#include "base/number.h"

#include <stdlib.h>

typedef struct {
    Finding *finding;
    const Record *record;
    bool quiet;
} Case;

typedef ARRAY(Case) Cases;

static int by_frame(const void *left, const void *right)
{
    const Place *a = &((const Case *)left)->finding->place;
    const Place *b = &((const Case *)right)->finding->place;
    return a->capture != b->capture ? ORDER_OF(a->capture, b->capture)
                                    : ORDER_OF(a->frame, b->frame);
}

static int by_time_and_rule(const void *left, const void *right)
{
    const Case *a = left;
    const Case *b = right;
    int order = ORDER_OF(a->finding->place.time, b->finding->place.time);
    if (!order)
        order = by_frame(a, b);
    if (!order)
        order = ORDER_OF(a->record->rule, b->record->rule);
    return order ? order : ORDER_OF(a->record - b->record, 0);
}

static void apply_doubts(Monitor *monitor, const Rule *rule, Finding *finding)
{
    for (uint32_t i = 0; i < rule->doubt_count && finding->verdict == VERDICT_FAIL; i++) {
        const Remark *doubt = &rule->doubts[i];
        if (doubt->when && node_truth(doubt->when, &monitor->evaluation) != TRUTH_YES)
            continue;
        buffer_printf(&monitor->text, "%s, but ", finding->message);
        template_write(doubt->text, &monitor->evaluation, &monitor->text);
        finding->message = monitor_keep_text(monitor);
        finding->verdict = VERDICT_INCONCLUSIVE;
    }
}

static Cases judge_findings(const Moment *moment)
{
    Monitor *monitor = moment->monitor;
    Cases cases = {0};
    for (uint32_t at = moment->ue->last_record; at; at = monitor->records.items[at - 1].previous) {
        Case next = {&monitor->findings.items[at - 1], &monitor->records.items[at - 1], false};
        weigh_evidence(monitor, moment->subject, next.record, next.finding);
        apply_doubts(monitor, monitor_rule(monitor, next.record->rule), next.finding);
        ARRAY_PUSH(cases, next);
    }
    return cases;
}

/* A wait's verdict was not known on its event, so what yields to it or for it is settled here. */
static void silence_yielding(Monitor *monitor, Cases cases)
{
    qsort(cases.items, cases.count, sizeof *cases.items, by_frame);
    for (uint32_t first = 0, end = 0; first < cases.count; first = end) {
        monitor->round++;
        for (; end < cases.count && !by_frame(&cases.items[first], &cases.items[end]); end++)
            marks_add(monitor, cases.items[end].record->rule, cases.items[end].finding->verdict);
        for (Case *next = &cases.items[first]; next < &cases.items[end]; next++)
            next->quiet = marks_silence(monitor, monitor_rule(monitor, next->record->rule),
                                        next->finding->verdict);
    }
}

/* Of a `once` rule's findings, the first with the worst verdict stays. */
static void silence_repeats(Monitor *monitor, Cases cases)
{
    monitor->round++;
    for (uint32_t i = 0; i < cases.count; i++)
        if (!cases.items[i].quiet)
            marks_add(monitor, cases.items[i].record->rule, cases.items[i].finding->verdict);
    for (Case *next = cases.items; next < cases.items + cases.count; next++) {
        Mark *mark = &monitor->marks[next->record->rule];
        if (next->quiet || !monitor_rule(monitor, next->record->rule)->once)
            continue;
        next->quiet = next->finding->verdict != mark->verdict;
        if (!next->quiet)
            mark->verdict = VERDICT_NOT_EXERCISED;
    }
}

/* A purpose is about what "shall" be: a lesser rule's finding only shows that it was exercised. */
static PurposeSet *standing_for(const Finding *finding, PurposeSet *passed, PurposeSet *failed,
                                PurposeSet *open)
{
    if (finding->rule->severity != SEVERITY_ERROR)
        return finding->verdict == VERDICT_FAIL ? passed : NULL;
    return finding->verdict == VERDICT_FAIL && finding->severity == SEVERITY_ERROR ? failed : open;
}

static void publish(const Moment *moment, Cases cases, UeResult *result)
{
    Monitor *monitor = moment->monitor;
    PurposeSet failed = {{0}};
    PurposeSet open = {{0}};
    result->finding_count = 0;
    for (uint32_t i = 0; i < cases.count; i++) {
        const Record *record = cases.items[i].record;
        Finding finding = *cases.items[i].finding;
        if (cases.items[i].quiet)
            continue;
        finding.ue = monitor->concluded_ues;
        ARRAY_PUSH(monitor->concluded, finding);
        result->finding_count++;
        RuleResult *counts = &monitor->results[record->rule];
        ++*(finding.verdict == VERDICT_FAIL ? &counts->failed : &counts->inconclusive);
        PurposeSet *standing = standing_for(&finding, &moment->ue->passed, &failed, &open);
        PurposeSet served =
            test_cases_purposes(monitor->book, monitor_rule(monitor, record->rule), record->groups);
        if (standing)
            purposes_add(standing, &served);
    }
    if (moment->subject->ims)
        test_cases_conclude(moment, &failed, &open, result);
}

void monitor_conclude_ue(Monitor *monitor, const Occurrence *last, UeResult *ue)
{
    monitor->loss = last->loss;
    monitor_observe(monitor, last);
    Moment moment = monitor_moment(monitor, last->subject, last->place);
    waits_end(&moment, SCOPE_UE, 0);
    waits_free(moment.ue);
    Cases cases = judge_findings(&moment);
    if (cases.count > 1) {
        silence_yielding(monitor, cases);
        qsort(cases.items, cases.count, sizeof *cases.items, by_time_and_rule);
        silence_repeats(monitor, cases);
    }
    publish(&moment, cases, ue);
    free(cases.items);
    for (uint32_t i = 0; moment.ue->passes && i < monitor->book->enabled.count; i++)
        monitor->passes[i] += moment.ue->passes[i];
    ue->diagnosis = diagnose(monitor);
    monitor->concluded_ues++;
}

void monitor_conclude(Monitor *monitor, Result *result)
{
    decisions_count_passes(monitor);
    result->rules = monitor->results;
    result->rule_count = monitor->book->enabled.count;
    for (uint32_t i = 0; i < result->rule_count; i++)
        result->rules[i].passed = monitor->passes[i];
    result->findings = monitor->concluded.items;
    result->finding_count = monitor->concluded.count;
    uint32_t first = 0;
    for (uint32_t i = 0; i < result->ue_count; i++) {
        UeResult *ue = &result->ues[i];
        ue->findings = ue->finding_count ? result->findings + first : NULL;
        first += ue->finding_count;
    }
}
