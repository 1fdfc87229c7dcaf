/* The frames of one capture, in either format. */
#pragma once

#include "dissect/capture/input.h"
#include "dissect/capture/source.h"

typedef struct CaptureFile CaptureFile;

typedef struct {
    const char *name;
    uint32_t index; /* for `Place.capture` */
    const CaptureOptions *options;
    Notices *notices;
} CaptureFileSetup;

/* Takes over `input`, which is already unpacked, even when it fails. */
CaptureFile *capture_file_open(Input *input, const CaptureFileSetup *setup, Error *error);
/* Valid until the next call; NULL at the end. */
const Frame *capture_file_next(CaptureFile *file);
uint64_t capture_file_frames(const CaptureFile *file);
void capture_file_close(CaptureFile *file);
