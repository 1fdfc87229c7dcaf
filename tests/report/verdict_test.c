#include "tests/report/scene.h"

TestSuite(verdict, .fini = scenes_free);

static bool fails(FailOn level, int rule, Verdict verdict)
{
    scenes_free();
    Scene *scene = scene_new();
    scene->policy.fail_on = level;
    scene_add_ue(scene, "a@x");
    scene_add_finding(scene, rule, verdict, 11);
    return report_run_fails(scene_report(scene));
}

Test(verdict, each_level_fails_on_its_own_findings_and_graver_ones)
{
    for (FailOn level = FAIL_ON_ERROR; level <= FAIL_ON_NEVER; level++) {
        cr_assert_eq(fails(level, RULE_ERROR, VERDICT_FAIL), level != FAIL_ON_NEVER);
        cr_assert_eq(fails(level, RULE_WARNING, VERDICT_FAIL),
                     level == FAIL_ON_WARNING || level == FAIL_ON_INCONCLUSIVE);
        cr_assert_eq(fails(level, RULE_ERROR, VERDICT_INCONCLUSIVE), level == FAIL_ON_INCONCLUSIVE);
        cr_assert_not(fails(level, RULE_NOTE, VERDICT_FAIL));
    }
}

Test(verdict, an_error_is_no_pass_even_if_nothing_may_fail_the_run)
{
    Scene *scene = scene_new();
    scene->policy.fail_on = FAIL_ON_NEVER;
    scene_add_ue(scene, "a@x");
    scene_add_finding(scene, RULE_ERROR, VERDICT_FAIL, 11);
    cr_assert_eq(scene_report(scene)->summary.verdict, VERDICT_FAIL);
}

Test(verdict, a_waived_error_is_shown_with_its_reason_and_fails_nothing)
{
    Scene *scene = scene_new();
    scene->rules[RULE_ERROR].waived = true;
    scene->rules[RULE_ERROR].adjustment = "the bench sleeps";
    scene_add_ue(scene, "a@x");
    scene_add_finding(scene, RULE_ERROR, VERDICT_FAIL, 11);
    cr_assert_eq(scene_report(scene)->summary.verdict, VERDICT_PASS);
    ASSERT_CONTAINS(scene_text(scene), "waived    the bench sleeps");
    ASSERT_CONTAINS(scene_output(scene, report_write_json), "\"reason\": \"the bench sleeps\"");
    ASSERT_CONTAINS(scene_output(scene, report_write_junit), "waived: the bench sleeps");
}

Test(verdict, one_closed_ue_among_good_ones_makes_the_check_blind)
{
    Scene *scene = scene_new();
    scene_add_ue(scene, "a@x");
    scene_add_ue(scene, "b@x")->blind = true;
    cr_assert_eq(scene_report(scene)->summary.verdict, VERDICT_INCONCLUSIVE);
    ASSERT_CONTAINS(scene_text(scene), "BLIND: The protected traffic of b@x stayed closed");
}

Test(verdict, a_run_in_which_no_rule_applied_says_so)
{
    Scene *scene = scene_new();
    scene_add_ue(scene, "a@x");
    scene->result.rules = &scene->rules[RULE_IDLE];
    scene->result.rule_count = 1;
    ASSERT_CONTAINS(scene_text(scene), "no-rule-exercised");
}

Test(verdict, no_ue_is_never_a_pass)
{
    Scene *scene = scene_new();
    scene->policy.one_ue = true;
    cr_assert_eq(scene_report(scene)->summary.verdict, VERDICT_INCONCLUSIVE);
    scene = scene_new();
    scene->policy.expect_registered = true;
    cr_assert(report_run_fails(scene_report(scene)));
}

Test(verdict, a_registration_must_be_reached_and_not_lost)
{
    static const Diagnosis thrown_off = {.code = "network-deregistered"};
    UeResult *ue = scene_add_ue(scene_new(), "a@x");
    for (Outcome outcome = OUTCOME_UNKNOWN; outcome <= OUTCOME_FAILED; outcome++) {
        ue->outcome = outcome;
        cr_assert_eq(report_ue_registered(ue), outcome < OUTCOME_EXPIRED);
    }
    ue->outcome = OUTCOME_DEREGISTERED;
    ue->diagnosis = &thrown_off;
    cr_assert_not(report_ue_registered(ue));
    cr_assert_not(report_ue_registered(&(UeResult){.outcome = OUTCOME_UNKNOWN}));
}
