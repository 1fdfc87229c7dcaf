/* The security associations that are known, found by addresses and SPI. SPIs collide between UEs
 * and get reused, so several may answer to one packet. */
#pragma once

#include "base/place.h"
#include "dissect/security/esp/directory.h"
#include "dissect/security/esp/payload.h"
#include "dissect/security/store.h"

enum { SAS_PER_SET = 4, MOST_MATCHING_SAS = 4, SPI_SHORTCUTS = 4096 };

typedef enum {
    SA_CLOSED,
    SA_CLEAR,  /* read without a key */
    SA_KEYED,  /* a key opened it, but no ICV has confirmed that */
    SA_PROVEN, /* by an ICV */
} SaState;

/* Why no key fitted, from the least telling to the most. */
typedef enum {
    MISFIT_NO_KEY,
    MISFIT_OTHER_KEYS, /* those at hand belong to other SAs */
    MISFIT_WRONG_SIM,
    MISFIT_WRONG_KEY,
    MISFIT_WRONG_CAPTURED_KEY,
    MISFIT_WRONG_TABLE_KEY,
    MISFIT_SWAPPED,
    MISFIT_NO_CK,
    MISFIT_WRONG_CK,
    MISFIT_UNSUPPORTED,
} Misfit;

struct Sa {
    Nanos last_seen;
    uint32_t spi;
    uint32_t first_sequence, highest_sequence;
    uint32_t table_key; /* 1 + the number of the key from an SA table that it is bound to, or 0 */
    union {
        EspRecipe recipe; /* keyed or proven */
        EspLayout layout; /* clear */
    };
    uint8_t failures; /* packets since a key last fitted */
    unsigned slot : 2;
    unsigned state : 2;
    unsigned misfit : 4;
    unsigned excused : 3; /* numbers after the highest that came with a bad ICV */
    bool started : 1;
    bool inexact : 1; /* it had packets that a copy would not equal: cut, or decrypted by a probe */
    bool noticed : 1;
    bool jumped : 1; /* its numbers have left a hole */
};

typedef enum {
    SET_KEYS_NONE,
    SET_KEYS_OF_CHALLENGE, /* learnt from the capture, or computed from K */
    SET_KEYS_LIKELY,       /* they decrypted a packet whose ICV could not be checked */
    SET_KEYS_PROVEN,
} SetKeys;

/* The four SAs of one negotiation, in the order of ESP_SPI_PS and so on; or one SA whose
 * negotiation is unknown, with its source taken for the UE. The IMPI follows the SAs. */
typedef struct SaSet SaSet;

struct SaSet {
    Address ue, pcscf;
    SaSet *older; /* of the same owner */
    uint64_t owner;
    uint64_t nonce_id;
    Nanos active;
    uint32_t serial;
    uint32_t position; /* in `SaIndex.sets` */
    uint32_t lifetime; /* the longest registration that was granted on it, in seconds */
    KeyPair pair;
    uint8_t keys;              /* a SetKeys */
    uint8_t integrity, cipher; /* as agreed */
    uint8_t count;
    uint8_t doubted; /* packets that were called closed although a key was at hand */
    bool akav2 : 1;
    bool wrong_sim : 1;
    Sa sas[];
};

/* Zeroed, it is empty. */
typedef struct {
    ARRAY(SaSet *) sets;
    SaDirectory directory;
    size_t sa_count, stray_count, sweep;
    uint32_t serials;
    Table by_owner;
    Sa *by_spi[SPI_SHORTCUTS]; /* the latest negotiated SAs, for packets that a NAT has changed */
} SaIndex;

static inline SaSet *sa_set(const Sa *sa)
{
    return (SaSet *)((char *)(sa - sa->slot) - offsetof(SaSet, sas));
}

static inline bool sa_set_negotiated(const SaSet *set)
{
    return set->count == SAS_PER_SET;
}

static inline const char *sa_set_impi(const SaSet *set)
{
    return (const char *)(set->sas + set->count);
}

static inline bool sa_towards_ue(const Sa *sa)
{
    return sa->slot & 1;
}

/* An SPI of 0 is one that the negotiation left out. The owner's least useful set may be freed. */
SaSet *sa_add_set(SaIndex *index, const Address *ue, const Address *pcscf, const uint32_t *spis,
                  Slice impi, Nanos now);
/* The same negotiation between other addresses. `set` may be freed. */
SaSet *sa_copy_set(SaIndex *index, const SaSet *set, const Address *ue, const Address *pcscf,
                   Nanos now);
Sa *sa_add_stray(SaIndex *index, const Carriage *carriage, Nanos now);

/* Looks at a few sets, and frees those that have been idle for too long. */
void sa_sweep(SaIndex *index, Nanos now);

/* Made well ahead of sa_find(), it gives what that will read the time to reach the cache. */
static inline SaName sa_name_of(SaIndex *index, const Carriage *carriage)
{
    return directory_name(&index->directory, &carriage->source.address,
                          &carriage->destination.address, carriage->spi);
}

/* Fills `matches` with at most MOST_MATCHING_SAS, the newest first, and returns their number. */
size_t sa_find(const SaIndex *index, const SaName *name, Sa **matches);
/* A recently negotiated SA with this SPI, whatever its addresses; or NULL. */
Sa *sa_find_by_spi(const SaIndex *index, uint32_t spi);
void sa_index_free(SaIndex *index);
