/* Writes IP headers, and the Internet checksum (RFC 1071). */
#pragma once

#include "base/address.h"
#include "base/buffer.h"

typedef struct {
    Address source, destination; /* IPv4 if both are */
    uint8_t protocol;
    size_t payload_size;
    uint16_t id; /* IPv4 only; likewise the next */
    bool dont_fragment;
} IpHeader;

void ip_header_append(Buffer *packet, const IpHeader *header);

/* Of the 16-bit words. The sums of a packet's parts may be added up. */
uint64_t checksum_sum(Slice bytes);
/* Stores the two bytes that make such a sum right. */
void checksum_store(char *place, uint64_t sum);
/* Mends the checksum that lies at `offset` in the bytes that it covers. */
void checksum_renew(char *bytes, size_t len, size_t offset);
