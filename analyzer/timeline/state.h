/* What the timeline's parts share. */
#pragma once

#include "analyzer/timeline/model.h"
#include "analyzer/timeline/timeline.h"
#include "base/pool.h"
#include "base/table.h"
#include "dissect/sip/reginfo.h"

/* How long after one message of an exchange the others may still come: 64 times RFC 3261's T1. */
#define EXCHANGE_TIME (32 * SECOND)

/* Who is at one address. */
typedef struct {
    Address address;
    Ue *first_ue; /* its ports from before the address was shared are not in the table */
    Ue *last_ue;
    bool network;
    bool shared;
} Host;

/* What the senders of the next events have led to, the farthest event first. Any may be NULL. */
typedef struct {
    uint32_t address_hash;
    const Host *host;
    const Ue *ue, *nearest_ue;
    const Ue *last_fetched; /* which needs no fetching again */
} Lookahead;

struct Timeline {
    TimelineOptions options;
    Nanos tolerance, timer_f, sa_margin, reg_await_auth;
    SipParts kept_parts[MEMORY_SLOTS];
    KeptStore kept_store;
    Lookahead lookahead;
    ARRAY(Ue *) ues;
    _Atomic uint32_t ue_count; /* of `ues`, for another thread to read */
    Table by_impi, by_identity, hosts, ports, names;
    Table transactions;
    Pool transaction_pool;
    Transaction *first_due, *last_due;
    Table fillable_gaps;
    ARRAY(BlindSpot) core_blind_spots; /* between network nodes, so they may concern any UE */
    BlindSpot common_loss;             /* at the end: a proof of loss, if several UEs have one */
    BlindSpot loss;                    /* that of the UE being concluded, or else the common one */
    bool has_stray_cuts;               /* a packet was cut before it showed whose it is */
    ReginfoReader *reginfo_reader;
    Arena scratch; /* for one event */
    Arena lasting; /* UEs, identities and places, and what the result points to */
    Place end;
    uint64_t seed;
    uint32_t last_id;
};

static inline uint64_t timeline_fingerprint(const Timeline *timeline, Slice text)
{
    return table_hash(timeline->seed, text);
}

/* For a message that may be held for hours: only what is read of the one in this slot. */
static inline Kept *timeline_keep(Timeline *timeline, unsigned slot, const Sighting *seen,
                                  bool on_gm)
{
    return kept_pack(&timeline->kept_store, seen, timeline->kept_parts[slot], on_gm);
}

/* For a walk over all UEs: fetches the state of those after this one into the cache. */
void lookahead_in_order(const Timeline *timeline, uint32_t index);

static inline uint32_t timeline_new_id(Timeline *timeline)
{
    return ++timeline->last_id;
}
