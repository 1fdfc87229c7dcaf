/* Repeatable random numbers for property tests: `Random random = {seed};`. */
#pragma once

#include "flow/wire/noise.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t state;
} Random;

static inline uint64_t random_next(Random *random)
{
    return noise_next(&random->state);
}

/* In [0, bound). */
static inline size_t random_below(Random *random, size_t bound)
{
    return bound ? (size_t)(random_next(random) % bound) : 0;
}

static inline bool random_percent(Random *random, unsigned percent)
{
    return random_below(random, 100) < percent;
}

static inline void random_fill(Random *random, void *bytes, size_t count)
{
    noise_fill(&random->state, bytes, count);
}
