#include "base/arena.h"

#include "base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { FIRST_BLOCK_SIZE = 4096, LARGEST_DOUBLED_SIZE = 1 << 20 };

struct ArenaBlock {
    ArenaBlock *older;
    size_t size; /* a multiple of 8 */
    char data[];
};

void arena_grow(Arena *arena, size_t size)
{
    if (size > SIZE_MAX / 2)
        memory_exhausted();
    size_t block_size = arena->blocks ? arena->blocks->size * 2 : FIRST_BLOCK_SIZE;
    if (block_size > LARGEST_DOUBLED_SIZE)
        block_size = LARGEST_DOUBLED_SIZE;
    if (block_size <= size)
        block_size = (size + 8) & ~(size_t)7;
    ArenaBlock *block = memory_alloc(sizeof *block + block_size);
    block->older = arena->blocks;
    block->size = block_size;
    *arena = (Arena){block, block->data, block_size, arena->resets};
}

Slice arena_copy(Arena *arena, Slice text)
{
    if (!text.ptr)
        return text;
    char *copy = arena_alloc(arena, text.len + 1);
    memcpy(copy, text.ptr, text.len);
    copy[text.len] = '\0';
    return (Slice){copy, text.len};
}

char *arena_printf(Arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    size_t size = length > 0 ? (size_t)length + 1 : 1;
    char *text = arena_zeroed(arena, size);
    va_start(arguments, format);
    (void)vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

static void free_blocks(ArenaBlock *block)
{
    while (block) {
        ArenaBlock *older = block->older;
        free(block);
        block = older;
    }
}

void arena_reset(Arena *arena)
{
    ArenaBlock *newest = arena->blocks;
    if (!newest)
        return;
    free_blocks(newest->older);
    newest->older = NULL;
    *arena = (Arena){newest, newest->data, newest->size, arena->resets + 1};
}

void arena_free(Arena *arena)
{
    free_blocks(arena->blocks);
    *arena = (Arena){0};
}
