#include "tests/support/support.h"

#include <sched.h>

Test(workload, holds_the_planted_faults_and_no_others)
{
    static const char *const variants[] = {"null-esp", "aes-cbc", "rtp", "long-offers"};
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

Test(workload, gives_the_same_report_on_one_thread_as_on_two)
{
    require_tool("taskset");
    const char *path = temp_path("workload.pcap");
    ASSERT_EXIT(RUN(BUILD_DIR "/make_workload", "aes-cbc", "200", "2", path), 0);
    const char *processor = test_printf("%d", sched_getcpu());
    CommandResult one = RUN("taskset", "-c", processor, IMSCHECK, path, "--json", "-");
    CommandResult two = RUN(IMSCHECK, path, "--json", "-");
    ASSERT_CONTAINS(one.out, "ue.refresh.on-time");
    cr_assert(strcmp(one.out, two.out) == 0);
}
