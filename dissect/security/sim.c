#include "dissect/security/sim.h"

#include "base/encoding.h"

enum { MOST_SIMS_OF_A_USER = 16 };

typedef struct {
    Security *security;
    const Place *place;
    const uint8_t *autn;
    SimMatch *match;
} SimSearch;

static void notice_swap(const SimSearch *search, const Key *key)
{
    const char *given = key->sim.given_op ? "OP" : "OPc";
    const char *meant = key->sim.given_op ? "OPc" : "OP";
    notices_add(search->security->notices, "op-opc-swapped", search->place,
                "AUTN fits K only if the value given as %s is taken for %s, so that was done; "
                "either it was passed under the wrong name, or the HSS has it as %s",
                given, meant, meant);
}

static bool try_sim(const SimSearch *search, const Key *key)
{
    SimMatch *match = search->match;
    match->sim = key->sim.sim;
    if (aka_check_autn(&match->sim, match->rand, search->autn, &match->sqn)) {
        match->fits = TRUTH_YES;
    } else {
        memcpy(match->sim.opc, key->sim.swapped_opc, AKA_KEY_SIZE);
        match->swapped = match->sim.algorithm == AKA_MILENAGE &&
                         aka_check_autn(&match->sim, match->rand, search->autn, &match->sqn);
        if (!match->swapped)
            return false;
        match->fits = TRUTH_NO;
        notice_swap(search, key);
    }
    aka_compute(&match->sim, match->rand, &match->result);
    security_credit_key(search->security, key->number);
    return true;
}

static bool try_named(const SimSearch *search, Slice impi)
{
    const Key *key = store_find_user(search->security->keyring, impi);
    for (int i = 0; key && i < MOST_SIMS_OF_A_USER; key = key->next, i++) {
        if (key->kind != KEY_SIM)
            continue;
        search->match->fits = TRUTH_NO;
        if (try_sim(search, key))
            return true;
    }
    return false;
}

/* The IMPI need not be built from the IMSI, and the MAC leaves no doubt. */
static void try_all(const SimSearch *search, Slice impi)
{
    Security *security = search->security;
    const Keys *sims = &security->keyring->sims;
    uint64_t id = table_hash(0, impi);
    const uint32_t *found = recent_get(&security->found_sims, id);
    if (found && try_sim(search, sims->items[*found]))
        return;
    uint32_t allowed = security_blind_allowance(security, sims->count, search->place);
    for (uint32_t i = 0; i < allowed; i++) {
        uint32_t position = (security->next_sim + i) % sims->count;
        security->blind_trials += 2;
        if (!try_sim(search, sims->items[position]))
            continue;
        security->next_sim = position;
        if (sims->count > 1)
            *(uint32_t *)recent_add(&security->found_sims, id, sizeof position,
                                    search->place->time) = position;
        return;
    }
    if (found || (security->keyring->unnamed_sims && allowed == sims->count))
        search->match->fits = TRUTH_NO;
}

void sim_match(Security *security, const Place *place, Slice impi, Slice nonce, SimMatch *match)
{
    *match = (SimMatch){0};
    uint8_t bytes[AKA_RAND_SIZE + AKA_AUTN_SIZE];
    if (security->keyring->sims.count == 0 ||
        base64_decode(nonce, bytes, sizeof bytes) != (int)sizeof bytes)
        return;
    memcpy(match->rand, bytes, AKA_RAND_SIZE);
    SimSearch search = {security, place, bytes + AKA_RAND_SIZE, match};
    if (!try_named(&search, impi))
        try_all(&search, impi);
}

bool sim_assume(const Security *security, Slice impi, SimMatch *match)
{
    const Keyring *keyring = security->keyring;
    if (match->fits != TRUTH_NO || match->swapped)
        return false;
    const Key *key = store_find_user(keyring, impi);
    for (int i = 0; key && key->kind != KEY_SIM && i < MOST_SIMS_OF_A_USER; i++)
        key = key->next;
    if (!key && keyring->sims.count == 1)
        key = keyring->sims.items[0];
    if (!key || key->kind != KEY_SIM)
        return false;
    match->sim = key->sim.sim;
    aka_compute(&match->sim, match->rand, &match->result);
    return true;
}
