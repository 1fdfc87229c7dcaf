/* IPv4, IPv6 and their extension headers. */
#include "dissect/net/layers.h"

enum { PROTOCOL_HOP_OPTIONS = 0, PROTOCOL_ROUTING = 43, PROTOCOL_DESTINATION_OPTIONS = 60 };
enum { IPV4_HEADER_SIZE = 20, IPV6_HEADER_SIZE = 40 };

/* Drops a link's padding, or notes what the capture lacks. */
static Slice take_stated(Packet *packet, Slice data, size_t stated)
{
    packet->missing = stated > data.len ? stated - data.len : 0;
    packet->missing_is_guess = false;
    return slice_take(data, stated);
}

static inline void set_addresses(Packet *packet, Slice both)
{
    size_t size = both.len / 2;
    packet->carriage.source = (Endpoint){address_from_bytes(slice_make(both.ptr, size)), 0};
    packet->carriage.destination =
        (Endpoint){address_from_bytes(slice_make(both.ptr + size, size)), 0};
    packet->carriage.transport = TRANSPORT_UNKNOWN;
}

/* A length of zero comes from segmentation offload, or marks a jumbogram. */
static bool parse_ipv4(Packet *packet, Slice data, IpPayload *ip)
{
    enum { MORE_FRAGMENTS = 0x2000, OFFSET_MASK = 0x1fff };
    Reader reader = reader_of(data);
    size_t header_size = (size_t)(reader_u8(&reader) & 15) * 4;
    reader_skip(&reader, 1);
    size_t length = reader_u16(&reader);
    uint16_t id = reader_u16(&reader);
    uint16_t flags = reader_u16(&reader);
    reader_skip(&reader, 1);
    ip->protocol = reader_u8(&reader);
    reader_skip(&reader, 2);
    if (header_size < IPV4_HEADER_SIZE || header_size > data.len ||
        (length && length < header_size))
        return false;
    set_addresses(packet, reader_bytes(&reader, 8));
    ip->fragment = (FragmentPosition){
        .id = id, .offset = (flags & OFFSET_MASK) * 8U, .more = flags & MORE_FRAGMENTS};
    ip->payload = slice_skip(length ? take_stated(packet, data, length) : data, header_size);
    return true;
}

static bool parse_ipv6(Packet *packet, Slice data, IpPayload *ip)
{
    Reader reader = reader_of(slice_skip(data, 4));
    size_t length = reader_u16(&reader);
    ip->protocol = reader_u8(&reader);
    reader_skip(&reader, 1);
    set_addresses(packet, reader_bytes(&reader, 32));
    ip->fragment = (FragmentPosition){0};
    ip->payload = length ? take_stated(packet, reader.rest, length) : reader.rest;
    return true;
}

static bool is_fragment(const IpPayload *ip)
{
    return ip->fragment.offset > 0 || ip->fragment.more;
}

static bool is_extension(uint8_t protocol)
{
    return protocol == PROTOCOL_HOP_OPTIONS || protocol == PROTOCOL_ROUTING ||
           protocol == PROTOCOL_DESTINATION_OPTIONS || protocol == PROTOCOL_FRAGMENT ||
           protocol == PROTOCOL_AH;
}

static void skip_extensions(IpPayload *ip)
{
    while (is_extension(ip->protocol) && !is_fragment(ip)) {
        Reader reader = reader_of(ip->payload);
        uint8_t next = reader_u8(&reader);
        size_t units = reader_u8(&reader);
        if (ip->protocol == PROTOCOL_FRAGMENT) {
            uint16_t position = reader_u16(&reader);
            ip->fragment = (FragmentPosition){
                .id = reader_u32(&reader), .offset = position & ~7U, .more = position & 1};
        } else {
            reader_skip(&reader, 6 + units * (ip->protocol == PROTOCOL_AH ? 4 : 8));
        }
        ip->protocol = reader.overrun ? PROTOCOL_NONE : next;
        ip->payload = reader.rest;
    }
}

bool ip_parse(Packet *packet, Slice data, IpPayload *ip)
{
    if (data.len < IPV4_HEADER_SIZE)
        return false;
    int version = (uint8_t)data.ptr[0] >> 4;
    bool parsed =
        version == 4 ? parse_ipv4(packet, data, ip)
                     : version == 6 && data.len >= IPV6_HEADER_SIZE && parse_ipv6(packet, data, ip);
    if (parsed)
        skip_extensions(ip);
    return parsed;
}

static void read_rare_protocol(Network *network, Packet *packet, uint8_t protocol, Slice data)
{
    if (protocol == PROTOCOL_IPCOMP) {
        network_report_unreadable(network, packet, "carrier-unsupported",
                                  "packets compressed with IPComp were skipped", data);
    } else if (protocol == PROTOCOL_IPV4 || protocol == PROTOCOL_IPV6) {
        tunnel_enter(packet);
        ip_read(network, packet, data);
    } else if (protocol == PROTOCOL_ETHERNET || protocol == PROTOCOL_ETHERIP) {
        tunnel_enter(packet);
        ethernet_read(network, packet, slice_skip(data, protocol == PROTOCOL_ETHERIP ? 2 : 0));
    } else if (protocol == PROTOCOL_MPLS) {
        tunnel_enter(packet);
        ethertype_read(network, packet, ETHERTYPE_MPLS, data);
    } else {
        network->traffic.packets[TRAFFIC_OTHER_IP]++;
    }
}

static void dispatch(Network *network, Packet *packet, const IpPayload *ip)
{
    if (!network_enter_layer(network, packet))
        return;
    if (is_fragment(ip))
        fragment_read(network, packet, ip);
    else if (ip->protocol == PROTOCOL_UDP)
        udp_read(network, packet, ip->payload);
    else if (ip->protocol == PROTOCOL_TCP)
        tcp_read(network, packet, ip->payload);
    else if (ip->protocol == PROTOCOL_ESP)
        esp_read(network, packet, ip->payload);
    else if (ip->protocol == PROTOCOL_SCTP)
        sctp_read(network, packet, ip->payload);
    else if (ip->protocol == PROTOCOL_GRE)
        gre_read(network, packet, ip->payload);
    else if (ip->protocol == PROTOCOL_ICMP || ip->protocol == PROTOCOL_ICMPV6)
        icmp_read(network, packet, ip->protocol == PROTOCOL_ICMPV6, ip->payload);
    else
        read_rare_protocol(network, packet, ip->protocol, ip->payload);
}

void ip_read(Network *network, Packet *packet, Slice data)
{
    IpPayload ip;
    if (ip_parse(packet, data, &ip))
        dispatch(network, packet, &ip);
    else
        network->traffic.packets[TRAFFIC_NOT_IP]++;
}

void ip_read_payload(Network *network, Packet *packet, uint8_t protocol, Slice data)
{
    IpPayload ip = {.payload = data, .protocol = protocol};
    skip_extensions(&ip);
    dispatch(network, packet, &ip);
}
