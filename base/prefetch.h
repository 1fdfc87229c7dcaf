/* Hints that fetch memory into the cache ahead of its use. Any address will do, NULL too. */
#pragma once

#include <stddef.h>

enum { CACHE_LINE = 64 };

static inline void prefetch(const void *start, size_t size)
{
    for (size_t at = 0; start && at < size; at += CACHE_LINE)
        __builtin_prefetch((const char *)start + at);
}

/* Also takes the lines away from another processor that has read them. */
static inline void prefetch_to_write(void *start, size_t size)
{
    for (size_t at = 0; start && at < size; at += CACHE_LINE) {
#ifdef __x86_64__
        /* Compilers leave this out by default, though processors that lack it ignore it. */
        __asm__ volatile("prefetchw (%0)" : : "r"((char *)start + at));
#else
        __builtin_prefetch((char *)start + at, 1);
#endif
    }
}
