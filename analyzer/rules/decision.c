/* Decides which rules an event triggers and how their checks end. The plan is walked only for an
 * event that goes a new way through the conditions; the others follow the trace. */
#include "analyzer/rules/monitor_state.h"

#include <stdlib.h>

static void decide_check(Monitor *monitor, const Rule *rule, bool unsure)
{
    Truth holds = trace_truth(monitor->trace, rule->check);
    if (holds != TRUTH_YES) {
        Verdict verdict = holds == TRUTH_NO && !unsure ? VERDICT_FAIL : VERDICT_INCONCLUSIVE;
        ARRAY_PUSH(monitor->fresh.misses, (Miss){rule, verdict});
    } else if (!unsure) {
        ARRAY_PUSH(monitor->fresh.passes, rule->index);
    }
}

static void decide_rule(Monitor *monitor, const Rule *rule, bool unsure)
{
    if (rule->obligation == OBLIGATION_CHECK)
        decide_check(monitor, rule, unsure);
    else
        ARRAY_PUSH(monitor->fresh.waits,
                   (NewWait){rule, test_cases_groups_now(monitor, rule), unsure});
}

static void walk_plan(Monitor *monitor, const PlanStep *step, Triggers triggers)
{
    const PlanStep *sure_from = step; /* the steps before it lie under an unknown guard */
    for (; step->kind != STEP_END; step++) {
        if (step->kind == STEP_GUARD) {
            Truth holds = trace_truth(monitor->trace, step->guard);
            if (holds == TRUTH_NO)
                step += step->target;
            else if (holds == TRUTH_UNKNOWN && step >= sure_from)
                sure_from = step + step->target + 1;
        } else if (!(step->earlier & triggers)) {
            decide_rule(monitor, monitor_rule(monitor, step->target), step < sure_from);
        }
    }
}

static void decide_afresh(Monitor *monitor, Triggers triggers, bool ims)
{
    const Rulebook *book = monitor->book;
    Decision *fresh = &monitor->fresh;
    fresh->waits.count = fresh->misses.count = fresh->steps.count = fresh->passes.count = 0;
    fresh->purposes = (PurposeSet){{0}};
    for (Triggers left = triggers; left; left &= left - 1)
        walk_plan(monitor, &book->steps.items[book->plans[ims][__builtin_ctzll(left)]], triggers);
    if (ims)
        test_cases_decide(monitor, fresh);
}

#define KEEP_ITEMS(trace, array)                                                                   \
    ((array).items = trace_keep(trace, (array).items, (array).count * sizeof *(array).items))

static void remember_decision(Monitor *monitor)
{
    Trace *trace = monitor->trace;
    Decision *kept = trace_keep(trace, &monitor->fresh, sizeof *kept);
    KEEP_ITEMS(trace, kept->waits);
    KEEP_ITEMS(trace, kept->misses);
    KEEP_ITEMS(trace, kept->steps);
    KEEP_ITEMS(trace, kept->passes);
    ARRAY_PUSH(monitor->decisions, kept);
    trace_conclude(trace, kept);
}

static TraceStart *find_start(Monitor *monitor, Triggers triggers, bool ims)
{
    TraceStart **start = &monitor->starts[ims][triggers ? __builtin_ctzll(triggers) : 0];
    while (*start && (*start)->triggers != triggers)
        start = &(*start)->next;
    if (!*start) {
        *start = ARENA_NEW(&monitor->arena, TraceStart);
        (*start)->triggers = triggers;
    }
    return *start;
}

Decision *decide(Monitor *monitor, const Occurrence *occurrence)
{
    bool ims = occurrence->subject->ims;
    TraceStart *start = find_start(monitor, occurrence->triggers, ims);
    Decision *known = trace_follow(monitor->trace, &start->path);
    if (known)
        return known;
    decide_afresh(monitor, occurrence->triggers, ims);
    if (trace_is_recording(monitor->trace))
        remember_decision(monitor);
    return &monitor->fresh;
}

void decisions_count_passes(Monitor *monitor)
{
    for (uint32_t i = 0; i < monitor->decisions.count; i++) {
        Decision *decision = monitor->decisions.items[i];
        for (uint32_t pass = 0; pass < decision->passes.count; pass++)
            monitor->passes[decision->passes.items[pass]] += decision->uncounted;
        decision->uncounted = 0;
    }
}

void decisions_free(Monitor *monitor)
{
    free(monitor->fresh.waits.items);
    free(monitor->fresh.misses.items);
    free(monitor->fresh.steps.items);
    free(monitor->fresh.passes.items);
    free(monitor->decisions.items);
}
