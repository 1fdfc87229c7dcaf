/* The compact copy of a message: a fixed head, then pieces, each a length and that many bytes. The
 * pieces are the method (if it has no id), the Request-URI or reason, the body, and the value of
 * each kept line, which is preceded by its header's id.
 * A whole message has its index in their place, and then its text. */
#include "dissect/sip/index.h"

typedef struct {
    SipParts unknown;
    uint32_t size;
    uint32_t cseq;
    uint16_t status;
    uint16_t line_count;
    uint8_t method;
    bool whole : 1;
    bool cut : 1;
    bool past_limit : 1;
    char pieces[];
} Stored;

/* A part of a whole message's text. */
typedef struct {
    uint32_t offset; /* from 1; 0 if it is absent */
    uint32_t length;
} Extent;

typedef struct {
    SipParts present;
    Extent start_line, method_name, request_uri, reason, call_id, body;
    bool headers_ended;
    uint16_t first[SIP_HEADER_COUNT];
    uint16_t last[SIP_HEADER_COUNT];
    IndexedLine lines[];
} StoredIndex;

/* Counts the bytes, and writes them if there is somewhere to. */
typedef struct {
    char *out;
    size_t size;
} Writer;

enum { LENGTH_GOES_ON = 0x80, CACHE_LINE = 64, USUAL_CACHE_LINES = 7 };

static inline void put_byte(Writer *writer, size_t byte)
{
    if (writer->out)
        writer->out[writer->size] = (char)byte;
    writer->size++;
}

static inline void put_piece(Writer *writer, Slice piece)
{
    size_t length = piece.len;
    for (; length >= LENGTH_GOES_ON; length >>= 7)
        put_byte(writer, length | LENGTH_GOES_ON);
    put_byte(writer, length);
    if (writer->out && piece.len)
        memcpy(writer->out + writer->size, piece.ptr, piece.len);
    writer->size += piece.len;
}

static inline Slice take_piece(const char **at)
{
    size_t length = 0;
    uint8_t byte = LENGTH_GOES_ON;
    for (unsigned shift = 0; byte & LENGTH_GOES_ON; shift += 7) {
        byte = (uint8_t) * (*at)++;
        length |= (size_t)(byte & (LENGTH_GOES_ON - 1)) << shift;
    }
    *at += length;
    return slice_make(*at - length, length);
}

static bool stays_whole(const SipMessage *message, SipParts parts)
{
    return (parts & SIP_PART(SIP_OTHER_HEADER)) && message->text.ptr;
}

static SipParts with_essentials(SipParts parts)
{
    return parts | SIP_PART(SIP_CALL_ID) | SIP_PART(SIP_CSEQ);
}

/* Returns the number of lines. */
static inline uint16_t put_pieces(Writer *writer, const SipMessage *message, SipParts parts)
{
    put_piece(writer, message->method == SIP_OTHER_METHOD ? message->method_name : SLICE_ABSENT);
    put_piece(writer, message->status ? message->reason : message->request_uri);
    put_piece(writer, parts & SIP_PART_BODY ? message->body : SLICE_ABSENT);
    uint16_t count = 0;
    SipParts headers = with_essentials(parts) & message->present & ~SIP_PART_BODY;
    for (; headers; headers &= headers - 1) {
        const IndexedLine *line = sip_index_first(message, (SipHeaderId)__builtin_ctzll(headers));
        for (; line; line = sip_index_next(message, line), count++) {
            put_byte(writer, line->header);
            put_piece(writer, sip_index_value(message, line));
        }
    }
    return count;
}

static Extent extent_of(const SipMessage *message, Slice part)
{
    return (Extent){part.ptr ? (uint32_t)(part.ptr - message->text.ptr) + 1 : 0,
                    (uint32_t)part.len};
}

static Slice part_at(const char *text, Extent extent)
{
    return slice_make(extent.offset ? text + extent.offset - 1 : NULL, extent.length);
}

