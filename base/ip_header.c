#include "base/ip_header.h"

enum { IPV4_HEADER_SIZE = 20, IPV4_CHECKSUM_AT = 10, HOP_LIMIT = 64, DONT_FRAGMENT = 0x4000 };

uint64_t checksum_sum(Slice bytes)
{
    const uint8_t *at = (const uint8_t *)bytes.ptr;
    uint64_t sum = bytes.len % 2 ? (uint64_t)at[bytes.len - 1] << 8 : 0;
    for (size_t i = 0; i + 1 < bytes.len; i += 2)
        sum += (uint64_t)at[i] << 8 | at[i + 1];
    return sum;
}

void checksum_store(char *place, uint64_t sum)
{
    while (sum >> 16)
        sum = (sum & 0xffff) + (sum >> 16);
    uint16_t checksum = (uint16_t)~sum;
    place[0] = (char)(checksum >> 8);
    place[1] = (char)checksum;
}

void checksum_renew(char *bytes, size_t len, size_t offset)
{
    bytes[offset] = bytes[offset + 1] = 0;
    checksum_store(bytes + offset, checksum_sum(slice_make(bytes, len)));
}

static void append_ipv4(Buffer *packet, const IpHeader *header)
{
    size_t start = packet->len;
    buffer_append_number(packet, 0x4500, 2);
    buffer_append_number(packet, IPV4_HEADER_SIZE + header->payload_size, 2);
    buffer_append_number(packet, header->id, 2);
    buffer_append_number(packet, header->dont_fragment ? DONT_FRAGMENT : 0, 2);
    buffer_append_number(packet, HOP_LIMIT, 1);
    buffer_append_number(packet, header->protocol, 1);
    buffer_append_number(packet, 0, 2);
    buffer_append(packet, address_bytes(&header->source));
    buffer_append(packet, address_bytes(&header->destination));
    checksum_renew(packet->data + start, IPV4_HEADER_SIZE, IPV4_CHECKSUM_AT);
}

static void append_ipv6(Buffer *packet, const IpHeader *header)
{
    buffer_append_number(packet, 0x60000000, 4);
    buffer_append_number(packet, header->payload_size, 2);
    buffer_append_number(packet, header->protocol, 1);
    buffer_append_number(packet, HOP_LIMIT, 1);
    buffer_append(packet, slice_make(&header->source, sizeof header->source));
    buffer_append(packet, slice_make(&header->destination, sizeof header->destination));
}

void ip_header_append(Buffer *packet, const IpHeader *header)
{
    if (address_is_ipv4(&header->source) && address_is_ipv4(&header->destination))
        append_ipv4(packet, header);
    else
        append_ipv6(packet, header);
}
