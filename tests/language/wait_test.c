/* `expect`, `next` and `never`. */
#include "tests/language/bench.h"

TestSuite(wait, .fini = bench_free);

static const char refresh_rule[] =
    "- id: ue.refresh.on-time\n"
    "  clause: 5.1.1.4.1\n"
    "  on: registered\n"
    "  expect: register\n"
    "  within: \"binding.granted > 1200s ? binding.granted - 600s : binding.granted / 2\"\n"
    "  unless: deregistered || shortened\n";

/* Granted an hour at time 0. */
static void start_refresh(const char *more_keys)
{
    bench_start(test_printf("%s%s", refresh_rule, more_keys));
    bench.facts.granted = 3600 * SECOND;
    bench_event(ON_REGISTERED, 0);
    bench.facts.granted = SECOND;
}

Test(wait, a_late_event_is_worded)
{
    start_refresh("  label: refresh\n  since: the 200 OK\n  basis: '{binding.granted} granted'\n");
    cr_assert(bench.deadline.due == 3000 * SECOND && strcmp(bench.deadline.label, "refresh") == 0);
    bench_event(ON_REGISTER, 3100);
    bench_end(3101);
    const Finding *finding = bench_finding();
    cr_assert_str_eq(finding->message, "refresh came 100.0 s late");
    cr_assert_str_eq(finding->expected, "within 3000 s of the 200 OK in frame 1 (3600 s granted)");
    cr_assert_str_eq(finding->actual, "after 3100.0 s");
    cr_assert(finding->verdict == VERDICT_FAIL && finding->severity == SEVERITY_ERROR);
    cr_assert(finding->place.frame == 2 && finding->related[0].frame == 1);
}

Test(wait, the_tolerance_ends_exactly)
{
    start_refresh("");
    bench_event(ON_REGISTER, 3002);
    bench_end(4000);
    ASSERT_COUNTS(1, 0, 0);
    start_refresh("");
    bench_event(ON_REGISTER, 3002.5);
    bench_end(4000);
    ASSERT_COUNTS(0, 1, 0);
}

Test(wait, what_is_not_due_is_not_exercised)
{
    start_refresh("");
    bench_end(3001);
    ASSERT_COUNTS(0, 0, 0);
    start_refresh("");
    bench_event(ON_DEREGISTERED, 2000);
    bench_event(ON_REGISTER, 5000);
    bench_end(6000);
    ASSERT_COUNTS(0, 0, 0);
}

Test(wait, unless_comes_too_late_after_the_deadline)
{
    start_refresh("");
    bench_event(ON_DEREGISTERED, 3500);
    bench_event(ON_REGISTER, 5000);
    bench_end(6000);
    ASSERT_COUNTS(0, 1, 0);
    cr_assert_str_eq(bench_finding()->message, "register never came");
}

Test(wait, silence_is_weak_evidence)
{
    start_refresh("");
    bench_end(4000);
    ASSERT_COUNTS(0, 0, 1);
    start_refresh("");
    bench.subject.last_packet = 3500 * SECOND;
    bench_end(4000);
    cr_assert(bench_finding()->verdict == VERDICT_FAIL && bench_finding()->place.frame == 1);
    cr_assert_eq(bench_finding()->severity, SEVERITY_ERROR);
    start_refresh("  actor: s-cscf\n");
    bench.subject.last_packet = 3500 * SECOND;
    bench_end(4000);
    ASSERT_COUNTS(0, 0, 1);
}

Test(wait, silence_can_be_a_warning)
{
    for (unsigned spoke = 0; spoke < 2; spoke++) {
        start_refresh("  silence: warning\n");
        bench.subject.last_packet = 3500 * SECOND;
        bench.subject.last_sip[ACTOR_UE] = spoke ? 3500 * SECOND : 0;
        bench_end(4000);
        ASSERT_COUNTS(0, 1, 0);
        cr_assert_eq(bench_finding()->severity, spoke ? SEVERITY_ERROR : SEVERITY_WARNING);
    }
}

