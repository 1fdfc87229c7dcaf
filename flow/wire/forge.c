#include "flow/wire/forge.h"

#include "base/ip_header.h"

#include <netinet/in.h>

static void checksum_with_addresses(Buffer *packet, size_t start, size_t offset, const Ends *ends,
                                    uint8_t protocol)
{
    Slice bytes = slice_skip(buffer_slice(packet), start);
    char *place = packet->data + start + offset;
    checksum_store(place, checksum_sum(address_bytes(&ends->source.address)) +
                              checksum_sum(address_bytes(&ends->destination.address)) + protocol +
                              bytes.len + checksum_sum(bytes));
    /* UDP reads zero as "no checksum", and has all ones stand for it. */
    if (protocol == IPPROTO_UDP && !place[0] && !place[1])
        memset(place, 0xff, 2);
}

void forge_ip(Buffer *packet, const Ends *ends, uint8_t protocol, uint16_t id, Slice payload)
{
    ip_header_append(packet, &(IpHeader){ends->source.address, ends->destination.address, protocol,
                                         payload.len, .id = id});
    buffer_append(packet, payload);
}

static void append_ports(Buffer *packet, const Ends *ends)
{
    buffer_append_number(packet, ends->source.port, 2);
    buffer_append_number(packet, ends->destination.port, 2);
}

void forge_udp(Buffer *packet, const Ends *ends, Slice payload)
{
    size_t start = packet->len;
    append_ports(packet, ends);
    buffer_append_number(packet, (8 + payload.len) << 16, 4);
    buffer_append(packet, payload);
    checksum_with_addresses(packet, start, 6, ends, IPPROTO_UDP);
}

void forge_tcp(Buffer *packet, const Ends *ends, ForgeSegment segment, Slice payload)
{
    size_t start = packet->len;
    append_ports(packet, ends);
    buffer_append_number(packet, segment.sequence, 4);
    buffer_append_number(packet, segment.acknowledgement, 4);
    buffer_append_number(packet, 0x5000U | segment.flags, 2);
    buffer_append_number(packet, 0xffff, 2); /* window */
    buffer_append_number(packet, 0, 4);      /* checksum, urgent pointer */
    buffer_append(packet, payload);
    checksum_with_addresses(packet, start, 16, ends, IPPROTO_TCP);
}

uint8_t forge_unreachable(Buffer *packet, const Ends *ends, Unreachable what, Slice quoted)
{
    /* Type, code, checksum, and for ICMPv6's "parameter problem" the offset of Next Header. */
    static const uint64_t headers[2][3] = {
        {0x0103ULL << 48, 0x0401ULL << 48 | 6, 0x0104ULL << 48},
        {0x0301ULL << 48, 0x0302ULL << 48, 0x0303ULL << 48},
    };
    size_t start = packet->len;
    bool ipv4 = address_is_ipv4(&ends->source.address);
    buffer_append_number(packet, headers[ipv4][what], 8);
    buffer_append(packet, slice_take(quoted, 548));
    if (!ipv4) {
        checksum_with_addresses(packet, start, 2, ends, IPPROTO_ICMPV6);
        return IPPROTO_ICMPV6;
    }
    checksum_renew(packet->data + start, packet->len - start, 2);
    return IPPROTO_ICMP;
}
