/* Rules with `check`, and what their findings say. */
#include "dissect/sip/message.h"
#include "tests/language/bench.h"

TestSuite(check, .fini = bench_free);

static const char verify_rule[] =
    "- id: ue.auth.security-verify\n"
    "  title: The answer to a challenge mirrors Security-Server\n"
    "  spec: TS 24.229\n"
    "  clause: 5.1.1.5.1\n"
    "  actor: ue\n"
    "  severity: error\n"
    "  on: register\n"
    "  when: register.answers_challenge && ue.mechanism == 'ims-aka'\n"
    "  check: message.security_verify == challenge.security_server\n";

static const ToyMessage challenge = {.place.frame = 40, .security = "sha,md5"};
static const ToyMessage wrong = {
    .call_id = "c", .security = "sha,null", .supported = "gruu", .uri = "sip:bob"};

static void answer(Truth answers, const ToyMessage *challenged, const ToyMessage *message)
{
    bench_start(verify_rule);
    bench.facts = (ToyFacts){message, challenged, .answers_challenge = answers};
    bench_event(ON_REGISTER, 1);
    bench_end(2);
}

Test(check, a_failed_comparison_explains_itself)
{
    answer(TRUTH_YES, &challenge, &wrong);
    const Finding *finding = bench_finding();
    cr_assert(finding->verdict == VERDICT_FAIL && finding->severity == SEVERITY_ERROR);
    cr_assert_str_eq(finding->expected, "sha, md5");
    cr_assert_str_eq(finding->actual, "sha, null");
    cr_assert_str_eq(finding->difference, "item 2: null instead of md5");
    cr_assert_str_eq(finding->header, "Security-Verify");
    cr_assert_str_eq(finding->clause, "5.1.1.5.1");
    cr_assert(finding->related_count == 1 && finding->related[0].frame == 40);
}

Test(check, verdicts_follow_when_and_check)
{
    answer(TRUTH_YES, &challenge, &challenge);
    ASSERT_COUNTS(1, 0, 0);
    answer(TRUTH_NO, &challenge, &wrong);
    ASSERT_COUNTS(0, 0, 0);
    answer(TRUTH_UNKNOWN, &challenge, &challenge);
    ASSERT_COUNTS(0, 0, 0);
    answer(TRUTH_UNKNOWN, &challenge, &wrong);
    ASSERT_COUNTS(0, 0, 1);
    ASSERT_CONTAINS(bench_finding()->message, "does not show register.answers_challenge");
    answer(TRUTH_YES, NULL, &wrong);
    ASSERT_COUNTS(0, 0, 1);
    cr_assert_str_eq(bench_finding()->message,
                     "cannot be checked: the capture does not show challenge");
}

