#include "dissect/sip/scan.h"

enum {
    MARK = CHAR_TOKEN | CHAR_URI | CHAR_PLAIN,
    HOST_MARK = MARK | CHAR_HOST,
    DIGIT = HOST_MARK | CHAR_DIGIT | CHAR_HEX,
    LETTER = HOST_MARK | CHAR_LETTER,
    HEX_LETTER = LETTER | CHAR_HEX,
};

#define TWICE(classes) classes, classes
#define SIX(classes) TWICE(classes), TWICE(classes), TWICE(classes)
#define TEN(classes) SIX(classes), TWICE(classes), TWICE(classes)
#define ALPHABET SIX(HEX_LETTER), TEN(LETTER), TEN(LETTER)

/* An underscore in a host name breaks the grammar, but container names have them and no stack
 * minds. */
const uint8_t sip_char_classes[256] = {
    ['\t'] = CHAR_SPACE, ['\n'] = CHAR_SPACE, ['\r'] = CHAR_SPACE, [' '] = CHAR_SPACE,
    ['0'] = TEN(DIGIT),  ['A'] = ALPHABET,    ['a'] = ALPHABET,    ['-'] = HOST_MARK,
    ['.'] = HOST_MARK,   ['_'] = HOST_MARK,   ['!'] = MARK,        ['%'] = CHAR_TOKEN | CHAR_URI,
    ['*'] = MARK,        ['\''] = MARK,       ['~'] = MARK,        ['+'] = MARK,
    ['`'] = CHAR_TOKEN,  ['('] = CHAR_URI,    [')'] = CHAR_URI,    ['['] = CHAR_URI,
    [']'] = CHAR_URI,    [';'] = CHAR_URI,    ['/'] = CHAR_URI,    ['?'] = CHAR_URI,
    [':'] = CHAR_URI,    ['@'] = CHAR_URI,    ['&'] = CHAR_URI,    ['='] = CHAR_URI,
    ['$'] = CHAR_URI,    [','] = CHAR_URI,
};

bool scan_host_port(Slice text, Slice *host, uint16_t *port)
{
    const char *end = end_of(text);
    const char *at = NULL;
    if (text.len && text.ptr[0] == '[') {
        const char *bracket = scan_to_char(text.ptr, end, ']');
        *host = span(text.ptr + 1, bracket);
        if (bracket == end)
            return false;
        at = scan_while(bracket + 1, end, CHAR_SPACE);
    } else {
        at = scan_to_char(text.ptr, end, ':');
        *host = span_trimmed(text.ptr, at);
    }
    if (at == end)
        return host->len > 0;
    int64_t number = *at == ':' ? number_up_to(span_trimmed(at + 1, end), UINT16_MAX) : -1;
    *port = number < 0 ? 0 : (uint16_t)number;
    return host->len > 0 && number >= 0;
}
