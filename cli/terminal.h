/* What goes to the user's terminal beside the report: complaints and the progress line. */
#pragma once

#include "cli/options.h"
#include "dissect/capture/source.h"
#include "report/text/text.h"

/* One line on standard error, with anything that looks like a key masked. */
void terminal_complain(const char *message, bool redact);

/* How the text report should look on standard output. */
TextOptions terminal_text_options(const Options *options);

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
