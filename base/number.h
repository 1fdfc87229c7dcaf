/* What is done with numbers everywhere. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* -1, 0 or 1, as qsort wants it. Each argument is evaluated twice. */
#define ORDER_OF(a, b) (((a) > (b)) - ((a) < (b)))

static inline size_t size_min(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* "s" unless the count is one. */
static inline const char *plural_s(uint64_t count)
{
    return count == 1 ? "" : "s";
}
