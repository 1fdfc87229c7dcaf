/* Puts the segments of one direction in order, reads each once, and decides when a hole is lost. */
#pragma once

#include "dissect/net/connections.h"

typedef struct {
    uint32_t number;
    uint32_t span; /* how far it advances the numbering, with what was not captured */
    Slice bytes;
    bool is_cut;
} Segment;

/* Numbers wrap, so only their distance tells which comes first. */
static inline int32_t sequence_distance(uint32_t from, uint32_t to)
{
    return (int32_t)(to - from);
}

/* A handshake has shown where the numbering starts. */
void sequence_anchor(Network *network, Connection *connection, unsigned side, const Packet *packet,
                     uint32_t start);
/* Whether `number` is too far off to belong to this connection. */
bool sequence_is_alien(const Sequence *sequence, uint32_t number);

void sequence_receive(Network *network, Connection *connection, unsigned side, const Packet *packet,
                      Segment segment);
/* `packet`, of either side, shows that all before `number` has been sent and will not come again.
 */
void sequence_acknowledge(Network *network, Connection *connection, unsigned side,
                          const Packet *packet, uint32_t number);
/* Stops waiting, and reads what came after the holes. */
void sequence_skip_holes(Network *network, Connection *connection, unsigned side);
/* Leaves it zeroed. */
void sequence_free(Network *network, Sequence *sequence);
