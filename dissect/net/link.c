/* Link layers: everything between the start of a frame and an IP header. */
#include "dissect/link_type.h"
#include "dissect/net/layers.h"

enum {
    ETHERTYPE_LONGEST_FRAME = 1500, /* up to here the field is a length, and LLC follows */
    ETHERTYPE_BRIDGING = 0x6558,
    ETHERTYPE_VLAN = 0x8100,
    ETHERTYPE_PPP = 0x880b,
    ETHERTYPE_MPLS_MULTICAST = 0x8848,
    ETHERTYPE_PPPOE = 0x8864,
    ETHERTYPE_QINQ = 0x88a8,
    ETHERTYPE_MACSEC = 0x88e5,
    ETHERTYPE_BACKBONE = 0x88e7,
    ETHERTYPE_VNTAG = 0x8926,
    ETHERTYPE_QINQ_OLD = 0x9100,
    ETHERTYPE_QINQ_OLDER = 0x9200,
};

enum { PPP_IPV4 = 0x21, PPP_IPV6 = 0x57, PPP_MPLS = 0x281 };
enum { NFLOG_PAYLOAD = 9 };

#define SNAP_HEADER SLICE("\xaa\xaa\x03\0\0\0")

static void count_not_ip(Network *network)
{
    network->traffic.packets[TRAFFIC_NOT_IP]++;
}

/* A pseudowire may come without its control word; its addresses then only look like IP's. */
static bool is_ip_packet(Slice data, size_t missing)
{
    Reader reader = reader_of(data);
    uint8_t first = reader_u8(&reader);
    reader_skip(&reader, first >> 4 == 4 ? 1 : 3);
    size_t length = reader_u16(&reader);
    if (first >> 4 == 6)
        return length + 40 <= data.len + missing;
    return first >= 0x45 && first <= 0x4f && length <= data.len + missing;
}

static void mpls_read(Network *network, Packet *packet, Slice data)
{
    enum { BOTTOM_OF_STACK = 0x100, CONTROL_WORD_SIZE = 4 };
    Reader reader = reader_of(data);
    while (!(reader_u32(&reader) & BOTTOM_OF_STACK) && !reader.overrun)
        continue;
    if (is_ip_packet(reader.rest, packet->missing))
        ip_read(network, packet, reader.rest);
    else if (slice_starts_with(reader.rest, SLICE("\0\0")))
        ethernet_read(network, packet, slice_skip(reader.rest, CONTROL_WORD_SIZE));
    else
        ethernet_read(network, packet, reader.rest);
}

void ppp_read(Network *network, Packet *packet, Slice data)
{
    if (!network_enter_layer(network, packet))
        return;
    Reader reader = reader_of(data);
    if (slice_starts_with(data, SLICE("\xff\x03")))
        reader_skip(&reader, 2);
    unsigned protocol = reader_u8(&reader);
    if (protocol % 2 == 0) /* an odd first byte is the compressed form */
        protocol = protocol << 8 | reader_u8(&reader);
    if (protocol == PPP_IPV4 || protocol == PPP_IPV6)
        ip_read(network, packet, reader.rest);
    else if (protocol == PPP_MPLS)
        mpls_read(network, packet, reader.rest);
    else
        count_not_ip(network);
}

/* The bytes between a tag's type and the next type; 0 if it is no tag. */
static size_t tag_size(uint16_t type, Slice data)
{
    if (type == ETHERTYPE_VLAN || type == ETHERTYPE_QINQ || type == ETHERTYPE_QINQ_OLD ||
        type == ETHERTYPE_QINQ_OLDER)
        return 2;
    if (type == ETHERTYPE_VNTAG)
        return 4;
    if (type <= ETHERTYPE_LONGEST_FRAME && slice_starts_with(data, SNAP_HEADER))
        return SNAP_HEADER.len;
    return 0;
}

void ethertype_read(Network *network, Packet *packet, uint16_t type, Slice data)
{
    Reader reader = reader_of(data);
    for (size_t size; type != ETHERTYPE_IPV4 && (size = tag_size(type, reader.rest));) {
        reader_skip(&reader, size);
        type = reader_u16(&reader);
    }
    data = reader.rest;
    if (type == ETHERTYPE_IPV4 || type == ETHERTYPE_IPV6)
        ip_read(network, packet, data);
    else if (type == ETHERTYPE_MPLS || type == ETHERTYPE_MPLS_MULTICAST)
        mpls_read(network, packet, data);
    else if (type == ETHERTYPE_PPPOE || type == ETHERTYPE_PPP)
        ppp_read(network, packet, slice_skip(data, type == ETHERTYPE_PPPOE ? 6 : 0));
    else if (type == ETHERTYPE_BRIDGING || type == ETHERTYPE_BACKBONE)
        ethernet_read(network, packet, slice_skip(data, type == ETHERTYPE_BACKBONE ? 4 : 0));
    else if (type == ETHERTYPE_MACSEC)
        notices_add(network->notices, "carrier-unsupported", &packet->place,
                    "MACsec frames were skipped; capture on the MACsec interface itself");
    else
        count_not_ip(network);
}

