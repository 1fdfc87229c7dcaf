/* Bytes that look random but are the same on every run. They protect nothing. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* SplitMix64. */
static inline uint64_t noise_next(uint64_t *state)
{
    uint64_t value = *state += 0x9e3779b97f4a7c15U;
    value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9U;
    value = (value ^ value >> 27) * 0x94d049bb133111ebU;
    return value ^ value >> 31;
}

static inline void noise_fill(uint64_t *state, uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        bytes[i] = (uint8_t)noise_next(state);
}
