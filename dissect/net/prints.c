#include "dissect/net/prints.h"

#include "base/hash.h"
#include "base/memory.h"
#include "dissect/net/packet.h"

#include <stdlib.h>

enum { SETS = 4096, WAYS = 4, CACHE_LINE = 64 };

/* The newest first. It fills one cache line. */
struct PrintSet {
    struct {
        uint64_t print;
        Nanos time;
    } ways[WAYS];
};

Prints prints_new(void)
{
    char *block = memory_zeroed(SETS + 1, sizeof(PrintSet));
    return (Prints){(PrintSet *)(block + -(uintptr_t)block % CACHE_LINE), block};
}

/* The seed is fixed so that output does not depend on it. Collisions cannot slow anything down. */
uint64_t print_of(PrintKind kind, uint32_t detail, Slice bytes)
{
    return hash_of_packet(bytes) ^ ((uint64_t)detail << 8 | kind) * 0x9e3779b97f4a7c15;
}

void prints_prefetch(const Prints *prints, uint64_t print)
{
    __builtin_prefetch(&prints->sets[print % SETS]);
}

bool prints_has(const Prints *prints, uint64_t print, Nanos now, Nanos window)
{
    const PrintSet *set = &prints->sets[print % SETS];
    for (size_t i = 0; i < WAYS; i++)
        if (set->ways[i].print == print && nanos_apart(now, set->ways[i].time) <= window)
            return true;
    return false;
}

void prints_add(Prints *prints, uint64_t print, Nanos now)
{
    PrintSet *set = &prints->sets[print % SETS];
    for (size_t i = WAYS - 1; i > 0; i--)
        set->ways[i] = set->ways[i - 1];
    set->ways[0].print = print;
    set->ways[0].time = now;
}

bool prints_is_copy(Prints *prints, uint64_t print, Nanos now)
{
    if (prints_has(prints, print, now, COPY_WINDOW))
        return true;
    prints_add(prints, print, now);
    return false;
}

void prints_free(Prints *prints)
{
    free(prints->block);
}
