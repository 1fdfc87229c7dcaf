#include "tests/support/caps.h"

#include "tests/support/files.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <sys/resource.h>

/* Only the soft limit, so that a test may ask for more than its suite has. */
static void cap(int resource, size_t value)
{
    struct rlimit limit;
    cr_assert_eq(getrlimit(resource, &limit), 0);
    limit.rlim_cur = value;
    cr_assert_eq(setrlimit(resource, &limit), 0);
}

void cap_test(size_t mebibytes, unsigned cpu_seconds)
{
#ifdef IMSCHECK_SANITIZE
    (void)mebibytes;
#else
    cap(RLIMIT_DATA, mebibytes << 20);
#endif
    cap(RLIMIT_CPU, cpu_seconds);
}

void require_heavy_tests(void)
{
    if (!getenv("IMSCHECK_HEAVY_TESTS"))
        test_skip("IMSCHECK_HEAVY_TESTS is not set");
}
