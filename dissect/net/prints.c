#include "dissect/net/prints.h"

#include "base/memory.h"
#include "base/table.h"
#include "dissect/net/packet.h"

#include <stdlib.h>

enum { SETS = 4096, WAYS = 4 };

/* The newest first. */
struct PrintSet {
    struct {
        uint64_t print;
        Nanos time;
    } ways[WAYS];
};

Prints prints_new(void)
{
    return (Prints){memory_zeroed(SETS, sizeof(PrintSet))};
}

/* The seed is fixed so that output does not depend on it. Collisions cannot slow anything down. */
uint64_t print_of(PrintKind kind, uint32_t detail, Slice bytes)
{
    return table_hash(0, bytes) ^ ((uint64_t)detail << 8 | kind) * 0x9e3779b97f4a7c15;
}

void prints_prefetch(const Prints *prints, uint64_t print)
{
    __builtin_prefetch(&prints->sets[print % SETS]);
    __builtin_prefetch(&prints->sets[print % SETS].ways[WAYS - 1].time);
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
    free(prints->sets);
}
