#include "dissect/net/stream.h"

#include "dissect/diameter/diameter.h"
#include "dissect/net/layers.h"
#include "dissect/net/sniff.h"
#include "dissect/net/websocket.h"
#include "dissect/sip/framing.h"

#include <stdlib.h>

typedef enum {
    STREAM_UNKNOWN,
    STREAM_SIP,
    STREAM_DIAMETER,
    STREAM_HEP,
    STREAM_HTTP, /* the head that may open a WebSocket */
    STREAM_WEBSOCKET,
    STREAM_TLS,
    STREAM_UNDECIDED, /* only from identify(): more bytes will tell */
} StreamKind;

enum { MAX_HTTP_HEAD = 8192, TLS_HEADER_SIZE = 5, HEP_HEADER_SIZE = 6 };

struct Partial {
    Buffer bytes;
    Buffer message; /* WebSocket: what its earlier frames held */
    SipFramer framer;
    Packet packet;  /* the latest that added to it */
    size_t counted; /* towards the cap on memory */
};

struct Secured {
    TlsConnection *connection;
    Conversation plain;
};

/* A stream while it is being read. Readers take bytes off the start and return how many; 0 asks
 * for more, unless they changed the stream's kind. */
typedef struct {
    Network *network;
    Conversation *conversation;
    unsigned side;
    Stream *stream;
    Packet packet;
    SipFramer framer;
    Buffer message;
} Reading;

static bool may_start_with(Slice bytes, Slice magic)
{
    return slice_starts_with(magic, slice_take(bytes, magic.len));
}

static StreamKind identify(Slice bytes)
{
    if (slice_starts_with(bytes, SLICE("GET /")) || slice_starts_with(bytes, SLICE("HTTP/1.1 101")))
        return STREAM_HTTP;
    if (slice_starts_with(bytes, HEP_MAGIC))
        return STREAM_HEP;
    SipStart sip = sip_start(bytes);
    if (sip == SIP_START_YES)
        return STREAM_SIP;
    if (security_looks_like_tls(bytes))
        return STREAM_TLS;
    if (websocket_starts_sip(bytes))
        return STREAM_WEBSOCKET;
    if (diameter_may_start(bytes))
        return diameter_length(bytes) ? STREAM_DIAMETER : STREAM_UNDECIDED;
    bool may_be_tls = bytes.len <= TLS_HEADER_SIZE && may_start_with(bytes, SLICE("\x16\x03"));
    return sip == SIP_START_MAYBE || may_be_tls || may_start_with(bytes, SLICE("HTTP/1.1 101")) ||
                   may_start_with(bytes, SLICE("GET /"))
               ? STREAM_UNDECIDED
               : STREAM_UNKNOWN;
}

bool stream_recognises(Slice bytes)
{
    StreamKind kind = identify(slice_skip(bytes, sip_keepalive_length(bytes)));
    return kind != STREAM_UNKNOWN && kind != STREAM_UNDECIDED;
}

bool stream_may_start(Slice bytes)
{
    return identify(slice_skip(bytes, sip_keepalive_length(bytes))) != STREAM_UNKNOWN;
}

static bool carries_sip(const Conversation *conversation)
{
    return conversation->sides[0].carries_sip || conversation->sides[1].carries_sip;
}

bool stream_may_be_sip(const Conversation *conversation, const Carriage *carriage, Slice following)
{
    if (conversation->secured)
        return carries_sip(&conversation->secured->plain);
    if (carries_sip(conversation))
        return true;
    if (stream_is_identified(conversation))
        return false;
    return carriage_suggests_sip(carriage) ||
           (sniff_is_text(following) && sniff_has_sip_headers(following));
}

bool stream_is_identified(const Conversation *conversation)
{
    return conversation->secured || carries_sip(conversation) ||
           conversation->sides[0].kind == STREAM_DIAMETER ||
           conversation->sides[1].kind == STREAM_DIAMETER;
}

bool stream_is_opaque(const Conversation *conversation)
{
    return conversation->secured && !carries_sip(&conversation->secured->plain);
}

