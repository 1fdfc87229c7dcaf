/* Messages that a probe, Wireshark or a modem reports, without the packets that carried them. */
#include "dissect/exported_pdu.h"
#include "dissect/net/layers.h"
#include "dissect/sip/framing.h"

#include "dissect/diameter/diameter.h"

static const Carriage reported = {.protection = PROTECTION_UNKNOWN, .reported = true};

static uint16_t port_from(Slice value)
{
    Reader reader = reader_of(value);
    return (uint16_t)reader_number(&reader, value.len);
}

static bool is_unfinished(Slice payload)
{
    payload = slice_skip(payload, sip_keepalive_length(payload));
    return sip_frame(&(SipFramer){0}, payload).status == SIP_FRAME_NEED_MORE;
}

/* A probe on a stream may pass on several messages at once, or only the start of one. */
static void read_sip_messages(Network *network, Packet *packet, Slice payload)
{
    payload = slice_skip(payload, sip_keepalive_length(payload));
    while (packet->carriage.transport == TRANSPORT_TCP) {
        SipFrame frame = sip_frame(&(SipFramer){0}, payload);
        Slice rest = slice_skip(payload, frame.length);
        rest = slice_skip(rest, sip_keepalive_length(rest));
        if (frame.status != SIP_FRAME_MESSAGE || sip_start(rest) != SIP_START_YES)
            break;
        Packet whole = *packet;
        whole.missing = 0;
        network_report_sip(network, &whole, slice_take(payload, frame.length));
        payload = rest;
    }
    if (packet->carriage.transport == TRANSPORT_TCP && !packet->missing && is_unfinished(payload)) {
        packet->missing = 1;
        packet->fragment_lost = true;
    }
    if (!network_report_sip(network, packet, payload))
        network->traffic.packets[TRAFFIC_OTHER_IP]++;
    else if (packet->missing && packet->carriage.transport != TRANSPORT_UDP)
        network_report_gap(network, packet, packet_loss_kind(packet), packet->place.time);
}

static void read_payload(Network *network, Packet *packet, Slice payload)
{
    if (diameter_length(payload) == payload.len && payload.len > 0)
        network_report_diameter(network, packet, payload);
    else
        read_sip_messages(network, packet, payload);
}

enum {
    HEP_PROTOCOL = 2,
    HEP_IPV4_SOURCE = 3,
    HEP_IPV4_DESTINATION = 4,
    HEP_IPV6_SOURCE = 5,
    HEP_IPV6_DESTINATION = 6,
    HEP_SOURCE_PORT = 7,
    HEP_DESTINATION_PORT = 8,
    HEP_PAYLOAD = 15,
    HEP_COMPRESSED_PAYLOAD = 16,
    HEP_CHUNK_HEADER_SIZE = 6,
};

static uint8_t transport_of_protocol(uint16_t protocol)
{
    enum { PROTOCOL_TLS_OF_PROBES = 22 };
    if (protocol == PROTOCOL_UDP)
        return TRANSPORT_UDP;
    if (protocol == PROTOCOL_TCP || protocol == PROTOCOL_TLS_OF_PROBES)
        return TRANSPORT_TCP;
    return protocol == PROTOCOL_SCTP ? TRANSPORT_SCTP : TRANSPORT_UNKNOWN;
}

static void read_hep_field(Carriage *carriage, uint32_t type, Slice value)
{
    if (type == HEP_PROTOCOL)
        carriage->transport = transport_of_protocol(port_from(value));
    else if (type == HEP_IPV4_SOURCE || type == HEP_IPV6_SOURCE)
        carriage->source.address = address_from_bytes(value);
    else if (type == HEP_IPV4_DESTINATION || type == HEP_IPV6_DESTINATION)
        carriage->destination.address = address_from_bytes(value);
    else if (type == HEP_SOURCE_PORT)
        carriage->source.port = port_from(value);
    else if (type == HEP_DESTINATION_PORT)
        carriage->destination.port = port_from(value);
}

