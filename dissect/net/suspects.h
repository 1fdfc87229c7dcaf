/* Messages that seem to have travelled in clear, but may be the kernel's or a probe's copy of a
 * protected one. They are held for a moment, so that the better sighting can correct them. */
#pragma once

#include "base/table.h"
#include "dissect/net/packet.h"

/* Zeroed, there are none. */
typedef struct {
    Table by_addresses;
} Suspects;

/* Posts the event of a message whose fingerprint is `print`. */
void suspects_post(Network *network, const Packet *packet, Event *event, uint64_t print);

/* A copy of that message was seen in `packet`. */
void suspects_see_copy(Network *network, const Packet *packet, uint64_t print);
/* Bytes of a stream that were already read were seen again in `packet`. */
void suspects_see_repeat(Network *network, const Packet *packet);
/* ESP stayed closed, so whatever is seen in clear right beside it may be its content. */
void suspects_see_closed_esp(Network *network, const Packet *packet);

void suspects_free(Suspects *suspects);
