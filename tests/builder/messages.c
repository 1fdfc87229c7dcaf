/* Carriers of whole SIP messages, which take the place of the flow's packets. */
#include "flow/wire/wire.h"
#include "tests/builder/layers.h"

#include <netinet/in.h>

typedef void Carry(Wrapping *wrapping, const FlowMessage *message);

static void for_each_message(Wrapping *wrapping, Carry *carry)
{
    const FlowCapture *flow = &wrapping->build->flow;
    for (uint32_t i = 0; i < flow->messages.count; i++) {
        const Frame frame = {.place = flow->messages.items[i].place};
        wrapping->frame = &frame;
        carry(wrapping, &flow->messages.items[i]);
    }
    wrapping->frame = NULL;
}

static void put_chunk(Wrapping *wrapping, uint16_t type, Slice data)
{
    put(wrapping, (uint64_t)type << 16 | (6 + data.len), 6);
    buffer_append(&wrapping->packet, data);
}

static void put_number_chunk(Wrapping *wrapping, uint16_t type, uint64_t value, size_t size)
{
    put(wrapping, (uint64_t)type << 16 | (6 + size), 6);
    put(wrapping, value, size);
}

static void carry_in_hep(Wrapping *wrapping, const FlowMessage *message)
{
    bool ipv4 = address_is_ipv4(&message->source.address);
    buffer_append(&wrapping->packet, SLICE("HEP3\0\0"));
    put_number_chunk(wrapping, 1, ipv4 ? 2 : 10, 1);
    put_number_chunk(wrapping, 2, message->tcp ? IPPROTO_TCP : IPPROTO_UDP, 1);
    put_chunk(wrapping, ipv4 ? 3 : 5, address_bytes(&message->source.address));
    put_chunk(wrapping, ipv4 ? 4 : 6, address_bytes(&message->destination.address));
    put_number_chunk(wrapping, 7, message->source.port, 2);
    put_number_chunk(wrapping, 8, message->destination.port, 2);
    put_number_chunk(wrapping, 9, (uint64_t)(message->place.time / SECOND), 4);
    put_number_chunk(wrapping, 10, (uint64_t)(message->place.time % SECOND / 1000), 4);
    put_number_chunk(wrapping, 11, 1, 1); /* SIP */
    put_number_chunk(wrapping, 12, 2001, 4);
    put_chunk(wrapping, 15, message->text);
    wrapping->packet.data[4] = (char)(wrapping->packet.len >> 8);
    wrapping->packet.data[5] = (char)wrapping->packet.len;
    wrapping_emit_in_udp(wrapping, 9060);
}

void wrap_hep(Wrapping *wrapping)
{
    for_each_message(wrapping, carry_in_hep);
}

static void carry_in_modem_log(Wrapping *wrapping, const FlowMessage *message)
{
    if (strcmp(message->hop, "gm") != 0)
        return;
    Ends ends = {{address_from_bytes(SLICE("\x0a\0\0\2")), 50600},
                 {address_from_bytes(SLICE("\x0a\0\0\1")), 5060}};
    ends = message->to_ue ? ends_reversed(ends) : ends;
    Buffer udp = {0};
    forge_udp(&udp, &ends, message->text);
    forge_ip(&wrapping->packet, &ends, IPPROTO_UDP, (uint16_t)message->place.frame,
             buffer_slice(&udp));
    buffer_free(&udp);
    wrapping_emit_in_udp(wrapping, 47290);
}

void wrap_modem_log(Wrapping *wrapping)
{
    for_each_message(wrapping, carry_in_modem_log);
}

static void put_tag(Wrapping *wrapping, uint32_t tag, Slice value)
{
    put(wrapping, tag << 16 | value.len, 4);
    buffer_append(&wrapping->packet, value);
}

static void put_number_tag(Wrapping *wrapping, uint64_t tag, uint32_t value)
{
    put(wrapping, tag << 48 | 4ULL << 32 | value, 8);
}

static void carry_as_exported_pdu(Wrapping *wrapping, const FlowMessage *message)
{
    bool ipv4 = address_is_ipv4(&message->source.address);
    put_tag(wrapping, 12, SLICE("sip\0"));
    put_tag(wrapping, ipv4 ? 20 : 22, address_bytes(&message->source.address));
    put_tag(wrapping, ipv4 ? 21 : 23, address_bytes(&message->destination.address));
    put_number_tag(wrapping, 24, message->tcp ? 2 : 3);
    put_number_tag(wrapping, 25, message->source.port);
    put_number_tag(wrapping, 26, message->destination.port);
    put_tag(wrapping, 0, SLICE(""));
    buffer_append(&wrapping->packet, message->text);
    wrapping_emit(wrapping);
}

