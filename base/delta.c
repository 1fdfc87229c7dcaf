#include "base/delta.h"

#include "base/number.h"

#ifdef __SSE2__
#include <emmintrin.h>

enum { BLOCK = 16 };

static __m128i load(const char *at)
{
    return _mm_loadu_si128((const __m128i *)at);
}
#endif

enum {
    ANCHOR = 4,        /* so many equal bytes bring the two texts back in step */
    SEARCHED = 128,    /* how far ahead in the model they are sought */
    LONGEST_RUN = 255, /* of either kind */
};

/* Is followed by its own bytes. */
typedef struct {
    uint8_t own;    /* bytes that the model lacks */
    uint8_t shared; /* then so many of the model's, */
    uint16_t from;  /* from here on */
} Piece;

size_t delta_bound(size_t text_size)
{
    return text_size + (text_size / ANCHOR + 1) * sizeof(Piece);
}

static const bool is_separator[256] = {[';'] = true, [','] = true, ['"'] = true, ['<'] = true,
                                       ['>'] = true, ['@'] = true, [' '] = true};

static size_t common_length(const char *a, const char *b, size_t most)
{
    size_t length = 0;
#ifdef __SSE2__
    for (; length + BLOCK <= most; length += BLOCK) {
        unsigned equal =
            (unsigned)_mm_movemask_epi8(_mm_cmpeq_epi8(load(a + length), load(b + length)));
        if (equal != UINT16_MAX)
            return length + (size_t)__builtin_ctz(~equal);
    }
#endif
    while (length < most && a[length] == b[length])
        length++;
    return length;
}

/* Where the model has this anchor, at `from` or soon after; NULL if it does not. */
static const char *find_anchor(const char *anchor, Slice model, size_t from)
{
    size_t end = from + SEARCHED;
#ifdef __SSE2__
    for (; from < end && from + BLOCK + ANCHOR <= model.len; from += BLOCK) {
        const char *at = model.ptr + from;
        __m128i first = _mm_cmpeq_epi8(load(at), _mm_set1_epi8(anchor[0]));
        for (unsigned hits = (unsigned)_mm_movemask_epi8(first); hits; hits &= hits - 1)
            if (memcmp(at + __builtin_ctz(hits), anchor, ANCHOR) == 0)
                return at + __builtin_ctz(hits);
    }
#endif
    for (; from < end && from + ANCHOR <= model.len; from++)
        if (memcmp(model.ptr + from, anchor, ANCHOR) == 0)
            return model.ptr + from;
    return NULL;
}

/* Mostly the two go on side by side. Only where a field ends is the model searched. */
static Piece next_piece(Slice rest, Slice model, size_t from)
{
    size_t most = rest.len < ANCHOR ? 0 : size_min(rest.len - ANCHOR + 1, LONGEST_RUN);
    for (size_t own = 0; own < most; own++) {
        const char *at = rest.ptr + own;
        const char *anchor = NULL;
        if (from + own + ANCHOR <= model.len && memcmp(at, model.ptr + from + own, ANCHOR) == 0)
            anchor = model.ptr + from + own;
        else if (is_separator[(uint8_t)*at])
            anchor = find_anchor(at, model, from);
        if (!anchor)
            continue;
        from = (size_t)(anchor - model.ptr);
        size_t room = size_min(size_min(rest.len - own, LONGEST_RUN), model.len - from);
        return (Piece){(uint8_t)own, (uint8_t)common_length(at, anchor, room), (uint16_t)from};
    }
    return (Piece){(uint8_t)size_min(rest.len, LONGEST_RUN), 0, (uint16_t)from};
}

/* The empty statement hides that a run is short. Knowing it, GCC would copy with a string
 * instruction that is slow to start. */
static char *copy_run(char *to, const char *from, size_t size)
{
    __asm__("" : "+r"(size));
    return mempcpy(to, from, size);
}

size_t delta_write(Slice text, Slice model, char *delta)
{
    char *out = delta;
    for (Piece piece = {0}; text.len; text = slice_skip(text, (size_t)piece.own + piece.shared)) {
        piece = next_piece(text, model, (size_t)piece.from + piece.shared);
        out = copy_run(mempcpy(out, &piece, sizeof piece), text.ptr, piece.own);
    }
    return (size_t)(out - delta);
}

void delta_read(const char *delta, Slice model, char *text, size_t size)
{
    for (const char *end = text + size; text < end;) {
        Piece piece;
        memcpy(&piece, delta, sizeof piece);
        text = copy_run(text, delta + sizeof piece, piece.own);
        text = copy_run(text, model.ptr + piece.from, piece.shared);
        delta += sizeof piece + piece.own;
    }
}
