#include "base/number.h"
#include "dissect/sip/framing.h"
#include "dissect/sip/index.h"
#include "dissect/sip/layout.h"
#include "dissect/sip/scan.h"

SipMessage *sip_message_new(const char *base, size_t line_count, Arena *arena)
{
    struct {
        SipMessage message;
        SipIndex index;
        ParsedList lists[];
    } *all = arena_alloc(arena, sizeof *all + line_count * sizeof(ParsedList));
    clear_small(all, sizeof *all);
    all->message.arena = arena;
    all->message.index = &all->index;
    all->index.base = base;
    all->index.lists = all->lists;
    return &all->message;
}

static void read_status_line(SipMessage *message, const char *after_version, const char *end)
{
    uint64_t status = 0;
    const char *at = scan_number(scan_while(after_version, end, CHAR_SPACE), end, &status);
    /* A code out of range must look neither like a request nor like success. */
    message->status = status >= 100 && status <= 999 ? (uint16_t)status : 999;
    message->reason = span_trimmed(at, end);
}

static void read_start_line(SipMessage *message, Slice line)
{
    message->index->start_line = line;
    const char *end = end_of(slice_trim(line));
    const char *space = scan_to(line.ptr, end, ' ', '\t', ' ');
    if (NAME_IS(slice_take(line, 4), "SIP/")) {
        read_status_line(message, space, end);
        return;
    }
    while (end > space && !char_is(end[-1], CHAR_SPACE))
        end--;
    message->method_name = span(line.ptr, space);
    message->request_uri = span_trimmed(space, end);
}

static void read_cseq(SipMessage *message)
{
    Slice value = sip_header(message, SIP_CSEQ);
    if (!value.ptr)
        return;
    uint64_t number = 0;
    const char *method = scan_number(value.ptr, end_of(value), &number);
    message->cseq = number < UINT32_MAX ? (uint32_t)number : UINT32_MAX;
    if (message->status)
        message->method_name = span_trimmed(method, end_of(value));
}

static void read_body(SipMessage *message, size_t start)
{
    message->body = slice_skip(message->text, start);
    int64_t length = leading_number(sip_header(message, SIP_CONTENT_LENGTH));
    if (length >= 0 && (size_t)length <= message->body.len) {
        message->body.len = (size_t)length;
        message->text.len = start + (size_t)length;
        message->cut = message->past_limit = false;
    } else if (message->cut) {
        message->unknown = SIP_PART_BODY;
        message->past_limit |= length > (int64_t)(SIP_MAX_MESSAGE - start);
    }
    if (message->body.len)
        message->present |= SIP_PART_BODY;
}

SipMessage *sip_parse(Slice text, bool cut, Arena *arena)
{
    text = slice_skip(text, sip_keepalive_length(text));
    if (sip_start(text) != SIP_START_YES)
        return NULL;
    bool too_long = text.len > SIP_MAX_MESSAGE || (cut && text.len == SIP_MAX_MESSAGE);
    text = slice_take(text, SIP_MAX_MESSAGE);
    SipLayout layout;
    sip_lay_out(text, cut || too_long, &layout);
    size_t count = size_min(layout.count, SIP_MAX_HEADERS);

    SipMessage *message = sip_message_new(text.ptr, count, arena);
    message->text = text;
    message->cut = cut || too_long;
    message->past_limit = too_long || count < layout.count;
    message->body = slice_skip(text, text.len);
    message->index->headers_ended = layout.body && count == layout.count;
    message->index->crlf_only = layout.crlf_only && count == layout.count;
    read_start_line(message, slice_take(text, layout.ends[0]));
    sip_index_lines(message, layout.ends, count);
    if (message->index->headers_ended)
        read_body(message, layout.body);
    else if (message->cut || message->past_limit)
        message->unknown = SIP_ALL_PARTS & ~(message->present & SIP_SINGLE_HEADERS);

    read_cseq(message);
    message->method = sip_method_id(message->method_name);
    message->call_id = sip_header(message, SIP_CALL_ID);
    message->size = (uint32_t)message->text.len;
    return message;
}

Slice sip_header(SipMessage *message, SipHeaderId header)
{
    const IndexedLine *line = sip_index_first(message, header);
    return line ? sip_index_value(message, line) : SLICE_ABSENT;
}

size_t sip_line_count(const SipMessage *message)
{
    return message->index->line_count;
}

SipLine sip_line(const SipMessage *message, size_t index)
{
    const IndexedLine *indexed = &message->index->lines[index];
    const char *start = message->index->base + indexed->start;
    SipLine line = {.id = indexed->header,
                    .value = sip_index_value(message, indexed),
                    .offset = indexed->start,
                    .length = indexed->end - indexed->start};
    while (line.length && (start[line.length - 1] == '\r' || start[line.length - 1] == '\n'))
        line.length--;
    if (indexed->value > indexed->start)
        line.name = span_trimmed(start, message->index->base + indexed->value - 1);
    else if (line.id != SIP_OTHER_HEADER)
        line.name = slice_of(sip_header_name(line.id)); /* a compact copy keeps no names */
    return line;
}

size_t sip_find_line(const SipMessage *message, Slice name, size_t start)
{
    SipHeaderId header = sip_header_id(name);
    size_t count = sip_line_count(message);
    if (!sip_has(message, header) || name.len == 0)
        return count;
    name = sip_long_name(name);
    size_t first = message->index->first[header];
    for (size_t i = start > first ? start : first; i < count; i++)
        if (message->index->lines[i].header == header &&
            (header != SIP_OTHER_HEADER ||
             slice_equal_nocase(sip_long_name(sip_line(message, i).name), name)))
            return i;
    return count;
}

void *sip_array_grow(const void *items, size_t count, size_t item_size, Arena *arena)
{
    if (count & (count - 1))
        return (void *)items;
    void *larger = arena_alloc(arena, (count ? 2 * count : 1) * item_size);
    return count ? memcpy(larger, items, count * item_size) : larger;
}
