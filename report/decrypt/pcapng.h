/* Writes pcapng, which libpcap cannot. A failed write shows in the stream's error flag. */
#pragma once

#include "base/buffer.h"
#include "base/table.h"
#include "dissect/frame.h"

#include <stdio.h>

typedef struct {
    FILE *stream;
    Table interfaces; /* one for each link type of each capture */
    Buffer block;
} PcapngWriter;

void pcapng_begin(PcapngWriter *writer, FILE *stream);
/* `comment` may be absent. */
void pcapng_write_frame(PcapngWriter *writer, const Frame *frame, Slice comment);
void pcapng_free(PcapngWriter *writer);
