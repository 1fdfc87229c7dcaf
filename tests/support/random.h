/* Repeatable random numbers for property tests: `Random random = {seed};`. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t state;
} Random;

/* SplitMix64, for which any seed will do. */
static inline uint64_t random_next(Random *random)
{
    uint64_t value = random->state += 0x9e3779b97f4a7c15;
    value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9;
    value = (value ^ value >> 27) * 0x94d049bb133111eb;
    return value ^ value >> 31;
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
    for (size_t i = 0; i < count; i++)
        ((uint8_t *)bytes)[i] = (uint8_t)random_next(random);
}
