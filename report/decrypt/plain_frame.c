#include "report/decrypt/plain_frame.h"

#include "base/ip_header.h"
#include "dissect/exported_pdu.h"

#include <netinet/in.h>

void plain_frame_ip(Buffer *frame, const Carriage *carriage, uint8_t protocol, Slice payload,
                    size_t missing)
{
    bool tunnel = protocol == IPPROTO_IPIP || protocol == IPPROTO_IPV6;
    if (!tunnel)
        ip_header_append(frame,
                         &(IpHeader){carriage->source.address, carriage->destination.address,
                                     protocol, payload.len + missing, .dont_fragment = true});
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

static void append_address_tag(Buffer *frame, unsigned ipv4_tag, unsigned ipv6_tag,
                               const Address *address)
{
    append_tag(frame, address_is_ipv4(address) ? ipv4_tag : ipv6_tag, address_bytes(address));
}

void plain_frame_pdu_header(Buffer *frame, const Carriage *carriage, bool is_sip)
{
    enum { PORT_TYPE_SCTP = 1, PORT_TYPE_TCP = 2, PORT_TYPE_UDP = 3 };
    bool udp = carriage->transport == TRANSPORT_UDP;
    uint32_t stream = carriage->transport == TRANSPORT_SCTP ? PORT_TYPE_SCTP : PORT_TYPE_TCP;
    Slice sip = udp ? SLICE("sip\0") : SLICE("sip.tcp\0");
    append_tag(frame, TAG_DISSECTOR, is_sip ? sip : SLICE("data\0\0\0\0"));
    append_address_tag(frame, TAG_IPV4_SOURCE, TAG_IPV6_SOURCE, &carriage->source.address);
    append_address_tag(frame, TAG_IPV4_DESTINATION, TAG_IPV6_DESTINATION,
                       &carriage->destination.address);
    append_number_tag(frame, TAG_PORT_TYPE, udp ? PORT_TYPE_UDP : stream);
    append_number_tag(frame, TAG_SOURCE_PORT, carriage->source.port);
    append_number_tag(frame, TAG_DESTINATION_PORT, carriage->destination.port);
    /* Marks a piece of a stream: version 1, and no sequence numbers or flags. */
    static const char segment[19] = {0, 1};
    if (!is_sip)
        append_tag(frame, TAG_TCP_SEGMENT, slice_make(segment, sizeof segment));
    append_tag(frame, TAG_END, SLICE(""));
}
