/* Finds messages in the ordered bytes of a connection: SIP, Diameter and HEP, directly or inside
 * TLS and WebSocket. */
#pragma once

#include "dissect/net/packet.h"

typedef struct Partial Partial;
typedef struct Secured Secured;

/* One direction. */
typedef struct {
    Partial *partial; /* the start of a message; NULL between messages */
    uint8_t kind;
    bool carries_sip;
    bool adrift;  /* it lost its place, and that has been reported */
    bool foreign; /* bytes were dropped before anything was recognised */
} Stream;

/* Both directions. Zeroed, nothing is known of them. */
typedef struct {
    Stream sides[2];
    Secured *secured; /* TLS, and the streams inside it */
} Conversation;

/* Whether a message that we read starts here. */
bool stream_recognises(Slice bytes);
/* Likewise, or they are too few to tell. */
bool stream_may_start(Slice bytes);
/* Whether lost bytes may have been SIP. `following` are those behind them, if any. */
bool stream_may_be_sip(const Conversation *conversation, const Carriage *carriage, Slice following);
bool stream_is_identified(const Conversation *conversation);
/* Whether it is TLS in which no SIP has been seen. */
bool stream_is_opaque(const Conversation *conversation);

void stream_feed(Network *network, Conversation *conversation, unsigned side, const Packet *packet,
                 Slice bytes);
/* The next bytes will not follow on from the last. What there is of a SIP message is delivered as
 * cut, and then the result is true. */
bool stream_break(Network *network, Conversation *conversation, unsigned side);
/* Nothing more will come, so an unfinished SIP message is also a gap. */
void stream_end(Network *network, Conversation *conversation, unsigned side);
/* Leaves it zeroed. */
void stream_free(Network *network, Conversation *conversation);

static inline bool stream_is_between_messages(const Conversation *conversation, unsigned side)
{
    return !conversation->sides[side].partial;
}
