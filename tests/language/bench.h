/* Feeds events of the toy schema to a monitor. */
#pragma once

#include "analyzer/rules/monitor.h"
#include "analyzer/rules/rulebook.h"
#include "tests/language/toy.h"
#include "tests/support/support.h"

/* One UE under one rulebook. Change `facts`, `scopes` and `subject` between events. */
typedef struct {
    Rulebook *rulebook;
    Monitor *monitor;
    Arena scratch;
    Subject subject;
    ToyFacts facts;
    uint32_t scopes[SCOPE_COUNT];
    uint32_t frame;    /* of the last event; they count from 1 */
    Deadline deadline; /* the last one announced */
    UeResult ue;
    Result result;
} Bench;

/* Every test has its own process, so one will do. */
extern Bench bench;

/* Starts afresh with a file named rules.yaml. */
void bench_start(const char *rules);
void bench_start_with(const char *rules, RulebookOptions options);
/* The error of rules that must not load. */
const char *bench_refusal(const char *rules);
const char *bench_refusal_with(const char *rules, RulebookOptions options);

/* A REGISTER shows that the UE is there. */
void bench_event(Triggers triggers, double seconds);
void bench_gap(double since, double until, Actor sender);
void bench_end(double seconds);
void bench_free(void);

/* The first rule's counts, as in "1 passed, 0 failed, 0 inconclusive". */
#define ASSERT_COUNTS(passes, failures, doubts)                                                    \
    cr_assert_str_eq(bench_counts(),                                                               \
                     #passes " passed, " #failures " failed, " #doubts " inconclusive")
const char *bench_counts(void);
/* The only finding. */
const Finding *bench_finding(void);
