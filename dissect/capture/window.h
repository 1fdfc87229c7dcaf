/* Puts frames into the order of their times as far as a bounded look-ahead allows, except across a
 * step of the clock. */
#pragma once

#include "base/heap.h"
#include "base/list.h"
#include "dissect/capture/disorder.h"
#include "dissect/capture/record.h"
#include "dissect/capture/witness.h"

/* How far a frame can move back, and how far to either side of a step its evidence may lie. */
enum { WINDOW_BYTES = 2 * 1024 * 1024 };

/* With all but `keyring` and `disorder` zeroed, it holds nothing. */
typedef struct {
    Keyring *keyring; /* borrowed, for the witness */
    List ahead;       /* the latest frames, in the order of the file */
    size_t ahead_bytes;
    size_t steps_ahead;    /* frames there that are earlier than the one before them */
    size_t doubtful_steps; /* those of them that the witness will be asked about */
    Witness *witness;      /* only while there are any, since it doubles the work */
    Heap sorting;          /* frames that have left `ahead` */
    size_t sorting_bytes;
    void *lent; /* the copy that was last taken */
    Nanos last_added, last_taken;
    Disorder *disorder; /* borrowed, and added to */
} Window;

/* Whether a frame should be taken before another is added. */
static inline bool window_is_full(const Window *window)
{
    return window->ahead_bytes >= WINDOW_BYTES;
}

/* Holds a copy. */
void window_add(Window *window, const Record *record);
/* Valid until the next is taken. NULL if more must be added first, or, once `is_last` says that no
 * more will come, if none is left. */
const Frame *window_take(Window *window, bool is_last);
void window_free(Window *window);
