/* Evaluates a rulebook over the events of all UEs. */
#pragma once

#include "analyzer/language/schema.h"
#include "analyzer/observer.h"

typedef struct Monitor Monitor;
typedef struct Rulebook Rulebook;

Monitor *monitor_new(const Rulebook *rulebook, const Observer *observer);
/* Call before the first event if the result may leave out UEs that rules have judged. It costs a
 * counter for each rule and UE. */
void monitor_count_by_ue(Monitor *monitor);
void monitor_observe(Monitor *monitor, const Occurrence *occurrence);
/* These fetch what it holds for a UE into the cache, the second some time after the first. */
void monitor_prefetch_ue(const Monitor *monitor, const Subject *subject);
void monitor_prefetch_waits(const Monitor *monitor, const Subject *subject);
/* A transaction or dialog is over and its id will not come again. What still waits in it is judged
 * as at the end of the capture, which is known to have lasted until `now`. */
void monitor_close_scope(Monitor *monitor, const Subject *subject, Scope scope, uint32_t id,
                         Nanos now);
/* The findings in the order found, as the evidence stood then: a gap that is noticed or filled
 * later can still change the verdict on a wait. Their `ue` is the subject's index. */
const Finding *monitor_findings_so_far(const Monitor *monitor, uint32_t *count);

/* Called after the last event, once for each UE that the result keeps, in order. It judges what
 * still waits, and fills in the diagnosis and the test cases. `last` has the trigger `end`, the
 * capture's last time, and the UE's final facts. */
void monitor_conclude_ue(Monitor *monitor, const Occurrence *last, UeResult *ue);
/* Fills in the rules and findings of the result and of its UEs, for the concluded UEs alone.
 * The monitor owns what they point to. */
void monitor_conclude(Monitor *monitor, Result *result);
void monitor_free(Monitor *monitor);
