/* What the layers of the builder share. */
#pragma once

#include "flow/wire/forge.h"
#include "tests/builder/builder.h"

/* One layer while it is being applied. */
typedef struct {
    Build *build;
    const char *argument; /* what follows the name's colon, or "" */
    bool ipv6;            /* outside */
    const Frame *frame;   /* the one being wrapped */
    Buffer packet;        /* the one being written */
    Frames output;
    uint32_t link_type; /* of the output */
    size_t size;        /* drawn once, for layers that cut packets up */
} Wrapping;

/* Moves `packet` to the output, with the time of `frame`. */
void wrapping_emit(Wrapping *wrapping);
void wrapping_pass(Wrapping *wrapping);
/* Puts `packet` into IP, or UDP and IP, between the ends of a tunnel, and emits it. */
void wrapping_emit_in_ip(Wrapping *wrapping, uint8_t protocol);
void wrapping_emit_in_udp(Wrapping *wrapping, uint16_t port);
Ends wrapping_tunnel_ends(const Wrapping *wrapping, uint16_t port);

void build_append_little_endian(Buffer *buffer, uint64_t value, size_t size);

static inline void put(Wrapping *wrapping, uint64_t value, size_t size)
{
    buffer_append_number(&wrapping->packet, value, size);
}

static inline bool frame_is_ipv4(const Frame *frame)
{
    return (uint8_t)frame->data.ptr[0] >> 4 == 4;
}

static inline uint16_t frame_ethertype(const Frame *frame)
{
    return frame_is_ipv4(frame) ? 0x0800 : 0x86dd;
}

/* Each is called once for every frame, or for every message. */
typedef void Wrap(Wrapping *wrapping);

/* links.c */
Wrap wrap_ethernet, wrap_vlan, wrap_qinq, wrap_mpls, wrap_pppoe;
Wrap wrap_pseudowire, wrap_snap, wrap_ppp, wrap_cisco_hdlc, wrap_pflog, wrap_enc, wrap_ppi;
Wrap wrap_wifi, wrap_radiotap;
Wrap wrap_cooked, wrap_cooked2, wrap_loopback, wrap_pktap, wrap_nflog;
/* tunnels.c */
Wrap wrap_gtp, wrap_gtp_extended, wrap_gre, wrap_ip_in_ip, wrap_esp, wrap_esp_in_udp;
Wrap wrap_gre_ethernet, wrap_erspan2, wrap_erspan3, wrap_vxlan, wrap_geneve;
Wrap wrap_erspan1, wrap_vxlan_gpe, wrap_etherip, wrap_l2tp, wrap_tzsp, wrap_ah;
/* damage.c */
Wrap wrap_fragment, wrap_split, wrap_ipv6_options, wrap_offload, wrap_bad_checksum;
Wrap wrap_duplicate, wrap_reorder;
/* messages.c: these take the flow's messages, and are called once */
Wrap wrap_hep, wrap_modem_log, wrap_exported_pdu, wrap_sctp, wrap_websocket;
