#include "tests/builder/testing.h"

#define SAMPLES PROJECT_DIR "/samples/"

Test(samples, match_their_flows)
{
    static const char *const names[] = {"demo", "clean", "failed"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        Build build =
            build_or_fail(file_content(test_printf(SAMPLES "%s.flow", names[i])).ptr, "", 1);
        cr_expect(slice_equal(file_content(build_save(&build, "new.pcap")),
                              file_content(test_printf(SAMPLES "%s.pcap", names[i]))),
                  "%s.pcap is stale; samples/README.md says how to make it", names[i]);
        const char *keys = test_printf(SAMPLES "%s.keys", names[i]);
        cr_expect(slice_equal(build_key_file(&build, FLOW_KEYS_SIMS),
                              file_exists(keys) ? file_content(keys) : SLICE("")),
                  "%s is stale", keys);
        build_free(&build);
    }
}

Test(samples, demo_shows_two_errors)
{
    CommandResult result = RUN(IMSCHECK, SAMPLES "demo.pcap", "--keys", SAMPLES "demo.keys");
    ASSERT_EXIT(result, 1);
    ASSERT_CONTAINS(result.out, "ue.refresh.on-time");
    ASSERT_CONTAINS(result.out, "Security-Verify");
    ASSERT_CONTAINS(result.out, "2 errors, 0 warnings, 0 inconclusive");
}

Test(samples, clean_has_no_finding)
{
    CommandResult result = RUN(IMSCHECK, SAMPLES "clean.pcap", "--fail-on", "inconclusive");
    ASSERT_EXIT(result, 0);
}

Test(samples, failed_has_its_diagnosis)
{
    CommandResult result =
        RUN(IMSCHECK, SAMPLES "failed.pcap", "--keys", SAMPLES "failed.keys", "--json", "-");
    ASSERT_EXIT(result, 0);
    ASSERT_CONTAINS(result.out, "sim-rejected-network");
}
