/* Tunnels and mirrors over UDP and GRE. */
#include "dissect/net/layers.h"

enum {
    PORT_L2TP = 1701,
    PORT_GTP_USER = 2152,
    PORT_GRE_IN_UDP = 4754,
    PORT_VXLAN = 4789,
    PORT_VXLAN_GPE = 4790,
    PORT_GENEVE = 6081,
    PORT_MPLS_IN_UDP = 6635,
    PORT_VXLAN_LINUX = 8472,
    PORT_TZSP = 37008,
    PORT_MODEM_LOG = 47290,
};

enum { GTP_HEADER_SIZE = 8, VXLAN_HEADER_SIZE = 8 };

static void erspan3_read(Network *network, Packet *packet, Slice data)
{
    enum { FRAME_TYPE = 0x7c00, FRAME_TYPE_IP = 0x0800, HAS_SUBHEADER = 1 };
    Reader reader = reader_of(slice_skip(data, 10));
    uint16_t flags = reader_u16(&reader);
    reader_skip(&reader, flags & HAS_SUBHEADER ? 8 : 0);
    if ((flags & FRAME_TYPE) == FRAME_TYPE_IP)
        ip_read(network, packet, reader.rest);
    else
        ethernet_read(network, packet, reader.rest);
}

void gre_read(Network *network, Packet *packet, Slice data)
{
    enum { CHECKSUM = 0xc000, KEY = 0x2000, SEQUENCE = 0x1000, ACKNOWLEDGEMENT = 0x0080 };
    enum { TYPE_ERSPAN = 0x88be, TYPE_ERSPAN3 = 0x22eb, ERSPAN2_HEADER_SIZE = 8 };
    Reader reader = reader_of(data);
    uint16_t flags = reader_u16(&reader);
    uint16_t type = reader_u16(&reader);
    static const uint16_t fields[] = {CHECKSUM, KEY, SEQUENCE, ACKNOWLEDGEMENT};
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        reader_skip(&reader, flags & fields[i] ? 4 : 0);
    tunnel_enter(packet);
    if (type == TYPE_ERSPAN) /* type I has no sequence number and no header of its own */
        ethernet_read(network, packet,
                      slice_skip(reader.rest, flags & SEQUENCE ? ERSPAN2_HEADER_SIZE : 0));
    else if (type == TYPE_ERSPAN3)
        erspan3_read(network, packet, reader.rest);
    else
        ethertype_read(network, packet, type, reader.rest);
}

/* On another port than its own, the length field must confirm it. */
static bool is_gtp_data(const Packet *packet, Slice data)
{
    enum { VERSION_1 = 0x30, TYPE_G_PDU = 0xff };
    Reader reader = reader_of(data);
    if ((reader_u8(&reader) & 0xf0) != VERSION_1 || reader_u8(&reader) != TYPE_G_PDU)
        return false;
    return (size_t)reader_u16(&reader) + GTP_HEADER_SIZE == data.len + packet->missing ||
           carriage_has_port(&packet->carriage, PORT_GTP_USER);
}

static void gtp_read(Network *network, Packet *packet, Slice data)
{
    enum { HAS_EXTENSION = 4, HAS_OPTIONAL_FIELDS = 7 };
    Reader reader = reader_of(data);
    uint8_t flags = reader_u8(&reader);
    reader_skip(&reader, GTP_HEADER_SIZE - 1);
    if (flags & HAS_OPTIONAL_FIELDS) {
        reader_skip(&reader, 3);
        while (reader_u8(&reader) != 0 && flags & HAS_EXTENSION) {
            size_t size = (size_t)reader_u8(&reader) * 4;
            reader_skip(&reader, size ? size - 2 : SIZE_MAX);
        }
    }
    int version = reader.rest.len ? (uint8_t)reader.rest.ptr[0] >> 4 : 0;
    if (version == 4 || version == 6)
        ip_read(network, packet, reader.rest);
    else
        ethernet_read(network, packet, reader.rest);
}

