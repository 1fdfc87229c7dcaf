/* A priority queue of pointers, the lowest key first. Zeroed, it is empty. */
#pragma once

#include "base/memory.h"

typedef struct {
    int64_t key;
    uint64_t tie; /* decides between equal keys */
    void *value;
} HeapEntry;

/* The first in order is items[0]. */
typedef ARRAY(HeapEntry) Heap;

static inline bool heap_entry_precedes(const HeapEntry *a, const HeapEntry *b)
{
    return a->key != b->key ? a->key < b->key : a->tie < b->tie;
}

void heap_push(Heap *heap, HeapEntry entry);
/* Removes the first entry and returns its value, or NULL if there is none. */
void *heap_pop(Heap *heap);
/* `free_value` may be NULL. */
void heap_free(Heap *heap, void (*free_value)(void *));
