/* Files for tests. Whatever these return lives until the test ends. */
#pragma once

#include "base/slice.h"

/* Ends the test as skipped, and prints why. */
void test_skip(const char *reason);

/* The test's own folder, which is removed when the test ends. */
const char *temp_folder(void);
const char *temp_path(const char *name);
/* Writes a file there, with any folders that `name` has, and returns its path. */
const char *temp_file(const char *name, Slice content);

/* The content is followed by a NUL. */
Slice file_content(const char *path);
bool file_exists(const char *path);

/* The path of a capture that is not ours, such as "real/x.pcap", under $IMSCHECK_CAPTURES. Skips
 * the test when the variable is unset. */
const char *outside_capture(const char *name);
