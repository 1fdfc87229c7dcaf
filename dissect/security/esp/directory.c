#include "dissect/security/esp/directory.h"

#include "base/memory.h"
#include "base/table.h"

enum { FIRST_CAPACITY = 64, ENTRIES_PER_CACHE_LINE = 5 };

/* Entries lie at their home or after it, with no free one between. */
struct __attribute__((packed, aligned(4))) SaEntry {
    Sa *sa; /* NULL if it is free */
    uint32_t hash;
};

/* Scaled and not masked, so that the directory can grow by less than double. */
static uint32_t home_of(const SaDirectory *directory, uint32_t hash)
{
    return (uint32_t)((uint64_t)hash * directory->capacity >> 32);
}

static uint32_t step(const SaDirectory *directory, uint32_t from, uint32_t steps)
{
    return steps < directory->capacity - from ? from + steps : steps - (directory->capacity - from);
}

static uint32_t distance(const SaDirectory *directory, uint32_t from, uint32_t to)
{
    return to >= from ? to - from : directory->capacity - from + to;
}

static void place(SaDirectory *directory, SaEntry entry)
{
    uint32_t at = home_of(directory, entry.hash);
    while (directory->entries[at].sa)
        at = step(directory, at, 1);
    directory->entries[at] = entry;
}

static void grow(SaDirectory *directory)
{
    SaDirectory old = *directory;
    if (old.capacity > UINT32_MAX / 2)
        memory_exhausted();
    directory->capacity += old.capacity / 2;
    directory->entries = memory_new_slots(directory->capacity, sizeof(SaEntry));
    /* Starting at a free entry keeps the order of those that wrap around the end. */
    uint32_t start = 0;
    while (old.entries[start].sa)
        start++;
    for (uint32_t i = 0; i < old.capacity; i++)
        if (old.entries[step(&old, start, i)].sa)
            place(directory, old.entries[step(&old, start, i)]);
    memory_free_slots(old.entries, old.capacity, sizeof(SaEntry));
}

SaName directory_name(SaDirectory *directory, const Address *source, const Address *destination,
                      uint32_t spi)
{
    if (!directory->entries)
        *directory = (SaDirectory){memory_new_slots(FIRST_CAPACITY, sizeof(SaEntry)),
                                   .capacity = FIRST_CAPACITY, .seed = table_random_seed()};
    struct {
        Address source, destination;
        uint64_t spi; /* as wide as the words that the hash reads */
    } key = {*source, *destination, spi};
    uint32_t hash = (uint32_t)table_hash(directory->seed, TABLE_KEY(key));
    uint32_t home = home_of(directory, hash);
    __builtin_prefetch(&directory->entries[home]);
    __builtin_prefetch(&directory->entries[step(directory, home, ENTRIES_PER_CACHE_LINE)]);
    return (SaName){source, destination, spi, hash};
}

Sa *directory_next(const SaDirectory *directory, uint32_t hash, uint32_t *visited)
{
    uint32_t home = home_of(directory, hash);
    for (;;) {
        const SaEntry *entry = &directory->entries[step(directory, home, (*visited)++)];
        if (!entry->sa || entry->hash == hash)
            return entry->sa;
    }
}

void directory_add(SaDirectory *directory, uint32_t hash, Sa *sa)
{
    if (++directory->count > directory->capacity / 4 * 3)
        grow(directory);
    place(directory, (SaEntry){sa, hash});
}

void directory_remove(SaDirectory *directory, uint32_t hash, const Sa *sa)
{
    SaEntry *entries = directory->entries;
    uint32_t hole = home_of(directory, hash);
    for (; entries[hole].sa != sa; hole = step(directory, hole, 1))
        if (!entries[hole].sa)
            return;
    for (uint32_t at = step(directory, hole, 1); entries[at].sa; at = step(directory, at, 1)) {
        uint32_t home = home_of(directory, entries[at].hash);
        if (distance(directory, home, at) >= distance(directory, hole, at)) {
            entries[hole] = entries[at];
            hole = at;
        }
    }
    entries[hole].sa = NULL;
    directory->count--;
}

void directory_free(SaDirectory *directory)
{
    memory_free_slots(directory->entries, directory->capacity, sizeof(SaEntry));
}
