#include "dissect/capture/interleave.h"

#include <stdlib.h>

enum { WINDOW_BYTES = 2 * 1024 * 1024 };

static bool is_needed(const Interleaver *interleaver)
{
    return interleaver->several || interleaver->seen_bytes < WINDOW_BYTES;
}

bool interleaver_hold(Interleaver *interleaver, const Record *record)
{
    if (interleaver->seen_bytes == 0)
        interleaver->interface = record->interface;
    interleaver->several |= record->interface != interleaver->interface;
    if (!is_needed(interleaver))
        return false;

    const Frame *frame = &record->frame;
    size_t size = sizeof *frame + frame->data.len;
    Frame *copy = memory_alloc(size);
    *copy = *frame;
    copy->data.ptr = memcpy(copy + 1, frame->data.ptr, frame->data.len);
    interleaver->held_bytes += size;
    interleaver->seen_bytes += size;

    Nanos *latest = &interleaver->latest[record->interface % COUNT_OF(interleaver->latest)];
    *latest = frame->place.time > *latest ? frame->place.time : *latest;
    heap_push(&interleaver->held, (HeapEntry){*latest, frame->place.frame, copy});
    return true;
}

bool interleaver_is_due(const Interleaver *interleaver)
{
    return interleaver->held.count > 0 &&
           (interleaver->held_bytes >= WINDOW_BYTES || !is_needed(interleaver));
}

const Frame *interleaver_take(Interleaver *interleaver)
{
    free(interleaver->lent);
    interleaver->lent = heap_pop(&interleaver->held);
    if (interleaver->lent)
        interleaver->held_bytes -= sizeof(Frame) + interleaver->lent->data.len;
    return interleaver->lent;
}

void interleaver_free(Interleaver *interleaver)
{
    free(interleaver->lent);
    heap_free(&interleaver->held, free);
}
