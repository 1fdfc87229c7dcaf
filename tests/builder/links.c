/* Link layers around an IP packet. */
#include "dissect/link_type.h"
#include "tests/builder/layers.h"

static void finish(Wrapping *wrapping)
{
    buffer_append(&wrapping->packet, wrapping->frame->data);
    wrapping_emit(wrapping);
}

static void put_little_endian(Wrapping *wrapping, uint64_t value, size_t size)
{
    build_append_little_endian(&wrapping->packet, value, size);
}

static void put_ethernet(Wrapping *wrapping, uint16_t type)
{
    put(wrapping, 0x020000000002, 6);
    put(wrapping, 0x020000000001, 6);
    put(wrapping, type, 2);
}

void wrap_ethernet(Wrapping *wrapping)
{
    put_ethernet(wrapping, frame_ethertype(wrapping->frame));
    finish(wrapping);
}

void wrap_vlan(Wrapping *wrapping)
{
    put_ethernet(wrapping, 0x8100);
    put(wrapping, 100U << 16 | frame_ethertype(wrapping->frame), 4);
    finish(wrapping);
}

void wrap_qinq(Wrapping *wrapping)
{
    put_ethernet(wrapping, 0x88a8);
    put(wrapping, 200U << 16 | 0x8100, 4);
    put(wrapping, 100U << 16 | frame_ethertype(wrapping->frame), 4);
    finish(wrapping);
}

void wrap_mpls(Wrapping *wrapping)
{
    put_ethernet(wrapping, 0x8847);
    put(wrapping, 1000U << 12 | 64, 4);
    put(wrapping, 2000U << 12 | 0x100 | 64, 4); /* the bottom of the stack */
    finish(wrapping);
}

void wrap_pppoe(Wrapping *wrapping)
{
    put_ethernet(wrapping, 0x8864);
    put(wrapping, 0x11000007, 4);
    put(wrapping, wrapping->frame->original_length + 2, 2);
    put(wrapping, frame_is_ipv4(wrapping->frame) ? 0x21 : 0x57, 2);
    finish(wrapping);
}

void wrap_cooked(Wrapping *wrapping)
{
    put(wrapping, 0x000000010006, 6); /* to us, Ethernet, the address's length */
    put(wrapping, 0x0200000000010000, 8);
    put(wrapping, frame_ethertype(wrapping->frame), 2);
    finish(wrapping);
}

void wrap_cooked2(Wrapping *wrapping)
{
    put(wrapping, (uint64_t)frame_ethertype(wrapping->frame) << 48 | 2, 8); /* interface 2 */
    put(wrapping, 0x00010006, 4);
    put(wrapping, 0x0200000000010000, 8);
    finish(wrapping);
}

/* Darwin's numbers. */
static uint32_t address_family(const Wrapping *wrapping)
{
    return frame_is_ipv4(wrapping->frame) ? 2 : 30;
}

void wrap_loopback(Wrapping *wrapping)
{
    put_little_endian(wrapping, address_family(wrapping), 4);
    finish(wrapping);
}

void wrap_pktap(Wrapping *wrapping)
{
    enum { HEADER_SIZE = 108, FAMILY_OFFSET = 40 };
    put_little_endian(wrapping, HEADER_SIZE, 4);
    put_little_endian(wrapping, 1, 4); /* a packet follows */
    put_little_endian(wrapping, LINK_RAW_OLD, 4);
    buffer_append_text(&wrapping->packet, "pdp_ip1");
    while (wrapping->packet.len < HEADER_SIZE)
        put(wrapping, wrapping->packet.len == FAMILY_OFFSET ? address_family(wrapping) : 0, 1);
    finish(wrapping);
}

void wrap_nflog(Wrapping *wrapping)
{
    enum { ATTRIBUTE_PREFIX = 10, ATTRIBUTE_PAYLOAD = 9 };
    Slice data = wrapping->frame->data;
    put(wrapping, frame_is_ipv4(wrapping->frame) ? 0x02000001 : 0x0a000001, 4);
    put_little_endian(wrapping, ATTRIBUTE_PREFIX << 16 | 5, 8);
    put_little_endian(wrapping, ATTRIBUTE_PAYLOAD << 16 | (data.len + 4), 4);
    buffer_append(&wrapping->packet, data);
    put(wrapping, 0, -data.len % 4);
    wrapping_emit(wrapping);
}

/* An Ethernet frame behind one label and a control word. */
void wrap_pseudowire(Wrapping *wrapping)
{
    put_ethernet(wrapping, 0x8847);
    put(wrapping, 3000U << 12 | 0x100 | 64, 4);
    put(wrapping, 0, 4);
    finish(wrapping);
}

static void put_snap(Wrapping *wrapping)
{
    put(wrapping, 0xaaaa03000000, 6);
    put(wrapping, frame_ethertype(wrapping->frame), 2);
}

/* A packet too long for the length field goes under its EtherType. */
void wrap_snap(Wrapping *wrapping)
{
    uint32_t length = wrapping->frame->original_length + 8;
    put_ethernet(wrapping, length <= 1500 ? (uint16_t)length : frame_ethertype(wrapping->frame));
    if (length <= 1500)
        put_snap(wrapping);
    finish(wrapping);
}

void wrap_ppp(Wrapping *wrapping)
{
    put(wrapping, frame_is_ipv4(wrapping->frame) ? 0xff030021 : 0xff030057, 4);
    finish(wrapping);
}

void wrap_cisco_hdlc(Wrapping *wrapping)
{
    put(wrapping, 0x0f000000U | frame_ethertype(wrapping->frame), 4);
    finish(wrapping);
}

/* OpenBSD's numbers. */
static uint32_t openbsd_family(const Wrapping *wrapping)
{
    return frame_is_ipv4(wrapping->frame) ? 2 : 24;
}

/* The length that the header states leaves out its padding. */
void wrap_pflog(Wrapping *wrapping)
{
    enum { STATED_SIZE = 61, HEADER_SIZE = 64 };
    put(wrapping, STATED_SIZE << 24 | openbsd_family(wrapping) << 16, 4); /* passed, by a match */
    buffer_append_text(&wrapping->packet, "em0");
    while (wrapping->packet.len < HEADER_SIZE)
        put(wrapping, 0, 1);
    finish(wrapping);
}

void wrap_enc(Wrapping *wrapping)
{
    put_little_endian(wrapping, openbsd_family(wrapping), 4);
    put(wrapping, 0x1234, 4);              /* the SPI */
    put_little_endian(wrapping, 0xc00, 4); /* confidential and authentic */
    finish(wrapping);
}

/* QoS data on its way to the access point. */
void wrap_wifi(Wrapping *wrapping)
{
    put(wrapping, 0x88010000, 4);
    for (uint64_t address = 1; address <= 3; address++)
        put(wrapping, 0x020000000000 | address, 6);
    put_little_endian(wrapping, (wrapping->output.count & 0xfff) << 4, 2);
    put(wrapping, 0, 2);
    put_snap(wrapping);
    finish(wrapping);
}

/* With the flags and the rate. */
void wrap_radiotap(Wrapping *wrapping)
{
    put_little_endian(wrapping, 6ULL << 32 | 10 << 16, 8);
    put(wrapping, 108, 2);
    finish(wrapping);
}

/* With one field, which names the interface. */
void wrap_ppi(Wrapping *wrapping)
{
    put_little_endian(wrapping, (uint64_t)wrapping->frame->link_type << 32 | 16 << 16, 8);
    put_little_endian(wrapping, 4 << 16 | 8, 8);
    finish(wrapping);
}
