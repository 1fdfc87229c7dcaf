/* What is known of a packet while its layers are taken off. */
#pragma once

#include "dissect/event.h"

/* The state that all layers share (network.h). */
typedef struct Network Network;

/* Each layer updates it in place, so that afterwards it describes the innermost one. */
typedef struct {
    Place place;
    uint64_t order; /* counts the frames of all captures; events are delivered in this order */
    Carriage carriage;
    size_t missing;        /* bytes that should follow the data at hand but were not captured */
    bool fragment_lost;    /* that is why they are missing; otherwise it is the snap length */
    bool missing_is_guess; /* no header at hand states the length */
    uint8_t depth;         /* layers entered so far */
} Packet;

enum { PORT_SIP = 5060, PORT_SIP_TLS = 5061, PORT_ESP_IN_UDP = 4500 };

/* Whether something unreadable that travelled this way was probably SIP. */
static inline bool carriage_suggests_sip(const Carriage *carriage)
{
    return carriage_has_port(carriage, PORT_SIP) || carriage->protection == PROTECTION_ESP;
}

static inline GapKind packet_loss_kind(const Packet *packet)
{
    return packet->fragment_lost ? GAP_LOST_FRAGMENT : GAP_CUT_PACKET;
}

/* Time may run backwards in a capture, so ages are distances. */
static inline Nanos nanos_apart(Nanos a, Nanos b)
{
    return a > b ? a - b : b - a;
}
