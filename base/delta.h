/* A text written as its differences from a similar one, its model. It suits texts that have the
 * same words in the same order, but for some names and numbers. */
#pragma once

#include "base/slice.h"

enum { DELTA_LARGEST_MODEL = UINT16_MAX };

/* The room that delta_write needs. */
size_t delta_bound(size_t text_size);
/* Returns the size of the delta. */
size_t delta_write(Slice text, Slice model, char *delta);
/* `size` is that of the text. The delta must come from delta_write with the same model. */
void delta_read(const char *delta, Slice model, char *text, size_t size);