static size_t become(Reading *reading, StreamKind kind)
{
    reading->stream->kind = (uint8_t)kind;
    reading->stream->carries_sip |=
        kind == STREAM_SIP || kind == STREAM_HEP || kind == STREAM_WEBSOCKET;
    return 0;
}

static size_t drop_unreadable(Reading *reading, const char *code, const char *what, Slice bytes)
{
    if (!reading->stream->adrift)
        network_report_unreadable(reading->network, &reading->packet, code, what, bytes);
    reading->stream->adrift = true;
    return bytes.len;
}

/* Bytes where a message should have started. */
static size_t drop_stray(Reading *reading, Slice bytes)
{
    Stream *stream = reading->stream;
    const Carriage *carriage = &reading->packet.carriage;
    bool expects_sip = stream->carries_sip || carriage_suggests_sip(carriage);
    stream->foreign = !expects_sip;
    if (stream->adrift)
        return bytes.len;
    if (expects_sip && sniff_is_sigcomp(bytes))
        return drop_unreadable(reading, "sigcomp", SIGCOMP_NOTICE, bytes);
    if (stream->carries_sip && sniff_has_sip_headers(bytes))
        return drop_unreadable(reading, "not-sip",
                               "bytes between the SIP messages of a connection were skipped; a "
                               "Content-Length may be wrong",
                               bytes);
    return bytes.len;
}

static size_t read_unknown(Reading *reading, Slice bytes)
{
    size_t keepalive = sip_keepalive_length(bytes);
    if (keepalive)
        return keepalive;
    StreamKind kind = identify(bytes);
    if (kind == STREAM_UNDECIDED)
        return 0;
    if (kind == STREAM_TLS && reading->packet.carriage.protection == PROTECTION_TLS)
        return bytes.len;
    if (kind != STREAM_UNKNOWN)
        return become(reading, kind);
    if (sniff_is_text(bytes) || carriage_suggests_sip(&reading->packet.carriage))
        bytes = slice_take(bytes, 1 + sip_find_start(slice_skip(bytes, 1)));
    return drop_stray(reading, bytes);
}

static size_t read_sip(Reading *reading, Slice bytes)
{
    SipFrame frame = sip_frame(&reading->framer, bytes);
    Slice text = slice_take(bytes, frame.length);
    if (frame.status == SIP_FRAME_MALFORMED)
        return drop_stray(reading, text);
    if (frame.status == SIP_FRAME_MESSAGE || frame.status == SIP_FRAME_TOO_LARGE) {
        Packet packet = reading->packet;
        packet.missing = frame.status == SIP_FRAME_TOO_LARGE;
        reading->stream->adrift = packet.missing;
        network_report_sip(reading->network, &packet, text);
    }
    return frame.status == SIP_FRAME_NEED_MORE ? 0 : frame.length;
}

static size_t read_diameter(Reading *reading, Slice bytes)
{
    if (diameter_is_too_large(bytes))
        notices_add(reading->network->notices, "limit", &reading->packet.place,
                    "a Diameter message of more than %d MiB was skipped",
                    DIAMETER_MAX_MESSAGE >> 20);
    if (!diameter_may_start(bytes))
        return become(reading, STREAM_UNKNOWN);
    size_t length = diameter_length(bytes);
    if (length == 0 || length > bytes.len)
        return 0;
    network_report_diameter(reading->network, &reading->packet, slice_take(bytes, length));
    return length;
}

static size_t read_hep(Reading *reading, Slice bytes)
{
    if (!may_start_with(bytes, HEP_MAGIC))
        return become(reading, STREAM_UNKNOWN);
    Reader reader = reader_of(slice_skip(bytes, HEP_MAGIC.len));
    size_t length = reader_u16(&reader);
    if (reader.overrun || length > bytes.len)
        return 0;
    if (length < HEP_HEADER_SIZE)
        return HEP_HEADER_SIZE;
    Packet packet = reading->packet;
    hep_read(reading->network, &packet, slice_take(bytes, length));
    return length;
}

static bool names_sip_protocol(Slice head)
{
    while (head.ptr) {
        Slice line = slice_split(&head, '\n');
        if (slice_starts_with_nocase(line, SLICE("Sec-WebSocket-Protocol:")) &&
            slice_find(line, SLICE("sip")).ptr)
            return true;
    }
    return false;
}

