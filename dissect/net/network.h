/* The state that the layers share, and the ways in which they report what they find. */
#pragma once

#include "dissect/diameter/cx.h"
#include "dissect/net/connections.h"
#include "dissect/net/fragments.h"
#include "dissect/net/hosts.h"
#include "dissect/net/outbox.h"
#include "dissect/net/prints.h"
#include "dissect/net/suspects.h"
#include "dissect/net/traffic.h"
#include "dissect/security/security.h"

struct Network {
    Notices *notices;
    Security *security;
    Arena arena;       /* lasts for one frame */
    uint64_t order;    /* of the packet that security is being shown */
    uint64_t findings; /* SIP messages, copies included, and ESP signs so far */
    uint64_t gaps;
    Outbox outbox;
    Prints prints;
    Hosts hosts;
    Suspects suspects;
    Fragments fragments;
    Connections connections;
    CxReader cx;
    Traffic traffic;
    PlaintextTap tap;
};

enum { MAX_LAYERS = 48 };

void network_report_too_deep(Network *network, const Packet *packet);

/* Every layer that can lead back to itself passes through here. */
static inline bool network_enter_layer(Network *network, Packet *packet)
{
    if (packet->depth == MAX_LAYERS) {
        network_report_too_deep(network, packet);
        return false;
    }
    packet->depth++;
    return true;
}

/* One message, which lacks `packet->missing` bytes. False if it is not SIP. */
bool network_report_sip(Network *network, const Packet *packet, Slice text);
/* One whole Diameter message. */
void network_report_diameter(Network *network, const Packet *packet, Slice message);

/* Takes the keys from an MAA that waits behind a hole, since ESP will not wait for them. */
void network_preview_diameter(Network *network, const Packet *packet, Slice bytes);

/* Adds the notice that goes with a loss. Returns the gap's id. */
uint64_t network_report_gap(Network *network, const Packet *packet, GapKind kind, Nanos since);
void network_report_gap_filled(Network *network, const Packet *packet, GapKind kind, uint64_t id);
/* A gap, and a notice that says `what` was skipped. `bytes` tell it from its copies. */
void network_report_unreadable(Network *network, const Packet *packet, const char *code,
                               const char *what, Slice bytes);

void network_report_sign(Network *network, const Packet *packet, Sign sign);
/* Likewise, unless a sign with the same `identity` was given a moment ago. */
void network_report_sign_once(Network *network, const Packet *packet, Sign sign, Slice identity);

/* Whether either end has sent SIP. */
bool network_knows_either(const Network *network, const Carriage *carriage);
