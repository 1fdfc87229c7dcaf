/* For tests that go past a limit. */
#pragma once

#include <stddef.h>

/* Caps the test's own process. Under ASan, which maps far more than it uses, only its time. */
void cap_test(size_t mebibytes, unsigned cpu_seconds);
/* Skips a test that takes gigabytes or minutes, saying so, unless IMSCHECK_HEAVY_TESTS is set. */
void require_heavy_tests(void);
