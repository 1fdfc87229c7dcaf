#include "dissect/capture/input.h"

#include "base/memory.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* Few system calls, yet small enough to stay in the cache. */
enum { READ_SIZE = 128 * 1024, FIRST_READ_SIZE = 4096 };

typedef struct {
    Input input;
    int descriptor;
    bool is_range;
    uint64_t offset;
    uint64_t left;
    uint64_t *counter;
} FileInput;

static size_t produce_from_file(Input *input, char *out, size_t room)
{
    FileInput *file = (FileInput *)input;
    room = room < file->left ? room : (size_t)file->left;
    ssize_t count = 0;
    do {
        count = file->is_range ? pread(file->descriptor, out, room, (off_t)file->offset)
                               : read(file->descriptor, out, room);
    } while (count < 0 && errno == EINTR);
    if (count < 0) {
        input_fail(input, strerror(errno));
        return 0;
    }
    file->offset += (size_t)count;
    file->left -= (size_t)count;
    *file->counter += (size_t)count;
    return (size_t)count;
}

static void release_file(Input *input)
{
    FileInput *file = (FileInput *)input;
    if (!file->is_range)
        close(file->descriptor);
}

Input *input_from_descriptor(int descriptor, uint64_t *counter)
{
    FileInput *file = MEMORY_NEW_APART(FileInput);
    file->input.produce = produce_from_file;
    file->input.release = release_file;
    file->descriptor = descriptor;
    file->left = UINT64_MAX;
    file->counter = counter;
    return &file->input;
}

Input *input_from_range(int descriptor, uint64_t offset, uint64_t length, uint64_t *counter)
{
    FileInput *file = (FileInput *)input_from_descriptor(descriptor, counter);
    file->is_range = true;
    file->offset = offset;
    file->left = length;
    return &file->input;
}

static size_t produce(Input *input, char *out, size_t room)
{
    size_t count = input->ended ? 0 : input->produce(input, out, room);
    input->ended = count == 0;
    return count;
}

/* The first read is small, since each file of a ring buffer is opened once only to be dated. */
void input_refill(Input *input, size_t count)
{
    size_t room = input->buffer.data ? READ_SIZE : FIRST_READ_SIZE;
    buffer_consume(&input->buffer, input->consumed);
    input->consumed = 0;
    while (input->buffer.len < count && !input->ended) {
        char *out = buffer_reserve(&input->buffer, room);
        input->buffer.len += produce(input, out, room);
    }
}

size_t input_read(Input *input, char *out, size_t room)
{
    Slice buffered = slice_take(input_peek(input, 0), room);
    if (buffered.len == 0)
        return produce(input, out, room);
    memcpy(out, buffered.ptr, buffered.len);
    input_consume(input, buffered.len);
    return buffered.len;
}

void input_fail(Input *input, const char *problem)
{
    if (!input->problem[0])
        (void)snprintf(input->problem, sizeof input->problem, "%s", problem);
}

const char *input_problem(const Input *input)
{
    const char *deepest = NULL;
    for (; input; input = input->below)
        if (input->problem[0])
            deepest = input->problem;
    return deepest;
}

void input_close(Input *input)
{
    while (input) {
        Input *below = input->below;
        if (input->release)
            input->release(input);
        buffer_free(&input->buffer);
        free(input);
        input = below;
    }
}
