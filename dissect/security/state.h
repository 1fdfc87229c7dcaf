/* What the parts of this folder share while a capture is read. */
#pragma once

#include "dissect/security/esp/cipher.h"
#include "dissect/security/esp/sequence.h"
#include "dissect/security/recent.h"

enum { RECENT_KEYS = 16, RECENT_UES = 1024 };

typedef struct {
    AkaKeys keys;
    Nanos time;
} RecentKeys;

struct Security {
    const Keyring *keyring; /* pcapng secrets blocks may add TLS keys to it, past `key_count` */
    bool learn_keys;
    PlaintextTap tap;
    EventSink sink;
    Notices *notices;
    Arena scratch;

    bool *key_fitted; /* by the number of a key in the keyring */
    uint32_t key_count;
    uint32_t next_pair, next_sim; /* where a search starts, as keys tend to come in order */
    uint64_t blind_trials;

    Recent requests;       /* REGISTERs that await their response */
    Buffer packed_request; /* room for the latest of them */
    Recent challenges;     /* keys from a 401, until an SA set takes them */
    Recent vectors;        /* from Cx */
    Recent subscribers;    /* what secrets have shown of each */
    Recent found_sims;     /* for each IMPI that the keyring lacks, where its SIM was found */
    Recent tls_agreements; /* pairs of addresses whose TLS carries SIP */
    RecentKeys recent_keys[RECENT_KEYS]; /* of the latest challenges, for SAs of unknown origin */
    uint64_t recent_key_count;
    bool has_keys; /* any at all, given or learnt */

    Address recent_ues[RECENT_UES]; /* some that sent a REGISTER; the analyzer reports on those */
    bool saw_register;
    Notices other_tls; /* closed TLS that may not be SIP; told only if no REGISTER is found */

    SaIndex sas;
    EspCiphers ciphers;
    Sequences sequences;
};

/* Notes that a key fitted, and with it all that hold the same bytes. */
void security_credit_key(Security *security, uint32_t number);
void security_credit_material(Security *security, const uint8_t *material);

/* How many of `count` keys may be tried on something that does not name its key. */
uint32_t security_blind_allowance(Security *security, uint32_t count, const Place *place);

void security_remember_keys(Security *security, const AkaKeys *keys, Nanos now);

static inline Address *security_ue_slot(Security *security, const Address *address)
{
    return &security->recent_ues[table_hash(0, TABLE_KEY(*address)) % RECENT_UES];
}
