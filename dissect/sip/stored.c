/* A stored message is its index, with offsets in place of pointers, and then its text. */
#include "dissect/sip/copies.h"
#include "dissect/sip/index.h"

/* A part of the text. */
typedef struct {
    uint32_t offset; /* from 1; 0 if it is absent */
    uint32_t length;
} Extent;

typedef struct {
    SipParts present, unknown;
    Extent start_line, method_name, request_uri, reason, call_id, body;
    uint32_t size, cseq;
    uint16_t line_count, status;
    uint8_t method;
    bool cut, past_limit, headers_ended, crlf_only;
    uint16_t first[SIP_HEADER_COUNT];
    IndexedLine lines[];
} Stored;

static Extent extent_of(const SipMessage *message, Slice part)
{
    return (Extent){part.ptr ? (uint32_t)(part.ptr - message->text.ptr) + 1 : 0,
                    (uint32_t)part.len};
}

static Slice part_at(const char *text, Extent extent)
{
    return slice_make(extent.offset ? text + extent.offset - 1 : NULL, extent.length);
}

size_t sip_stored_size(const SipMessage *message)
{
    return sizeof(Stored) + message->index->line_count * sizeof(IndexedLine) + message->text.len;
}

void sip_store(const SipMessage *message, void *stored)
{
    const SipIndex *index = message->index;
    Stored *copy = stored;
    copy->present = message->present;
    copy->unknown = message->unknown;
    copy->start_line = extent_of(message, index->start_line);
    copy->method_name = extent_of(message, message->method_name);
    copy->request_uri = extent_of(message, message->request_uri);
    copy->reason = extent_of(message, message->reason);
    copy->call_id = extent_of(message, message->call_id);
    copy->body = extent_of(message, message->body);
    copy->size = message->size;
    copy->cseq = message->cseq;
    copy->line_count = index->line_count;
    copy->status = message->status;
    copy->method = (uint8_t)message->method;
    copy->cut = message->cut;
    copy->past_limit = message->past_limit;
    copy->headers_ended = index->headers_ended;
    copy->crlf_only = index->crlf_only;
    memcpy(copy->first, index->first, sizeof copy->first);
    memcpy(copy->lines, index->lines, index->line_count * sizeof *index->lines);
    memcpy(copy->lines + index->line_count, message->text.ptr, message->text.len);
}

SipMessage *sip_open_stored(const void *stored, Arena *arena)
{
    const Stored *copy = stored;
    const char *text = (const char *)(copy->lines + copy->line_count);
    SipMessage *message = sip_message_new(text, copy->line_count, arena);
    SipIndex *index = message->index;
    index->lines = (IndexedLine *)copy->lines; /* only the parser writes to them */
    index->line_count = copy->line_count;
    index->start_line = part_at(text, copy->start_line);
    index->headers_ended = copy->headers_ended;
    index->crlf_only = copy->crlf_only;
    memcpy(index->first, copy->first, sizeof index->first);
    message->text = slice_make(text, copy->size);
    message->method_name = part_at(text, copy->method_name);
    message->request_uri = part_at(text, copy->request_uri);
    message->reason = part_at(text, copy->reason);
    message->call_id = part_at(text, copy->call_id);
    message->body = part_at(text, copy->body);
    message->method = copy->method;
    message->cseq = copy->cseq;
    message->status = copy->status;
    message->cut = copy->cut;
    message->past_limit = copy->past_limit;
    message->size = copy->size;
    message->present = copy->present;
    message->unknown = copy->unknown;
    return message;
}
