/* The lexical tools of the SIP parser. A position is a pointer `at` with an `end`, and nothing is
 * ever read at or past `end`. */
#pragma once

#include "dissect/sip/uri.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

/* For what folds to a few instructions once its constant arguments are known. */
#define SCAN_INLINE static inline __attribute__((always_inline))

/* The character classes of RFC 3261 25.1. */
enum {
    CHAR_SPACE = 1, /* CR and LF too, since values keep their folding */
    CHAR_LETTER = 2,
    CHAR_DIGIT = 4,
    CHAR_TOKEN = 8,
    CHAR_HOST = 16,
    CHAR_URI = 32, /* may stand unescaped somewhere in a URI */
    CHAR_HEX = 64,
    CHAR_PLAIN = 128, /* may stand anywhere in a URI, and separates nothing */
};

extern const uint8_t sip_char_classes[256];

SCAN_INLINE bool char_is(char c, unsigned classes)
{
    return (sip_char_classes[(uint8_t)c] & classes) != 0;
}

SCAN_INLINE Slice span(const char *from, const char *to)
{
    return (Slice){from, (size_t)(to - from)};
}

SCAN_INLINE const char *end_of(Slice text)
{
    return text.ptr ? text.ptr + text.len : NULL;
}

SCAN_INLINE const char *scan_while(const char *at, const char *end, unsigned classes)
{
    while (at < end && char_is(*at, classes))
        at++;
    return at;
}

SCAN_INLINE bool consists_of(Slice text, unsigned classes)
{
    return text.len && scan_while(text.ptr, end_of(text), classes) == end_of(text);
}

SCAN_INLINE Slice span_trimmed(const char *from, const char *to)
{
    from = scan_while(from, to, CHAR_SPACE);
    while (to > from && char_is(to[-1], CHAR_SPACE))
        to--;
    return span(from, to);
}

#ifdef __SSE2__
SCAN_INLINE __m128i block_at(const char *at)
{
    return _mm_loadu_si128((const __m128i *)at);
}

SCAN_INLINE __m128i block_is(__m128i block, char c)
{
    return _mm_cmpeq_epi8(block, _mm_set1_epi8(c));
}

/* Bit n is set if byte n is one of the three. */
SCAN_INLINE unsigned block_find(__m128i block, char a, char b, char c)
{
    return (unsigned)_mm_movemask_epi8(
        _mm_or_si128(block_is(block, a), _mm_or_si128(block_is(block, b), block_is(block, c))));
}
#endif

/* The first of three characters, which need not differ, or `end`. */
SCAN_INLINE const char *scan_to(const char *at, const char *end, char a, char b, char c)
{
#ifdef __SSE2__
    for (; end - at >= 16; at += 16) {
        unsigned mask = block_find(block_at(at), a, b, c);
        if (mask)
            return at + __builtin_ctz(mask);
    }
    if (end - at >= 8) { /* as two halves that overlap */
        __m128i halves = _mm_unpacklo_epi64(_mm_loadl_epi64((const __m128i *)at),
                                            _mm_loadl_epi64((const __m128i *)(end - 8)));
        int first = __builtin_ctz(block_find(halves, a, b, c) | 1U << 16);
        return first < 8 ? at + first : end - (16 - first);
    }
#endif
    while (at < end && *at != a && *at != b && *at != c)
        at++;
    return at;
}

SCAN_INLINE const char *scan_to_char(const char *at, const char *end, char c)
{
    return scan_to(at, end, c, c, c);
}

/* From an opening quote to the closing one, or to `end`. */
SCAN_INLINE const char *scan_quoted(const char *at, const char *end)
{
    at = scan_to(at + 1, end, '"', '\\', '"');
    while (at < end && *at == '\\')
        at = end - at > 2 ? scan_to(at + 2, end, '"', '\\', '"') : end;
    return at;
}

/* Steps over the delimiter that a scan stopped at, if it found one. */
SCAN_INLINE const char *scan_past(const char *at, const char *end)
{
    return at < end ? at + 1 : end;
}

/* The first `c` outside quotes, or `end`. */
SCAN_INLINE const char *scan_unquoted(const char *at, const char *end, char c)
{
    at = scan_to(at, end, c, '"', c);
    while (at < end && *at == '"')
        at = scan_to(scan_past(scan_quoted(at, end), end), end, c, '"', c);
    return at;
}

