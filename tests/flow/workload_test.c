#include "tests/support/support.h"

Test(workload, holds_the_planted_faults_and_no_others)
{
    static const char *const variants[] = {"null-esp", "aes-cbc", "rtp"};
    for (size_t i = 0; i < COUNT_OF(variants); i++) {
        const char *path = temp_path("workload.pcap");
        CommandResult result = RUN(BUILD_DIR "/make_workload", variants[i], "200", "2", path);
        ASSERT_CONTAINS(result.out, "late=2\n");
        result = RUN(IMSCHECK, path);
        ASSERT_CONTAINS(result.out, "200 deregistered");
        ASSERT_CONTAINS(result.out, "ue.refresh.on-time");
        ASSERT_CONTAINS(result.out, "\n2 errors, 0 warnings, 0 inconclusive");
    }
}
