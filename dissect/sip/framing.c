#include "dissect/sip/framing.h"

#include "dissect/sip/inspect.h"
#include "dissect/sip/scan.h"

enum { LONGEST_METHOD = 64, SHORT_START = 128 };

/* In `pattern`, '0' stands for any digit and a letter for either case. */
static SipStart match_start(Slice data, Slice pattern)
{
    for (size_t i = 0; i < pattern.len; i++) {
        if (i == data.len)
            return SIP_START_MAYBE;
        if (pattern.ptr[i] == '0' ? !ascii_is_digit(data.ptr[i])
                                  : ascii_lower(data.ptr[i]) != pattern.ptr[i])
            return SIP_START_NO;
    }
    return SIP_START_YES;
}

/* The same, and quick where `data` starts with `usual`. */
SCAN_INLINE SipStart match_usual_start(Slice data, Slice usual, Slice pattern)
{
    return data.len >= usual.len && memcmp(data.ptr, usual.ptr, usual.len) == 0
               ? SIP_START_YES
               : match_start(data, pattern);
}

static bool ends_with_version(Slice line)
{
    Slice version = SLICE("sip/0.0");
    line = slice_trim(line);
    return line.len > version.len + 1 &&
           char_is(line.ptr[line.len - version.len - 1], CHAR_SPACE) &&
           match_usual_start(slice_skip(line, line.len - version.len), SLICE("SIP/2.0"), version) ==
               SIP_START_YES;
}

static SipStart start_of_request(Slice data)
{
    const char *end = end_of(slice_take(data, SIP_MAX_START_LINE));
    const char *space = scan_while(data.ptr, end_of(slice_take(data, LONGEST_METHOD)), CHAR_TOKEN);
    if (space == end)
        return SIP_START_MAYBE;
    if (*space != ' ' && *space != '\t')
        return SIP_START_NO;
    const char *line_end = scan_to(space, end, '\n', '\0', '\n');
    if (line_end == end)
        return data.len < SIP_MAX_START_LINE ? SIP_START_MAYBE : SIP_START_NO;
    return *line_end == '\n' && ends_with_version(span(space, line_end)) ? SIP_START_YES
                                                                         : SIP_START_NO;
}

SipStart sip_start(Slice data)
{
    if (data.len == 0)
        return SIP_START_MAYBE;
    if (!char_is(data.ptr[0], CHAR_TOKEN))
        return SIP_START_NO;
    if (!NAME_IS(slice_take(data, 4), "SIP/"))
        return start_of_request(data);
    SipStart version = match_usual_start(data, SLICE("SIP/2.0 "), SLICE("sip/0.0 "));
    if (version != SIP_START_YES)
        return version;
    const char *end = end_of(slice_take(data, LONGEST_METHOD));
    const char *code = data.ptr + SLICE("sip/0.0 ").len;
    while (code < end && *code == ' ')
        code++;
    return match_start(span(code, end_of(data)), SLICE("000"));
}

size_t sip_keepalive_length(Slice data)
{
    size_t length = 0;
    while (length < data.len && (data.ptr[length] == '\r' || data.ptr[length] == '\n'))
        length++;
    return length;
}

/* Away from the start of a line, only these tell a method from the tail of another word. */
static bool starts_with_known_word(Slice data)
{
    static const char words[][12] = {
        "SIP/2.0 ", "REGISTER ", "SUBSCRIBE ", "NOTIFY ", "INVITE ", "ACK ",   "CANCEL ",  "BYE ",
        "OPTIONS ", "MESSAGE ",  "PRACK ",     "UPDATE ", "INFO ",   "REFER ", "PUBLISH ",
    };
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (words[i][0] != data.ptr[0])
            continue;
        Slice word = slice_take(slice_of(words[i]), data.len);
        if (slice_starts_with(data, word))
            return true;
    }
    return false;
}

size_t sip_find_start(Slice data)
{
    for (size_t at = 0; at < data.len; at++) {
        if (data.ptr[at] < 'A' || data.ptr[at] > 'Z')
            continue;
        Slice rest = slice_skip(data, at);
        if (starts_with_known_word(rest)
                ? sip_start(rest) != SIP_START_NO
                : at > 0 && data.ptr[at - 1] == '\n' && sip_start(rest) == SIP_START_YES)
            return at;
    }
    return data.len;
}

static void read_length(SipFramer *framer, Slice value)
{
    value = slice_trim(value);
    framer->in_length = value.len == 0;
    int64_t length = leading_number(value);
    framer->body_length = length < 0 ? 0 : (uint32_t)length;
}

static void read_line(SipFramer *framer, Slice line)
{
    char first = ascii_lower(line.ptr[0]);
    if (framer->in_length && (first == ' ' || first == '\t')) {
        read_length(framer, line);
        return;
    }
    framer->in_length = false;
    if (framer->has_length || (first != 'c' && first != 'l'))
        return;
    const char *colon = scan_to_char(line.ptr, end_of(line), ':');
    if (colon < end_of(line) &&
        sip_header_id(span_trimmed(line.ptr, colon)) == SIP_CONTENT_LENGTH) {
        framer->has_length = true;
        read_length(framer, span(colon + 1, end_of(line)));
    }
}

/* Reads on, and returns whether the headers have ended, at `scanned`. */
static bool read_headers(SipFramer *framer, Slice data)
{
    const char *end = end_of(slice_take(data, SIP_MAX_MESSAGE));
    for (;;) {
        const char *line_end = scan_to_char(data.ptr + framer->searched, end, '\n');
        framer->searched = (uint32_t)(scan_past(line_end, end) - data.ptr);
        if (line_end == end)
            return false;
        Slice line = span(data.ptr + framer->scanned, line_end);
        framer->scanned = framer->searched;
        if (line.len == 0 || (line.len == 1 && line.ptr[0] == '\r'))
            return true;
        read_line(framer, line);
    }
}

static SipFrame finish(SipFramer *framer, SipFrameStatus status, size_t length)
{
    *framer = (SipFramer){0};
    return (SipFrame){status, length};
}

/* A long first line that arrives in pieces is judged again only when it ends or is too long. */
static bool first_line_goes_on(const SipFramer *framer, Slice data)
{
    if (framer->searched < SHORT_START || data.len >= SIP_MAX_START_LINE)
        return false;
    return scan_to_char(data.ptr + framer->searched, end_of(data), '\n') == end_of(data);
}

SipFrame sip_frame(SipFramer *framer, Slice data)
{
    const SipFrame need_more = {SIP_FRAME_NEED_MORE, 0};
    if (data.len == 0 || data.len < framer->searched)
        return need_more;
    if (framer->scanned == 0 && !first_line_goes_on(framer, data)) {
        size_t keepalive = sip_keepalive_length(data);
        if (keepalive)
            return finish(framer, SIP_FRAME_KEEPALIVE, keepalive);
        if (sip_start(data) == SIP_START_NO)
            return finish(framer, SIP_FRAME_MALFORMED, 1 + sip_find_start(slice_skip(data, 1)));
    }
    if (!framer->total) {
        if (!read_headers(framer, data))
            return data.len < SIP_MAX_MESSAGE
                       ? need_more
                       : finish(framer, SIP_FRAME_TOO_LARGE, SIP_MAX_MESSAGE);
        if (framer->body_length > SIP_MAX_MESSAGE - framer->scanned)
            return finish(framer, SIP_FRAME_TOO_LARGE, framer->scanned);
        framer->total = framer->scanned + framer->body_length;
    }
    return data.len < framer->total ? need_more : finish(framer, SIP_FRAME_MESSAGE, framer->total);
}
