/* Fingerprints of what was seen a moment ago. Its size is fixed and it forgets the oldest first, so
 * at worst a copy passes for a retransmission. */
#pragma once

#include "base/place.h"
#include "base/slice.h"

/* Copies from other taps come within this time; SIP repeats nothing before T1, 500 ms. */
#define COPY_WINDOW (400 * MILLISECOND)

/* Keeps fingerprints of different things apart. */
typedef enum {
    PRINT_MESSAGE = 1,
    PRINT_HEAD,
    PRINT_STUB,
    PRINT_SIGN,
    PRINT_UNREADABLE,
    PRINT_CLOSED_ESP,
} PrintKind;

typedef struct PrintSet PrintSet;

typedef struct {
    PrintSet *sets;
    void *block; /* in which they lie */
} Prints;

Prints prints_new(void);
/* `detail` is hashed along with the bytes. */
uint64_t print_of(PrintKind kind, uint32_t detail, Slice bytes);
bool prints_has(const Prints *prints, uint64_t print, Nanos now, Nanos window);
void prints_add(Prints *prints, uint64_t print, Nanos now);
/* Whether it was first seen within COPY_WINDOW; if not, it is added. */
bool prints_is_copy(Prints *prints, uint64_t print, Nanos now);
/* Starts fetching what a look-up will read. */
void prints_prefetch(const Prints *prints, uint64_t print);
void prints_free(Prints *prints);
