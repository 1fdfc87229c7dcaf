#include "base/table.h"

#include "base/memory.h"

#include <stdlib.h>
#include <sys/random.h>

/* libxxhash's header-only form lets the compiler specialise for short keys. */
#define XXH_INLINE_ALL
#include <xxhash.h>

struct TableSlot {
    void *value; /* NULL in a free slot */
    uint32_t key_len;
    uint32_t hash;
};

uint64_t table_hash(uint64_t seed, Slice bytes)
{
    return XXH3_64bits_withSeed(bytes.ptr ? bytes.ptr : "", bytes.len, seed);
}

uint64_t table_random_seed(void)
{
    uint64_t seed = 0;
    if (getrandom(&seed, sizeof seed, GRND_NONBLOCK) != sizeof seed)
        seed = (uintptr_t)table_random_seed; /* the address space is laid out at random */
    return seed;
}

static Slice key_at(const Table *table, size_t index)
{
    const TableSlot *slot = &table->slots[index];
    const char *key = table->keys ? table->keys[index] : (char *)slot->value + table->key_offset;
    return slice_make(key, slot->key_len);
}

static void move_slot(Table *table, size_t index, const Table *from, size_t from_index)
{
    table->slots[index] = from->slots[from_index];
    if (table->keys)
        table->keys[index] = from->keys[from_index];
}

/* The slot that holds the key, or the free one where it belongs. */
static TableSlot *probe(const Table *table, Slice key, uint32_t hash)
{
    size_t mask = table->capacity - 1;
    for (size_t i = hash & mask;; i = (i + 1) & mask) {
        TableSlot *slot = &table->slots[i];
        if (!slot->value || (slot->hash == hash && slice_equal(key_at(table, i), key)))
            return slot;
    }
}

static TableSlot *find(const Table *table, Slice key)
{
    if (table->count == 0)
        return NULL;
    TableSlot *slot = probe(table, key, (uint32_t)table_hash(table->seed, key));
    return slot->value ? slot : NULL;
}

static void grow(Table *table)
{
    Table old = *table;
    if (!old.slots)
        table->seed = table_random_seed();
    table->capacity = old.capacity ? old.capacity * 2 : 16;
    table->slots = memory_new_slots(table->capacity, sizeof *table->slots);
    if (old.keys)
        table->keys = (const char **)memory_zeroed(table->capacity, sizeof *table->keys);
    for (size_t i = 0; old.slots && i < old.capacity; i++)
        if (old.slots[i].value)
            move_slot(table,
                      (size_t)(probe(table, key_at(&old, i), old.slots[i].hash) - table->slots),
                      &old, i);
    memory_free_slots(old.slots, old.capacity, sizeof *old.slots);
    free((void *)old.keys);
}

static void note_key(Table *table, size_t index, const char *key, const void *value)
{
    uintptr_t offset = (uintptr_t)key - (uintptr_t)value;
    if (table->count == 0 && offset <= UINT16_MAX)
        table->key_offset = offset;
    if (!table->keys && offset != table->key_offset) {
        const char **keys = (const char **)memory_zeroed(table->capacity, sizeof *keys);
        for (size_t i = 0; i < table->capacity; i++)
            keys[i] = table->slots[i].value ? key_at(table, i).ptr : NULL;
        table->keys = keys;
    }
    if (table->keys)
        table->keys[index] = key;
}

void *table_get(const Table *table, Slice key)
{
    const TableSlot *slot = find(table, key);
    return slot ? slot->value : NULL;
}

uint32_t table_prefetch(const Table *table, Slice key)
{
    uint32_t hash = (uint32_t)table_hash(table->seed, key);
    if (table->slots)
        __builtin_prefetch(&table->slots[hash & (table->capacity - 1)]);
    if (table->keys)
        __builtin_prefetch((const void *)&table->keys[hash & (table->capacity - 1)]);
    return hash;
}

const void *table_guess(const Table *table, uint32_t hash)
{
    size_t mask = table->capacity - 1;
    for (size_t i = hash & mask; table->slots && table->slots[i].value; i = (i + 1) & mask)
        if (table->slots[i].hash == hash)
            return table->slots[i].value;
    return NULL;
}

void *table_put(Table *table, Slice key, void *value)
{
    if (table->count * 4 >= table->capacity * 3)
        grow(table);
    uint32_t hash = (uint32_t)table_hash(table->seed, key);
    TableSlot *slot = probe(table, key, hash);
    void *replaced = slot->value;
    note_key(table, (size_t)(slot - table->slots), key.ptr, value);
    *slot = (TableSlot){value, (uint32_t)key.len, hash};
    table->count += !replaced;
    return replaced;
}

/* Later entries move up into the hole, so that no probe ends early and no tombstones pile up. */
static void close_hole(Table *table, size_t hole)
{
    size_t mask = table->capacity - 1;
    for (size_t i = (hole + 1) & mask; table->slots[i].value; i = (i + 1) & mask) {
        size_t home = table->slots[i].hash & mask;
        if (((i - home) & mask) >= ((i - hole) & mask)) {
            move_slot(table, hole, table, i);
            hole = i;
        }
    }
    table->slots[hole].value = NULL;
}

void *table_remove(Table *table, Slice key)
{
    TableSlot *slot = find(table, key);
    if (!slot)
        return NULL;
    void *removed = slot->value;
    close_hole(table, (size_t)(slot - table->slots));
    table->count--;
    return removed;
}

void table_free(Table *table, void (*free_value)(void *))
{
    for (size_t i = 0; free_value && i < table->capacity; i++)
        if (table->slots[i].value)
            free_value(table->slots[i].value);
    memory_free_slots(table->slots, table->capacity, sizeof *table->slots);
    free((void *)table->keys);
    *table = (Table){0};
}
