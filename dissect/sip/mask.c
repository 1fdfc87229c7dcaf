/* Hides ck and ik. This works on bare text and not on parsed values, so that it also covers what
 * is cut, malformed, or embedded in a body. */
#include "dissect/sip/inspect.h"
#include "dissect/sip/scan.h"

enum { KEY_DIGITS = 32 };

/* Steps over the first of these spellings that is there, if any is. */
static const char *skip_one_of(const char *at, const char *end, const char *const *spellings)
{
    for (; *spellings; spellings++)
        if (slice_starts_with_nocase(span(at, end), slice_of(*spellings)))
            return at + strlen(*spellings);
    return at;
}

/* Stopping at '=' keeps a nonce that ends in "ck=" from swallowing the name of a real key. */
static bool ends_value(const char *at, const char *end, bool quoted)
{
    if (*at == '\n' && quoted)
        return at + 1 == end || (at[1] != ' ' && at[1] != '\t');
    if (char_is(*at, CHAR_SPACE))
        return !quoted;
    return *at != '\0' && strchr("\"',;=&%<>\\", *at);
}

/* The value after a name that ends at `at`; empty if none follows. */
static Slice value_after_name(const char *at, const char *end)
{
    static const char *const equals_signs[] = {"=", "%3d", NULL};
    static const char *const quotes[] = {"\"", "'", "\\\"", "&quot;", "&#34;", "%22", NULL};
    at = scan_while(at, end, CHAR_SPACE);
    const char *after_sign = skip_one_of(at, end, equals_signs);
    if (after_sign == at)
        return span(at, at);
    at = scan_while(after_sign, end, CHAR_SPACE);
    const char *start = skip_one_of(at, end, quotes);
    bool quoted = start > at;
    for (at = start; at < end && !ends_value(at, end, quoted);)
        at++;
    return span(start, at);
}

/* The next 'k' that follows a 'c' or an 'i', in any case, or `end`. There is a character before
 * `at`. Nonces are full of other k's. */
SCAN_INLINE const char *scan_to_name_end(const char *at, const char *end)
{
#ifdef __SSE2__
    __m128i lower = _mm_set1_epi8(' ');
    for (; end - at >= 16; at += 16) {
        unsigned hits = block_find(_mm_or_si128(block_at(at), lower), 'k', 'k', 'k') &
                        block_find(_mm_or_si128(block_at(at - 1), lower), 'c', 'i', 'i');
        if (hits)
            return at + __builtin_ctz(hits);
    }
#endif
    while ((at = scan_to(at, end, 'k', 'K', 'K')) < end && ascii_lower(at[-1]) != 'c' &&
           ascii_lower(at[-1]) != 'i')
        at++;
    return at;
}

/* The value of the next key whose name ends at or after `*from`; absent if there is none. */
static Slice next_key(Slice text, const char **from)
{
    const char *end = end_of(text);
    while (*from != end) {
        const char *k = scan_to_name_end(*from, end);
        *from = scan_past(k, end);
        if (k == end)
            break;
        Slice value = value_after_name(k + 1, end);
        /* "nick=" is no key, but "%20ck=" may be. */
        bool ends_a_word = k - text.ptr >= 2 && char_is(k[-2], CHAR_LETTER | CHAR_DIGIT);
        if (ends_a_word ? value.len == KEY_DIGITS && consists_of(value, CHAR_HEX) : value.len > 0)
            return value;
    }
    return SLICE_ABSENT;
}

static void mask_copy(Slice text, char *copy)
{
    const char *from = text.ptr + 1;
    for (Slice key = next_key(text, &from); key.ptr; key = next_key(text, &from))
        for (const char *at = key.ptr; at < end_of(key); at++)
            if (!char_is(*at, CHAR_SPACE))
                copy[at - text.ptr] = '*';
}

void sip_append_without_keys(Slice text, Buffer *out)
{
    if (text.len == 0)
        return;
    buffer_append(out, text);
    mask_copy(text, out->data + out->len - text.len);
}

static __attribute__((noinline)) Slice masked_from(Slice text, const char *from, Arena *arena)
{
    if (!next_key(text, &from).ptr)
        return text;
    Slice copy = arena_copy(arena, text);
    mask_copy(text, (char *)copy.ptr);
    return copy;
}

Slice sip_without_keys(Slice text, Arena *arena)
{
    if (text.len < SLICE("ck=0").len)
        return text;
    const char *k = scan_to_name_end(text.ptr + 1, end_of(text));
    return k == end_of(text) ? text : masked_from(text, k, arena);
}
