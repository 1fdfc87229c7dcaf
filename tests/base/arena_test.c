#include "base/arena.h"

#include "tests/support/support.h"

Test(arena, allocations_are_aligned_and_never_overlap)
{
    enum { COUNT = 250 };
    Slice blocks[COUNT];
    Random random = {1};
    Arena arena = {0};
    for (int i = 0; i < COUNT; i++) {
        size_t size = i == COUNT / 2 ? 3 << 20 : random_below(&random, i % 10 ? 40 : 9000);
        blocks[i] = slice_make(memset(arena_alloc(&arena, size), i, size), size);
        cr_assert_eq((uintptr_t)blocks[i].ptr % 8, 0);
    }
    size_t overwritten = 0;
    for (int i = 0; i < COUNT; i++)
        for (size_t at = 0; at < blocks[i].len; at++)
            overwritten += (uint8_t)blocks[i].ptr[at] != i;
    cr_assert_eq(overwritten, 0);
    arena_free(&arena);
}

Test(arena, a_reset_reuses_its_block_and_zeroed_still_means_zero)
{
    Arena arena = {0};
    char *first = arena_printf(&arena, "%s-%d", "text", 7);
    cr_assert_str_eq(first, "text-7");
    arena_reset(&arena);
    uint64_t *second = ARENA_NEW(&arena, uint64_t);
    cr_assert_eq((char *)second, first);
    cr_assert_eq(*second, 0);
    arena_free(&arena);
}

Test(arena, a_copy_ends_with_nul_and_keeps_absent_apart_from_empty)
{
    Arena arena = {0};
    cr_assert_str_eq(arena_copy(&arena, slice_make("abcdef", 3)).ptr, "abc");
    cr_assert_not_null(arena_copy(&arena, SLICE("")).ptr);
    cr_assert_null(arena_copy(&arena, SLICE_ABSENT).ptr);
    arena_free(&arena);
}