static size_t read_http(Reading *reading, Slice bytes)
{
    Slice end = slice_find(slice_take(bytes, MAX_HTTP_HEAD), SLICE("\r\n\r\n"));
    if (!end.ptr && bytes.len < MAX_HTTP_HEAD)
        return 0;
    Slice head = slice_take(bytes, end.ptr ? (size_t)(end.ptr - bytes.ptr) + 4 : MAX_HTTP_HEAD);
    become(reading, names_sip_protocol(head) ? STREAM_WEBSOCKET : STREAM_UNKNOWN);
    return head.len;
}

static void append_unmasked(Buffer *message, const WebSocketFrame *frame)
{
    websocket_unmask(frame, buffer_reserve(message, frame->payload.len), frame->payload.len);
    message->len += frame->payload.len;
}

static size_t read_websocket(Reading *reading, Slice bytes)
{
    WebSocketFrame frame;
    WebSocketStatus status = websocket_parse(bytes, &frame);
    if (status == WEBSOCKET_INCOMPLETE)
        return 0;
    Buffer *message = &reading->message;
    if (status == WEBSOCKET_INVALID || frame.length > SIP_MAX_MESSAGE - message->len) {
        become(reading, STREAM_UNKNOWN);
        message->len = 0;
        return drop_unreadable(reading, "limit",
                               "a WebSocket message that is damaged or over 256 KiB was skipped",
                               bytes);
    }
    if (frame.payload.len < frame.length)
        return 0;
    if (frame.is_compressed) {
        network_report_unreadable(reading->network, &reading->packet, "carrier-unsupported",
                                  "compressed WebSocket messages were skipped; turn "
                                  "permessage-deflate off",
                                  frame.payload);
    } else if (frame.is_data) {
        message->len = frame.is_first ? 0 : message->len;
        append_unmasked(message, &frame);
    }
    if (frame.is_data && frame.is_last) {
        Packet packet = reading->packet;
        packet.carriage.transport = TRANSPORT_WEBSOCKET;
        network_report_sip(reading->network, &packet, buffer_slice(message));
        reading->stream->adrift = false;
        message->len = 0;
    }
    return frame.header_size + frame.payload.len;
}

static size_t read_tls(Reading *reading, Slice bytes)
{
    Conversation *conversation = reading->conversation;
    if (!conversation->secured) {
        conversation->secured = MEMORY_NEW(Secured);
        conversation->secured->connection = security_tls_new();
    }
    Packet packet = reading->packet;
    packet.carriage.protection = PROTECTION_TLS;
    Buffer plain = {0};
    reading->network->order = packet.order;
    security_tls_feed(reading->network->security, conversation->secured->connection, reading->side,
                      &packet.place, &packet.carriage, bytes, &plain);
    stream_feed(reading->network, &conversation->secured->plain, reading->side, &packet,
                buffer_slice(&plain));
    buffer_free(&plain);
    return bytes.len;
}

static size_t read_one(Reading *reading, Slice bytes)
{
    static size_t (*const readers[])(Reading *, Slice) = {
        [STREAM_UNKNOWN] = read_unknown,   [STREAM_SIP] = read_sip,
        [STREAM_DIAMETER] = read_diameter, [STREAM_HEP] = read_hep,
        [STREAM_HTTP] = read_http,         [STREAM_WEBSOCKET] = read_websocket,
        [STREAM_TLS] = read_tls,
    };
    for (;;) {
        uint8_t kind = reading->stream->kind;
        size_t count = readers[kind](reading, bytes);
        if (count > 0 || reading->stream->kind == kind)
            return count;
    }
}

static void free_partial(Network *network, Stream *stream)
{
    if (!stream->partial)
        return;
    network->connections.bytes -= stream->partial->counted;
    buffer_free(&stream->partial->bytes);
    buffer_free(&stream->partial->message);
    free(stream->partial);
    stream->partial = NULL;
}

