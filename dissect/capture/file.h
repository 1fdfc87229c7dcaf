/* The frames of one capture, in either format. */
#pragma once

#include "dissect/capture/input.h"
#include "dissect/capture/source.h"

typedef struct CaptureFile CaptureFile;

typedef enum {
    ORDER_LOOK_AHEAD, /* by time, as far as a window reaches */
    ORDER_TRUSTED,    /* as in the file, while that is the order of time */
    ORDER_OF_FILE,    /* as in the file, with its timestamps as they are */
} FrameOrder;

typedef struct {
    const char *name;
    uint32_t index; /* for `Place.capture` */
    const CaptureOptions *options;
    Notices *notices;
    FrameOrder order;
    bool may_give_up; /* at the first frame that `order` cannot put in its place */
    bool is_alone;    /* no other capture is merged with it */
} CaptureFileSetup;

/* Takes over `input`, which is already unpacked, even when it fails. */
CaptureFile *capture_file_open(Input *input, const CaptureFileSetup *setup, Error *error);
/* Valid until the next call. NULL at the end, after which it is not called again. */
const Frame *capture_file_next(CaptureFile *file);
bool capture_file_gave_up(const CaptureFile *file);
uint64_t capture_file_frames(const CaptureFile *file);
void capture_file_close(CaptureFile *file);

typedef struct {
    Nanos earliest;
    bool in_order;
} CaptureDate;

/* These two use up a file that was just opened. */

/* Of the frames that begin in the first `bytes`, and at least of the first. */
CaptureDate capture_file_date(CaptureFile *file, uint64_t bytes);
/* Reads it all, so that capture_file_next() gives the frames by time however far apart they lie.
 * `twin` is the same capture opened once more, and is used up as well. */
bool capture_file_sort(CaptureFile *file, CaptureFile *twin, Error *error);
