/* IP addresses, compared by value. */
#pragma once

#include "base/slice.h"

/* IPv4 is held in its IPv6-mapped form. All zeros stands for an unknown address. */
typedef struct {
    uint8_t bytes[16];
} Address;

/* Has no padding, so it can be a table's key. */
typedef struct {
    Address address;
    uint16_t port; /* 0 when unknown */
} Endpoint;

typedef struct {
    char text[56];
} AddressText;

/* From 4 or 16 bytes in network order; any other length gives the unknown address. */
static inline Address address_from_bytes(Slice bytes)
{
    Address address = {{0}};
    if (bytes.len == 4) {
        /* Made in one register, since reading back what was written in pieces stalls. */
        typedef uint32_t Words __attribute__((vector_size(16)));
        uint32_t mapped = 0;
        uint32_t ipv4 = 0;
        memcpy(&mapped, "\0\0\xff\xff", 4);
        memcpy(&ipv4, bytes.ptr, 4);
        Words words = {0, 0, mapped, ipv4};
        memcpy(address.bytes, &words, 16);
    } else if (bytes.len == 16) {
        memcpy(address.bytes, bytes.ptr, 16);
    }
    return address;
}

static inline bool address_equal(const Address *a, const Address *b)
{
    return memcmp(a, b, sizeof *a) == 0;
}

static inline bool address_is_known(const Address *address)
{
    return !address_equal(address, &(Address){{0}});
}

static inline bool address_is_ipv4(const Address *address)
{
    return memcmp(address->bytes, "\0\0\0\0\0\0\0\0\0\0\xff\xff", 12) == 0;
}

/* The 4 or 16 bytes that a packet has for it. */
static inline Slice address_bytes(const Address *address)
{
    return slice_skip(slice_make(address, sizeof *address), address_is_ipv4(address) ? 12 : 0);
}

static inline bool endpoint_equal(const Endpoint *a, const Endpoint *b)
{
    return a->port == b->port && address_equal(&a->address, &b->address);
}

/* IPv6 may stand in brackets. */
bool address_parse(Slice text, Address *address);
AddressText address_text(const Address *address);
AddressText endpoint_text(const Endpoint *endpoint);