static void keep_rest(Reading *reading, Slice rest)
{
    Stream *stream = reading->stream;
    if (stream->partial) {
        buffer_consume(&stream->partial->bytes, stream->partial->bytes.len - rest.len);
    } else if (rest.len > 0 || reading->message.data) {
        stream->partial = MEMORY_NEW(Partial);
        buffer_append(&stream->partial->bytes, rest);
    } else {
        return;
    }
    Partial *partial = stream->partial;
    partial->message = reading->message;
    partial->framer = reading->framer;
    partial->packet = reading->packet;
    size_t size = sizeof *partial + partial->bytes.capacity + partial->message.capacity;
    reading->network->connections.bytes += size - partial->counted;
    partial->counted = size;
    if (rest.len == 0 && partial->message.len == 0)
        free_partial(reading->network, stream);
}

static bool is_later(const Place *a, const Place *b)
{
    return a->time != b->time ? a->time > b->time : a->frame > b->frame;
}

void stream_feed(Network *network, Conversation *conversation, unsigned side, const Packet *packet,
                 Slice bytes)
{
    if (bytes.len == 0)
        return;
    Reading reading = {network, conversation, side, &conversation->sides[side], .packet = *packet};
    reading.packet.missing = 0;
    Partial *partial = reading.stream->partial;
    if (partial) {
        buffer_append(&partial->bytes, bytes);
        bytes = buffer_slice(&partial->bytes);
        reading.framer = partial->framer;
        reading.message = partial->message;
        /* A message has the frame that completed it, which need not hold its end. */
        if (partial->packet.order == packet->order &&
            is_later(&partial->packet.place, &packet->place))
            reading.packet.place = partial->packet.place;
    }
    for (size_t count; bytes.len > 0 && (count = read_one(&reading, bytes)) > 0;) {
        bytes = slice_skip(bytes, count);
        reading.packet.place = packet->place;
    }
    keep_rest(&reading, bytes);
}

static bool deliver_cut(Network *network, const Stream *stream)
{
    Partial *partial = stream->partial;
    Packet packet = partial->packet;
    packet.missing = 1;
    Slice bytes = buffer_slice(&partial->bytes);
    if (stream->kind == STREAM_SIP) {
        network_report_sip(network, &packet, bytes);
    } else if (stream->kind == STREAM_WEBSOCKET) {
        WebSocketFrame frame;
        if (websocket_parse(bytes, &frame) == WEBSOCKET_HEADER && frame.is_data)
            append_unmasked(&partial->message, &frame);
        packet.carriage.transport = TRANSPORT_WEBSOCKET;
        network_report_sip(network, &packet, buffer_slice(&partial->message));
    } else if (stream->kind == STREAM_HEP) {
        hep_read(network, &packet, bytes);
    } else if (stream->kind == STREAM_DIAMETER) {
        notices_add(network->notices, "diameter-cut", &packet.place,
                    "a Diameter message was not captured whole, and was skipped");
    }
    return stream->kind == STREAM_SIP || stream->kind == STREAM_WEBSOCKET;
}

bool stream_break(Network *network, Conversation *conversation, unsigned side)
{
    Stream *stream = &conversation->sides[side];
    if (stream->kind == STREAM_TLS && conversation->secured) {
        security_tls_hole(conversation->secured->connection, side);
        return stream_break(network, &conversation->secured->plain, side);
    }
    bool was_cut = stream->partial && deliver_cut(network, stream);
    free_partial(network, stream);
    stream->adrift = true;
    if (stream->kind != STREAM_SIP)
        stream->kind = STREAM_UNKNOWN;
    return was_cut;
}

void stream_end(Network *network, Conversation *conversation, unsigned side)
{
    if (conversation->secured)
        stream_end(network, &conversation->secured->plain, side);
    Stream *stream = &conversation->sides[side];
    if (stream->partial && deliver_cut(network, stream)) {
        const Packet *packet = &stream->partial->packet;
        network_report_gap(network, packet, GAP_STREAM_HOLE, packet->place.time);
    }
    free_partial(network, stream);
}

void stream_free(Network *network, Conversation *conversation)
{
    if (conversation->secured) {
        stream_free(network, &conversation->secured->plain);
        security_tls_free(conversation->secured->connection);
        free(conversation->secured);
    }
    free_partial(network, &conversation->sides[0]);
    free_partial(network, &conversation->sides[1]);
    *conversation = (Conversation){0};
}
