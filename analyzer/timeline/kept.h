/* A message that the timeline remembers, with only the parts that will be read. */
#pragma once

#include "base/table.h"
#include "dissect/event.h"

typedef struct KeptModel KeptModel;

enum { MOST_SPARE_BLOCKS = 64 };

/* What the kept messages share; it outlives them. Zeroed, it is empty. */
typedef struct {
    Table by_shape; /* the models that those kept for long are compared with */
    Arena arena;
    void *spare[MOST_SPARE_BLOCKS]; /* for whole messages, which are too large for malloc's cache */
    uint32_t spare_count;
} KeptStore;

/* A pointer to one may also be NULL (there was no such message) or KEPT_UNSEEN. */
typedef struct {
    uint32_t references;
    bool on_gm; /* it is the message as the UE sent or got it, not a proxy's copy */
    Proofs proofs;
    uint16_t size; /* of the content, if only its differences from a model are kept; else 0 */
    Place place;
    union {
        const KeptModel *model;
        KeptStore *lender; /* of its block, or NULL */
    };
    const Sighting *opened; /* or NULL; good until the scratch arena is next reset */
    uint64_t opened_after;  /* so many resets */
    uint64_t content[];
} Kept;

/* Stands for a message that there may have been, but that the capture does not show. */
extern const Kept kept_unseen;
#define KEPT_UNSEEN ((Kept *)&kept_unseen)

static inline bool kept_is_message(const Kept *kept)
{
    return kept && kept != KEPT_UNSEEN;
}

static inline void kept_prefetch(const Kept *kept)
{
    enum { CACHE_LINE = 64, USUAL_SIZE = 256 };
    for (size_t at = 0; kept_is_message(kept) && at < USUAL_SIZE; at += CACHE_LINE)
        __builtin_prefetch((const char *)kept + at);
}

/* Frame 0 unless it is a message. */
static inline Place kept_place(const Kept *kept)
{
    return kept ? kept->place : (Place){0};
}

/* The whole message, for the length of an exchange. */
Kept *kept_new(KeptStore *store, const Sighting *seen, bool on_gm);
/* Only some parts, in little room, for the length of a registration. */
Kept *kept_pack(KeptStore *store, const Sighting *seen, SipParts parts, bool on_gm, Arena *scratch);
void kept_store_free(KeptStore *store);
Kept *kept_share(Kept *kept);
/* Releases what `holder` had, and hands it the caller's reference to `kept`. */
void kept_set(Kept **holder, Kept *kept);
/* NULL unless it is a message. It is opened, and its values parsed, once for each event, so
 * `scratch` must always be the same arena. */
const Sighting *kept_open(const Kept *kept, Arena *scratch);
