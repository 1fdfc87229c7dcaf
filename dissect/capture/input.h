/* A stream of bytes with look-ahead: a file, or what unpacking another stream gives. */
#pragma once

#include "base/buffer.h"

typedef struct Input Input;

/* A kind of input has this as its first member. */
struct Input {
    /* Gives at most `room` bytes; 0 at the end, with `problem` set if that came too early. */
    size_t (*produce)(Input *input, char *out, size_t room);
    void (*release)(Input *input); /* may be NULL */
    Input *below;                  /* what it unpacks; owned */
    Buffer buffer;
    size_t consumed; /* of the buffer */
    bool ended;
    char problem[128];
};

/* Reads `descriptor` from where it stands, and closes it. Adds the bytes read to `counter`. */
Input *input_from_descriptor(int descriptor, uint64_t *counter);
/* Reads a part of a file that stays open. */
Input *input_from_range(int descriptor, uint64_t offset, uint64_t length, uint64_t *counter);

void input_refill(Input *input, size_t count);

/* All that is buffered: at least `count` bytes unless the input ends first. It stays valid until
 * the next peek or read. */
static inline Slice input_peek(Input *input, size_t count)
{
    if (input->buffer.len - input->consumed < count)
        input_refill(input, count);
    return slice_skip(buffer_slice(&input->buffer), input->consumed);
}

/* Of the bytes that were peeked. */
static inline void input_consume(Input *input, size_t count)
{
    input->consumed += count;
}

/* 0 at the end. */
size_t input_read(Input *input, char *out, size_t room);
void input_fail(Input *input, const char *problem);
/* Why it ended early, or NULL. */
const char *input_problem(const Input *input);
void input_close(Input *input);
