/* Where and when something was captured. */
#pragma once

#include <stdint.h>

/* A duration, or a time since 1970. Frame times lie in [0, NANOS_LIMIT], and so do durations that
 * come from input, so that a sum of two cannot overflow. */
typedef int64_t Nanos;

#define MILLISECOND ((Nanos)1000000)
#define SECOND ((Nanos)1000000000)
#define NANOS_LIMIT (INT64_MAX / 2)

typedef struct {
    Nanos time;
    uint32_t frame;   /* as Wireshark numbers it; 0 stands for no frame */
    uint32_t capture; /* index of the capture file */
} Place;

static inline Nanos nanos_from_seconds(uint64_t seconds)
{
    return seconds > NANOS_LIMIT / SECOND ? NANOS_LIMIT : (Nanos)seconds * SECOND;
}
