/* What was skipped, cut or not understood. Zeroed, the list is empty. */
#pragma once

#include "base/memory.h"
#include "base/place.h"

/* So that a flood of trouble cannot flood the report. */
enum { NOTICES_PER_CODE = 10 };

typedef struct {
    const char *code; /* a literal, such as "capture-cut" */
    char *message;
    Place place;    /* of the first occurrence; frame 0 if it has none */
    uint64_t count; /* how often it occurred */
    uint64_t more;  /* on a code's last notice: occurrences with other messages that were dropped */
} Notice;

typedef ARRAY(Notice) Notices;

/* A notice with the code and message of an earlier one only raises its count, so the message
 * leaves the frame number to `place`, which may be NULL. */
void notices_add(Notices *notices, const char *code, const Place *place, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
/* Appends those of `source`, which is left empty. */
void notices_move(Notices *notices, Notices *source);
/* Keeps the first `count`. */
void notices_truncate(Notices *notices, uint32_t count);
void notices_free(Notices *notices);
