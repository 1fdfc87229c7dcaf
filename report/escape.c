#include "report/escape.h"

enum { NOT_UTF8 = -1 };

/* Takes one character off `text`, or one byte if no valid sequence starts there. */
static int32_t take_character(Slice *text)
{
    static const int32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)text->ptr;
    size_t available = text->len;
    *text = slice_skip(*text, 1);
    if (bytes[0] < 0x80)
        return bytes[0];

    size_t size = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4 || size > available)
        return NOT_UTF8;
    int32_t code = bytes[0] & (0x7f >> size);
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return NOT_UTF8;
        code = code << 6 | (bytes[i] & 0x3f);
    }
    if (code < smallest[size] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
        return NOT_UTF8;
    *text = slice_skip(*text, size - 1);
    return code;
}

/* Controls, marks of direction, invisible separators, and what XML cannot hold. */
static bool is_unsafe(int32_t code)
{
    return code < 0x20 || (code >= 0x7f && code <= 0x9f) || code == 0x61c ||
           (code >= 0x200b && code <= 0x200f) || (code >= 0x2028 && code <= 0x202e) ||
           (code >= 0x2060 && code <= 0x206f) || code == 0xfeff || code == 0xfffe || code == 0xffff;
}

static bool is_printable_ascii(char c)
{
    return c >= ' ' && c <= '~';
}

static void move_prefix(Buffer *out, Slice *text, size_t count)
{
    buffer_append(out, slice_take(*text, count));
    *text = slice_skip(*text, count);
}

static void append_plain_character(Buffer *out, Slice *text)
{
    Slice before = *text;
    int32_t code = take_character(text);
    if (code == '\t' || code == '\r' || code == '\n') {
        while (text->len && ascii_is_space(text->ptr[0]))
            *text = slice_skip(*text, 1);
        buffer_append_char(out, ' ');
    } else if (code < 0x80) {
        buffer_printf(out, "\\x%02x", (uint8_t)before.ptr[0]);
    } else if (is_unsafe(code)) {
        buffer_printf(out, "\\u%04x", (unsigned)code);
    } else {
        buffer_append(out, slice_take(before, before.len - text->len));
    }
}

void escape_plain(Buffer *out, Slice text)
{
    while (text.len) {
        size_t run = 0;
        while (run < text.len && is_printable_ascii(text.ptr[run]))
            run++;
        move_prefix(out, &text, run);
        if (text.len)
            append_plain_character(out, &text);
    }
}

static void append_json_character(Buffer *out, Slice *text)
{
    Slice before = *text;
    int32_t code = take_character(text);
    if (code == '"')
        buffer_append(out, SLICE("\\\""));
    else if (code == '\\')
        buffer_append(out, SLICE("\\\\"));
    else if (code == '\n')
        buffer_append(out, SLICE("\\n"));
    else if (code == '\r')
        buffer_append(out, SLICE("\\r"));
    else if (code == NOT_UTF8)
        buffer_append(out, SLICE("\\ufffd"));
    else if (code == '<')
        buffer_append(out, SLICE("\\u003c"));
    else if (code < 0x80 || is_unsafe(code))
        buffer_printf(out, "\\u%04x", (unsigned)code);
    else
        buffer_append(out, slice_take(before, before.len - text->len));
}

static inline bool passes_in_json(char c, bool for_html)
{
    return escape_is_needless(c) || (!for_html && (c == '<' || c == '&'));
}

static inline void append_json(Buffer *out, Slice text, bool for_html)
{
    buffer_append_char(out, '"');
    while (text.len) {
        size_t run = 0;
        while (run < text.len && passes_in_json(text.ptr[run], for_html))
            run++;
        move_prefix(out, &text, run);
        if (text.len)
            append_json_character(out, &text);
    }
    buffer_append_char(out, '"');
}

void escape_json(Buffer *out, Slice text)
{
    append_json(out, text, false);
}

void escape_json_for_html(Buffer *out, Slice text)
{
    append_json(out, text, true);
}
