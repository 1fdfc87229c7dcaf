/* Many small allocations that die together. Zeroed, an arena is empty. */
#pragma once

#include "base/slice.h"

typedef struct ArenaBlock ArenaBlock;

typedef struct {
    ArenaBlock *blocks; /* the newest first */
    char *next;
    size_t left;
    uint64_t resets; /* tells whether an earlier allocation is still there */
} Arena;

void arena_grow(Arena *arena, size_t size);

/* Not zeroed; aligned for pointers and 64-bit numbers. */
static inline __attribute__((returns_nonnull)) void *arena_alloc(Arena *arena, size_t size)
{
    if (size >= arena->left)
        arena_grow(arena, size);
    size = (size + 7) & ~(size_t)7;
    void *start = arena->next;
    arena->next += size;
    arena->left -= size;
    return start;
}

static inline void *arena_zeroed(Arena *arena, size_t size)
{
    return memset(arena_alloc(arena, size), 0, size);
}

#define ARENA_NEW(arena, type) ((type *)arena_zeroed(arena, sizeof(type)))
#define ARENA_ARRAY(arena, type, count) ((type *)arena_zeroed(arena, sizeof(type) * (count)))

/* The copy is followed by a NUL. Absent stays absent. */
Slice arena_copy(Arena *arena, Slice text);
char *arena_printf(Arena *arena, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Forgets all allocations but keeps the newest block, so that steady use allocates nothing. */
void arena_reset(Arena *arena);
void arena_free(Arena *arena);
