/* The line on standard error that shows how far a long capture has been read. */
#pragma once

#include "dissect/capture/source.h"

typedef struct {
    bool enabled; /* standard error is a terminal */
    Nanos started, next_update;
} Progress;

Progress progress_start(void);
/* Cheap enough for every frame. False for the first second, and always in a pipe. */
bool progress_is_due(Progress *progress);
void progress_show(const Progress *progress, CaptureProgress read, uint32_t ues);
/* Safe in a signal handler. */
void progress_clear(void);
