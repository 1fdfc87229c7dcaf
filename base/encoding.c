#include "base/encoding.h"

/* The length of what may stand between digits at the start of `text`. */
static size_t filler_length(Slice text)
{
    char c = text.ptr[0];
    if (ascii_is_space(c) || c == ':' || c == '-' || c == '.' || c == ',')
        return 1;
    bool prefix = text.len > 1 && (c == '0' || c == '\\') && ascii_lower(text.ptr[1]) == 'x';
    return prefix || slice_starts_with(text, SLICE("\xc2\xa0")) ? 2 : 0;
}

int hex_decode(Slice text, uint8_t *bytes, size_t capacity)
{
    size_t count = 0;
    while (text.len > 0) {
        int high = ascii_hex_value(text.ptr[0]);
        int low = text.len > 1 ? ascii_hex_value(text.ptr[1]) : -1;
        size_t taken = 2;
        if (high >= 0 && low >= 0 && count < capacity)
            bytes[count++] = (uint8_t)(high << 4 | low);
        else
            taken = filler_length(text);
        if (taken == 0)
            return -1;
        text = slice_skip(text, taken);
    }
    return (int)count;
}

void hex_encode(Slice bytes, char *text)
{
    static const char digits[] = "0123456789abcdef";
    for (size_t i = 0; i < bytes.len; i++) {
        *text++ = digits[(uint8_t)bytes.ptr[i] >> 4];
        *text++ = digits[bytes.ptr[i] & 15];
    }
    *text = '\0';
}

/* Without branches, which the random digits of a nonce would defeat. -1 if it is no digit. */
static int base64_value(char c)
{
    return ((unsigned)(c - 'A') < 26) * (c - 'A' + 1) +
           ((unsigned)(c - 'a') < 26) * (c - 'a' + 27) +
           ((unsigned)(c - '0') < 10) * (c - '0' + 53) + (c == '+') * 63 + (c == '/') * 64 - 1;
}

int base64_decode(Slice text, uint8_t *bytes, size_t capacity)
{
    size_t count = 0;
    uint32_t bits = 0;
    unsigned held = 0;
    for (size_t i = 0; i < text.len && text.ptr[i] != '=' && count < capacity; i++) {
        int value = base64_value(text.ptr[i]);
        if (value < 0)
            return -1;
        bits = (bits & 0xffff) << 6 | (uint32_t)value;
        held += 6;
        if (held >= 8) {
            held -= 8;
            bytes[count++] = (uint8_t)(bits >> held);
        }
    }
    return (int)count;
}

size_t base64_encode(Slice bytes, char *text)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    size_t len = 0;
    for (; bytes.len > 0; bytes = slice_skip(bytes, 3)) {
        uint32_t bits = 0;
        for (size_t i = 0; i < 3; i++)
            bits = bits << 8 | (i < bytes.len ? (uint8_t)bytes.ptr[i] : 0U);
        for (size_t i = 0; i < 4; i++)
            text[len++] = (char)(i <= bytes.len ? digits[bits >> (18 - 6 * i) & 63] : '=');
    }
    text[len] = '\0';
    return len;
}
