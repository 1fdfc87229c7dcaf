/* Finds SAs by the hash of their addresses and SPI. Unlike a Table it holds several under one key,
 * and looks at none whose hash differs: in a large capture each look would be a cache miss. */
#pragma once

#include "base/address.h"

typedef struct Sa Sa;
typedef struct SaEntry SaEntry;

/* Zeroed, it is empty. */
typedef struct {
    SaEntry *entries;
    uint32_t count, capacity;
    uint64_t seed;
} SaDirectory;

/* What a packet says of its SA. */
typedef struct {
    const Address *source, *destination;
    uint32_t spi;
    uint32_t hash;
} SaName;

/* Also starts fetching the entries for that name. */
SaName directory_name(SaDirectory *directory, const Address *source, const Address *destination,
                      uint32_t spi);

/* Goes through the SAs with one hash, the oldest first: `*visited` starts at 0. NULL at the end. */
Sa *directory_next(const SaDirectory *directory, uint32_t hash, uint32_t *visited);

void directory_add(SaDirectory *directory, uint32_t hash, Sa *sa);
/* It need not be there. */
void directory_remove(SaDirectory *directory, uint32_t hash, const Sa *sa);
void directory_free(SaDirectory *directory);