/* Returns the number of lines. */
static uint16_t put_whole(const SipMessage *message, StoredIndex *stored)
{
    const SipIndex *index = message->index;
    stored->present = message->present;
    stored->start_line = extent_of(message, index->start_line);
    stored->method_name = extent_of(message, message->method_name);
    stored->request_uri = extent_of(message, message->request_uri);
    stored->reason = extent_of(message, message->reason);
    stored->call_id = extent_of(message, message->call_id);
    stored->body = extent_of(message, message->body);
    stored->headers_ended = index->headers_ended;
    memcpy(stored->first, index->first, sizeof stored->first);
    memcpy(stored->last, index->last, sizeof stored->last);
    memcpy(stored->lines, index->lines, index->line_count * sizeof *index->lines);
    memcpy(stored->lines + index->line_count, message->text.ptr, message->text.len);
    return (uint16_t)index->line_count;
}

size_t sip_stored_size(const SipMessage *message, SipParts parts)
{
    if (stays_whole(message, parts))
        return sizeof(Stored) + sizeof(StoredIndex) +
               message->index->line_count * sizeof(IndexedLine) + message->text.len;
    Writer counter = {NULL, offsetof(Stored, pieces)};
    put_pieces(&counter, message, parts);
    return counter.size;
}

void sip_store(const SipMessage *message, SipParts parts, void *stored)
{
    Writer writer = {stored, offsetof(Stored, pieces)};
    bool whole = stays_whole(message, parts);
    Stored head = {
        .unknown = message->unknown | (whole ? 0 : SIP_ALL_PARTS & ~with_essentials(parts)),
        .size = message->size,
        .cseq = message->cseq,
        .status = message->status,
        .line_count = whole ? put_whole(message, (StoredIndex *)((char *)stored + sizeof(Stored)))
                            : put_pieces(&writer, message, parts),
        .method = (uint8_t)message->method,
        .whole = whole,
        .cut = message->cut,
        .past_limit = message->past_limit,
    };
    memcpy(stored, &head, offsetof(Stored, pieces));
}

static void take_lines(SipMessage *message, const char *at, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint8_t header = (uint8_t)*at++;
        Slice value = take_piece(&at);
        uint32_t start = (uint32_t)(value.ptr - message->index->base);
        sip_index_add(message, (IndexedLine){start, start, start + (uint32_t)value.len, 0, header});
    }
}

static SipMessage *open_pieces(const Stored *head, Arena *arena)
{
    /* A copy is seldom in the cache, and each length is needed to find the next. */
    for (uintptr_t line = 1; line <= USUAL_CACHE_LINES; line++)
        __builtin_prefetch((const char *)head + line * CACHE_LINE);
    const char *at = head->pieces;
    Slice method_name = take_piece(&at);
    SipMessage *message = sip_message_new(head->pieces, head->line_count, arena);
    message->method_name = method_name.len ? method_name : sip_method_name(head->method);
    *(head->status ? &message->reason : &message->request_uri) = take_piece(&at);
    message->body = take_piece(&at);
    message->present = message->body.len ? SIP_PART_BODY : 0;
    take_lines(message, at, head->line_count);
    message->call_id = sip_header(message, SIP_CALL_ID);
    return message;
}

static SipMessage *open_whole(const Stored *head, Arena *arena)
{
    const StoredIndex *stored = (const StoredIndex *)((const char *)head + sizeof *head);
    const char *text = (const char *)(stored->lines + head->line_count);
    SipMessage *message = sip_message_new(text, 0, arena);
    SipIndex *index = message->index;
    index->lines = (IndexedLine *)stored->lines; /* only the parser writes to them */
    index->line_count = index->line_capacity = head->line_count;
    index->start_line = part_at(text, stored->start_line);
    index->headers_ended = stored->headers_ended;
    memcpy(index->first, stored->first, sizeof index->first);
    memcpy(index->last, stored->last, sizeof index->last);
    message->text = slice_make(text, head->size);
    message->present = stored->present;
    message->method_name = part_at(text, stored->method_name);
    message->request_uri = part_at(text, stored->request_uri);
    message->reason = part_at(text, stored->reason);
    message->call_id = part_at(text, stored->call_id);
    message->body = part_at(text, stored->body);
    return message;
}

SipMessage *sip_open_stored(const void *stored, Arena *arena)
{
    const Stored *head = stored;
    SipMessage *message = head->whole ? open_whole(head, arena) : open_pieces(head, arena);
    message->method = head->method;
    message->cseq = head->cseq;
    message->status = head->status;
    message->cut = head->cut;
    message->past_limit = head->past_limit;
    message->size = head->size;
    message->unknown = head->unknown;
    return message;
}
