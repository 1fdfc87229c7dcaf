/* A message that the timeline remembers, with only the parts that will be read. */
#pragma once

#include "base/table.h"
#include "dissect/event.h"

typedef struct KeptModel KeptModel;

/* What the messages that are kept for long are compared with. Zeroed, it is empty. */
typedef struct {
    Table by_shape;
    Arena arena;
} KeptModels;

/* A pointer to one may also be NULL (there was no such message) or KEPT_UNSEEN. */
typedef struct {
    uint32_t references;
    bool on_gm; /* it is the message as the UE sent or got it, not a proxy's copy */
    Proofs proofs;
    uint16_t size; /* of the content, if there is a model */
    Place place;
    const KeptModel *model; /* or NULL; with one, only the differences from it are kept */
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

/* Frame 0 unless it is a message. */
static inline Place kept_place(const Kept *kept)
{
    return kept ? kept->place : (Place){0};
}

/* The whole message, for the length of an exchange. */
Kept *kept_new(const Sighting *seen, bool on_gm);
/* Only some parts, in little room, for the length of a registration. */
Kept *kept_pack(KeptModels *models, const Sighting *seen, SipParts parts, bool on_gm,
                Arena *scratch);
void kept_models_free(KeptModels *models);
Kept *kept_share(Kept *kept);
/* Releases what `holder` had, and hands it the caller's reference to `kept`. */
void kept_set(Kept **holder, Kept *kept);
/* NULL unless it is a message. It is opened, and its values parsed, once for each event, so
 * `scratch` must always be the same arena. */
const Sighting *kept_open(const Kept *kept, Arena *scratch);
