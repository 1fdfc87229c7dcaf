#include "analyzer/timeline/kept.h"

#include "base/delta.h"
#include "base/memory.h"

#include <stdlib.h>

const Kept kept_unseen = {0};

/* Phones of one make send messages of one shape, which differ in little but names and numbers. */
enum { MOST_MODELS = 4096, LARGEST_PACKED = 4096, SIZE_STEP = 64 };
enum { BLOCK_ROOM = 2560 };

typedef struct {
    Carriage carriage;
    uint64_t stored[];
} Content;

typedef struct {
    SipParts parts;
    uint32_t status, rough_size;
} Shape;

struct KeptModel {
    Shape shape;
    Slice content; /* of the first message of that shape */
};

static size_t content_size(const Sighting *seen, SipParts parts)
{
    return sizeof(Content) + sip_stored_size(seen->sip, parts);
}

static void fill(Content *content, const Sighting *seen, SipParts parts)
{
    content->carriage = seen->carriage;
    sip_store(seen->sip, parts, content->stored);
}

static void set_head(Kept *kept, const Sighting *seen, bool on_gm)
{
    *kept = (Kept){.references = 1, .on_gm = on_gm, .proofs = seen->proofs, .place = seen->place};
}

static Kept *allocate(const Sighting *seen, bool on_gm, size_t room)
{
    Kept *kept = memory_alloc(sizeof *kept + room);
    set_head(kept, seen, on_gm);
    return kept;
}

static Kept *keep_as_it_is(const Sighting *seen, SipParts parts, bool on_gm)
{
    Kept *kept = allocate(seen, on_gm, content_size(seen, parts));
    fill((Content *)kept->content, seen, parts);
    return kept;
}

Kept *kept_new(KeptStore *store, const Sighting *seen, bool on_gm)
{
    if (content_size(seen, SIP_ALL_PARTS) > BLOCK_ROOM)
        return keep_as_it_is(seen, SIP_ALL_PARTS, on_gm);
    Kept *kept = store->spare_count ? store->spare[--store->spare_count]
                                    : memory_alloc(sizeof *kept + BLOCK_ROOM);
    set_head(kept, seen, on_gm);
    kept->lender = store;
    fill((Content *)kept->content, seen, SIP_ALL_PARTS);
    return kept;
}

static void release(Kept *kept)
{
    KeptStore *store = kept->size ? NULL : kept->lender;
    if (store && store->spare_count < MOST_SPARE_BLOCKS)
        store->spare[store->spare_count++] = kept;
    else
        free(kept);
}

/* NULL if there are too many. */
static const KeptModel *model_for(KeptStore *store, Shape shape, Slice content)
{
    KeptModel *model = table_get(&store->by_shape, TABLE_KEY(shape));
    if (model || store->by_shape.count == MOST_MODELS)
        return model;
    model = ARENA_NEW(&store->arena, KeptModel);
    *model = (KeptModel){shape, arena_copy(&store->arena, content)};
    table_put(&store->by_shape, TABLE_KEY(model->shape), model);
    return model;
}

Kept *kept_pack(KeptStore *store, const Sighting *seen, SipParts parts, bool on_gm, Arena *scratch)
{
    size_t size = content_size(seen, parts);
    if (size > LARGEST_PACKED)
        return keep_as_it_is(seen, parts, on_gm);
    Content *content = arena_zeroed(scratch, size);
    fill(content, seen, parts);
    Shape shape = {parts & seen->sip->present, seen->sip->status, (uint32_t)(size / SIZE_STEP)};
    const KeptModel *model = model_for(store, shape, slice_make(content, size));
    char *delta = arena_alloc(scratch, delta_bound(size));
    size_t delta_size =
        model ? delta_write(slice_make(content, size), model->content, delta) : size;
    if (delta_size >= size)
        return keep_as_it_is(seen, parts, on_gm);
    Kept *kept = allocate(seen, on_gm, delta_size);
    kept->model = model;
    kept->size = (uint16_t)size;
    memcpy(kept->content, delta, delta_size);
    return kept;
}

void kept_store_free(KeptStore *store)
{
    table_free(&store->by_shape, NULL);
    arena_free(&store->arena);
    while (store->spare_count)
        free(store->spare[--store->spare_count]);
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
        release(old);
}

static const Content *unpack(const Kept *kept, Arena *scratch)
{
    if (!kept->size)
        return (const Content *)kept->content;
    void *content = arena_alloc(scratch, kept->size);
    delta_read((const char *)kept->content, kept->model->content, content, kept->size);
    return content;
}

const Sighting *kept_open(const Kept *kept, Arena *scratch)
{
    if (!kept_is_message(kept))
        return NULL;
    if (kept->opened && kept->opened_after == scratch->resets)
        return kept->opened;
    const Content *content = unpack(kept, scratch);
    Sighting *seen = arena_alloc(scratch, sizeof *seen);
    *seen = (Sighting){kept->place, content->carriage, kept->proofs,
                       sip_open_stored(content->stored, scratch)};
    ((Kept *)kept)->opened = seen;
    ((Kept *)kept)->opened_after = scratch->resets;
    return seen;
}
