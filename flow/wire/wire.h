/* Carries bytes between two nodes, and keeps the packets that a tap would see. */
#pragma once

#include "flow/flow.h"
#include "flow/wire/seal.h"

typedef enum { MODE_TRANSPORT, MODE_TUNNEL, MODE_UDP_TUNNEL } EspMode;

/* The SPIs of a side's inbound SAs, and its protected ports. */
typedef struct {
    uint32_t spi_c, spi_s;
    uint16_t port_c, port_s;
} ProtectedEnd;

/* The four SAs of one challenge, or a TLS session. */
typedef struct {
    ProtectedEnd ue, pcscf;
    bool tls;
    AkaKeys keys;
    uint8_t integrity, cipher;
    EspMode mode;
    uint32_t sequences[4]; /* by ESP_SPI_PS and so on */
    bool described[4];
    bool used_since_grant; /* by the UE, which lets the P-CSCF change over too */
} Protection;

typedef struct {
    Ends ends;
    bool tcp;
    Protection *protection; /* or NULL */
    uint8_t role;           /* which of its SAs */
    uint32_t spi;           /* instead of that SA's own, unless 0 */
    bool to_ue;
} Link;

/* What happens to the packets of one sending. */
typedef struct {
    bool lost; /* the handshakes before it are still seen */
    bool hide_uplink, hide_downlink;
    bool bad_icv, replay;
    uint32_t cut; /* 0 for whole packets; likewise the next */
    uint32_t mss;
} Mishaps;

typedef struct WireConnection WireConnection;

typedef struct {
    FlowCapture *capture;
    Nanos now;
    uint64_t noise;
    uint16_t next_id;
    size_t bytes; /* sent so far */
    WireConnection *connections;
    Ends last_uplink_ends; /* these two are for ICMP to quote */
    Slice last_uplink;
} Wire;

enum { WIRE_NAT_PORT_SHIFT = 10000, WIRE_ESP_PORT = 4500, WIRE_MAX_PAYLOAD = 60000 };
enum { WIRE_MAX_BYTES = 16 << 20 };

/* The way back on the same connection, or to the same ports. */
Link wire_reversed(Link link);

/* A datagram, or stream data after whatever handshakes its connection still needs. */
void wire_send(Wire *wire, const Link *link, const Mishaps *mishaps, Slice payload);
/* An empty segment outside any connection, such as a SYN that stays unanswered. */
void wire_send_flags(Wire *wire, const Link *link, const Mishaps *mishaps, uint8_t flags);
/* Answers the UE's last packet. False if there is none. */
bool wire_send_unreachable(Wire *wire, const Mishaps *mishaps, Unreachable what);
