#include "flow/wire/forge.h"

#include <netinet/in.h>

enum { HOP_LIMIT = 64 };

Slice forge_address_bytes(const Address *address)
{
    return address_is_ipv4(address) ? slice_make(address->bytes + 12, 4)
                                    : slice_make(address->bytes, 16);
}

static uint64_t sum_of(Slice data)
{
    const uint8_t *bytes = (const uint8_t *)data.ptr;
    uint64_t sum = data.len % 2 ? (uint64_t)bytes[data.len - 1] << 8 : 0;
    for (size_t i = 0; i + 1 < data.len; i += 2)
        sum += (uint64_t)bytes[i] << 8 | bytes[i + 1];
    return sum;
}

static void store_sum(char *place, uint64_t sum)
{
    while (sum >> 16)
        sum = (sum & 0xffff) + (sum >> 16);
    /* UDP reads zero as "no checksum", and all ones is the same number to everyone else. */
    uint16_t checksum = sum == 0xffff ? 0xffff : (uint16_t)~sum;
    place[0] = (char)(checksum >> 8);
    place[1] = (char)checksum;
}

void forge_checksum(char *bytes, size_t len, size_t offset)
{
    bytes[offset] = bytes[offset + 1] = 0;
    store_sum(bytes + offset, sum_of(slice_make(bytes, len)));
}

static void checksum_with_addresses(Buffer *packet, size_t start, size_t offset, const Ends *ends,
                                    uint8_t protocol)
{
    Slice bytes = slice_skip(buffer_slice(packet), start);
    store_sum(packet->data + start + offset,
              sum_of(forge_address_bytes(&ends->source.address)) +
                  sum_of(forge_address_bytes(&ends->destination.address)) + protocol + bytes.len +
                  sum_of(bytes));
}

void forge_ip(Buffer *packet, const Ends *ends, uint8_t protocol, uint16_t id, Slice payload)
{
    size_t start = packet->len;
    bool ipv4 = address_is_ipv4(&ends->source.address);
    if (ipv4) {
        buffer_append_number(packet, 0x4500, 2);
        buffer_append_number(packet, 20 + payload.len, 2);
        buffer_append_number(packet, (uint64_t)id << 16, 4);
        buffer_append_number(packet, (uint64_t)HOP_LIMIT << 24 | (uint64_t)protocol << 16, 4);
    } else {
        buffer_append_number(packet, 0x60000000, 4);
        buffer_append_number(packet, payload.len, 2);
        buffer_append_number(packet, (uint64_t)protocol << 8 | HOP_LIMIT, 2);
    }
    buffer_append(packet, forge_address_bytes(&ends->source.address));
    buffer_append(packet, forge_address_bytes(&ends->destination.address));
    if (ipv4)
        forge_checksum(packet->data + start, 20, 10);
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
    forge_checksum(packet->data + start, packet->len - start, 2);
    return IPPROTO_ICMP;
}
