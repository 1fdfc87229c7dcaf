/* Merges the interfaces of one file by time. A program that captures on several writes them in
 * batches, so an answer can precede its request in the file. Within one interface the file's order
 * is the order of cause and effect whatever the clock says, and is kept. */
#pragma once

#include "base/heap.h"
#include "dissect/capture/record.h"

/* Zeroed, it holds nothing. */
typedef struct {
    Heap held;
    size_t held_bytes;
    Frame *lent;        /* the copy that was last taken */
    Nanos latest[64];   /* for each interface, or several that share a place here */
    uint32_t interface; /* that of the first frame */
    bool several;       /* frames came from more than one */
    size_t seen_bytes;
} Interleaver;

/* False if the frame can go straight on; else a copy is held. A long file that shows a single
 * interface stops paying for copies. */
bool interleaver_hold(Interleaver *interleaver, const Record *record);
/* Whether a frame should be taken before another is offered. */
bool interleaver_is_due(const Interleaver *interleaver);
/* The earliest frame, valid until the next is taken; NULL if none is held. */
const Frame *interleaver_take(Interleaver *interleaver);
void interleaver_free(Interleaver *interleaver);
