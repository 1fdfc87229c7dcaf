/* Tells a file's format from its first bytes. */
#pragma once

#include "base/error.h"
#include "base/slice.h"

typedef enum { FORMAT_FOREIGN, FORMAT_PCAP, FORMAT_PCAPNG } CaptureFormat;

/* The bytes that it takes to tell. */
enum { FORMAT_PROBE_SIZE = 512 };

CaptureFormat format_detect(Slice start);
/* Says what a foreign file is and how to convert it. Returns false. */
bool format_refuse(Slice start, const char *name, Error *error);
