#include "analyzer/timeline/kept.h"

#include <stdlib.h>

const Kept kept_unseen = {0};

enum { BLOCK_ROOM = 2560, CARRIAGE_KIND = UINT8_MAX };

/* The content of one that is not packed. That of the others is a delta of the carriage, and then
 * the packed message. */
typedef struct {
    Carriage carriage;
    uint64_t stored[];
} Whole;

static void set_head(Kept *kept, KeptStore *store, const Sighting *seen, bool on_gm)
{
    *kept = (Kept){.references = 1,
                   .on_gm = on_gm,
                   .proofs = seen->proofs,
                   .place = seen->place,
                   .store = store};
}

static Kept *lend_block(KeptStore *store)
{
    return store->spare_count ? store->spare[--store->spare_count]
                              : memory_alloc(sizeof(Kept) + BLOCK_ROOM);
}

static Kept *keep_whole(KeptStore *store, const Sighting *seen, bool on_gm, bool briefly)
{
    size_t size = sizeof(Whole) + sip_stored_size(seen->sip);
    bool in_block = briefly && size <= BLOCK_ROOM;
    Kept *kept = in_block ? lend_block(store) : memory_alloc(sizeof *kept + size);
    set_head(kept, store, seen, on_gm);
    kept->in_block = in_block;
    Whole *whole = (Whole *)kept->content;
    whole->carriage = seen->carriage;
    sip_store(seen->sip, whole->stored);
    return kept;
}

Kept *kept_new(KeptStore *store, const Sighting *seen, bool on_gm)
{
    return keep_whole(store, seen, on_gm, true);
}

Kept *kept_pack(KeptStore *store, const Sighting *seen, SipParts parts, bool on_gm)
{
    if (!sip_can_pack(seen->sip, parts))
        return keep_whole(store, seen, on_gm, false);
    Buffer *packing = &store->packing;
    Slice carriage = slice_make(&seen->carriage, sizeof seen->carriage);
    packing->len = 0;
    char *start = buffer_reserve(packing, delta_bound(1, carriage.len));
    packing->len = (size_t)(delta_write(&store->models, CARRIAGE_KIND, carriage, start) - start);
    sip_pack(seen->sip, parts, &store->models, packing);
    Kept *kept = memory_alloc(sizeof *kept + packing->len);
    set_head(kept, store, seen, on_gm);
    kept->packed = true;
    memcpy(kept->content, packing->data, packing->len);
    return kept;
}

void kept_store_free(KeptStore *store)
{
    delta_models_free(&store->models);
    buffer_free(&store->packing);
    while (store->spare_count)
        free(store->spare[--store->spare_count]);
}

Kept *kept_share(Kept *kept)
{
    if (kept_is_message(kept))
        kept->references++;
    return kept;
}

static void release(Kept *kept)
{
    KeptStore *store = kept->store;
    /* Another may soon lie at its address. */
    for (uint32_t i = 0; i < store->opened_count; i++)
        if (store->opened[i].kept == kept)
            store->opened[i].kept = NULL;
    if (kept->in_block && store->spare_count < MOST_SPARE_BLOCKS)
        store->spare[store->spare_count++] = kept;
    else
        free(kept);
}

void kept_set(Kept **holder, Kept *kept)
{
    Kept *old = *holder;
    *holder = kept;
    if (kept_is_message(old) && --old->references == 0)
        release(old);
}

static const Sighting *open_anew(const Kept *kept, Arena *scratch)
{
    Sighting *seen = arena_alloc(scratch, sizeof *seen);
    seen->place = kept->place;
    seen->proofs = kept->proofs;
    if (kept->packed) {
        const char *at = (const char *)kept->content;
        delta_read(&kept->store->models, &at, (char *)&seen->carriage);
        seen->sip = sip_unpack(at, &kept->store->models, scratch);
    } else {
        const Whole *whole = (const Whole *)kept->content;
        seen->carriage = whole->carriage;
        seen->sip = sip_open_stored(whole->stored, scratch);
    }
    return seen;
}

const Sighting *kept_open(const Kept *kept, Arena *scratch)
{
    if (!kept_is_message(kept))
        return NULL;
    KeptStore *store = kept->store;
    if (store->opened_after != scratch->resets)
        store->opened_count = 0;
    store->opened_after = scratch->resets;
    for (uint32_t i = 0; i < store->opened_count; i++)
        if (store->opened[i].kept == kept)
            return store->opened[i].seen;
    const Sighting *seen = open_anew(kept, scratch);
    if (store->opened_count < MOST_OPENED) {
        store->opened[store->opened_count].kept = kept;
        store->opened[store->opened_count++].seen = seen;
    }
    return seen;
}