Test(wait, a_gap_counts_as_it_stands_at_the_end)
{
    start_refresh("");
    bench_event(ON_REGISTER, 3100);
    bench_gap(2000, 2500, ACTOR_UE);
    bench_end(4000);
    ASSERT_COUNTS(0, 0, 1);
    ASSERT_CONTAINS(bench_finding()->message, "closed ESP (frame 77); give the keys");

    start_refresh("");
    bench_gap(2000, 2500, ACTOR_UE);
    bench_event(ON_REGISTER, 3100);
    bench.subject.blind_spots.count = 0;
    bench_gap(3050, 3090, ACTOR_UE);
    bench_end(4000);
    ASSERT_COUNTS(0, 1, 0);
    cr_assert_str_eq(bench_finding()->message, "register came 100.0 s late");
}

Test(wait, another_actors_gap_can_hide_only_an_unless)
{
    start_refresh("");
    bench_gap(1, 2, ACTOR_P_CSCF);
    bench_event(ON_REGISTER, 3100);
    bench_end(4000);
    ASSERT_COUNTS(0, 0, 1);
    bench_start("- {id: r, on: registered, expect: register, within: 10s}");
    bench_event(ON_REGISTERED, 0);
    bench_gap(1, 2, ACTOR_P_CSCF);
    bench_event(ON_REGISTER, 20);
    bench_end(30);
    ASSERT_COUNTS(0, 1, 0);
}

Test(wait, unknown_facts_excuse)
{
    bench_start("- {id: r, on: registered, expect: register && a, within: 10s}");
    bench_event(ON_REGISTERED, 0);
    bench_event(ON_REGISTER, 5);
    bench.facts.a = TRUTH_YES;
    bench_event(ON_REGISTER, 20);
    bench_end(30);
    ASSERT_COUNTS(0, 0, 1);
    bench_start(refresh_rule);
    bench_event(ON_REGISTERED, 0);
    bench_end(1);
    ASSERT_CONTAINS(bench_finding()->message, "does not show binding.granted");
}

Test(wait, an_event_settles_before_it_triggers_and_a_trigger_replaces)
{
    bench_start("- {id: r, on: [register, registered], expect: register, within: 10s}");
    bench_event(ON_REGISTER, 0);
    bench_event(ON_REGISTER, 8);
    bench_event(ON_REGISTERED, 16);
    bench_event(ON_REGISTER, 24);
    bench_end(25);
    ASSERT_COUNTS(2, 0, 0);
}

Test(wait, scopes_keep_registrations_apart)
{
    bench_start("- {id: r, on: registered, expect: register, within: 10s}");
    for (uint32_t id = 1; id <= 2; id++) {
        bench.scopes[SCOPE_REGISTRATION] = id;
        bench_event(ON_REGISTERED, 0);
    }
    bench_event(ON_REGISTER, 5);
    bench.scopes[SCOPE_REGISTRATION] = 0;
    bench_event(ON_REGISTER, 20);
    bench_end(30);
    ASSERT_COUNTS(1, 1, 0);
}

Test(wait, a_closed_scope_is_judged_then)
{
    bench_start("- {id: r, on: challenge, scope: transaction, expect: register, within: 10s,\n"
                "   message: 'no answer to {message.uri}', related: challenge}");
    bench.scopes[SCOPE_TRANSACTION] = 4;
    bench.facts.message = bench.facts.challenge = &(ToyMessage){.uri = "sip:x", .place.frame = 50};
    bench_event(ON_CHALLENGE, 0);
    bench.facts = (ToyFacts){0};
    monitor_close_scope(bench.monitor, &bench.subject, SCOPE_TRANSACTION, 4, 50 * SECOND);
    bench_event(ON_REGISTER, 60);
    bench_end(70);
    cr_assert_str_eq(bench_finding()->message, "no answer to sip:x");
    cr_assert_eq(bench_finding()->related[0].frame, 50);
}

