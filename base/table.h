/* A hash table from byte strings to pointers. Each table draws its own seed, so that input cannot
 * be built to collide, and there is no way to walk it, so that no output depends on the seed. */
#pragma once

#include "base/slice.h"

typedef struct TableSlot TableSlot;

/* Zeroed, a table is empty. */
typedef struct {
    TableSlot *slots;
    /* For each slot; or NULL as long as every key lies at `key_offset` from its value. */
    const char **keys;
    uintptr_t key_offset;
    size_t count;
    size_t capacity; /* zero or a power of two */
    uint64_t seed;
} Table;

/* A key for a struct, which must have no padding. */
#define TABLE_KEY(object) slice_make(&(object), sizeof(object))

void *table_get(const Table *table, Slice key);
/* The key's bytes are not copied: they must outlive the entry, so they usually lie in the value.
 * Returns the value that was replaced, or NULL. `value` is not NULL. */
void *table_put(Table *table, Slice key, void *value);
/* Returns the value that was removed, or NULL. */
void *table_remove(Table *table, Slice key);
/* `free_value` may be NULL. */
void table_free(Table *table, void (*free_value)(void *));

/* For fetching into the cache. The first starts on the key's slot, and returns a hash for the
 * second, which gives what is likely to be the key's value without touching that. */
uint32_t table_prefetch(const Table *table, Slice key);
const void *table_guess(const Table *table, uint32_t hash);

/* For fingerprints, such as of a packet that may be seen again. */
uint64_t table_hash(uint64_t seed, Slice bytes);
uint64_t table_random_seed(void);
