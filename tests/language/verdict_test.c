/* Diagnoses and test cases. */
#include "tests/language/bench.h"

TestSuite(verdict, .fini = bench_free);

static const EmbeddedFile patterns[] = {
    {"builtin.yaml", SLICE("diagnoses:\n"
                           "- {code: unsure, when: b, summary: never}\n"
                           "- code: refused\n  when: n > 1\n  summary: refused {n} times\n"
                           "  side: S-CSCF\n  at: challenge\n"
                           "  hints: [general, {when: a, text: shown}, {when: b, text: unsure}]\n"
                           "- {code: quiet, when: n > 0, summary: built in}\n")},
    {0},
};

static const Diagnosis *diagnosis_of(const char *rules, int64_t n)
{
    static const ToyMessage challenge = {.place.frame = 12};
    bench_start_with(rules, (RulebookOptions){.builtin = patterns});
    bench.facts = (ToyFacts){.challenge = &challenge, .a = TRUTH_YES, .n = n};
    bench_end(1);
    return bench.ue.diagnosis;
}

Test(verdict, the_first_true_diagnosis_wins_with_evidence_first)
{
    cr_assert_null(diagnosis_of("", 0));
    const Diagnosis *diagnosis = diagnosis_of("", 2);
    cr_assert_str_eq(diagnosis->summary, "refused 2 times");
    cr_assert(diagnosis->place.frame == 12 && diagnosis->hint_count == 2);
    cr_assert_str_eq(diagnosis->hints[0], "shown");
    cr_assert_str_eq(diagnosis->hints[1], "general");
}

Test(verdict, a_users_diagnosis_replaces_in_place_or_comes_first)
{
    static const char rules[] = "diagnoses:\n- {code: quiet, when: n > 0, summary: mine}\n"
                                "- {code: own, when: n == 3, summary: x}\n";
    cr_assert_str_eq(diagnosis_of(rules, 1)->summary, "mine");
    cr_assert_str_eq(diagnosis_of(rules, 2)->code, "refused");
    cr_assert_str_eq(diagnosis_of(rules, 3)->code, "own");
}

static void start_cases(void)
{
    bench_start("rules:\n"
                "- {id: form.n, on: register, check: n == 0}\n"
                "- {id: form.b, on: register, check: n < 1, severity: warning}\n"
                "- {id: timing, on: challenge, expect: register, within: 10s}\n"
                "test_cases:\n"
                "- id: '8.1'\n  during: a\n  complete: [challenge, registered]\n  purposes:\n"
                "  - {id: '1', rules: 'form.*'}\n"
                "  - {id: '2', rules: timing}\n"
                "  - {id: '3', rules: form.b}\n"
                "  - {id: '4', unobservable: inside the UE}\n");
    bench.facts.a = TRUTH_YES;
}

/* The case's verdict and then its purposes', each as one of -P?F. */
static const char *standing(void)
{
    bench_end(100);
    const TestCaseResult *test = bench.ue.test_cases;
    static const char marks[] = "-P?F";
    return test_printf("%c %c%c%c%c", marks[test->verdict], marks[test->purposes[0].verdict],
                       marks[test->purposes[1].verdict], marks[test->purposes[2].verdict],
                       marks[test->purposes[3].verdict]);
}

Test(verdict, a_case_passes_only_if_seen_through_in_order)
{
    start_cases();
    cr_assert_str_eq(standing(), "- ----");
    start_cases();
    bench_event(ON_REGISTERED, 0);
    bench_event(ON_CHALLENGE, 0);
    bench_event(ON_REGISTER, 1);
    cr_assert_str_eq(standing(), "? PPP-");
    start_cases();
    bench_event(ON_CHALLENGE, 0);
    bench_event(ON_REGISTER, 1);
    bench_event(ON_REGISTERED, 2);
    cr_assert_str_eq(standing(), "P PPP-");
}

Test(verdict, only_an_error_fails_a_purpose)
{
    start_cases();
    bench.facts.n = 1;
    bench_event(ON_REGISTER, 1);
    cr_assert_str_eq(standing(), "F F-P-");
}

Test(verdict, during_is_read_at_the_trigger)
{
    start_cases();
    bench_event(ON_CHALLENGE, 0);
    bench.facts = (ToyFacts){.a = TRUTH_NO, .n = 1};
    bench_event(ON_REGISTER, 50);
    cr_assert_str_eq(standing(), "F -F--");
}

Test(verdict, a_client_without_ims_has_no_test_cases)
{
    start_cases();
    bench.subject.ims = false;
    bench_end(1);
    cr_assert_eq(bench.ue.test_case_count, 0);
}
