/* Follows the sequence numbers of each SA, to tell lost packets, late ones, copies and replays. */
#pragma once

#include "dissect/security/esp/sa.h"

enum { REMEMBERED_PACKETS = 8192, REMEMBERED_HOLES = 256 };

typedef struct {
    uint64_t fingerprint;
    Nanos time;
} SeenPacket;

typedef struct {
    uint64_t id;
    uint64_t lacking; /* a bit for each packet from `first` on; 0 in a hole too wide for that */
    uint32_t serial, slot;
    uint32_t first, last;
} SequenceHole;

typedef enum {
    PACKET_NEW,
    PACKET_COPY,     /* from another tap */
    PACKET_REPEATED, /* the same bytes, but too late to be a copy */
    PACKET_UNSURE,   /* another packet has just taken its place in our memory */
} Novelty;

/* Zeroed, it is ready. */
typedef struct {
    SeenPacket packets[REMEMBERED_PACKETS];
    SequenceHole holes[REMEMBERED_HOLES];
    uint64_t hole_count;
    bool forgot_hole; /* one that was still open, so a late packet may look like a replay */
    SeenPacket latest;
    bool latest_waits; /* to be compared with `packets`, and to be put there */
    Novelty novelty;   /* what that showed */
} Sequences;

/* Makes this the latest packet. One that just continues its SA is seldom asked about, so its
 * look-up waits for the next packet, when it no longer misses the cache. */
void sequence_note(Sequences *sequences, const EspPacket *packet, Nanos now);
/* Of the latest packet, as is all that follows. */
Novelty sequence_novelty(Sequences *sequences);

/* Of several SAs that answer to a packet, puts first the one whose numbers it continues. */
void sequence_rank(Sequences *sequences, Sa **matches, size_t count, uint32_t sequence);

/* Whether the packet gives rise to a gap or sign. Then `event` gets its kind and content. */
bool sequence_follow(Sequences *sequences, Sa *sa, uint32_t sequence, Event *event);

/* The number of a packet with a bad ICV is not missed, and is no replay when it comes again. */
void sequence_excuse(Sa *sa, uint32_t sequence);