static void vxlan_read(Network *network, Packet *packet, Slice data)
{
    enum { HAS_NEXT_PROTOCOL = 0x04000000, NEXT_IPV4 = 1, NEXT_IPV6 = 2 };
    Reader reader = reader_of(data);
    uint32_t flags = reader_u32(&reader);
    uint32_t next = flags & HAS_NEXT_PROTOCOL ? flags & 0xff : 0;
    if (next == NEXT_IPV4 || next == NEXT_IPV6)
        ip_read(network, packet, slice_skip(data, VXLAN_HEADER_SIZE));
    else
        ethernet_read(network, packet, slice_skip(data, VXLAN_HEADER_SIZE));
}

static void geneve_read(Network *network, Packet *packet, Slice data)
{
    Reader reader = reader_of(data);
    size_t options_size = (size_t)(reader_u8(&reader) & 0x3f) * 4;
    reader_skip(&reader, 1);
    uint16_t type = reader_u16(&reader);
    ethertype_read(network, packet, type, slice_skip(reader.rest, 4 + options_size));
}

static void mpls_in_udp_read(Network *network, Packet *packet, Slice data)
{
    ethertype_read(network, packet, ETHERTYPE_MPLS, data);
}

static void l2tp_read(Network *network, Packet *packet, Slice data)
{
    enum { CONTROL = 0x8000, LENGTH = 0x4000, SEQUENCE = 0x0800, OFFSET = 0x0200, VERSION = 15 };
    Reader reader = reader_of(data);
    uint16_t flags = reader_u16(&reader);
    reader_skip(&reader, flags & LENGTH ? 6 : 4);
    reader_skip(&reader, flags & SEQUENCE ? 4 : 0);
    if (flags & OFFSET)
        reader_skip(&reader, reader_u16(&reader));
    if ((flags & (CONTROL | VERSION)) == 2)
        ppp_read(network, packet, reader.rest);
    else
        network->traffic.packets[TRAFFIC_OTHER_UDP]++;
}

/* What MikroTik's sniffer streams: tagged fields, then an Ethernet frame. */
static void tzsp_read(Network *network, Packet *packet, Slice data)
{
    enum { TAG_PADDING = 0, TAG_END = 1 };
    Reader reader = reader_of(slice_skip(data, 4));
    for (uint8_t tag; (tag = reader_u8(&reader)) != TAG_END && !reader.overrun;)
        if (tag != TAG_PADDING)
            reader_skip(&reader, reader_u8(&reader));
    ethernet_read(network, packet, reader.rest);
}

typedef void LayerReader(Network *network, Packet *packet, Slice data);

/* The two ports in the dynamic range are also drawn by RTP, so their content must fit. */
static LayerReader *tunnel_on_port(uint16_t port, Slice data)
{
    int version = (uint8_t)data.ptr[0] >> 4;
    switch (port) {
    case PORT_VXLAN:
    case PORT_VXLAN_GPE:
    case PORT_VXLAN_LINUX:
        return data.ptr[0] & 0x08 ? vxlan_read : NULL;
    case PORT_GENEVE:
        return version < 4 ? geneve_read : NULL;
    case PORT_GRE_IN_UDP:
        return gre_read;
    case PORT_MPLS_IN_UDP:
        return mpls_in_udp_read;
    case PORT_L2TP:
        return l2tp_read;
    case PORT_TZSP:
        return data.ptr[0] == 1 ? tzsp_read : NULL;
    case PORT_MODEM_LOG:
        return version == 4 || version == 6 ? modem_log_read : NULL;
    default:
        return NULL;
    }
}

static LayerReader *tunnel_by_content(const Packet *packet, Slice data)
{
    if (is_gtp_data(packet, data))
        return gtp_read;
    if (slice_starts_with(data, HEP_MAGIC))
        return hep_read;
    if (slice_starts_with(data, SLICE("\x08\0\0\0")) && data.ptr[VXLAN_HEADER_SIZE - 1] == 0)
        return vxlan_read;
    return NULL;
}

bool tunnel_read_udp(Network *network, Packet *packet, Slice data)
{
    if (data.len < VXLAN_HEADER_SIZE)
        return false;
    LayerReader *read = tunnel_by_content(packet, data);
    if (!read)
        read = tunnel_on_port(packet->carriage.destination.port, data);
    if (!read)
        read = tunnel_on_port(packet->carriage.source.port, data);
    if (!read)
        return false;
    tunnel_enter(packet);
    read(network, packet, data);
    return true;
}
