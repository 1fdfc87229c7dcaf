#include "report/baseline.h"
#include "report/redact/redactor.h"
#include "tests/report/scene.h"

TestSuite(baseline, .fini = scenes_free);

static Scene *scene_with_error(const char *impi, uint32_t frame)
{
    Scene *scene = scene_new();
    scene_add_ue(scene, impi)->user_agent = "Phone/1";
    scene_add_finding(scene, RULE_ERROR, VERDICT_FAIL, frame);
    return scene;
}

static const Report *compare(Scene *today, Scene *earlier)
{
    Error error;
    const char *json = scene_output(earlier, report_write_json);
    today->baseline = baseline_parse("old.json", slice_of(json), &error);
    cr_assert_not_null(today->baseline, "%s", error.message);
    return scene_report(today);
}

Test(baseline, knows_the_same_phone_in_another_capture_with_other_firmware)
{
    Scene *today = scene_with_error("a@X", 500);
    today->ues[0].address_count = 0;
    today->ues[0].user_agent = "Phone/2";
    scene_add_finding(today, RULE_WARNING, VERDICT_FAIL, 501);
    const Report *report = compare(today, scene_with_error("a@x", 11));
    cr_assert_not(report_run_fails(report));
    ASSERT_CONTAINS(scene_text(today), "known error  frame 500");
    ASSERT_CONTAINS(scene_text(today), "new warning  frame 501");
    ASSERT_CONTAINS(scene_text(today), "0 errors, 1 warning, 0 inconclusive, 1 known;");
}

Test(baseline, another_subscriber_or_another_phone_is_new)
{
    Scene *earlier = scene_with_error("a@x", 11);
    earlier->ues[0].instance = "urn:one";
    const Report *report = compare(scene_with_error("b@x", 11), earlier);
    cr_assert(report_run_fails(report));
    cr_assert_not(report->past.items[0].rechecked);

    Scene *moved = scene_with_error("a@x", 11);
    moved->ues[0].instance = "urn:two";
    cr_assert(report_run_fails(compare(moved, earlier)));
}

Test(baseline, a_public_identity_serves_where_a_private_one_is_missing)
{
    static const char *const impus[] = {"sip:a@x"};
    Scene *earlier = scene_with_error("a@x", 11), *today = scene_with_error("sip:a@x", 11);
    today->ues[0].impi = NULL;
    earlier->ues[0].impus = today->ues[0].impus = impus;
    earlier->ues[0].impu_count = today->ues[0].impu_count = 1;
    cr_assert_not(report_run_fails(compare(today, earlier)));
}

Test(baseline, a_doubt_that_became_a_failure_is_new)
{
    Scene *earlier = scene_with_error("a@x", 11);
    earlier->findings[0].verdict = VERDICT_INCONCLUSIVE;
    cr_assert(report_run_fails(compare(scene_with_error("a@x", 11), earlier)));
}

Test(baseline, only_what_was_checked_again_is_fixed)
{
    Scene *earlier = scene_with_error("a@x", 11), *today = scene_new();
    scene_add_finding(earlier, RULE_IDLE, VERDICT_FAIL, 12);
    scene_add_ue(today, "a@x");
    compare(today, earlier);
    ASSERT_CONTAINS(scene_text(today), "Fixed since old.json\n  ue.late  a@x\n\n");
    ASSERT_CONTAINS(scene_text(today), "but failed in old.json\n  ue.idle  a@x\n\n");
}

Test(baseline, a_redacted_one_matches_by_user_agent_and_says_so)
{
    Scene *earlier = scene_with_error("001010123456789@x", 11);
    earlier->redactor = redactor_new();
    Scene *today = scene_with_error("001010123456789@x", 11);
    cr_assert_not(report_run_fails(compare(today, earlier)));
    ASSERT_CONTAINS(scene_text(today), "baseline-redacted");
    Scene *other = scene_with_error("001010123456789@x", 11);
    other->ues[0].user_agent = "Other/1";
    cr_assert(report_run_fails(compare(other, earlier)));
}

Test(baseline, its_subscribers_are_redacted_too)
{
    Scene *today = scene_with_error("a@x", 11);
    today->redactor = redactor_new();
    compare(today, scene_with_error("4915112345678@x", 11));
    ASSERT_CONTAINS(scene_text(today), "ue.late  msisdn-1@x");
}

Test(baseline, a_bad_one_is_refused_with_the_cause)
{
    static const char *const cases[][2] = {
        {"{\n  deadbeefcafe", "old.json:2:"},
        {"[]", "not a report of imscheck"},
        {"{\"schema_version\":2}", "newer imscheck"},
        {"{\"schema_version\":1,\"ues\":[3],\"findings\":[]}", "ues[0] has no id"},
        {"{\"schema_version\":1,\"ues\":[],\"findings\":[{}]}", "findings[0] needs"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Error error;
        cr_assert_null(baseline_parse("old.json", slice_of(cases[i][0]), &error));
        ASSERT_CONTAINS(error.message, cases[i][1]);
        ASSERT_LACKS(error.message, "deadbeef");
    }
}
