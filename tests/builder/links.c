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
