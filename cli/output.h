/* Output files that appear whole or not at all. A regular file is written under a temporary name,
 * which goes away on any failure or signal; a device or a pipe is written directly. */
#pragma once

#include "cli/options.h"

typedef struct Output Output;

enum {
    OUTPUT_ORDINARY = 0,
    OUTPUT_PRIVATE = 1 << 0, /* mode 0600 */
    OUTPUT_CAPTURE = 1 << 1, /* only such an output may replace a file that is not text */
};
typedef unsigned OutputMode;

/* "-" is standard output. Refuses a path that is one of the inputs in `options`, or another open
 * output. Returns NULL on failure. */
Output *output_open(const Options *options, const char *path, OutputMode mode, Error *error);
FILE *output_stream(const Output *output);

/* Puts all open outputs in place, or none if one of them could not be written, and frees them.
 * Those that a command leaves open, main discards. */
bool output_commit_all(Error *error);
void output_discard_all(void);
/* Returns 0, or the errno for which this or an earlier write failed. */
int output_flush(FILE *stream);
/* Only removes the temporary files, which is safe in a signal handler. */
void output_abandon_all(void);
