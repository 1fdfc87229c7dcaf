/* Three-valued logic: what a capture shows, refutes, or cannot tell. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Zeroed memory reads as unknown, so that forgetting to set a fact accuses nobody. */
enum { TRUTH_UNKNOWN, TRUTH_NO, TRUTH_YES };
typedef uint8_t Truth;

static inline Truth truth_of(bool value)
{
    return value ? TRUTH_YES : TRUTH_NO;
}
