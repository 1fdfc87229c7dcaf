/* Finds a body by its media type, also inside multipart bodies (RFC 2046 5.1). */
#include "dissect/sip/inspect.h"
#include "dissect/sip/scan.h"

enum { MAX_MULTIPART_DEPTH = 4 };

typedef struct {
    Slice content_type;
    Slice content;
} Part;

/* Takes a header line, with its continuations, off `rest`; it is empty where the headers end. */
static Slice take_header(Slice *rest)
{
    const char *end = end_of(*rest);
    const char *at = scan_to_char(rest->ptr, end, '\n');
    bool empty = span_trimmed(rest->ptr, at).len == 0;
    while (!empty && end - at > 1 && (at[1] == ' ' || at[1] == '\t'))
        at = scan_to_char(at + 1, end, '\n');
    Slice line = span_trimmed(rest->ptr, at);
    *rest = span(scan_past(at, end), end);
    return line;
}

static Part read_part(Slice text)
{
    Part part = {.content = text};
    for (Slice line = take_header(&part.content); line.len; line = take_header(&part.content))
        if (sip_header_id(slice_trim(slice_split(&line, ':'))) == SIP_CONTENT_TYPE)
            part.content_type = line;
    return part;
}

static bool is_delimiter(Slice line, Slice boundary)
{
    if (!slice_starts_with(line, SLICE("--")) || !slice_starts_with(slice_skip(line, 2), boundary))
        return false;
    Slice tail = slice_trim(slice_skip(line, 2 + boundary.len));
    return tail.len == 0 || slice_equal(tail, SLICE("--"));
}

/* Takes what precedes the next delimiter line off `rest`, and that line too. */
static Slice take_until_delimiter(Slice *rest, Slice boundary)
{
    Slice whole = *rest;
    while (rest->len) {
        Slice line = slice_split(rest, '\n');
        if (is_delimiter(line, boundary))
            return span(whole.ptr, line.ptr);
    }
    return whole;
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by MAX_MULTIPART_DEPTH */
static Slice find_in_part(Part part, Slice type, unsigned depth)
{
    Slice parameters = part.content_type;
    Slice own_type = slice_trim(slice_split(&parameters, ';'));
    if (own_type.len && slice_equal_nocase(own_type, type))
        return part.content;
    if (depth == MAX_MULTIPART_DEPTH || !slice_starts_with_nocase(own_type, SLICE("multipart/")))
        return SLICE_ABSENT;
    Slice boundary = sip_parameter(parameters, SLICE("boundary"));
    Slice found = SLICE_ABSENT;
    take_until_delimiter(&part.content, boundary);
    while (part.content.len && !found.ptr)
        found =
            find_in_part(read_part(take_until_delimiter(&part.content, boundary)), type, depth + 1);
    return found;
}

Slice sip_body_of_type(SipMessage *message, Slice type)
{
    if (message->body.len == 0)
        return SLICE_ABSENT;
    return find_in_part((Part){sip_header(message, SIP_CONTENT_TYPE), message->body}, type, 0);
}
