/* A message that the timeline remembers, with only the parts that will be read. */
#pragma once

#include "dissect/event.h"
#include "dissect/sip/copies.h"

typedef struct KeptStore KeptStore;

/* A pointer to one may also be NULL (there was no such message) or KEPT_UNSEEN. */
typedef struct {
    uint32_t references;
    bool on_gm; /* it is the message as the UE sent or got it, not a proxy's copy */
    bool packed;
    bool in_block; /* of the one size that the store lends again */
    Proofs proofs;
    Place place;
    KeptStore *store;
    uint64_t content[];
} Kept;

enum { MOST_SPARE_BLOCKS = 64, MOST_OPENED = 16 };

/* What the kept messages share; it outlives them. Zeroed, it is empty. */
struct KeptStore {
    DeltaModels models; /* phones of one make send headers that differ in little but numbers */
    Buffer packing;
    void *spare[MOST_SPARE_BLOCKS]; /* for whole messages, which are too large for malloc's cache */
    uint32_t spare_count;
    struct {
        const Kept *kept;
        const Sighting *seen;
    } opened[MOST_OPENED];
    uint32_t opened_count;
    uint64_t opened_after; /* so many resets of the scratch arena */
};

/* Stands for a message that there may have been, but that the capture does not show. */
extern const Kept kept_unseen;
#define KEPT_UNSEEN ((Kept *)&kept_unseen)

static inline bool kept_is_message(const Kept *kept)
{
    return kept && kept != KEPT_UNSEEN;
}

/* Frame 0 unless it is a message. */
static inline Place kept_place(const Kept *kept)
{
    return kept ? kept->place : (Place){0};
}

/* The whole message, for the length of an exchange. */
Kept *kept_new(KeptStore *store, const Sighting *seen, bool on_gm);
/* Only some parts, in little room, for the length of a registration. */
Kept *kept_pack(KeptStore *store, const Sighting *seen, SipParts parts, bool on_gm);
void kept_store_free(KeptStore *store);
Kept *kept_share(Kept *kept);
/* Releases what `holder` had, and hands it the caller's reference to `kept`. */
void kept_set(Kept **holder, Kept *kept);
/* NULL unless it is a message. It is opened, and its values parsed, once for each event, so
 * `scratch` must always be the same arena. */
const Sighting *kept_open(const Kept *kept, Arena *scratch);
