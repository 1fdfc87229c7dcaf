/* Files compiled into the program by cmake/Embed.cmake. */
#pragma once

#include "base/slice.h"

/* An array of these ends with a NULL name. The content is followed by a NUL. */
typedef struct {
    const char *name;
    Slice content;
} EmbeddedFile;
