#include "tests/language/bench.h"

#include <stdlib.h>

Bench bench;

static Rulebook *load(const char *rules, RulebookOptions options, Error *error)
{
    const EmbeddedFile files[] = {{"rules.yaml", slice_of(rules)}, {0}};
    options.schema = &toy_schema;
    options.texts = files;
    return rulebook_load(&options, error);
}

static void note_deadline(void *context, const Deadline *deadline)
{
    *(Deadline *)context = *deadline;
}

void bench_start_with(const char *rules, RulebookOptions options)
{
    Error error;
    bench_free();
    bench.rulebook = load(rules, options, &error);
    cr_assert_not_null(bench.rulebook, "%s", error.message);
    bench.monitor = monitor_new(bench.rulebook,
                                &(Observer){.deadline = note_deadline, .context = &bench.deadline});
    bench.subject.ims = true;
}

void bench_start(const char *rules)
{
    bench_start_with(rules, (RulebookOptions){0});
}

const char *bench_refusal_with(const char *rules, RulebookOptions options)
{
    Error error;
    cr_assert_null(load(rules, options, &error), "this loaded:\n%.2000s", rules);
    return test_printf("%s", error.message);
}

const char *bench_refusal(const char *rules)
{
    return bench_refusal_with(rules, (RulebookOptions){0});
}

static Nanos nanos(double seconds)
{
    return (Nanos)(seconds * 1000) * MILLISECOND;
}

static Occurrence occurrence(Triggers triggers, double seconds)
{
    Occurrence next = {triggers,
                       {nanos(seconds), ++bench.frame, 0},
                       &bench.subject,
                       .facts = &bench.facts,
                       .scratch = &bench.scratch};
    memcpy(next.scopes, bench.scopes, sizeof next.scopes);
    arena_reset(&bench.scratch);
    return next;
}

void bench_event(Triggers triggers, double seconds)
{
    if (triggers & ON_REGISTER)
        bench.subject.last_packet = bench.subject.last_sip[ACTOR_UE] = nanos(seconds);
    Occurrence next = occurrence(triggers, seconds);
    monitor_observe(bench.monitor, &next);
}

void bench_gap(double since, double until, Actor sender)
{
    ARRAY_PUSH(bench.subject.blind_spots, (BlindSpot){.since = nanos(since),
                                                      .until = nanos(until),
                                                      .place.frame = 77,
                                                      .what = "closed ESP",
                                                      .remedy = "give the keys",
                                                      .senders = (uint8_t)(1U << sender)});
}

void bench_end(double seconds)
{
    Occurrence last = occurrence(ON_END, seconds);
    monitor_conclude_ue(bench.monitor, &last, &bench.ue);
    bench.result = (Result){.ues = &bench.ue, .ue_count = 1};
    monitor_conclude(bench.monitor, &bench.result);
}

void bench_free(void)
{
    monitor_free(bench.monitor);
    rulebook_free(bench.rulebook);
    arena_free(&bench.scratch);
    free(bench.subject.blind_spots.items);
    bench = (Bench){0};
}

const char *bench_counts(void)
{
    const RuleResult *rule = bench.result.rules;
    return test_printf("%u passed, %u failed, %u inconclusive", (unsigned)rule->passed,
                       (unsigned)rule->failed, (unsigned)rule->inconclusive);
}

const Finding *bench_finding(void)
{
    cr_assert_eq(bench.ue.finding_count, 1, "%u findings", bench.ue.finding_count);
    return bench.ue.findings;
}
