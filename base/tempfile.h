/* Room on the disk for what would not fit in memory. */
#pragma once

/* $TMPDIR, or else /tmp. */
const char *tempfile_folder(void);
/* The descriptor of a new file there, which has no name and so goes when it is closed; or -1, with
 * errno set. */
int tempfile_open(void);
