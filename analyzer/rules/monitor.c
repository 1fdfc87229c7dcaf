#include "analyzer/rules/monitor_state.h"

#include <stdlib.h>

Monitor *monitor_new(const Rulebook *rulebook, const Observer *observer)
{
    Monitor *monitor = MEMORY_NEW(Monitor);
    uint32_t count = rulebook->enabled.count;
    monitor->book = rulebook;
    if (observer)
        monitor->observer = *observer;
    evaluation_init(&monitor->evaluation, &rulebook->program);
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

Moment monitor_moment(Monitor *monitor, const Subject *subject, Place place)
{
    while (monitor->ues.count <= subject->index)
        ARRAY_PUSH(monitor->ues, (UeState){0});
    UeState *ue = &monitor->ues.items[subject->index];
    if (monitor->counts_by_ue && !ue->passes)
        ue->passes = ARENA_ARRAY(&monitor->arena, uint32_t, monitor->book->enabled.count);
    return (Moment){monitor, subject, ue, place};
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

static void report_misses(const Moment *moment)
{
    Monitor *monitor = moment->monitor;
    monitor->round++;
    for (uint32_t i = 0; i < monitor->misses.count; i++)
        marks_add(monitor, monitor->misses.items[i].rule->index, monitor->misses.items[i].verdict);
    for (uint32_t i = 0; i < monitor->misses.count; i++) {
        const Miss *miss = &monitor->misses.items[i];
        if (!marks_silence(monitor, miss->rule, miss->verdict))
            report_check(moment, miss->rule, NULL);
    }
    monitor->misses.count = 0;
}

static inline void run_check(const Moment *moment, const PlanStep *step, bool unsure,
                             PurposeSet *served)
{
    Monitor *monitor = moment->monitor;
    Truth holds = node_truth(step->node, &monitor->evaluation);
    if (holds != TRUTH_YES) {
        Verdict verdict = holds == TRUTH_NO && !unsure ? VERDICT_FAIL : VERDICT_INCONCLUSIVE;
        ARRAY_PUSH(monitor->misses, (Miss){monitor_rule(monitor, step->target), verdict});
    } else if (!unsure) {
        count_pass(moment, step->target);
        purposes_add(served, &monitor->book->purposes_of_rule[step->target]);
    }
}

static void run_plan(const Moment *moment, const Occurrence *occurrence, const PlanStep *step,
                     PurposeSet *served)
{
    Evaluation *evaluation = &moment->monitor->evaluation;
    const PlanStep *sure_from = step; /* the steps before it lie under an unknown guard */
    for (; step->kind != STEP_END; step++) {
        if (step->kind == STEP_GUARD) {
            Truth holds = node_truth(step->node, evaluation);
            if (holds == TRUTH_NO)
                step += step->target;
            else if (holds == TRUTH_UNKNOWN && step >= sure_from)
                sure_from = step + step->target + 1;
        } else if (step->earlier & occurrence->triggers) {
            continue;
        } else if (step->kind == STEP_CHECK) {
            run_check(moment, step, step < sure_from, served);
        } else {
            waits_start(moment, occurrence, monitor_rule(moment->monitor, step->target),
                        step < sure_from);
        }
    }
}

void monitor_observe(Monitor *monitor, const Occurrence *occurrence)
{
    const Rulebook *book = monitor->book;
    Moment moment = monitor_moment(monitor, occurrence->subject, occurrence->place);
    evaluation_start_event(&monitor->evaluation, occurrence);
    if (moment.ue->listens & occurrence->triggers)
        waits_settle(&moment, occurrence);
    const uint32_t *plans = book->plans[occurrence->subject->ims];
    PurposeSet served = {{0}};
    for (Triggers left = occurrence->triggers; left; left &= left - 1)
        run_plan(&moment, occurrence, &book->steps.items[plans[__builtin_ctzll(left)]], &served);
    if (monitor->misses.count)
        report_misses(&moment);
    if (occurrence->subject->ims)
        test_cases_observe(&moment, &served);
}

void monitor_close_scope(Monitor *monitor, const Subject *subject, Scope scope, uint32_t id,
                         Nanos now)
{
    Moment moment = monitor_moment(monitor, subject, (Place){.time = now});
    if (!id || !moment.ue->wait_count)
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
    for (uint32_t i = 0; i < monitor->ues.count; i++)
        waits_free(&monitor->ues.items[i]);
    free(monitor->ues.items);
    free(monitor->misses.items);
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