/* A header of `size` bytes with an EtherType at `offset`. */
static void typed_header_read(Network *network, Packet *packet, Slice data, size_t offset,
                              size_t size)
{
    Reader reader = reader_of(slice_skip(data, offset));
    ethertype_read(network, packet, reader_u16(&reader), slice_skip(data, size));
}

void ethernet_read(Network *network, Packet *packet, Slice data)
{
    if (network_enter_layer(network, packet))
        typed_header_read(network, packet, data, 12, 14);
}

static Reader little_endian(Slice data)
{
    return (Reader){data, .little_endian = true};
}

static void pktap_read(Network *network, Packet *packet, Slice data)
{
    Reader header = little_endian(data);
    uint32_t length = reader_u32(&header);
    reader_skip(&header, 4);
    uint32_t link_type = reader_u32(&header);
    if (network_enter_layer(network, packet))
        link_read(network, packet, link_type, slice_skip(data, length));
}

static void ppi_read(Network *network, Packet *packet, Slice data)
{
    Reader header = little_endian(slice_skip(data, 2));
    uint16_t length = reader_u16(&header);
    uint32_t link_type = reader_u32(&header);
    if (network_enter_layer(network, packet))
        link_read(network, packet, link_type, slice_skip(data, length));
}

/* The attributes are in the byte order of the machine that captured. Their types are small. */
static void nflog_read(Network *network, Packet *packet, Slice data)
{
    Reader reader = reader_of(slice_skip(data, 4));
    reader.little_endian = reader.rest.len >= 4 && reader.rest.ptr[2] != 0;
    while (reader.rest.len >= 4) {
        size_t length = reader_u16(&reader);
        uint16_t type = reader_u16(&reader);
        if (length < 4)
            break;
        if (type == NFLOG_PAYLOAD) {
            ip_read(network, packet, slice_take(reader.rest, length - 4));
            return;
        }
        reader_skip(&reader, length - 4 + -length % 4);
    }
    count_not_ip(network);
}

/* The length that the header states leaves out its padding. */
static void pflog_read(Network *network, Packet *packet, Slice data)
{
    size_t length = data.len ? (uint8_t)data.ptr[0] : 0;
    ip_read(network, packet, slice_skip(data, length + -length % 4));
}

static void radiotap_read(Network *network, Packet *packet, Slice data)
{
    Reader header = little_endian(slice_skip(data, 2));
    wifi_read(network, packet, slice_skip(data, reader_u16(&header)));
}

/* BSD's enc interface shows the packets of an SA before or after protection. */
static void enc_read(Network *network, Packet *packet, Slice data)
{
    packet->carriage.protection = PROTECTION_UNKNOWN;
    ip_read(network, packet, slice_skip(data, 12));
}

static void rare_link_read(Network *network, Packet *packet, uint32_t link_type, Slice data)
{
    if (link_type == LINK_PPP || link_type == LINK_PPP_HDLC || link_type == LINK_PPPOE)
        ppp_read(network, packet, slice_skip(data, link_type == LINK_PPPOE ? 6 : 0));
    else if (link_type == LINK_CISCO_HDLC)
        typed_header_read(network, packet, data, 2, 4);
    else if (link_type == LINK_MPLS)
        mpls_read(network, packet, data);
    else if (link_type == LINK_WIFI)
        wifi_read(network, packet, data);
    else if (link_type == LINK_RADIOTAP)
        radiotap_read(network, packet, data);
    else if (link_type == LINK_PPI)
        ppi_read(network, packet, data);
    else if (link_type == LINK_PFLOG)
        pflog_read(network, packet, data);
    else if (link_type == LINK_ENC)
        enc_read(network, packet, data);
    else
        notices_add(network->notices, "link-type-unsupported", &packet->place,
                    "frames of link type %u were skipped; if Wireshark shows SIP in them, export "
                    "it with: tshark -r FILE -U 'OSI layer 7' -w out.pcapng",
                    link_type);
}

void link_read(Network *network, Packet *packet, uint32_t link_type, Slice data)
{
    switch (link_type) {
    case LINK_ETHERNET:
        ethernet_read(network, packet, data);
        break;
    case LINK_LINUX_COOKED:
        typed_header_read(network, packet, data, 14, 16);
        break;
    case LINK_LINUX_COOKED2:
        typed_header_read(network, packet, data, 0, 20);
        break;
    case LINK_RAW:
    case LINK_RAW_OLD:
    case LINK_RAW_OPENBSD:
    case LINK_IPV4:
    case LINK_IPV6:
        ip_read(network, packet, data);
        break;
    case LINK_NULL: /* each BSD has its own numbers for the address family, so IP's version tells */
    case LINK_LOOP:
        ip_read(network, packet, slice_skip(data, 4));
        break;
    case LINK_PKTAP:
    case LINK_PKTAP_APPLE:
        pktap_read(network, packet, data);
        break;
    case LINK_NFLOG:
        nflog_read(network, packet, data);
        break;
    case LINK_EXPORTED_PDU:
        exported_pdu_read(network, packet, data);
        break;
    default:
        rare_link_read(network, packet, link_type, data);
    }
}
