/* A growing byte string. Zeroed, it is empty. */
#pragma once

#include "base/slice.h"

typedef struct {
    char *data;
    size_t len;
    size_t capacity;
} Buffer;

/* Makes room for `count` more bytes and returns where they go; the caller advances `len`. */
char *buffer_reserve(Buffer *buffer, size_t count);
void buffer_append(Buffer *buffer, Slice bytes);
void buffer_append_text(Buffer *buffer, const char *text);
void buffer_append_char(Buffer *buffer, char c);
/* The low `size` bytes of `value`, in network order. */
void buffer_append_number(Buffer *buffer, uint64_t value, size_t size);
void buffer_printf(Buffer *buffer, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Drops the first `count` bytes. */
void buffer_consume(Buffer *buffer, size_t count);
/* The content with a NUL behind it, valid until the buffer changes. */
const char *buffer_text(Buffer *buffer);
void buffer_free(Buffer *buffer);
/* Likewise, for one that may hold keys. */
void buffer_wipe(Buffer *buffer);

static inline Slice buffer_slice(const Buffer *buffer)
{
    return (Slice){buffer->data ? buffer->data : "", buffer->len};
}
