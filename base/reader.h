/* The one bounds-checked reader for binary formats. A read past the end yields zeros and sets
 * `overrun`, so a parser reads a whole header and then checks once. */
#pragma once

#include "base/slice.h"

/* Only inlined does a reader stay in registers, and do the checks of one header merge. */
#define READER_INLINE static inline __attribute__((always_inline))

typedef struct {
    Slice rest;
    bool overrun;
    bool little_endian; /* network order unless set */
} Reader;

static inline Reader reader_of(Slice data)
{
    return (Reader){.rest = data};
}

READER_INLINE Slice reader_bytes(Reader *reader, size_t count)
{
    if (count > reader->rest.len) {
        reader->overrun = true;
        reader->rest.len = 0;
        return SLICE_ABSENT;
    }
    Slice taken = slice_take(reader->rest, count);
    reader->rest = slice_skip(reader->rest, count);
    return taken;
}

READER_INLINE void reader_skip(Reader *reader, size_t count)
{
    reader_bytes(reader, count);
}

READER_INLINE uint64_t reader_number(Reader *reader, size_t size)
{
    Slice bytes = reader_bytes(reader, size);
    if (!bytes.ptr)
        return 0;
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++)
        value = value << 8 | (uint8_t)bytes.ptr[reader->little_endian ? size - 1 - i : i];
    return value;
}

READER_INLINE uint8_t reader_u8(Reader *reader)
{
    return (uint8_t)reader_number(reader, 1);
}

READER_INLINE uint16_t reader_u16(Reader *reader)
{
    return (uint16_t)reader_number(reader, 2);
}

READER_INLINE uint32_t reader_u24(Reader *reader)
{
    return (uint32_t)reader_number(reader, 3);
}

READER_INLINE uint32_t reader_u32(Reader *reader)
{
    return (uint32_t)reader_number(reader, 4);
}

READER_INLINE uint64_t reader_u64(Reader *reader)
{
    return reader_number(reader, 8);
}
