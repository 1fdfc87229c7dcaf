#include "base/delta.h"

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
    SEARCHED = 100,    /* how far ahead in the model they are sought */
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

static bool is_in_word(char c)
{
    return (uint8_t)(c - '0') < 10 || (uint8_t)((c | ' ') - 'a') < 26;
}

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

/* Where `rest` starts in the model, at `from` or soon after; NULL if it does not. */
static const char *find_anchor(Slice rest, Slice model, size_t from)
{
    Slice ahead = slice_take(slice_skip(model, from), SEARCHED);
    if (rest.len < ANCHOR)
        return NULL;
    size_t at = 0;
#ifdef __SSE2__
    for (; at + BLOCK + ANCHOR <= ahead.len; at += BLOCK) {
        __m128i hits = _mm_set1_epi8(-1);
        for (size_t i = 0; i < ANCHOR; i++)
            hits &= _mm_cmpeq_epi8(load(ahead.ptr + at + i), _mm_set1_epi8(rest.ptr[i]));
        if (_mm_movemask_epi8(hits))
            return ahead.ptr + at + __builtin_ctz((unsigned)_mm_movemask_epi8(hits));
    }
#endif
    for (; at + ANCHOR <= ahead.len; at++)
        if (memcmp(ahead.ptr + at, rest.ptr, ANCHOR) == 0)
            return ahead.ptr + at;
    return NULL;
}

static Piece next_piece(Slice rest, Slice model, size_t from)
{
    size_t most = slice_take(rest, LONGEST_RUN).len;
    for (size_t own = 0; own < most; own++) {
        const char *anchor = own && is_in_word(rest.ptr[own])
                                 ? NULL
                                 : find_anchor(slice_skip(rest, own), model, from);
        if (!anchor)
            continue;
        from = (size_t)(anchor - model.ptr);
        size_t room =
            slice_take(slice_take(slice_skip(rest, own), LONGEST_RUN), model.len - from).len;
        return (Piece){(uint8_t)own, (uint8_t)common_length(rest.ptr + own, anchor, room),
                       (uint16_t)from};
    }
    return (Piece){(uint8_t)most, 0, (uint16_t)from};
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
