/* Records by id, which are forgotten when they grow old, too many or too large, and wiped when they
 * go. */
#pragma once

#include "base/place.h"
#include "base/table.h"

typedef struct RecentRecord RecentRecord;

typedef struct {
    size_t most;
    Nanos lifetime;
    size_t bytes;
    Table by_id;
    RecentRecord *oldest, *newest;
    bool overflowed; /* one was forgotten for want of room */
} Recent;

/* Room for a record of `size` bytes, not zeroed and aligned to 8. It replaces any with this id. */
void *recent_add(Recent *recent, uint64_t id, size_t size, Nanos now);
void *recent_get(const Recent *recent, uint64_t id);
/* Like recent_get, and the record counts as new again. */
void *recent_renew(Recent *recent, uint64_t id, Nanos now);
void recent_remove(Recent *recent, uint64_t id);
void recent_free(Recent *recent);
