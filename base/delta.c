/* A delta is the number of its model and then, for each group of 16 words, a mask of those that
 * differ, and those words. Number 0 has no model: the kind, the length and the text follow. */
#include "base/delta.h"

#include <stdlib.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum { WORD = 4, BLOCK = 16, GROUP = 16 * WORD };
enum { SHORTEST_MODEL = 8, LONGEST_MODEL = 4096, MOST_IN_BUCKET = 6 };

struct DeltaModel {
    const DeltaModel *next; /* in its bucket */
    uint16_t number;        /* from 1 */
    uint16_t length;
    uint8_t kind;
    char text[];
};

/* The last word of a text overlaps the one before it, so as to end with the text. */
static size_t word_offset(size_t offset, size_t length)
{
    return offset + WORD <= length ? offset : length - WORD;
}

/* Bit n is set if the two differ in word n of the group that begins at `start`. */
static uint32_t differing_words(Slice text, const char *model, size_t start)
{
    size_t end = start + GROUP < text.len ? start + GROUP : text.len;
    size_t at = start;
    uint32_t mask = 0;
    unsigned word = 0;
#ifdef __SSE2__
    for (; at + BLOCK <= end; at += BLOCK, word += BLOCK / WORD) {
        __m128i equal = _mm_cmpeq_epi32(_mm_loadu_si128((const __m128i *)(text.ptr + at)),
                                        _mm_loadu_si128((const __m128i *)(model + at)));
        mask |= ((uint32_t)_mm_movemask_ps(_mm_castsi128_ps(equal)) ^ 0xf) << word;
    }
#endif
    for (; at < end; at += WORD, word++) {
        size_t offset = word_offset(at, text.len);
        mask |= (uint32_t)(memcmp(text.ptr + offset, model + offset, WORD) != 0) << word;
    }
    return mask;
}

static char *write_against(const DeltaModel *model, Slice text, char *out)
{
    out = mempcpy(out, &model->number, sizeof model->number);
    for (size_t start = 0; start < text.len; start += GROUP) {
        uint16_t words = (uint16_t)differing_words(text, model->text, start);
        out = mempcpy(out, &words, sizeof words);
        for (unsigned mask = words; mask; mask &= mask - 1) {
            size_t offset = word_offset(start + WORD * (size_t)__builtin_ctz(mask), text.len);
            out = mempcpy(out, text.ptr + offset, WORD);
        }
    }
    return out;
}

static char *write_plainly(uint8_t kind, Slice text, char *out)
{
    uint16_t no_model = 0;
    uint32_t length = (uint32_t)text.len;
    out = mempcpy(out, &no_model, sizeof no_model);
    *out++ = (char)kind;
    out = mempcpy(out, &length, sizeof length);
    return text.len ? mempcpy(out, text.ptr, text.len) : out;
}

/* NULL if there is no room for it. */
static const DeltaModel *new_model(DeltaModels *models, uint8_t kind, Slice text,
                                   const DeltaModel *next)
{
    size_t size = sizeof(DeltaModel) + text.len;
    if (models->all.count == UINT16_MAX || models->bytes + size > DELTA_MODEL_BYTES)
        return NULL;
    models->bytes += size;
    DeltaModel *model = arena_alloc(&models->arena, size);
    *model = (DeltaModel){next, (uint16_t)(models->all.count + 1), (uint16_t)text.len, kind};
    memcpy(model->text, text.ptr, text.len);
    ARRAY_PUSH(models->all, model);
    return model;
}

/* The first model that saves half of the text will do. If none does, the text becomes one. */
char *delta_write(DeltaModels *models, uint8_t kind, Slice text, char *delta)
{
    if (!models || text.len < SHORTEST_MODEL || text.len > LONGEST_MODEL)
        return write_plainly(kind, text, delta);
    const DeltaModel **bucket = &models->buckets[(kind * 83U + text.len) % DELTA_BUCKETS];
    unsigned seen = 0;
    for (const DeltaModel *model = *bucket; model; model = model->next, seen++) {
        if (model->kind != kind || model->length != text.len)
            continue;
        char *end = write_against(model, text, delta);
        if ((size_t)(end - delta) <= text.len / 2 + BLOCK)
            return end;
    }
    const DeltaModel *own = seen < MOST_IN_BUCKET ? new_model(models, kind, text, *bucket) : NULL;
    if (!own)
        return write_plainly(kind, text, delta);
    *bucket = own;
    return write_against(own, text, delta);
}

static const char *take(const char *at, void *to, size_t size)
{
    memcpy(to, at, size);
    return at + size;
}

static const char *read_against(const DeltaModel *model, const char *at, char *text)
{
    size_t length = model->length;
    /* Knowing that it is short, GCC would copy with a string instruction that is slow to start. */
    __asm__("" : "+r"(length));
    memcpy(text, model->text, length);
    for (size_t start = 0; start < length; start += GROUP) {
        uint16_t words = 0;
        at = take(at, &words, sizeof words);
        for (unsigned mask = words; mask; mask &= mask - 1)
            at = take(at, text + word_offset(start + WORD * (size_t)__builtin_ctz(mask), length),
                      WORD);
    }
    return at;
}

DeltaText delta_read(const DeltaModels *models, const char **delta, char *text)
{
    uint16_t number = 0;
    const char *at = take(*delta, &number, sizeof number);
    if (number) {
        const DeltaModel *model = models->all.items[number - 1];
        *delta = read_against(model, at, text);
        return (DeltaText){model->kind, model->length};
    }
    DeltaText plain = {.kind = (uint8_t)*at};
    at = take(at + 1, &plain.length, sizeof plain.length);
    *delta = take(at, text, plain.length);
    return plain;
}

void delta_models_free(DeltaModels *models)
{
    free((void *)models->all.items);
    arena_free(&models->arena);
}
