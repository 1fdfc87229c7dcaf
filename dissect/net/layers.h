/* The layers of a packet. Each takes its header off `data` and calls the next. Checksums are never
 * looked at, since offloading leaves them wrong in good packets. */
#pragma once

#include "base/reader.h"
#include "dissect/net/network.h"

enum {
    PROTOCOL_ICMP = 1,
    PROTOCOL_IPV4 = 4,
    PROTOCOL_TCP = 6,
    PROTOCOL_UDP = 17,
    PROTOCOL_IPV6 = 41,
    PROTOCOL_FRAGMENT = 44,
    PROTOCOL_GRE = 47,
    PROTOCOL_ESP = 50,
    PROTOCOL_AH = 51,
    PROTOCOL_ICMPV6 = 58,
    PROTOCOL_NONE = 59,
    PROTOCOL_ETHERIP = 97,
    PROTOCOL_IPCOMP = 108,
    PROTOCOL_SCTP = 132,
    PROTOCOL_MPLS = 137,
    PROTOCOL_ETHERNET = 143,
};

enum { ETHERTYPE_IPV4 = 0x0800, ETHERTYPE_IPV6 = 0x86dd, ETHERTYPE_MPLS = 0x8847 };

/* link.c */
void link_read(Network *network, Packet *packet, uint32_t link_type, Slice data);
void ethernet_read(Network *network, Packet *packet, Slice data);
void ethertype_read(Network *network, Packet *packet, uint16_t type, Slice data);
void ppp_read(Network *network, Packet *packet, Slice data);

/* wifi.c */
void wifi_read(Network *network, Packet *packet, Slice data);

/* ip.c */
typedef struct {
    uint32_t offset;
    uint32_t id;
    bool more;
} FragmentPosition;

/* An IP packet behind its header and extension headers. */
typedef struct {
    Slice payload;
    uint8_t protocol;
    FragmentPosition fragment; /* offset 0 and no more if it is whole */
} IpPayload;

/* Sets the packet's addresses and `missing`. */
bool ip_parse(Packet *packet, Slice data, IpPayload *ip);
void ip_read(Network *network, Packet *packet, Slice data);
void ip_read_payload(Network *network, Packet *packet, uint8_t protocol, Slice data);

/* fragments.c */
void fragment_read(Network *network, Packet *packet, const IpPayload *ip);

/* esp.c */
void esp_read(Network *network, Packet *packet, Slice data);

/* icmp.c */
void icmp_read(Network *network, Packet *packet, bool is_ipv6, Slice data);

/* udp.c, tcp.c, sctp.c */
void udp_read(Network *network, Packet *packet, Slice data);
void tcp_read(Network *network, Packet *packet, Slice data);
void sctp_read(Network *network, Packet *packet, Slice data);

/* tunnel.c */
void gre_read(Network *network, Packet *packet, Slice data);
/* The payload of a UDP packet. False if it is no tunnel. */
bool tunnel_read_udp(Network *network, Packet *packet, Slice data);
/* What protects a tunnel says nothing of how the packets inside it travelled. */
static inline void tunnel_enter(Packet *packet)
{
    packet->carriage = (Carriage){.protection = PROTECTION_CLEAR};
}

/* reported.c */
#define HEP_MAGIC SLICE("HEP3")
void hep_read(Network *network, Packet *packet, Slice data);
void exported_pdu_read(Network *network, Packet *packet, Slice data);
/* A packet that a modem logged. */
void modem_log_read(Network *network, Packet *packet, Slice data);