static void run_next(const ToyMessage *second)
{
    bench_start("- id: r\n  on: challenge\n  next: register\n  unless: deregistered\n"
                "  check: message.supported == old(message.supported) &&\n"
                "    message.uri == old(message.uri) && n == old(n) + 1\n"
                "  message: was {old(message.call_id)}");
    char supported[] = "path,gruu";
    bench.facts = (ToyFacts){&(ToyMessage){.supported = supported, .uri = "sip:a", .call_id = "c1"},
                             .n = 300};
    bench_event(ON_CHALLENGE, 0);
    memset(supported, 'x', 4);
    bench.facts = (ToyFacts){second, .n = 301};
    bench_event(ON_REGISTER, 5);
    bench_event(ON_REGISTER, 6);
}

Test(wait, next_compares_with_the_trigger)
{
    run_next(&(ToyMessage){.supported = "PATH,gruu", .uri = "sip:A"});
    bench_end(9);
    ASSERT_COUNTS(1, 0, 0);
    run_next(&(ToyMessage){.supported = "path,gruu", .uri = "sip:b"});
    bench_end(9);
    cr_assert_str_eq(bench_finding()->message, "was c1");
    cr_assert_str_eq(bench_finding()->expected, "sip:a");
    cr_assert_str_eq(bench_finding()->difference, "another host");
    run_next(&(ToyMessage){.supported = "path", .uri = "sip:a"});
    bench_gap(1, 2, ACTOR_UE);
    bench_end(9);
    ASSERT_COUNTS(0, 0, 1);
}

static void run_never(const char *limit, Triggers first, double seconds)
{
    bench_start(test_printf("- {id: r, on: challenge, never: register, %s}", limit));
    bench_event(ON_CHALLENGE, 0);
    bench_event(first, seconds);
}

Test(wait, never_within_is_shortened_by_the_tolerance)
{
    run_never("within: 30s", ON_REGISTER, 27.5);
    bench_gap(1, 2, ACTOR_UE);
    bench_end(40);
    ASSERT_COUNTS(0, 1, 0);
    cr_assert_str_eq(bench_finding()->expected, "none within 30 s of frame 1");
    run_never("within: 30s", ON_REGISTER, 28);
    bench_end(40);
    ASSERT_COUNTS(1, 0, 0);
    run_never("within: 30s", ON_SHORTENED, 1);
    bench_end(20);
    ASSERT_COUNTS(0, 0, 0);
    run_never("within: 30s", ON_SHORTENED, 1);
    bench_gap(1, 2, ACTOR_UE);
    bench_end(40);
    ASSERT_COUNTS(0, 0, 0);
}

Test(wait, never_until_is_excused_by_a_gap)
{
    run_never("until: registered", ON_REGISTERED, 5);
    bench_event(ON_REGISTER, 6);
    bench_end(9);
    ASSERT_COUNTS(1, 0, 0);
    run_never("until: registered", ON_REGISTER, 5);
    bench_end(9);
    ASSERT_COUNTS(0, 1, 0);
    run_never("until: registered", ON_REGISTER, 5);
    bench_gap(1, 2, ACTOR_P_CSCF);
    bench_end(9);
    ASSERT_COUNTS(0, 0, 1);
}

Test(wait, a_check_yields_to_a_broken_wait)
{
    start_refresh("- {id: other, on: register, check: false, yields_to: ue.refresh.on-time}");
    bench_event(ON_REGISTER, 3100);
    bench_end(4000);
    cr_assert_str_eq(bench_finding()->rule->id, "ue.refresh.on-time");
}

Test(wait, open_obligations_are_limited)
{
    cap_test(256, 20);
    bench_start("- {id: r, on: challenge, scope: dialog, expect: register, within: 1h}");
    while (++bench.scopes[SCOPE_DIALOG] < 1100)
        bench_event(ON_CHALLENGE, 0);
    bench_end(1);
    ASSERT_CONTAINS(bench_finding()->message, "over 1024 obligations");
}
