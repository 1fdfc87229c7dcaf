#include "base/heap.h"

#include <stdlib.h>

void heap_push(Heap *heap, HeapEntry entry)
{
    size_t at = heap->count;
    ARRAY_PUSH(*heap, entry);
    for (; at > 0 && heap_entry_precedes(&entry, &heap->items[(at - 1) / 2]); at = (at - 1) / 2)
        heap->items[at] = heap->items[(at - 1) / 2];
    heap->items[at] = entry;
}

void *heap_pop(Heap *heap)
{
    if (heap->count == 0)
        return NULL;
    HeapEntry *items = heap->items;
    void *first = items[0].value;
    HeapEntry last = items[--heap->count];
    size_t at = 0;
    for (size_t child = 1; child < heap->count; at = child, child = 2 * at + 1) {
        if (child + 1 < heap->count && heap_entry_precedes(&items[child + 1], &items[child]))
            child++;
        if (!heap_entry_precedes(&items[child], &last))
            break;
        items[at] = items[child];
    }
    items[at] = last;
    return first;
}

void heap_free(Heap *heap, void (*free_value)(void *))
{
    for (uint32_t i = 0; free_value && i < heap->count; i++)
        free_value(heap->items[i].value);
    free(heap->items);
    *heap = (Heap){0};
}
