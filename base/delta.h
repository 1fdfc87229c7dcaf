/* A text written as its differences from a model: an earlier text of the same kind and length. It
 * suits texts that have the same words in the same places, but for some names and numbers. */
#pragma once

#include "base/arena.h"
#include "base/memory.h"

enum { DELTA_BUCKETS = 4096, DELTA_MODEL_BYTES = 2 << 20 };

typedef struct DeltaModel DeltaModel;

/* Zeroed, there are none. They are taken from the texts that are written, up to DELTA_MODEL_BYTES,
 * and must outlive the deltas. */
typedef struct {
    ARRAY(const DeltaModel *) all;
    const DeltaModel *buckets[DELTA_BUCKETS];
    size_t bytes;
    Arena arena;
} DeltaModels;

typedef struct {
    uint8_t kind;
    uint32_t length;
} DeltaText;

/* The room that delta_write needs for so many texts, of so many bytes in all. */
static inline size_t delta_bound(size_t texts, size_t bytes)
{
    return bytes + bytes / 32 + texts * 16;
}

/* Returns the end of the delta. Without `models` the text is written as it is. */
char *delta_write(DeltaModels *models, uint8_t kind, Slice text, char *delta);
/* Writes the text to `text`, and moves `*delta` past what it has read. */
DeltaText delta_read(const DeltaModels *models, const char **delta, char *text);
void delta_models_free(DeltaModels *models);
