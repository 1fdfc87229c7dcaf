/* All that the rule language knows of the timeline: names, types, and what an event looks like. */
#pragma once

#include "analyzer/language/value.h"
#include "analyzer/result.h"
#include "base/memory.h"

/* Bit n stands for the schema's trigger n. One message can be several things at once. */
typedef uint64_t Triggers;

typedef struct {
    const char *name;
    const char *about;
} TriggerInfo;

typedef struct {
    const Type *root;            /* its fields are the names that an expression starts with */
    const TriggerInfo *triggers; /* end with a NULL name */
} Schema;

/* Which later events an obligation listens to. All lie within one UE. */
typedef enum { SCOPE_UE, SCOPE_REGISTRATION, SCOPE_TRANSACTION, SCOPE_DIALOG, SCOPE_COUNT } Scope;

/* A stretch in which messages of this UE may have gone unseen. */
typedef struct {
    Nanos since, until;
    Place place;        /* where it was noticed */
    const char *what;   /* "a jump in the ESP sequence" */
    const char *remedy; /* what would settle a verdict that it leaves open */
    uint64_t id;
    uint8_t kind;     /* GapKind */
    uint8_t senders;  /* bit n: messages from Actor n may be missing */
    bool proves_loss; /* frames were lost while the capture ran */
} BlindSpot;

/* The evidence about one UE that tempers a verdict. Gaps are often noticed after the deadline
 * that they cover, and some are filled later, so it is final only when the capture has ended. */
typedef struct {
    uint32_t index;    /* UEs are numbered from 0 as they appear */
    bool ims;          /* it has shown a sign of IMS, or IMS is assumed */
    bool sequenced;    /* its last message came in ESP or TCP, which would show an earlier loss */
    Nanos last_packet; /* the last time that anything came from its address */
    Nanos last_sip[ACTOR_COUNT]; /* the last time that each sent SIP in this UE's timeline */
    ARRAY(BlindSpot) blind_spots;
} Subject;

/* Something that happened to a UE. Lives only for the call; the subject lives to the end. */
typedef struct {
    Triggers triggers;
    Place place; /* for a timer: its time, with the frame that started it */
    const Subject *subject;
    const BlindSpot *loss;        /* at the end: proof that the capture loses frames, or NULL */
    uint32_t scopes[SCOPE_COUNT]; /* an id for each that it belongs to, else 0 */
    const void *facts;            /* an object of the schema's root type */
    Arena *scratch;               /* reset by the timeline when the event is over */
} Occurrence;
