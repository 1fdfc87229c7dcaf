/* A nameless temporary file, chiefly for the captures in archives, so that they can be read side by
 * side. */
#pragma once

#include "base/error.h"
#include "base/notices.h"
#include "dissect/capture/input.h"

typedef struct {
    char *name; /* "taps.zip:core.pcap" */
    uint64_t offset;
    uint64_t length;
} SpoolMember;

/* Zeroed, it is empty. */
typedef struct {
    int descriptor;
    bool is_open;
    uint64_t size;
    ARRAY(SpoolMember) members;
} Spool;

/* Appends. `name` is that of the capture, for the error. */
bool spool_write(Spool *spool, Slice bytes, const char *name, Error *error);
/* Takes over `packed`. Fails unless it adds at least one member. */
bool spool_add_archive(Spool *spool, Input *packed, const char *name, Notices *notices,
                       Error *error);
void spool_free(Spool *spool);
