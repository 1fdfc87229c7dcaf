/* Keeps events in the order of their frames. While a layer waits to learn what a frame meant (a
 * fragment or segment is missing, or a protected copy may follow), later events are held back. */
#pragma once

#include "base/heap.h"
#include "base/list.h"
#include "dissect/net/packet.h"

typedef struct Wait Wait;

/* Lies inside whatever is waiting. */
struct Wait {
    ListLink link;
    uint64_t order; /* events from this frame on are held */
    Nanos since;
    Nanos patience;
    /* Called between frames when time or room has run out. It must end the wait. */
    void (*expire)(Network *network, Wait *wait);
};

typedef struct {
    EventSink sink;
    List waits; /* the oldest first */
    Heap held;
    size_t held_bytes;
    uint64_t posted;
    Arena arena; /* for held messages, which are parsed again */
} Outbox;

void outbox_begin_wait(Outbox *outbox, Wait *wait, const Packet *packet, Nanos patience,
                       void (*expire)(Network *network, Wait *wait));
void outbox_end_wait(Outbox *outbox, Wait *wait);

/* As sip_parse, for a message that may be posted. */
SipMessage *outbox_parse(Outbox *outbox, Slice text, bool cut, Arena *arena);

/* Returns the copy that is held, or NULL if the event was delivered at once. */
Event *outbox_post(Outbox *outbox, uint64_t order, const Event *event);
/* Lets a held copy be amended: `*watcher` is set to NULL when it is delivered. A NULL `watcher`
 * ends that. */
void outbox_watch(Event *held, Event **watcher);

static inline bool outbox_is_idle(const Outbox *outbox)
{
    return outbox->waits.count == 0 && outbox->held.count == 0;
}

/* Expires the waits that are over, and delivers what none covers. */
void outbox_advance(Outbox *outbox, Network *network, Nanos now);
/* Expires every wait. */
void outbox_flush(Outbox *outbox, Network *network);
void outbox_free(Outbox *outbox);
