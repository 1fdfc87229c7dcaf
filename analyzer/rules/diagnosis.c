/* Picks and words the diagnosis of the UE whose end is being evaluated. */
#include "analyzer/rules/monitor_state.h"

static void add_hints(Monitor *monitor, const Pattern *pattern, Diagnosis *diagnosis)
{
    const char **hints = ARENA_ARRAY(&monitor->arena, const char *, pattern->hint_count);
    const Remark *end = pattern->hints + pattern->hint_count;
    for (const Remark *hint = pattern->hints; hint < end; hint++)
        if (hint->when && node_truth(hint->when, &monitor->evaluation) == TRUTH_YES)
            hints[diagnosis->hint_count++] = monitor_keep_template(monitor, hint->text);
    for (const Remark *hint = pattern->hints; hint < end; hint++)
        if (!hint->when)
            hints[diagnosis->hint_count++] = monitor_keep_template(monitor, hint->text);
    diagnosis->hints = hints;
}

const Diagnosis *diagnose(Monitor *monitor)
{
    for (uint32_t i = 0; i < monitor->book->patterns.count; i++) {
        const Pattern *pattern = &monitor->book->patterns.items[i];
        if (node_truth(pattern->when, &monitor->evaluation) != TRUTH_YES)
            continue;
        Diagnosis *diagnosis = ARENA_NEW(&monitor->arena, Diagnosis);
        diagnosis->code = pattern->code;
        diagnosis->summary = monitor_keep_template(monitor, pattern->summary);
        diagnosis->last_success = monitor_keep_template(monitor, pattern->last_success);
        diagnosis->side = monitor_keep_template(monitor, pattern->side);
        if (pattern->at)
            diagnosis->place = node_place(pattern->at, &monitor->evaluation);
        add_hints(monitor, pattern, diagnosis);
        return diagnosis;
    }
    return NULL;
}
