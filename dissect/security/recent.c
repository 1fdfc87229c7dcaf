#include "dissect/security/recent.h"

#include "base/memory.h"

#include <stdlib.h>

enum { MOST_BYTES = 64 << 20 };

struct RecentRecord {
    RecentRecord *older, *newer;
    uint64_t id;
    Nanos time;
    size_t size;
    uint64_t content[];
};

static void unlink_record(Recent *recent, RecentRecord *record)
{
    *(record->older ? &record->older->newer : &recent->oldest) = record->newer;
    *(record->newer ? &record->newer->older : &recent->newest) = record->older;
}

static void link_as_newest(Recent *recent, RecentRecord *record, Nanos now)
{
    record->time = now;
    record->older = recent->newest;
    record->newer = NULL;
    *(recent->newest ? &recent->newest->newer : &recent->oldest) = record;
    recent->newest = record;
}

static void wipe_record(void *block)
{
    RecentRecord *record = block;
    explicit_bzero(record->content, record->size);
    free(record);
}

static void discard(Recent *recent, RecentRecord *record)
{
    if (!record)
        return;
    unlink_record(recent, record);
    recent->bytes -= record->size;
    wipe_record(record);
}

void recent_remove(Recent *recent, uint64_t id)
{
    discard(recent, table_remove(&recent->by_id, TABLE_KEY(id)));
}

void *recent_add(Recent *recent, uint64_t id, size_t size, Nanos now)
{
    while (recent->oldest && (recent->by_id.count >= recent->most || recent->bytes > MOST_BYTES ||
                              now - recent->oldest->time > recent->lifetime)) {
        recent->overflowed |= now - recent->oldest->time <= recent->lifetime;
        recent_remove(recent, recent->oldest->id);
    }
    RecentRecord *record = memory_alloc(sizeof *record + size);
    record->id = id;
    record->size = size;
    recent->bytes += size;
    discard(recent, table_put(&recent->by_id, TABLE_KEY(record->id), record));
    link_as_newest(recent, record, now);
    return record->content;
}

void *recent_get(const Recent *recent, uint64_t id)
{
    RecentRecord *record = table_get(&recent->by_id, TABLE_KEY(id));
    return record ? record->content : NULL;
}

void *recent_renew(Recent *recent, uint64_t id, Nanos now)
{
    RecentRecord *record = table_get(&recent->by_id, TABLE_KEY(id));
    if (!record)
        return NULL;
    unlink_record(recent, record);
    link_as_newest(recent, record, now);
    return record->content;
}

void recent_free(Recent *recent)
{
    table_free(&recent->by_id, wipe_record);
    recent->oldest = recent->newest = NULL;
}
