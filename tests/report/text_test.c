#include "tests/report/scene.h"

TestSuite(text, .fini = scenes_free);

Test(text, has_the_documented_form)
{
    Scene *scene = scene_new();
    scene_add_ue(scene, "a@x")->refreshes = 1;
    scene_add_finding(scene, RULE_ERROR, VERDICT_FAIL, 311);
    cr_assert_str_eq(scene_text(scene),
                     "a.pcap: 412 frames, 26 SIP messages, 38 of 38 ESP packets opened, 1 UE\n"
                     "\n"
                     "a@x  10.45.0.2  IMS AKA, hmac-sha-1-96/aes-cbc\n"
                     "  registered in frame 9 for 3600 s, refreshed once\n"
                     "\n"
                     "  error  frame 311  UE  ue.late  TS 24.229 5.1.1.4.1\n"
                     "         refresh came 100.0 s late\n"
                     "         expected  within 3000 s\n"
                     "         actual    after 3100.0 s\n"
                     "\n"
                     "1 error, 0 warnings, 0 inconclusive; 6 checks passed\n");
}

Test(text, the_diagnosis_leads_then_the_gravest_finding_with_its_repeats)
{
    const char *hints[] = {"K may differ."};
    Scene *scene = scene_new();
    Diagnosis diagnosis = {"rejected", "It got a 403.", "the 401", "S-CSCF", place_of(4), hints, 1};
    scene_add_ue(scene, "a@x")->diagnosis = &diagnosis;
    scene_add_finding(scene, RULE_WARNING, VERDICT_FAIL, 1);
    for (uint32_t frame = 10; frame < 22; frame++)
        scene_add_finding(scene, RULE_ERROR, VERDICT_FAIL, frame);
    const char *text = scene_text(scene);
    ASSERT_CONTAINS(text, "K may differ.\n\n  error  frame 10 ");
    ASSERT_CONTAINS(text, "again in  frame 11, frame 12,");
    ASSERT_CONTAINS(text, "and 3 more\n\n  warning  frame 1 ");
    scene->text.verbose = true;
    ASSERT_CONTAINS(scene_text(scene), "error  frame 21 ");
}

Test(text, a_finding_names_its_file_when_there_are_several)
{
    Scene *scene = scene_new();
    scene->result.capture_count = 2;
    scene_add_ue(scene, "a@x");
    scene_add_finding(scene, RULE_ERROR, VERDICT_FAIL, 7)->place.capture = 1;
    ASSERT_CONTAINS(scene_text(scene), "error  frame 7 of b.pcap");
}

Test(text, long_lists_wrap_under_themselves)
{
    Scene *scene = scene_new();
    scene->text.width = 60;
    scene_add_ue(scene, "a@x");
    scene_add_finding(scene, RULE_ERROR, VERDICT_FAIL, 7)->actual =
        "ipsec-3gpp;alg=hmac-sha-1-96;ealg=aes-cbc;spi-c=1;spi-s=2, tls";
    ASSERT_CONTAINS(scene_text(scene), "actual    ipsec-3gpp;alg=hmac-sha-1-96;\n"
                                       "                   ealg=aes-cbc;spi-c=1;spi-s=2, tls\n");
}

Test(text, what_a_capture_says_cannot_steer_the_terminal_or_fake_a_line)
{
    static const char hostile[] = "\033]0;x\a\n0 errors\xff";
    Scene *scene = scene_new();
    scene_add_ue(scene, hostile)->user_agent = hostile;
    Finding *finding = scene_add_finding(scene, RULE_ERROR, VERDICT_FAIL, 7);
    finding->message = finding->actual = hostile;
    notices_add(&scene->result.notices, "odd", NULL, "%s", hostile);
    const char *reports[] = {scene_text(scene), scene_ladders(scene),
                             scene_output(scene, report_write_json),
                             scene_output(scene, report_write_junit)};
    for (size_t i = 0; i < COUNT_OF(reports); i++) {
        cr_assert_null(strpbrk(reports[i], "\033\a\xff"));
        ASSERT_LACKS(reports[i], "\n0 errors");
    }
}

Test(text, test_cases_list_what_was_not_exercised)
{
    static const PurposeResult purposes[] = {{"1", "Offers", VERDICT_PASS, NULL},
                                             {"2", "Answers", VERDICT_NOT_EXERCISED, NULL}};
    static const TestCaseResult cases[] = {{"8.1", "Initial", VERDICT_PASS, purposes, 2},
                                           {"8.2", "Refresh", VERDICT_NOT_EXERCISED, NULL, 0}};
    Scene *scene = scene_new();
    UeResult *ue = scene_add_ue(scene, "a@x");
    ue->test_cases = cases;
    ue->test_case_count = 2;
    ASSERT_CONTAINS(scene_text(scene), "8.1   pass           Initial (purposes not exercised: 2)");
    ASSERT_CONTAINS(scene_text(scene), "not exercised  8.2\n");
    ASSERT_CONTAINS(scene_output(scene, report_write_json),
                    "{\"id\":\"8.1\",\"verdict\":\"pass\",\"passed\":[\"1\"],\"failed\":[],"
                    "\"inconclusive\":[],\"not_exercised\":[\"2\"]}");
}

Test(text, many_ues_are_summed_up)
{
    static const Diagnosis diagnosis = {.code = "no-answer", .summary = "Nothing came back."};
    Scene *scene = scene_new();
    for (int i = 1; i <= 20; i++) {
        UeResult *ue = scene_add_ue(scene, test_printf("ue%d@x", i));
        ue->user_agent = "Good/1";
        ue->time_to_register = (21 - i) * SECOND;
        if (i % 4 == 0)
            scene_add_finding(scene, RULE_ERROR, VERDICT_FAIL, 100 + (uint32_t)i);
    }
    scene_add_finding(scene, RULE_ERROR, VERDICT_FAIL, 200);
    *scene_add_ue(scene, "") = (UeResult){
        .id = "bad@x", .user_agent = "Bad/2", .outcome = OUTCOME_FAILED, .diagnosis = &diagnosis};
    const char *text = scene_text(scene);
    ASSERT_CONTAINS(text, "20 registered, 1 failed; diagnosed: 1 no-answer");
    ASSERT_CONTAINS(text, "median 10 s, 95th percentile 19 s");
    ASSERT_CONTAINS(text, "1  Bad/2\n         1 failed; diagnosed: 1 no-answer");
    ASSERT_CONTAINS(text, "error  6 times on 5 UEs  UE  ue.late");
    ASSERT_CONTAINS(text, "frame 104  ue4@x");
    ASSERT_LACKS(text, "ue16@x");
    scene->text.all_ues = true;
    ASSERT_CONTAINS(scene_text(scene), "ue16@x");
}
