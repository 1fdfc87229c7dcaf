/* A view of bytes that someone else owns. */
#pragma once

#include "base/ascii.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* A NULL `ptr` means absent, which is not the same as empty. */
typedef struct {
    const char *ptr;
    size_t len;
} Slice;

#define SLICE(literal) ((Slice){"" literal, sizeof(literal) - 1})
#define SLICE_ABSENT ((Slice){NULL, 0})
/* For "%.*s". */
#define SLICE_ARG(slice) (int)(slice).len, (slice).ptr ? (slice).ptr : ""
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

static inline Slice slice_make(const void *data, size_t len)
{
    return (Slice){data, len};
}

static inline Slice slice_of(const char *text)
{
    return (Slice){text, text ? strlen(text) : 0};
}

/* What follows the first `count` bytes; empty if there are fewer. */
static inline Slice slice_skip(Slice slice, size_t count)
{
    if (!slice.ptr)
        return SLICE_ABSENT;
    count = count < slice.len ? count : slice.len;
    return (Slice){slice.ptr + count, slice.len - count};
}

/* At most the first `count` bytes. */
static inline Slice slice_take(Slice slice, size_t count)
{
    return (Slice){slice.ptr, count < slice.len ? count : slice.len};
}

static inline bool slice_equal(Slice a, Slice b)
{
    return a.len == b.len && (a.len == 0 || memcmp(a.ptr, b.ptr, a.len) == 0);
}

/* For a search through short names: it stops at the first difference. */
static inline bool slice_is(Slice slice, const char *text)
{
    size_t i = 0;
    while (i < slice.len && text[i] && text[i] == slice.ptr[i])
        i++;
    return i == slice.len && !text[i];
}

/* Whether their first and last `size` bytes are the same. Both have one length, at least that. */
static inline bool slice_ends_alike(Slice a, Slice b, size_t size)
{
    return memcmp(a.ptr, b.ptr, size) == 0 &&
           memcmp(a.ptr + a.len - size, b.ptr + a.len - size, size) == 0;
}

static inline bool slice_equal_nocase(Slice a, Slice b)
{
    if (a.len != b.len)
        return false;
    /* Most are spelt alike. Two words that overlap show that without a loop. */
    if (a.len >= 8 ? a.len <= 16 && slice_ends_alike(a, b, 8)
                   : a.len >= 4 && slice_ends_alike(a, b, 4))
        return true;
    if (a.len > 16 && slice_equal(a, b))
        return true;
    for (size_t i = 0; i < a.len; i++)
        if (a.ptr[i] != b.ptr[i] && ascii_lower(a.ptr[i]) != ascii_lower(b.ptr[i]))
            return false;
    return true;
}

static inline bool slice_starts_with(Slice slice, Slice prefix)
{
    return slice_equal(slice_take(slice, prefix.len), prefix);
}

static inline bool slice_starts_with_nocase(Slice slice, Slice prefix)
{
    return slice_equal_nocase(slice_take(slice, prefix.len), prefix);
}

static inline bool slice_ends_with_nocase(Slice slice, Slice suffix)
{
    return slice.len >= suffix.len &&
           slice_equal_nocase(slice_skip(slice, slice.len - suffix.len), suffix);
}

static inline Slice slice_without_leading_zeros(Slice digits)
{
    while (digits.len && digits.ptr[0] == '0')
        digits = slice_skip(digits, 1);
    return digits;
}

static inline Slice slice_trim(Slice slice)
{
    while (slice.len && ascii_is_space(slice.ptr[0]))
        slice = (Slice){slice.ptr + 1, slice.len - 1};
    while (slice.len && ascii_is_space(slice.ptr[slice.len - 1]))
        slice.len--;
    return slice;
}

/* Takes what precedes the first `separator` off `rest`; after the last piece `rest` is absent. */
static inline Slice slice_split(Slice *rest, char separator)
{
    Slice whole = *rest;
    const char *found = whole.len ? memchr(whole.ptr, separator, whole.len) : NULL;
    if (!found) {
        *rest = SLICE_ABSENT;
        return whole;
    }
    size_t len = (size_t)(found - whole.ptr);
    *rest = (Slice){found + 1, whole.len - len - 1};
    return (Slice){whole.ptr, len};
}

/* The rest of `slice` from the first `needle` on, or absent. */
Slice slice_find(Slice slice, Slice needle);

/* Decimal digits and nothing else. A number too large for 64 bits reads as the largest. */
bool slice_to_number(Slice slice, uint64_t *number);
