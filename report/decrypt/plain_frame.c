#include "report/decrypt/plain_frame.h"

#include "base/reader.h"

#include <netinet/in.h>

enum { IPV4_HEADER_SIZE = 20, HOP_LIMIT = 64, DONT_FRAGMENT = 0x4000 };

enum {
    TAG_DISSECTOR = 12,
    TAG_IPV4_SOURCE = 20,
    TAG_IPV6_SOURCE = 22,
    TAG_PORT_TYPE = 24,
    TAG_SOURCE_PORT = 25,
    TAG_DESTINATION_PORT = 26,
    TAG_TCP_SEGMENT = 34,
};

static Slice address_bytes(const Address *address, bool ipv4)
{
    return slice_skip(slice_make(address->bytes, sizeof address->bytes), ipv4 ? 12 : 0);
}

static void append_addresses(Buffer *frame, const Carriage *carriage, bool ipv4)
{
    buffer_append(frame, address_bytes(&carriage->source.address, ipv4));
    buffer_append(frame, address_bytes(&carriage->destination.address, ipv4));
}

static void append_ipv4_header(Buffer *frame, const Carriage *carriage, uint8_t protocol,
                               size_t size)
{
    size_t start = frame->len;
    buffer_append_number(frame, 0x4500, 2);
    buffer_append_number(frame, size + IPV4_HEADER_SIZE, 2);
    buffer_append_number(frame, DONT_FRAGMENT, 4);
    buffer_append_number(frame, HOP_LIMIT, 1);
    buffer_append_number(frame, protocol, 1);
    buffer_append_number(frame, 0, 2);
    append_addresses(frame, carriage, true);
    uint32_t sum = 0;
    for (Reader words = reader_of(slice_skip(buffer_slice(frame), start)); words.rest.len;)
        sum += reader_u16(&words);
    while (sum >> 16)
        sum = (sum & 0xffff) + (sum >> 16);
    frame->data[start + 10] = (char)(~sum >> 8);
    frame->data[start + 11] = (char)~sum;
}

void plain_frame_ip(Buffer *frame, const Carriage *carriage, uint8_t protocol, Slice payload,
                    size_t missing)
{
    bool tunnel = protocol == IPPROTO_IPIP || protocol == IPPROTO_IPV6;
    if (!tunnel && address_is_ipv4(&carriage->source.address)) {
        append_ipv4_header(frame, carriage, protocol, payload.len + missing);
    } else if (!tunnel) {
        buffer_append_number(frame, 0x60000000, 4);
        buffer_append_number(frame, payload.len + missing, 2);
        buffer_append_number(frame, protocol, 1);
        buffer_append_number(frame, HOP_LIMIT, 1);
        append_addresses(frame, carriage, false);
    }
    buffer_append(frame, payload);
}

static void append_tag(Buffer *frame, unsigned tag, Slice value)
{
    buffer_append_number(frame, tag, 2);
    buffer_append_number(frame, value.len, 2);
    buffer_append(frame, value);
}

static void append_number_tag(Buffer *frame, unsigned tag, uint32_t number)
{
    uint32_t value = htonl(number);
    append_tag(frame, tag, slice_make(&value, sizeof value));
}

void plain_frame_pdu_header(Buffer *frame, const Carriage *carriage, bool is_sip)
{
    enum { PORT_TYPE_SCTP = 1, PORT_TYPE_TCP = 2, PORT_TYPE_UDP = 3 };
    bool ipv4 = address_is_ipv4(&carriage->source.address);
    bool udp = carriage->transport == TRANSPORT_UDP;
    unsigned source_tag = ipv4 ? TAG_IPV4_SOURCE : TAG_IPV6_SOURCE;
    uint32_t stream = carriage->transport == TRANSPORT_SCTP ? PORT_TYPE_SCTP : PORT_TYPE_TCP;
    Slice sip = udp ? SLICE("sip\0") : SLICE("sip.tcp\0");
    append_tag(frame, TAG_DISSECTOR, is_sip ? sip : SLICE("data\0\0\0\0"));
    append_tag(frame, source_tag, address_bytes(&carriage->source.address, ipv4));
    append_tag(frame, source_tag + 1, address_bytes(&carriage->destination.address, ipv4));
    append_number_tag(frame, TAG_PORT_TYPE, udp ? PORT_TYPE_UDP : stream);
    append_number_tag(frame, TAG_SOURCE_PORT, carriage->source.port);
    append_number_tag(frame, TAG_DESTINATION_PORT, carriage->destination.port);
    /* Marks a piece of a stream: version 1, and no sequence numbers or flags. */
    static const char segment[19] = {0, 1};
    if (!is_sip)
        append_tag(frame, TAG_TCP_SEGMENT, slice_make(segment, sizeof segment));
    append_tag(frame, 0, SLICE(""));
}
