#include "tests/support/text.h"

#include <criterion/criterion.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* Criterion gives each test a process, so this lasts for one test. */
Arena *test_arena(void)
{
    static Arena arena;
    return &arena;
}

const char *test_printf(const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int len = vasprintf(&text, format, arguments);
    va_end(arguments);
    cr_assert_geq(len, 0);
    Slice copy = arena_copy(test_arena(), slice_make(text, (size_t)len));
    free(text);
    return copy.ptr;
}

const char *test_take(Buffer *buffer)
{
    Slice copy = arena_copy(test_arena(), buffer_slice(buffer));
    buffer_free(buffer);
    return copy.ptr;
}

const char *repeated(const char *text, size_t count)
{
    Buffer all = {0};
    while (count--)
        buffer_append_text(&all, text);
    return test_take(&all);
}

const char *enclosed(const char *before, const char *core, const char *after, size_t count)
{
    return test_printf("%s%s%s", repeated(before, count), core, repeated(after, count));
}

/* Not by strstr, which under ASan measures the whole text at each call. */
size_t count_in(const char *text, const char *part)
{
    size_t count = 0;
    for (size_t length = strlen(part); *text; text++)
        count += *text == *part && strncmp(text, part, length) == 0;
    return count;
}
