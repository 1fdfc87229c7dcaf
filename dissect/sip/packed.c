/* A packed message is a fixed head and then a delta for each of its pieces: the value of each kept
 * line, whose kind is its header's id, and those below. */
#include "dissect/sip/copies.h"
#include "dissect/sip/index.h"

enum { PIECE_START_LINE = SIP_HEADER_COUNT, PIECE_METHOD, PIECE_BODY, OTHER_PIECES = 3 };

typedef struct {
    SipParts unknown;
    uint32_t size;
    uint32_t cseq;
    uint32_t piece_bytes;
    uint16_t piece_count;
    uint16_t status;
    uint8_t method;
    bool cut : 1;
    bool past_limit : 1;
} __attribute__((packed)) Head;

typedef struct {
    Head head;
    DeltaModels *models;
    char *out;
} Packer;

static void put_piece(Packer *packer, uint8_t kind, Slice piece)
{
    packer->out = delta_write(packer->models, kind, piece, packer->out);
    packer->head.piece_bytes += (uint32_t)piece.len;
    packer->head.piece_count++;
}

static void put_pieces(Packer *packer, const SipMessage *message, SipParts parts)
{
    put_piece(packer, PIECE_START_LINE, message->status ? message->reason : message->request_uri);
    if (message->method == SIP_OTHER_METHOD && message->method_name.len)
        put_piece(packer, PIECE_METHOD, message->method_name);
    if (parts & SIP_PART_BODY && message->body.len)
        put_piece(packer, PIECE_BODY, message->body);
    for (SipParts left = parts & message->present & ~SIP_PART_BODY; left; left &= left - 1) {
        const IndexedLine *line = sip_index_first(message, (SipHeaderId)__builtin_ctzll(left));
        for (; line; line = sip_index_next(message, line))
            put_piece(packer, line->header, sip_index_value(message, line));
    }
}

void sip_pack(const SipMessage *message, SipParts parts, DeltaModels *models, Buffer *packed)
{
    size_t most_pieces = message->index->line_count + OTHER_PIECES;
    size_t most_bytes = message->size + message->method_name.len;
    char *start = buffer_reserve(packed, sizeof(Head) + delta_bound(most_pieces, most_bytes));
    Packer packer = {{.unknown = message->unknown | (SIP_ALL_PARTS & ~parts),
                      .size = message->size,
                      .cseq = message->cseq,
                      .status = message->status,
                      .method = (uint8_t)message->method,
                      .cut = message->cut,
                      .past_limit = message->past_limit},
                     models,
                     start + sizeof(Head)};
    put_pieces(&packer, message, parts);
    memcpy(start, &packer.head, sizeof(Head));
    packed->len += (size_t)(packer.out - start);
}

static void take_piece(SipMessage *message, uint8_t kind, Slice piece)
{
    uint32_t start = (uint32_t)(piece.ptr - message->index->base);
    if (kind < SIP_HEADER_COUNT) {
        message->index->lines[message->index->line_count++] =
            (IndexedLine){start, start, start + (uint32_t)piece.len + 1, 0, kind};
    } else if (kind == PIECE_START_LINE) {
        *(message->status ? &message->reason : &message->request_uri) = piece;
    } else if (kind == PIECE_METHOD) {
        message->method_name = piece;
    } else {
        message->body = piece;
        message->present |= SIP_PART_BODY;
    }
}

SipMessage *sip_unpack(const char *packed, const DeltaModels *models, Arena *arena)
{
    Head head;
    memcpy(&head, packed, sizeof head);
    packed += sizeof head;
    char *text = arena_alloc(arena, head.piece_bytes + head.piece_count);
    SipMessage *message = sip_message_new(text, head.piece_count, arena);
    SipIndex *index = message->index;
    index->lines = arena_alloc(arena, head.piece_count * sizeof *index->lines);
    message->method = head.method;
    message->method_name = sip_method_name(head.method);
    message->body = slice_make(text, 0);
    message->cseq = head.cseq;
    message->status = head.status;
    message->cut = head.cut;
    message->past_limit = head.past_limit;
    message->size = head.size;
    message->unknown = head.unknown;
    for (size_t i = 0; i < head.piece_count; i++) {
        DeltaText piece = delta_read(models, &packed, text);
        take_piece(message, piece.kind, slice_make(text, piece.length));
        text += piece.length;
        *text++ = '\r'; /* as usual.h needs it */
    }
    for (size_t i = index->line_count; i-- > 0;)
        message->present |= sip_index_link(index, &index->lines[i], i);
    message->call_id = sip_header(message, SIP_CALL_ID);
    return message;
}
