#include "base/slice.h"

Slice slice_find(Slice slice, Slice needle)
{
    if (needle.len == 0)
        return slice;
    const char *found = slice.len ? memmem(slice.ptr, slice.len, needle.ptr, needle.len) : NULL;
    return found ? slice_skip(slice, (size_t)(found - slice.ptr)) : SLICE_ABSENT;
}

bool slice_to_number(Slice slice, uint64_t *number)
{
    uint64_t value = 0;
    for (size_t i = 0; i < slice.len; i++) {
        if (!ascii_is_digit(slice.ptr[i]))
            return false;
        uint64_t digit = (uint64_t)(slice.ptr[i] - '0');
        if (__builtin_mul_overflow(value, 10U, &value) ||
            __builtin_add_overflow(value, digit, &value))
            value = UINT64_MAX;
    }
    if (slice.len)
        *number = value;
    return slice.len > 0;
}
