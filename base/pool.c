#include "base/pool.h"

#include "base/memory.h"

#include <stdlib.h>

/* The sanitizers see mistakes only in blocks that come from malloc. */
#ifdef IMSCHECK_SANITIZE
enum { USES_MALLOC = true };
#else
enum { USES_MALLOC = false };
#endif

void *pool_take(Pool *pool, size_t size)
{
    if (USES_MALLOC)
        return memory_alloc(size);
    pool->taken++;
    void *block = pool->spare;
    if (!block)
        return arena_alloc(&pool->arena, size);
    pool->spare = *(void **)block;
    __builtin_prefetch(pool->spare, 1);
    return block;
}

void pool_give_back(Pool *pool, void *block)
{
    if (USES_MALLOC) {
        free(block);
    } else if (--pool->taken == 0) {
        pool->spare = NULL;
        arena_reset(&pool->arena);
    } else {
        *(void **)block = pool->spare;
        pool->spare = block;
    }
}

void pool_free(Pool *pool)
{
    arena_free(&pool->arena);
}
