/* Nonces, digests, locations and instance ids: by their parameter, and from then on by value. */
#include "report/redact/scan.h"

enum {
    HEAD = 8, /* a shorter value would be mistaken for other text */
    DIGEST_DIGITS = 32,
};

/* Matched by their ends, so "nonce" stands for cnonce and nextnonce too. */
static const struct {
    const char *name;
    Kind kind;
} parameters[] = {
    {"nonce", KIND_NONCE},       {"opaque", KIND_NONCE},     {"auts", KIND_DIGEST},
    {"response", KIND_DIGEST},   {"rspauth", KIND_DIGEST},   {"d-ver", KIND_DIGEST},
    {"cell-id-3gpp", KIND_CELL}, {"cgi-3gpp", KIND_CELL},    {"sai-3gpp", KIND_CELL},
    {"ci-3gpp2", KIND_CELL},     {"3gpp2-femto", KIND_CELL}, {"node-id", KIND_CELL},
    {"-location", KIND_CELL},    {"specific-gi", KIND_CELL},
};

static Slice lower_case(Slice text, char storage[LONGEST_TOKEN])
{
    text = slice_take(text, LONGEST_TOKEN);
    for (size_t i = 0; i < text.len; i++)
        storage[i] = ascii_lower(text.ptr[i]);
    return slice_make(storage, text.len);
}

static Match remember(Redactor *redactor, Slice value, Kind kind)
{
    if (!value.len)
        return (Match){0};
    char storage[LONGEST_TOKEN];
    Slice key = lower_case(value, storage), head = slice_take(key, HEAD);
    const char *stand_in = stand_in_for(redactor, &redactor->tokens, key, kind);
    if (key.len >= HEAD) {
        redactor->token_lengths[key.len] = true;
        if (!table_get(&redactor->token_heads, head))
            table_put(&redactor->token_heads, arena_copy(&redactor->arena, head), (void *)stand_in);
    }
    return (Match){value.len, stand_in};
}

static Slice until_one_of(Slice text, const char *ends)
{
    size_t length = 0;
    while (length < text.len && !is_one_of(text.ptr[length], ends))
        length++;
    return slice_take(text, length);
}

static Slice drop_last(Slice text, size_t count)
{
    return slice_take(text, text.len - count);
}

/* Bounded, so that a long run of white space is not walked again for each of its characters. */
static Slice drop_spaces(Slice text)
{
    for (int i = 0; i < 16 && ascii_is_space(char_at(text, text.len - 1)); i++)
        text = drop_last(text, 1);
    return text;
}

/* A quote may be escaped, as in a nested string or an XML body. Returns its length. */
static size_t opening_quote(Slice before)
{
    if (slice_ends_with_nocase(before, SLICE("&quot;")))
        return strlen("&quot;");
    if (slice_ends_with_nocase(before, SLICE("\\\"")))
        return 2;
    return slice_ends_with_nocase(before, SLICE("\"")) ||
           slice_ends_with_nocase(before, SLICE("'"));
}

Match match_parameter(const Scan *scan)
{
    /* Only these can end what leads up to a value. */
    if (!is_one_of(char_before(scan, 1), "=\"';:Aa \t"))
        return (Match){0};
    if (slice_ends_with_nocase(scan->before, SLICE("urn:uuid:")) ||
        slice_ends_with_nocase(scan->before, SLICE("uuid%3A")))
        return remember(scan->redactor, until_one_of(scan->rest, "\"\\&<>;,% \t\r\n"),
                        KIND_INSTANCE);
    size_t quote = opening_quote(scan->before);
    Slice name = drop_spaces(drop_last(scan->before, quote));
    if (!slice_ends_with_nocase(name, SLICE("=")))
        return (Match){0};
    name = drop_spaces(drop_last(name, 1));
    for (size_t i = 0; i < COUNT_OF(parameters); i++) {
        if (!slice_ends_with_nocase(name, slice_of(parameters[i].name)))
            continue;
        const char *ends = quote ? "\"'\\&\r\n" : "\"'\\&<>;, \t\r\n";
        return remember(scan->redactor, until_one_of(scan->rest, ends), parameters[i].kind);
    }
    return (Match){0};
}

/* A finding may quote only the start of a long value. */
static size_t shortened_length(Slice text)
{
    size_t length = 0;
    while (length < LONGEST_TOKEN && (ascii_is_alphanumeric(char_at(text, length)) ||
                                      is_one_of(char_at(text, length), "+/=-")))
        length++;
    Slice after = slice_skip(text, length);
    return slice_starts_with(after, SLICE("...")) || slice_starts_with(after, SLICE("…")) ? length
                                                                                          : 0;
}

static Match match_known(const Scan *scan)
{
    const Redactor *redactor = scan->redactor;
    char storage[LONGEST_TOKEN];
    const char *by_head =
        table_get(&redactor->token_heads, lower_case(slice_take(scan->rest, HEAD), storage));
    if (!by_head)
        return (Match){0};
    Slice text = lower_case(scan->rest, storage);
    for (size_t length = text.len; length >= HEAD; length--) {
        if (!redactor->token_lengths[length] || ascii_is_alphanumeric(char_at(scan->rest, length)))
            continue;
        const char *stand_in = table_get(&redactor->tokens, slice_take(text, length));
        if (stand_in)
            return (Match){length, stand_in};
    }
    return (Match){shortened_length(scan->rest), by_head};
}

Match match_token(const Scan *scan)
{
    Match known = match_known(scan);
    if (known.length || scan->learning)
        return known;
    size_t length = 0;
    while (ascii_is_hex(char_at(scan->rest, length)))
        length++;
    if (length < DIGEST_DIGITS)
        return (Match){0};
    return remember(scan->redactor, slice_take(scan->rest, length), KIND_HEX);
}
