/* TCP connections and SCTP associations. */
#pragma once

#include "base/list.h"
#include "base/table.h"
#include "dissect/net/stream.h"

typedef struct Backlog Backlog;
typedef struct Skipped Skipped;

/* One direction's place in its numbering, which counts bytes in TCP and chunks in SCTP. */
typedef struct {
    uint32_t start;
    uint32_t next;
    uint32_t acknowledged; /* by the other side, if `is_acknowledged` */
    uint32_t tag;          /* SCTP's verification tag */
    bool is_started;       /* `start` and `next` are set */
    bool is_anchored;      /* and nothing is known to be missing before `start` */
    bool is_acknowledged;
    bool is_cut; /* the last segment read lacked its end, which explains a hole behind it */

    Nanos whole_until; /* when it was last seen to lack nothing */
    Backlog *backlog;  /* what came after a hole */
    Skipped *skipped;  /* the last hole that was given up on */
} Sequence;

typedef struct {
    Endpoint ends[2]; /* the lower first; its packets are side 0 */
    uint16_t transport;
} ConnectionKey;

typedef struct {
    ConnectionKey key;
    bool is_lasting;
    bool is_closed;
    ListLink link;
    Nanos opened;
    Nanos active;
    Sequence sequences[2];
    Conversation conversation;
} Connection;

/* Zeroed, there are none. Each list has the longest idle first. */
typedef struct {
    Table by_key;
    List brief; /* closed, or of no protocol that we read */
    List lasting;
    size_t bytes; /* of unfinished messages and backlogs */
} Connections;

/* NULL if there is none; `side` is set either way. */
Connection *connections_find(Network *network, const Carriage *carriage, unsigned *side);
Connection *connections_add(Network *network, const Packet *packet);
/* After each of its packets. */
void connections_touch(Network *network, Connection *connection, Nanos now);
/* Its ports are in use for a new connection. */
void connections_restart(Network *network, Connection *connection, Nanos now);

/* Between frames: ends those that are idle, and the longest idle while over a cap. */
void connections_tidy(Network *network, Nanos now);
/* Delivers what all of them still hold. */
void connections_finish(Network *network);
void connections_free(Network *network);
