#include "analyzer/rules/monitor_state.h"

#include "base/prefetch.h"

#include <stdlib.h>

enum { UES_IN_PAGE = 64 };

Monitor *monitor_new(const Rulebook *rulebook, const Observer *observer)
{
    Monitor *monitor = MEMORY_NEW_APART(Monitor);
    uint32_t count = rulebook->enabled.count;
    monitor->book = rulebook;
    if (observer)
        monitor->observer = *observer;
    evaluation_init(&monitor->evaluation, &rulebook->program);
    monitor->trace = trace_new(&rulebook->program, &monitor->evaluation, MAX_TRACE_BYTES);
    monitor->passes = ARENA_ARRAY(&monitor->arena, uint64_t, count);
    monitor->marks = ARENA_ARRAY(&monitor->arena, Mark, count);
    monitor->results = ARENA_ARRAY(&monitor->arena, RuleResult, count);
    for (uint32_t i = 0; i < count; i++)
        monitor->results[i] = monitor_rule(monitor, i)->info.about;
    return monitor;
}

void monitor_count_by_ue(Monitor *monitor)
{
    monitor->counts_by_ue = true;
}

/* NULL if there is no room for it yet. */
static UeState *ue_at(const Monitor *monitor, uint32_t index)
{
    uint32_t page = index / UES_IN_PAGE;
    return page < monitor->ue_pages.count ? &monitor->ue_pages.items[page][index % UES_IN_PAGE]
                                          : NULL;
}

Moment monitor_moment(Monitor *monitor, const Subject *subject, Place place)
{
    UeState *ue = NULL;
    while (!(ue = ue_at(monitor, subject->index)))
        ARRAY_PUSH(monitor->ue_pages, ARENA_ARRAY(&monitor->arena, UeState, UES_IN_PAGE));
    if (monitor->counts_by_ue && !ue->passes)
        ue->passes = ARENA_ARRAY(&monitor->arena, uint32_t, monitor->book->enabled.count);
    return (Moment){monitor, subject, ue, place};
}

void monitor_prefetch_ue(const Monitor *monitor, const Subject *subject)
{
    prefetch(ue_at(monitor, subject->index), sizeof(UeState));
}

void monitor_prefetch_waits(const Monitor *monitor, const Subject *subject)
{
    const UeState *ue = ue_at(monitor, subject->index);
    if (ue)
        prefetch(ue->waits, ue->wait_count * sizeof(Wait));
}

void marks_add(Monitor *monitor, uint32_t rule, Verdict verdict)
{
    Mark *mark = &monitor->marks[rule];
    if (mark->round != monitor->round || verdict > mark->verdict)
        *mark = (Mark){monitor->round, verdict};
}

bool marks_silence(const Monitor *monitor, const Rule *rule, Verdict verdict)
{
    for (uint32_t i = 0; i < rule->yields_to.count; i++) {
        const Mark *mark = &monitor->marks[rule->yields_to.items[i]];
        if (mark->round == monitor->round && mark->verdict >= verdict)
            return true;
    }
    return false;
}

static void report_misses(const Moment *moment, const Decision *decision)
{
    Monitor *monitor = moment->monitor;
    const Miss *end = decision->misses.items + decision->misses.count;
    monitor->round++;
    for (const Miss *miss = decision->misses.items; miss < end; miss++)
        marks_add(monitor, miss->rule->index, miss->verdict);
    for (const Miss *miss = decision->misses.items; miss < end; miss++)
        if (!marks_silence(monitor, miss->rule, miss->verdict))
            report_check(moment, miss->rule, NULL);
}

static void count_passes(const Moment *moment, Decision *decision)
{
    if (decision != &moment->monitor->fresh && !moment->ue->passes) {
        decision->uncounted++;
        return;
    }
    for (uint32_t i = 0; i < decision->passes.count; i++)
        count_pass(moment, decision->passes.items[i]);
}

void monitor_observe(Monitor *monitor, const Occurrence *occurrence)
{
    Moment moment = monitor_moment(monitor, occurrence->subject, occurrence->place);
    evaluation_start_event(&monitor->evaluation, occurrence);
    Decision *decision = decide(monitor, occurrence);
    if (moment.ue->listens & occurrence->triggers)
        waits_settle(&moment, occurrence);
    for (uint32_t i = 0; i < decision->waits.count; i++)
        waits_start(&moment, occurrence, &decision->waits.items[i]);
    count_passes(&moment, decision);
    if (decision->misses.count)
        report_misses(&moment, decision);
    test_cases_observe(moment.ue, decision);
}

void monitor_close_scope(Monitor *monitor, const Subject *subject, Scope scope, uint32_t id,
                         Nanos now)
{
    Moment moment = monitor_moment(monitor, subject, (Place){.time = now});
    if (!id || !(moment.ue->scopes >> scope & 1))
        return;
    evaluation_start_event(&monitor->evaluation, &(Occurrence){.scratch = &monitor->scratch});
    waits_end(&moment, scope, id);
    arena_reset(&monitor->scratch);
}

const Finding *monitor_findings_so_far(const Monitor *monitor, uint32_t *count)
{
    *count = monitor->findings.count;
    return monitor->findings.items;
}

void monitor_free(Monitor *monitor)
{
    if (!monitor)
        return;
    for (uint32_t i = 0; i < monitor->ue_pages.count * UES_IN_PAGE; i++)
        waits_free(ue_at(monitor, i));
    free((void *)monitor->ue_pages.items);
    decisions_free(monitor);
    trace_free(monitor->trace);
    free(monitor->findings.items);
    free(monitor->records.items);
    free(monitor->concluded.items);
    table_free(&monitor->test_case_results, NULL);
    evaluation_free(&monitor->evaluation);
    arena_free(&monitor->arena);
    arena_free(&monitor->scratch);
    buffer_free(&monitor->text);
    free(monitor);
}