/* Reads `name[=value]`, and returns the `separator` or `stop` that ends it, or `end`. */
SCAN_INLINE const char *scan_parameter(const char *at, const char *end, char separator, char stop,
                                       SipParameter *parameter)
{
    const char *next = scan_to(at, end, '=', separator, stop);
    *parameter = (SipParameter){span_trimmed(at, next), span(next, next), false};
    if (next == end || *next != '=')
        return next;
    at = scan_while(next + 1, end, CHAR_SPACE);
    if (at == end || *at != '"') {
        next = scan_to(at, end, separator, stop, stop);
        parameter->value = span_trimmed(at, next);
        return next;
    }
    next = scan_quoted(at, end);
    parameter->value = span(at + 1, next);
    parameter->quoted = true;
    return scan_to(next, end, separator, stop, stop);
}

/* Reads digits, and returns what follows them. Past 2^32 the number only stays above that. */
SCAN_INLINE const char *scan_number(const char *at, const char *end, uint64_t *number)
{
    uint64_t value = 0;
    for (unsigned digit = 0; at < end && (digit = (uint8_t)*at - (unsigned)'0') <= 9; at++) {
        value = value * 10 + digit;
        if (__builtin_expect(value > UINT32_MAX, false)) {
            at = scan_while(at, end, CHAR_DIGIT);
            break;
        }
    }
    *number = value;
    return at;
}

/* The number that is all of `text`; -1 if there is none, or if it is above `limit`. */
SCAN_INLINE int64_t number_up_to(Slice text, uint32_t limit)
{
    uint64_t number = 0;
    bool whole = text.len && scan_number(text.ptr, end_of(text), &number) == end_of(text);
    return whole && number <= limit ? (int64_t)number : -1;
}

/* The number that `text` starts with, at most 2^32 - 1; -1 if there is none. */
SCAN_INLINE int64_t leading_number(Slice text)
{
    uint64_t number = 0;
    if (!text.len || scan_number(text.ptr, end_of(text), &number) == text.ptr)
        return -1;
    return number < UINT32_MAX ? (int64_t)number : UINT32_MAX;
}

SCAN_INLINE bool name_bytes_equal(const char *text, const char *known, size_t size)
{
    uint64_t a = 0;
    uint64_t b = 0;
    memcpy(&a, text, size);
    memcpy(&b, known, size);
    uint64_t case_bits = (b & 0x4040404040404040U) >> 1;
    return ((a ^ b) & ~case_bits) == 0;
}

/* Without regard to case, a word at a time. In `known`, every character above '?' is a letter. */
SCAN_INLINE bool name_equal(Slice name, Slice known)
{
    size_t len = known.len;
    if (name.len != len || len == 0)
        return false;
    if (len == 1)
        return name_bytes_equal(name.ptr, known.ptr, 1);
    if (len < 4)
        return name_bytes_equal(name.ptr, known.ptr, 2) &&
               name_bytes_equal(name.ptr + len - 2, known.ptr + len - 2, 2);
    if (len < 8)
        return name_bytes_equal(name.ptr, known.ptr, 4) &&
               name_bytes_equal(name.ptr + len - 4, known.ptr + len - 4, 4);
    for (size_t at = 0; at + 8 < len; at += 8)
        if (!name_bytes_equal(name.ptr + at, known.ptr + at, 8))
            return false;
    return name_bytes_equal(name.ptr + len - 8, known.ptr + len - 8, 8);
}

#define NAME_IS(name, literal) name_equal(name, SLICE(literal))

SCAN_INLINE bool scheme_is_sip(Slice scheme)
{
    return NAME_IS(scheme, "sip") || NAME_IS(scheme, "sips");
}

/* memset() in pieces: for more than 80 bytes, GCC picks a string instruction that takes longer to
 * start than the rest of a value takes to parse. */
SCAN_INLINE void clear_small(void *object, size_t size)
{
#pragma GCC unroll 8
    for (size_t at = 0; at < size; at += 64)
        memset((char *)object + at, 0, size - at < 64 ? size - at : 64);
}

/* Reads `host[:port]`, with any white space that Via allows. False if either is unreadable. */
bool scan_host_port(Slice text, Slice *host, uint16_t *port);
