#include "dissect/capture/sorter.h"

#include "base/heap.h"
#include "dissect/capture/spool.h"

#include <stdlib.h>

/* The spool's limit then allows 512 runs that overlap, each of which needs a buffer. */
enum { RUN_BYTES = 16 * 1024 * 1024, WRITE_BYTES = 128 * 1024 };

/* Frames in the order of time, each as a Frame and then its data. */
typedef struct {
    uint64_t offset, length;
    bool starts_anew;
    Frame frame;  /* its next */
    Input *input; /* from its first frame to its last */
} Run;

struct Sorter {
    const char *name;
    Spool spool;
    ARRAY(Run) runs;
    Heap batch; /* of the run that is being gathered */
    size_t batch_bytes;
    bool batch_starts_anew;
    uint32_t runs_begun;
    Heap merging;
    Run *current; /* gave the last frame */
    uint64_t bytes_read;
    Error problem;
};

Sorter *sorter_new(const char *name)
{
    Sorter *sorter = MEMORY_NEW(Sorter);
    sorter->name = name;
    return sorter;
}

static HeapEntry entry_of(const Frame *frame, void *value)
{
    return (HeapEntry){frame->place.time, frame->place.frame, value};
}

static bool write_batch(Sorter *sorter, Error *error)
{
    if (sorter->batch.count == 0)
        return true;
    ARRAY_PUSH(sorter->runs, (Run){.offset = sorter->spool.size,
                                   .length = sorter->batch_bytes,
                                   .starts_anew = sorter->batch_starts_anew,
                                   .frame = *(Frame *)sorter->batch.items[0].value});
    sorter->batch_bytes = 0;
    sorter->batch_starts_anew = false;
    Buffer bytes = {0};
    bool ok = true;
    for (Frame *frame; ok && (frame = heap_pop(&sorter->batch)); free(frame)) {
        buffer_append(&bytes, slice_make(frame, sizeof *frame + frame->data.len));
        if (bytes.len >= WRITE_BYTES || sorter->batch.count == 0) {
            ok = spool_write(&sorter->spool, buffer_slice(&bytes), sorter->name, error);
            bytes.len = 0;
        }
    }
    buffer_free(&bytes);
    return ok;
}

bool sorter_add(Sorter *sorter, const Frame *frame, bool starts_anew, Error *error)
{
    if ((starts_anew || sorter->batch_bytes >= RUN_BYTES) && !write_batch(sorter, error))
        return false;
    sorter->batch_starts_anew |= starts_anew;
    Frame *copy = memory_alloc(sizeof *copy + frame->data.len);
    *copy = *frame;
    memcpy(copy + 1, frame->data.ptr, frame->data.len);
    heap_push(&sorter->batch, entry_of(copy, copy));
    sorter->batch_bytes += sizeof *copy + frame->data.len;
    return true;
}

bool sorter_finish(Sorter *sorter, Error *error)
{
    return write_batch(sorter, error);
}

static bool read_frame(Run *run)
{
    Slice bytes = input_peek(run->input, sizeof(Frame));
    if (bytes.len < sizeof(Frame))
        return false;
    memcpy(&run->frame, bytes.ptr, sizeof(Frame));
    size_t size = sizeof(Frame) + run->frame.data.len;
    bytes = input_peek(run->input, size);
    if (bytes.len < size)
        return false;
    run->frame.data.ptr = bytes.ptr + sizeof(Frame);
    input_consume(run->input, size);
    return true;
}

static void advance(Sorter *sorter, Run *run)
{
    if (read_frame(run)) {
        heap_push(&sorter->merging, entry_of(&run->frame, run));
        return;
    }
    if (input_problem(run->input))
        error_set(&sorter->problem, "%s", input_problem(run->input));
    input_close(run->input);
    run->input = NULL;
}

/* Those up to the next that starts anew. False if none is left. */
static bool begin_runs(Sorter *sorter)
{
    for (; sorter->runs_begun < sorter->runs.count; sorter->runs_begun++) {
        Run *run = &sorter->runs.items[sorter->runs_begun];
        if (run->starts_anew && sorter->merging.count > 0)
            break;
        heap_push(&sorter->merging, entry_of(&run->frame, run));
    }
    return sorter->merging.count > 0;
}

const Frame *sorter_next(Sorter *sorter)
{
    if (sorter->current)
        advance(sorter, sorter->current);
    sorter->current = NULL;
    while (sorter->merging.count > 0 || begin_runs(sorter)) {
        Run *run = heap_pop(&sorter->merging);
        if (run->input) {
            sorter->current = run;
            return &run->frame;
        }
        run->input = input_from_range(sorter->spool.descriptor, run->offset, run->length,
                                      &sorter->bytes_read);
        advance(sorter, run);
    }
    return NULL;
}

const char *sorter_problem(const Sorter *sorter)
{
    return sorter->problem.message[0] ? sorter->problem.message : NULL;
}

void sorter_free(Sorter *sorter)
{
    if (!sorter)
        return;
    for (uint32_t i = 0; i < sorter->runs.count; i++)
        input_close(sorter->runs.items[i].input);
    free(sorter->runs.items);
    heap_free(&sorter->batch, free);
    heap_free(&sorter->merging, NULL);
    spool_free(&sorter->spool);
    free(sorter);
}