Test(check, each_kind_of_comparison_has_words)
{
    static const char *const cases[][3] = {
        {"a && short", "less than 5", "7"},
        {"5 >= n", "at most 5", "7"},
        {"a && !(n > 5)", "at most 5", "7"},
        {"n == 1 || n == 2", "1 or 2", "7"},
        {"n != 7 || message.call_id == 'x'", "x", "c"},
        {"n != 7", "other than 7", "7"},
        {"n in [1, 2]", "one of 1, 2", "7"},
        {"'path' in message.supported", "a list with path", "gruu"},
        {"has(grant.call_id)", "present", "absent"},
        {"a && !has(message.call_id)", "absent", "c"},
        {"message.security_verify.all(m, m.startsWith('s'))", "a text that starts with s", "null"},
        {"a ? message.uri == 'sip:eve' : n == 0", "sip:eve", "sip:bob"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bench_start(
            test_printf("{define: {short: n < 5}, rules: [{id: r, on: register, check: \"%s\"}]}",
                        cases[i][0]));
        bench.facts = (ToyFacts){&wrong, .a = TRUTH_YES, .n = 7};
        bench_event(ON_REGISTER, 1);
        bench_end(2);
        cr_expect_str_eq(bench_finding()->expected, cases[i][1], "%s: %s", cases[i][0],
                         bench_finding()->expected);
        cr_expect_str_eq(bench_finding()->actual, cases[i][2]);
    }
}

Test(check, templates_and_clauses_follow_the_event)
{
    bench_start("- id: r\n  on: register\n  check: false\n"
                "  clause: {n == 1: first, n < 3: second, else: third}\n"
                "  message: '{{n}} is {n}'\n  expected: more than {n}\n");
    for (bench.facts.n = 1; bench.facts.n <= 3; bench.facts.n++)
        bench_event(ON_REGISTER, 1);
    bench_end(2);
    cr_assert_str_eq(bench.result.rules->clause, "first, second, third");
    cr_assert_str_eq(bench.ue.findings[0].clause, "first");
    cr_assert_str_eq(bench.ue.findings[1].clause, "second");
    cr_assert_str_eq(bench.ue.findings[2].clause, "third");
    cr_assert_str_eq(bench.ue.findings[2].message, "{n} is 3");
    cr_assert_str_eq(bench.ue.findings[2].expected, "more than 3");
}

Test(check, an_unknown_guard_touches_only_its_own_rules)
{
    bench_start("- {id: p, on: register, when: b && a, check: false}\n"
                "- {id: q, on: register, when: a, check: false}\n"
                "- {id: r, on: register, when: b && !a, check: false}\n"
                "- {id: s, on: register, when: a && b, check: false}\n"
                "- {id: t, on: register, check: false}\n");
    bench.facts.a = TRUTH_YES;
    bench_event(ON_REGISTER, 1);
    bench_end(2);
    Buffer seen = {0};
    for (const Finding *f = bench.ue.findings; f < bench.ue.findings + bench.ue.finding_count; f++)
        buffer_printf(&seen, "%s%c", f->rule->id, f->verdict == VERDICT_FAIL ? '!' : '?');
    cr_assert_str_eq(buffer_text(&seen), "p?q!s?t!");
    buffer_free(&seen);
}

Test(check, a_rule_runs_once_on_an_event_of_two_triggers)
{
    bench_start("- {id: r, on: [register, shortened], check: true}");
    bench_event(ON_REGISTER | ON_SHORTENED, 1);
    bench_event(ON_SHORTENED, 2);
    bench_end(3);
    ASSERT_COUNTS(2, 0, 0);
}

Test(check, a_shared_expression_is_evaluated_once_for_each_event)
{
    bench_start("- {id: p, on: register, when: a, check: costly}\n"
                "- {id: q, on: register, check: '[1, n].all(x, costly && x > 0)'}\n"
                "- {id: r, on: register, when: costly, check: true}\n");
    unsigned reads = 0;
    bench.facts = (ToyFacts){.a = TRUTH_YES, .n = 1, .reads = &reads};
    bench_event(ON_REGISTER, 1);
    bench_event(ON_REGISTER, 2);
    cr_assert_eq(reads, 2);
}

Test(check, only_plain_sip_rules_judge_a_client_without_ims)
{
    bench_start("- {id: p, on: register, check: false}\n"
                "- {id: q, on: register, check: false, plain_sip: true}\n");
    bench.subject.ims = false;
    bench_event(ON_REGISTER, 1);
    bench_end(2);
    cr_assert_str_eq(bench_finding()->rule->id, "q");
}

Test(check, one_fault_gives_one_finding)
{
    bench_start("- {id: detail, on: register, check: n > 1, yields_to: 'ba*'}\n"
                "- {id: basic, on: register, check: n > 0}\n");
    bench_event(ON_REGISTER, 1);
    bench.facts.n = 1;
    bench_event(ON_REGISTER, 2);
    bench_end(3);
    cr_assert_eq(bench.ue.finding_count, 2);
    cr_assert_str_eq(bench.ue.findings[0].rule->id, "basic");
    cr_assert(bench.ue.findings[1].place.frame == 2 && bench.result.rules[0].failed == 1);
}

Test(check, a_failure_does_not_yield_to_a_doubt)
{
    bench_start("- {id: p, on: register, check: false, yields_to: q}\n"
                "- {id: q, on: register, check: b}\n");
    bench_event(ON_REGISTER, 1);
    bench_end(2);
    ASSERT_COUNTS(0, 1, 0);
}

Test(check, once_keeps_the_first_failure)
{
    bench_start("- {id: r, on: register, check: a, once: true}");
    bench_event(ON_REGISTER, 1);
    bench.facts.a = TRUTH_NO;
    bench_event(ON_REGISTER, 2);
    bench_event(ON_REGISTER, 3);
    bench_end(4);
    cr_assert(bench_finding()->verdict == VERDICT_FAIL && bench_finding()->place.frame == 2);
}

Test(check, a_missing_setting_is_named_once)
{
    bench_start(
        "{settings: {gruu: {type: bool}}, rules: [{id: r, on: register, check: config.gruu}]}");
    bench_event(ON_REGISTER, 1);
    bench_event(ON_REGISTER, 2);
    bench_end(3);
    ASSERT_CONTAINS(bench_finding()->message, "the setting gruu has no value");
}

Test(check, a_doubt_at_the_end_withdraws_failures)
{
    for (unsigned doubted = 0; doubted < 2; doubted++) {
        bench_start("- {id: r, on: register, check: false, message: bare,\n"
                    "   doubt: {when: a, because: it may be decrypted}}");
        bench_event(ON_REGISTER, 1);
        bench.facts.a = truth_of(doubted);
        bench_end(2);
        cr_assert_eq(bench_finding()->verdict, doubted ? VERDICT_INCONCLUSIVE : VERDICT_FAIL);
        cr_assert_str_eq(bench_finding()->message,
                         doubted ? "bare, but it may be decrypted" : "bare");
    }
}

Test(check, a_ue_left_out_of_the_result_is_not_counted)
{
    bench_start("- {id: r, on: register, check: n == 0}");
    monitor_count_by_ue(bench.monitor);
    for (; bench.subject.index < 2; bench.subject.index++)
        for (bench.facts.n = 0; bench.facts.n < 2; bench.facts.n++)
            bench_event(ON_REGISTER, 1);
    bench.subject.index = 1;
    bench_end(2);
    ASSERT_COUNTS(1, 1, 0);
    cr_assert_eq(bench_finding()->ue, 0);
}

Test(check, only_what_is_read_of_a_remembered_message_is_kept)
{
    bench_start(
        "- id: r\n  on: register\n"
        "  check: message.uri == challenge.uri &&\n"
        "    [grant, challenge].all(m, m.call_id == 'x') && has((grant ?? message).supported)");
    cr_assert_eq(rulebook_kept_parts(bench.rulebook, SLOT_CHALLENGE),
                 SIP_PART(SIP_TO) | SIP_PART(SIP_CALL_ID));
    cr_assert_eq(rulebook_kept_parts(bench.rulebook, SLOT_GRANT),
                 SIP_PART(SIP_CALL_ID) | SIP_PART(SIP_SUPPORTED));
}
