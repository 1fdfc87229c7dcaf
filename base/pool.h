/* Blocks of one size that come and go by the million. Unlike malloc's they have no header, and
 * giving one back does not touch its neighbours. Zeroed, a pool is empty. */
#pragma once

#include "base/arena.h"

typedef struct {
    Arena arena;
    void *spare; /* a list, through their first bytes */
    size_t taken;
} Pool;

/* Not zeroed. `size` is always the same, and at least that of a pointer. */
void *pool_take(Pool *pool, size_t size) __attribute__((returns_nonnull, malloc));
/* With the last block, most of the pool's memory is free for other uses. */
void pool_give_back(Pool *pool, void *block);
/* All blocks must have been given back. */
void pool_free(Pool *pool);
