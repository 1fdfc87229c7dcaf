/* Appends IP, UDP, TCP and ICMP packets to a buffer, with right checksums. */
#pragma once

#include "base/address.h"
#include "base/buffer.h"

enum { FORGE_SYN = 2, FORGE_RST = 4, FORGE_PUSH = 8, FORGE_ACK = 16 };

typedef struct {
    Endpoint source, destination;
} Ends;

typedef struct {
    uint32_t sequence, acknowledgement;
    uint8_t flags;
} ForgeSegment;

typedef enum { UNREACHABLE_HOST, UNREACHABLE_PROTOCOL, UNREACHABLE_PORT } Unreachable;

static inline Ends ends_reversed(Ends ends)
{
    return (Ends){ends.destination, ends.source};
}

void forge_ip(Buffer *packet, const Ends *ends, uint8_t protocol, uint16_t id, Slice payload);
void forge_udp(Buffer *packet, const Ends *ends, Slice payload);
void forge_tcp(Buffer *packet, const Ends *ends, ForgeSegment segment, Slice payload);
/* Returns the IP protocol: ICMP or ICMPv6. */
uint8_t forge_unreachable(Buffer *packet, const Ends *ends, Unreachable what, Slice quoted);
