/* Compressed streams and archives, recognised by their content. */
#pragma once

#include "dissect/capture/input.h"

/* Takes over `packed`, and gives it without its layers of gzip, zstd, xz, bzip2 and lz4. */
Input *unpack_stream(Input *packed);

/* Whether it is a zip or tar archive. */
bool unpack_is_archive(Input *input);
/* Takes over `packed`. The result reads the member that unpack_next_member() last moved to. */
Input *unpack_archive(Input *packed);
/* The name of the next file in the archive, or NULL. */
const char *unpack_next_member(Input *archive);
