#include "dissect/sip/framing.h"
#include "dissect/sip/index.h"
#include "dissect/sip/scan.h"

enum { USUAL_LINES = 32, BLOCK_SIZE = 64 };

SipMessage *sip_message_new(const char *base, uint32_t line_capacity, Arena *arena)
{
    SipIndex *index = arena_alloc(arena, sizeof *index);
    clear_small(index, offsetof(SipIndex, first));
    index->base = base;
    index->lines = arena_alloc(arena, line_capacity * sizeof *index->lines);
    index->line_capacity = line_capacity;

    SipMessage *message = arena_alloc(arena, sizeof *message);
    clear_small(message, sizeof *message);
    message->arena = arena;
    message->index = index;
    return message;
}

/* Bit n is set if byte n is an LF. `size` is at most BLOCK_SIZE. */
SCAN_INLINE uint64_t find_line_ends(const char *at, size_t size)
{
    uint64_t mask = 0;
    size_t done = 0;
#ifdef __SSE2__
#pragma GCC unroll 4
    for (; done + 16 <= size; done += 16) {
        __m128i hits =
            _mm_cmpeq_epi8(_mm_loadu_si128((const __m128i *)(at + done)), _mm_set1_epi8('\n'));
        mask |= (uint64_t)(unsigned)_mm_movemask_epi8(hits) << done;
    }
#endif
    for (; done < size; done++)
        mask |= (uint64_t)(at[done] == '\n') << done;
    return mask;
}

static bool make_room(SipMessage *message)
{
    SipIndex *index = message->index;
    if (index->line_count >= SIP_MAX_HEADERS) {
        message->past_limit = true;
        return false;
    }
    index->lines =
        sip_array_grow(index->lines, index->line_count, sizeof *index->lines, message->arena);
    index->line_capacity *= 2;
    return true;
}

static inline bool add_line(SipMessage *message, size_t start, size_t end)
{
    if (message->index->line_count == message->index->line_capacity && !make_room(message))
        return false;
    const char *base = message->text.ptr;
    /* The search may run to the end of the text, which lets short lines use whole vectors too. */
    const char *colon = scan_to(base + start, base + message->text.len, ':', '\n', '\n');
    IndexedLine line = {(uint32_t)start, (uint32_t)start, (uint32_t)end, 0, SIP_OTHER_HEADER};
    if (colon < base + end && *colon == ':') {
        line.value = (uint32_t)(colon + 1 - base);
        line.header = (uint8_t)sip_header_id(span_trimmed(base + start, colon));
    }
    sip_index_add(message, line);
    return true;
}

/* The length of the empty line at `at`, or 0 if another line starts there. */
static inline size_t empty_line_length(Slice text, size_t at)
{
    if (at < text.len && text.ptr[at] == '\n')
        return 1;
    return at + 1 < text.len && text.ptr[at] == '\r' && text.ptr[at + 1] == '\n' ? 2 : 0;
}

/* Indexes the headers from `start` on, and returns where the body starts. The last line of a cut
 * message is left out, since it may go on. */
static size_t index_headers(SipMessage *message, size_t start)
{
    Slice text = message->text;
    size_t empty = empty_line_length(text, start);
    for (size_t block = start; !empty && block < text.len; block += BLOCK_SIZE) {
        /* With a constant size, the usual case compiles to straight code. */
        uint64_t ends = text.len - block >= BLOCK_SIZE
                            ? find_line_ends(text.ptr + block, BLOCK_SIZE)
                            : find_line_ends(text.ptr + block, text.len - block);
        for (; ends && !empty; ends &= ends - 1) {
            size_t end = block + (size_t)__builtin_ctzll(ends);
            if (end + 1 == text.len || text.ptr[end + 1] == ' ' || text.ptr[end + 1] == '\t')
                continue;
            if (!add_line(message, start, end))
                return text.len;
            start = end + 1;
            empty = empty_line_length(text, start);
        }
    }
    message->index->headers_ended = empty > 0;
    if (empty)
        return start + empty;
    if (!message->cut && span_trimmed(text.ptr + start, end_of(text)).len)
        add_line(message, start, text.len);
    return text.len;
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
    SipMessage *message = sip_message_new(text.ptr, USUAL_LINES, arena);
    message->text = slice_take(text, SIP_MAX_MESSAGE);
    message->past_limit = text.len > SIP_MAX_MESSAGE || (cut && text.len == SIP_MAX_MESSAGE);
    message->cut = cut || message->past_limit;

    const char *end = end_of(message->text);
    const char *line_end = scan_to_char(text.ptr, end, '\n');
    read_start_line(message, span(text.ptr, line_end));
    size_t body_start = index_headers(message, (size_t)(scan_past(line_end, end) - text.ptr));
    message->body = span(end, end);
    if (message->index->headers_ended)
        read_body(message, body_start);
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
    for (size_t i = start > first ? start : first; i <= message->index->last[header]; i++)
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
