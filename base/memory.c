#include "base/memory.h"

#include <malloc.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum { HUGE_PAGE = 2 << 20 };

__attribute__((weak, noinline)) _Noreturn void memory_exhausted(void)
{
    abort();
}

static void *or_give_up(void *block)
{
    if (!block)
        memory_exhausted();
    return block;
}

void *memory_alloc(size_t size)
{
    return or_give_up(malloc(size ? size : 1));
}

void *memory_zeroed(size_t count, size_t size)
{
    /* calloc passes by glibc's cache of small blocks; a plain memset would be turned back into it.
     */
    enum { SMALL = 1024 };
    if (count == 1 && size <= SMALL) {
        void *block = memory_alloc(size);
        explicit_bzero(block, size);
        return block;
    }
    return or_give_up(calloc(count ? count : 1, size ? size : 1));
}

void *memory_zeroed_apart(size_t size)
{
    enum { LINE_PAIR = 128 }; /* processors fetch lines in pairs */
    size += LINE_PAIR - size % LINE_PAIR;
    return memset(or_give_up(aligned_alloc(LINE_PAIR, size)), 0, size);
}

void *memory_resize(void *block, size_t count, size_t size)
{
    return or_give_up(reallocarray(block, count ? count : 1, size ? size : 1));
}

void *memory_new_slots(size_t count, size_t size)
{
    if (count < 2 * (size_t)HUGE_PAGE / size)
        return memory_zeroed(count, size);
    if (count > SIZE_MAX / size)
        memory_exhausted();
    void *slots =
        mmap(NULL, count * size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (slots == MAP_FAILED)
        memory_exhausted();
#ifdef MADV_HUGEPAGE
    madvise(slots, count * size, MADV_HUGEPAGE);
#endif
    return slots;
}

void memory_free_slots(void *slots, size_t count, size_t size)
{
    if (count < 2 * (size_t)HUGE_PAGE / size)
        free(slots);
    else
        munmap(slots, count * size);
}

char *memory_text(Slice text)
{
    char *copy = memory_alloc(text.len + 1);
    if (text.len)
        memcpy(copy, text.ptr, text.len);
    copy[text.len] = '\0';
    return copy;
}

char *memory_printf(const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return or_give_up(length < 0 ? NULL : text);
}

void *memory_grow_array(void *items, uint32_t *capacity, size_t item_size)
{
    if (*capacity > UINT32_MAX / 2)
        memory_exhausted();
    *capacity = *capacity ? *capacity * 2 : 1;
    return memory_resize(items, *capacity, item_size);
}

#if defined M_TOP_PAD && defined MADV_HUGEPAGE
/* Returns the address at which the heap ends. */
static uintptr_t advise_huge_pages(int step)
{
    enum { PROBE_SIZE = 1 << 20 };
    mallopt(M_TOP_PAD, step);
    mallopt(M_MMAP_THRESHOLD, 8 * HUGE_PAGE);
    mallopt(M_TRIM_THRESHOLD, 64 * HUGE_PAGE);
    /* A block of this size comes from the end of the heap, and so shows where that is. */
    char *probe = memory_alloc(PROBE_SIZE);
    size_t into_page = (uintptr_t)probe % HUGE_PAGE;
    madvise(probe - into_page, (size_t)step, MADV_HUGEPAGE);
    uintptr_t huge_pages = (uintptr_t)probe / HUGE_PAGE;
    free(probe);
    return huge_pages * HUGE_PAGE + into_page;
}

/* Address space that is set aside ahead of need would count against a limit. */
static bool is_limited(void)
{
    struct rlimit data, space;
    return getrlimit(RLIMIT_DATA, &data) != 0 || data.rlim_cur != RLIM_INFINITY ||
           getrlimit(RLIMIT_AS, &space) != 0 || space.rlim_cur != RLIM_INFINITY;
}

void memory_prepare_heap(void)
{
    /* Never touched: it only moves the end of the heap to where a huge page can begin. */
    static void *volatile skipped;
    size_t into_page = advise_huge_pages(3 * HUGE_PAGE) % HUGE_PAGE;
    skipped = memory_alloc(HUGE_PAGE - into_page);
    (void)skipped;
}

uintptr_t memory_expect_growth(void)
{
    /* All of a second thread's heap, which would otherwise grow in steps too small for them. */
    return advise_huge_pages((is_limited() ? 3 : 32) * HUGE_PAGE);
}
#else
/* Address space that is set aside ahead of need would count against a limit. */
static bool is_limited(void)
{
    struct rlimit data, space;
    return getrlimit(RLIMIT_DATA, &data) != 0 || data.rlim_cur != RLIM_INFINITY ||
           getrlimit(RLIMIT_AS, &space) != 0 || space.rlim_cur != RLIM_INFINITY;
}

void memory_prepare_heap(void)
{
}

uintptr_t memory_expect_growth(void)
{
    return 0;
}
#endif

void memory_warm(uintptr_t heap_end)
{
#ifdef MADV_POPULATE_WRITE
    uintptr_t next_page = heap_end - heap_end % HUGE_PAGE + HUGE_PAGE;
    madvise((void *)next_page, HUGE_PAGE, MADV_POPULATE_WRITE); // NOLINT(performance-no-int-to-ptr)
#else
    (void)heap_end;
#endif
}