void wrap_exported_pdu(Wrapping *wrapping)
{
    for_each_message(wrapping, carry_as_exported_pdu);
}

static bool goes_between(const FlowMessage *message, Endpoint source, Endpoint destination)
{
    return endpoint_equal(&message->source, &source) &&
           endpoint_equal(&message->destination, &destination);
}

/* In DATA chunks of one size, with no checksum, as when that is offloaded. */
static void carry_in_sctp(Wrapping *wrapping, const FlowMessage *message)
{
    uint64_t tsn = 1000;
    uint64_t in_stream = 0;
    for (const FlowMessage *at = wrapping->build->flow.messages.items; at < message; at++) {
        if (goes_between(at, message->source, message->destination)) {
            tsn += (at->text.len + wrapping->size - 1) / wrapping->size;
            in_stream++;
        }
    }
    Ends ends = {message->source, message->destination};
    for (Slice rest = message->text; rest.len; rest = slice_skip(rest, wrapping->size)) {
        Slice piece = slice_take(rest, wrapping->size);
        unsigned flags = (rest.ptr == message->text.ptr ? 2U : 0U) | (piece.len == rest.len);
        Buffer sctp = {0};
        buffer_append_number(&sctp, (uint64_t)ends.source.port << 16 | ends.destination.port, 4);
        buffer_append_number(&sctp, (0x5c000000ULL + ends.destination.address.bytes[15]) << 32, 8);
        buffer_append_number(&sctp, flags << 16 | (16 + piece.len), 4);
        buffer_append_number(&sctp, tsn++ << 32 | in_stream, 8);
        buffer_append_number(&sctp, 0, 4);
        buffer_append(&sctp, piece);
        buffer_append_number(&sctp, 0, -piece.len % 4);
        forge_ip(&wrapping->packet, &ends, IPPROTO_SCTP, (uint16_t)++wrapping->build->serial,
                 buffer_slice(&sctp));
        buffer_free(&sctp);
        wrapping_emit(wrapping);
    }
}

void wrap_sctp(Wrapping *wrapping)
{
    for_each_message(wrapping, carry_in_sctp);
}

/* RFC 6455's own example of a key and its answer. */
static void upgrade(Wire *wire, const Link *link)
{
    Link back = wire_reversed(*link);
    wire_send(wire, link, &(Mishaps){0},
              SLICE("GET / HTTP/1.1\r\nHost: ims.example\r\nUpgrade: websocket\r\n"
                    "Connection: Upgrade\r\nSec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n"
                    "Sec-WebSocket-Protocol: sip\r\nSec-WebSocket-Version: 13\r\n\r\n"));
    wire_send(wire, &back, &(Mishaps){0},
              SLICE("HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\n"
                    "Connection: Upgrade\r\nSec-WebSocket-Protocol: sip\r\n"
                    "Sec-WebSocket-Accept: s3pPLMBiTxaQ9kYGzzhZRbK+xOo=\r\n\r\n"));
}

static void append_text_frame(Buffer *frame, Slice text, bool masked)
{
    static const char mask[4] = {0x37, 0x5a, 0x21, 0x3d};
    buffer_append_number(frame, (masked ? 0x81fe0000 : 0x817e0000) | text.len, 4);
    buffer_append(frame, slice_make(mask, masked ? 4 : 0));
    for (size_t i = 0; i < text.len; i++)
        buffer_append_char(frame, (char)(text.ptr[i] ^ (masked ? mask[i % 4] : 0)));
}

void wrap_websocket(Wrapping *wrapping)
{
    const FlowCapture *flow = &wrapping->build->flow;
    FlowCapture carried = {0};
    Wire wire = {.capture = &carried};
    for (uint32_t i = 0; i < flow->messages.count; i++) {
        const FlowMessage *message = &flow->messages.items[i];
        const FlowMessage *first = flow->messages.items;
        while (!goes_between(first, message->source, message->destination) &&
               !goes_between(first, message->destination, message->source))
            first++;
        Link link = {.ends = {message->source, message->destination}, .tcp = true};

        wire.now = wire.now > message->place.time ? wire.now : message->place.time;
        if (first == message)
            upgrade(&wire, &link);
        append_text_frame(&wrapping->packet, message->text,
                          endpoint_equal(&first->source, &message->source));
        wire_send(&wire, &link, &(Mishaps){0}, buffer_slice(&wrapping->packet));
        wrapping->packet.len = 0;
    }
    for (uint32_t i = 0; i < carried.frames.count; i++) {
        wrapping->frame = &carried.frames.items[i];
        buffer_append(&wrapping->packet, wrapping->frame->data);
        wrapping_emit(wrapping);
    }
    flow_capture_free(&carried);
}
