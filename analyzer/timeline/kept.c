#include "analyzer/timeline/kept.h"

#include "base/memory.h"

#include <stdlib.h>

const Kept kept_unseen = {0};

Kept *kept_new(const Sighting *seen, SipParts parts, bool on_gm)
{
    Kept *kept = memory_alloc(sizeof *kept + sip_stored_size(seen->sip, parts));
    kept->references = 1;
    kept->opened = NULL;
    kept->on_gm = on_gm;
    kept->proofs = seen->proofs;
    kept->place = seen->place;
    kept->carriage = seen->carriage;
    sip_store(seen->sip, parts, kept->stored);
    return kept;
}

Kept *kept_share(Kept *kept)
{
    if (kept_is_message(kept))
        kept->references++;
    return kept;
}

void kept_set(Kept **holder, Kept *kept)
{
    Kept *old = *holder;
    *holder = kept;
    if (kept_is_message(old) && --old->references == 0)
        free(old);
}

Kept *kept_trim(Kept *kept, SipParts parts, Arena *scratch)
{
    return kept_is_message(kept) ? kept_new(kept_open(kept, scratch), parts, kept->on_gm) : kept;
}

const Sighting *kept_open(const Kept *kept, Arena *scratch)
{
    if (!kept_is_message(kept))
        return NULL;
    if (kept->opened && kept->opened_after == scratch->resets)
        return kept->opened;
    Sighting *seen = arena_alloc(scratch, sizeof *seen);
    *seen = (Sighting){kept->place, kept->carriage, kept->proofs,
                       sip_open_stored(kept->stored, scratch)};
    ((Kept *)kept)->opened = seen;
    ((Kept *)kept)->opened_after = scratch->resets;
    return seen;
}
