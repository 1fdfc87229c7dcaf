/* Allocation that does not return on failure, and growing arrays. */
#pragma once

#include "base/slice.h"

/* Called when memory runs out. The default aborts; a front end that can end more gracefully
 * defines its own. */
_Noreturn void memory_exhausted(void);

/* All are released with free(). */
void *memory_alloc(size_t size) __attribute__((returns_nonnull, malloc));
void *memory_zeroed(size_t count, size_t size) __attribute__((returns_nonnull, malloc));
void *memory_zeroed_apart(size_t size) __attribute__((returns_nonnull, malloc));
void *memory_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));
char *memory_text(Slice text) __attribute__((returns_nonnull, malloc));
char *memory_printf(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));

/* The zeroed slots of a hash table. Many get a mapping of their own, which leaves no hole in the
 * heap when the table outgrows them. */
void *memory_new_slots(size_t count, size_t size) __attribute__((returns_nonnull, malloc));
void memory_free_slots(void *slots, size_t count, size_t size);

#define MEMORY_NEW(type) ((type *)memory_zeroed(1, sizeof(type)))
/* For what one thread uses all the time. It shares no cache line with other blocks, which another
 * thread may be writing to. */
#define MEMORY_NEW_APART(type) ((type *)memory_zeroed_apart(sizeof(type)))

/* A growing array; zeroed, it is empty. */
#define ARRAY(type)                                                                                \
    struct {                                                                                       \
        __typeof__(type) *items;                                                                   \
        uint32_t count;                                                                            \
        uint32_t capacity;                                                                         \
    }

void *memory_grow_array(void *items, uint32_t *capacity, size_t item_size)
    __attribute__((returns_nonnull));

/* Appends a value. Pointers to earlier items may go stale. */
#define ARRAY_PUSH(array, ...)                                                                     \
    ((void)((array).count == (array).capacity &&                                                   \
            ((array).items = memory_grow_array((array).items, &(array).capacity,                   \
                                               sizeof(__typeof__(*(array).items))))),              \
     (array).items[(array).count] = (__VA_ARGS__), (void)(array).count++)

/* For the start of a process. Page faults would otherwise take a fifth of a small run. */
void memory_prepare_heap(void);
/* Advice to the system, to be repeated now and then, that this thread's heap is growing fast. Huge
 * pages then save a fifth of a large run's time. */
uintptr_t memory_expect_growth(void);
/* Brings in the pages after the heap's end that was returned there; any thread may do so. It
 * changes no content, and does nothing where the system lacks the means. */
void memory_warm(uintptr_t heap_end);