void hep_read(Network *network, Packet *packet, Slice data)
{
    packet->carriage = reported;
    packet->missing = 0;
    Slice payload = SLICE_ABSENT;
    uint32_t payload_type = 0;
    Reader reader = reader_of(slice_skip(data, HEP_MAGIC.len + 2));
    while (reader.rest.len >= HEP_CHUNK_HEADER_SIZE) {
        uint32_t type = reader_u32(&reader); /* with the vendor, which is 0 for all that we read */
        size_t length = reader_u16(&reader);
        if (length < HEP_CHUNK_HEADER_SIZE)
            break;
        length -= HEP_CHUNK_HEADER_SIZE;
        Slice value = slice_take(reader.rest, length);
        reader_skip(&reader, length);
        read_hep_field(&packet->carriage, type, value);
        if (type == HEP_PAYLOAD || type == HEP_COMPRESSED_PAYLOAD) {
            payload = value;
            payload_type = type;
            packet->missing = length - value.len;
        }
    }
    if (payload_type == HEP_COMPRESSED_PAYLOAD)
        network_report_unreadable(network, packet, "carrier-unsupported",
                                  "compressed HEP was skipped; turn compression off in the probe",
                                  payload);
    else if (payload.ptr)
        read_payload(network, packet, payload);
}

static void read_pdu_tag(Carriage *carriage, uint16_t tag, Slice value)
{
    static const uint8_t transports[] = {TRANSPORT_UNKNOWN, TRANSPORT_SCTP, TRANSPORT_TCP,
                                         TRANSPORT_UDP};
    if (tag == TAG_PORT_TYPE && port_from(value) < COUNT_OF(transports))
        carriage->transport = transports[port_from(value)];
    else if (tag == TAG_IPV4_SOURCE || tag == TAG_IPV6_SOURCE)
        carriage->source.address = address_from_bytes(value);
    else if (tag == TAG_IPV4_DESTINATION || tag == TAG_IPV6_DESTINATION)
        carriage->destination.address = address_from_bytes(value);
    else if (tag == TAG_SOURCE_PORT)
        carriage->source.port = port_from(value);
    else if (tag == TAG_DESTINATION_PORT)
        carriage->destination.port = port_from(value);
}

/* Wireshark also exports whole packets, and what it decrypted from ESP. */
static bool read_exported_layer(Network *network, Packet *packet, Slice dissector, Slice payload)
{
    if (slice_equal(dissector, SLICE("udp"))) {
        ip_read_payload(network, packet, PROTOCOL_UDP, payload);
    } else if (slice_equal(dissector, SLICE("tcp"))) {
        ip_read_payload(network, packet, PROTOCOL_TCP, payload);
    } else if (slice_equal(dissector, SLICE("ip")) || slice_equal(dissector, SLICE("ipv6"))) {
        ip_read(network, packet, payload);
    } else if (slice_starts_with(dissector, SLICE("eth"))) {
        ethernet_read(network, packet, payload);
    } else {
        return false;
    }
    return true;
}

void exported_pdu_read(Network *network, Packet *packet, Slice data)
{
    packet->carriage = reported;
    Slice dissector = SLICE_ABSENT;
    bool is_segment = false;
    Reader reader = reader_of(data);
    for (;;) {
        uint16_t tag = reader_u16(&reader);
        Slice value = reader_bytes(&reader, reader_u16(&reader));
        if (tag == TAG_END)
            break;
        is_segment |= tag == TAG_TCP_SEGMENT;
        if (tag == TAG_DISSECTOR)
            dissector = slice_split(&value, '\0');
        else
            read_pdu_tag(&packet->carriage, tag, value);
    }
    /* After the first segment of a message, Wireshark exports the whole of it. */
    if (is_segment && !packet->missing && is_unfinished(reader.rest))
        return;
    if (!read_exported_layer(network, packet, dissector, reader.rest))
        read_payload(network, packet, reader.rest);
}

static bool is_invented(const Address *address)
{
    return address_is_ipv4(address) && (memcmp(address->bytes + 12, "\x0a\0\0\1", 4) == 0 ||
                                        memcmp(address->bytes + 12, "\x0a\0\0\2", 4) == 0);
}

/* SCAT wraps the SIP of a modem's log in an invented packet between 10.0.0.1 and 10.0.0.2. On the
 * same port it sends the real packets of the user plane. */
void modem_log_read(Network *network, Packet *packet, Slice data)
{
    enum { UDP_HEADER_SIZE = 8 };
    size_t missing = packet->missing;
    IpPayload ip;
    if (ip_parse(packet, data, &ip) && ip.protocol == PROTOCOL_UDP && !ip.fragment.more &&
        !ip.fragment.offset && is_invented(&packet->carriage.source.address) &&
        is_invented(&packet->carriage.destination.address)) {
        packet->carriage = reported;
        packet->missing = missing;
        size_t headers = (size_t)(ip.payload.ptr - data.ptr) + UDP_HEADER_SIZE;
        read_sip_messages(network, packet, slice_skip(data, headers));
        return;
    }
    packet->missing = missing;
    ip_read(network, packet, data);
}
