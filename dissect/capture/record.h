/* What the readers of the two file formats have in common. */
#pragma once

#include "base/error.h"
#include "dissect/frame.h"

typedef enum {
    RECORD_FRAME,
    RECORD_END,
    RECORD_CUT,     /* the file ends inside a record */
    RECORD_DAMAGED, /* the error says how; nothing after it can be read */
} RecordStatus;

/* A reader counts `frame.place.frame` up, and leaves `frame.place.capture` alone. */
typedef struct {
    Frame frame;
    uint32_t interface; /* counted through all sections of the file */
    Nanos step_back;    /* from the interface's frame before; not set by a reader */
} Record;
