#include "dissect/security/esp/binding.h"

#include "dissect/security/digest.h"
#include "dissect/security/learn.h"

#include <stdlib.h>

enum { MOST_OWN_KEYS = 8, MOST_TABLE_KEYS = 256, YOUNG_SEQUENCE = 64, FEW_PAIRS = 16 };

#define RECENT_KEYS_LIFETIME (300 * SECOND)

/* A pair and a recipe that fit a packet, or came closest. */
typedef struct {
    KeyPair pair;
    EspRecipe recipe;
    Fit fit;
    bool derived; /* the pair is AKAv2's IK' and CK' */
} Trial;

static void note_misfit(Binding *binding, Misfit misfit)
{
    if (misfit > binding->misfit)
        binding->misfit = misfit;
}

static void describe(Carriage *carriage, uint8_t integrity, uint8_t cipher, Fit fit)
{
    carriage->icv_good = fit == FIT_PROVEN ? TRUTH_YES : TRUTH_UNKNOWN;
    carriage->integrity = fit == FIT_PROVEN ? esp_integrity_name(integrity) : NULL;
    carriage->cipher = esp_cipher_name(cipher);
}

static void expand(const KeyPair *pair, EspRecipe recipe, EspTransform *transform)
{
    esp_transform_expand(&pair->keys, recipe, transform);
    if (!pair->has_ik)
        transform->integrity_key_size = 0;
}

static Fit open_with(Binding *binding, const KeyPair *pair, EspRecipe recipe, Evidence wanted)
{
    EspTransform transform;
    expand(pair, recipe, &transform);
    Fit fit = esp_unprotect(&binding->security->ciphers, &transform, wanted, &binding->opening);
    explicit_bzero(&transform, sizeof transform);
    return fit;
}

static const SaKey *table_key_of(const Binding *binding)
{
    return &binding->security->keyring->all.items[binding->sa->table_key - 1]->sa;
}

bool binding_open(Binding *binding)
{
    Sa *sa = binding->sa;
    if (sa->state < SA_KEYED)
        return false;
    bool sure = sa->state == SA_PROVEN && sa->recipe.cipher == ESP_CIPHER_NULL;
    Evidence wanted = sure ? EVIDENCE_NONE : EVIDENCE_WEAK;
    Fit fit = sa->table_key
                  ? esp_unprotect(&binding->security->ciphers, &table_key_of(binding)->transform,
                                  wanted, &binding->opening)
                  : open_with(binding, &sa_set(sa)->pair, sa->recipe, wanted);
    if (fit < FIT_UNCHECKED)
        return false;
    if (fit == FIT_PROVEN && sa->state != SA_PROVEN) {
        sa->state = SA_PROVEN;
        if (!sa->table_key)
            sa_set(sa)->keys = SET_KEYS_PROVEN;
    }
    describe(binding->carriage, sa->recipe.integrity, sa->recipe.cipher, fit);
    return true;
}

static bool try_recipe(Binding *binding, Trial *trial, EspRecipe recipe)
{
    /* Clear text says nothing for a key unless its ICV can be checked. */
    bool checkable = trial->pair.has_ik && !binding->opening.packet->missing &&
                     recipe.integrity != ESP_INTEGRITY_NULL;
    if (recipe.cipher == ESP_CIPHER_NULL && !checkable)
        return false;
    binding->security->blind_trials++;
    Fit fit = open_with(binding, &trial->pair, recipe, EVIDENCE_STRONG);
    if (fit > trial->fit) {
        trial->fit = fit;
        trial->recipe = recipe;
    }
    return fit >= FIT_UNCHECKED;
}

static bool try_agreed(Binding *binding, Trial *trial)
{
    const SaSet *set = sa_set(binding->sa);
    if (set->integrity == ESP_INTEGRITY_UNKNOWN || set->cipher == ESP_CIPHER_UNKNOWN)
        return false;
    EspRecipe recipe = {set->integrity, set->cipher, binding->sa->slot, false};
    if (esp_is_gcm(recipe.cipher))
        recipe.integrity = ESP_INTEGRITY_NULL;
    else if (esp_is_gmac(recipe.integrity))
        recipe.cipher = ESP_CIPHER_NULL;
    return try_recipe(binding, trial, recipe);
}

static bool try_hmac(Binding *binding, Trial *trial, uint8_t integrity)
{
    static const EspRecipe ciphers[] = {{.cipher = ESP_CIPHER_NULL},
                                        {.cipher = ESP_AES_CBC},
                                        {.cipher = ESP_3DES_CBC},
                                        {.cipher = ESP_3DES_CBC, .zero_padded_des = true}};
    bool checkable = trial->pair.has_ik && !binding->opening.packet->missing;
    for (size_t i = 0; i < COUNT_OF(ciphers); i++) {
        EspRecipe recipe = ciphers[i];
        recipe.integrity = integrity;
        if (try_recipe(binding, trial, recipe))
            return true;
        if (checkable && (trial->fit == FIT_NONE || trial->recipe.integrity != integrity))
            return false;
    }
    return false;
}

static bool try_every_recipe(Binding *binding, Trial *trial)
{
    for (uint8_t integrity = ESP_HMAC_MD5_96; integrity <= (uint8_t)ESP_HMAC_SHA256_128;
         integrity++)
        if (try_hmac(binding, trial, integrity))
            return true;
    for (uint8_t role = 0; role < (uint8_t)SAS_PER_SET; role++) {
        EspRecipe gcm = {ESP_INTEGRITY_NULL, role ? ESP_AES_GCM_US : ESP_AES_GCM, role, false};
        EspRecipe gmac = {role ? ESP_AES_GMAC_US : ESP_AES_GMAC, ESP_CIPHER_NULL, role, false};
        if (try_recipe(binding, trial, gcm) || try_recipe(binding, trial, gmac))
            return true;
    }
    return false;
}

static bool try_derived_keys(Binding *binding, Trial *trial)
{
    static const DigestHash hashes[] = {DIGEST_MD5, DIGEST_SHA_256};
    bool found = false;
    Trial derived;
    for (size_t i = 0; !found && i < COUNT_OF(hashes); i++) {
        derived = (Trial){trial->pair, .derived = true};
        derived.pair.keys = digest_akav2_keys(hashes[i], &trial->pair.keys);
        found = try_agreed(binding, &derived) || try_every_recipe(binding, &derived);
    }
    if (found)
        *trial = derived;
    explicit_bzero(&derived, sizeof derived);
    return found;
}

static void notice_expansion(const Binding *binding, const Trial *trial)
{
    Notices *notices = binding->security->notices;
    if (trial->recipe.zero_padded_des)
        notices_add(notices, "esp-key-expansion", binding->place,
                    "the 3DES key that fits is CK followed by 8 zero bytes, as OpenSIPS builds it; "
                    "a peer that repeats the first half of CK cannot read these packets");
    if (trial->derived)
        notices_add(notices, "esp-key-expansion", binding->place,
                    "ESP is keyed from IK' and CK' of AKAv2, not from IK and CK themselves");
}

static void show_transform(const Binding *binding)
{
    const PlaintextTap *tap = &binding->security->tap;
    const Sa *sa = binding->sa;
    if (!tap->sa)
        return;
    EspTransform transform;
    if (sa->table_key)
        transform = table_key_of(binding)->transform;
    else
        expand(&sa_set(sa)->pair, sa->recipe, &transform);
    tap->sa(tap->context, binding->carriage, &transform);
    explicit_bzero(&transform, sizeof transform);
}

static void bind_sa(Binding *binding, EspRecipe recipe, Fit fit, uint32_t table_key)
{
    Sa *sa = binding->sa;
    sa->recipe = recipe;
    sa->table_key = table_key;
    sa->state = fit == FIT_PROVEN ? SA_PROVEN : SA_KEYED;
    sa->failures = 0;
    sa->misfit = MISFIT_NO_KEY;
    describe(binding->carriage, recipe.integrity, recipe.cipher, fit);
    show_transform(binding);
}

static void bind_pair(Binding *binding, const Trial *trial)
{
    SaSet *set = sa_set(binding->sa);
    if (set->keys == SET_KEYS_PROVEN && memcmp(&set->pair, &trial->pair, sizeof set->pair) != 0) {
        binding->sa =
            sa_add_stray(&binding->security->sas, binding->carriage, binding->place->time);
        set = sa_set(binding->sa);
    }
    set->pair = trial->pair;
    if (set->keys != SET_KEYS_PROVEN)
        set->keys = trial->fit == FIT_PROVEN ? SET_KEYS_PROVEN : SET_KEYS_LIKELY;
    bind_sa(binding, trial->recipe, trial->fit, 0);
    notice_expansion(binding, trial);
}

typedef enum { TRY_AGREED, TRY_ALL } Thoroughness;

static bool run_trial(Binding *binding, Trial *trial, Thoroughness thoroughness)
{
    if (try_agreed(binding, trial))
        return true;
    return thoroughness == TRY_ALL &&
           (try_every_recipe(binding, trial) ||
            (sa_set(binding->sa)->akav2 && try_derived_keys(binding, trial)));
}

static bool try_pair(Binding *binding, const KeyPair *pair, Thoroughness thoroughness)
{
    Trial trial = {.pair = *pair};
    bool found = run_trial(binding, &trial, thoroughness);
    if (trial.fit != FIT_NONE) {
        security_credit_material(binding->security, pair->keys.ik);
        security_credit_material(binding->security, pair->keys.ck);
    }
    if (found)
        bind_pair(binding, &trial);
    else if (trial.fit == FIT_ICV_ONLY)
        note_misfit(binding, pair->has_ck ? MISFIT_WRONG_CK : MISFIT_NO_CK);
    explicit_bzero(&trial, sizeof trial);
    return found;
}

static bool would_fit(Binding *binding, const uint8_t *ik, const uint8_t *ck)
{
    Trial trial = {.pair = {.has_ik = true, .has_ck = true}};
    memcpy(trial.pair.keys.ik, ik, AKA_KEY_SIZE);
    memcpy(trial.pair.keys.ck, ck, AKA_KEY_SIZE);
    bool found = run_trial(binding, &trial, TRY_ALL);
    explicit_bzero(&trial, sizeof trial);
    return found;
}

bool binding_fits_previous_keys(Binding *binding)
{
    const SaSet *older = sa_set(binding->sa)->older;
    return older && older->keys != SET_KEYS_NONE &&
           would_fit(binding, older->pair.keys.ik, older->pair.keys.ck);
}

/* A table does not say whether its salt was varied for each SA, so the agreement does. */
static EspRecipe recipe_of_table_key(const SaSet *set, const EspTransform *transform)
{
    bool gmac = esp_is_gmac(transform->integrity) && esp_is_gmac(set->integrity);
    bool gcm = esp_is_gcm(transform->cipher) && esp_is_gcm(set->cipher);
    return (EspRecipe){.integrity = gmac ? set->integrity : transform->integrity,
                       .cipher = gcm ? set->cipher : transform->cipher};
}

static bool try_table_key(Binding *binding, const Key *key)
{
    const EspTransform *transform = &key->sa.transform;
    const Address *destination = &key->sa.target.destination;
    bool meant =
        key->sa.target.spi && (!address_is_known(destination) ||
                               address_equal(destination, &binding->carriage->destination.address));
    if (key->sa.unsupported[0]) {
        if (meant) {
            note_misfit(binding, MISFIT_UNSUPPORTED);
            binding->unsupported = key;
            security_credit_key(binding->security, key->number);
        }
        return false;
    }
    Fit fit =
        esp_unprotect(&binding->security->ciphers, transform, EVIDENCE_STRONG, &binding->opening);
    if (fit < FIT_UNCHECKED) {
        note_misfit(binding, meant ? MISFIT_WRONG_TABLE_KEY : MISFIT_OTHER_KEYS);
        return false;
    }
    security_credit_material(binding->security, esp_transform_material(transform));
    security_credit_key(binding->security, key->number);
    if (binding->sa->state == SA_PROVEN && binding->sa->table_key != key->number + 1)
        binding->sa =
            sa_add_stray(&binding->security->sas, binding->carriage, binding->place->time);
    bind_sa(binding, recipe_of_table_key(sa_set(binding->sa), transform), fit, key->number + 1);
    return true;
}

static bool try_named_pairs(Binding *binding, const Key *key)
{
    for (int i = 0; key && i < MOST_OWN_KEYS; key = key->next, i++) {
        if (key->kind != KEY_PAIR)
            continue;
        if (try_pair(binding, &key->pair, TRY_ALL))
            return true;
        note_misfit(binding, MISFIT_WRONG_KEY);
    }
    return false;
}

bool binding_try_own_keys(Binding *binding)
{
    if (!binding->security->has_keys)
        return false;
    const Keyring *keyring = binding->security->keyring;
    SaSet *set = sa_set(binding->sa);
    const Key *key =
        store_find_target(keyring, &binding->carriage->destination.address, binding->sa->spi);
    for (int i = 0; key && i < MOST_OWN_KEYS; key = key->next, i++)
        if (try_table_key(binding, key))
            return true;
    learn_adopt_keys(binding->security, set);
    if (set->keys != SET_KEYS_NONE && try_pair(binding, &set->pair, TRY_ALL))
        return true;
    if (set->keys == SET_KEYS_OF_CHALLENGE)
        note_misfit(binding, MISFIT_WRONG_CAPTURED_KEY);
    if (set->wrong_sim)
        note_misfit(binding, MISFIT_WRONG_SIM);
    return set->keys != SET_KEYS_PROVEN &&
           try_named_pairs(binding, table_get(&keyring->by_nonce, TABLE_KEY(set->nonce_id)));
}

static bool try_table(Binding *binding, uint32_t spi)
{
    const Key *key = store_find_spi(binding->security->keyring, spi);
    for (int i = 0; key && i < MOST_TABLE_KEYS; key = key->sa.next_with_spi, i++)
        if (try_table_key(binding, key))
            return true;
    return false;
}

/* For SAs whose negotiation was lost, incomplete, or made with other addresses. */
static bool try_captured_keys(Binding *binding)
{
    Security *security = binding->security;
    const Sa *namesake = sa_find_by_spi(&security->sas, binding->sa->spi);
    if (namesake && sa_set(namesake) != sa_set(binding->sa)) {
        SaSet *set = sa_set(namesake);
        learn_adopt_keys(security, set);
        if (set->keys != SET_KEYS_NONE && try_pair(binding, &set->pair, TRY_ALL))
            return true;
    }
    if (binding->opening.packet->sequence > YOUNG_SEQUENCE)
        return false;
    for (uint64_t i = 0; i < RECENT_KEYS && i < security->recent_key_count; i++) {
        const RecentKeys *recent =
            &security->recent_keys[(security->recent_key_count - i) % RECENT_KEYS];
        bool timely = security->recent_key_count <= RECENT_KEYS ||
                      llabs(binding->place->time - recent->time) <= RECENT_KEYS_LIFETIME;
        if (timely && try_pair(binding, &(KeyPair){recent->keys, true, true}, TRY_ALL))
            return true;
    }
    return false;
}

static bool try_all_pairs(Binding *binding, Thoroughness thoroughness)
{
    Security *security = binding->security;
    const Keys *pairs = &security->keyring->pairs;
    if (pairs->count > FEW_PAIRS)
        note_misfit(binding, MISFIT_OTHER_KEYS);
    /* A long log that lacks this challenge has only the keys of others. */
    if (pairs->count > FEW_PAIRS && security->keyring->nonce_pairs == pairs->count &&
        sa_set(binding->sa)->nonce_id)
        return false;
    uint32_t allowed = security_blind_allowance(security, pairs->count, binding->place);
    if (allowed < pairs->count && thoroughness == TRY_ALL)
        return false;
    for (uint32_t i = 0; i < allowed; i++) {
        uint32_t position = (security->next_pair + i) % pairs->count;
        const Key *key = pairs->items[position];
        if (try_pair(binding, &key->pair, thoroughness)) {
            security->next_pair = position;
            return true;
        }
        bool homeless =
            allowed == pairs->count && !key->named && !security->key_fitted[key->number];
        note_misfit(binding, homeless ? MISFIT_WRONG_KEY : MISFIT_OTHER_KEYS);
        if (thoroughness == TRY_ALL && pairs->count <= FEW_PAIRS &&
            would_fit(binding, key->pair.keys.ck, key->pair.keys.ik)) {
            note_misfit(binding, MISFIT_SWAPPED);
            security_credit_key(security, key->number);
        }
    }
    return false;
}

bool binding_try_other_keys(Binding *binding)
{
    if (!binding->security->has_keys)
        return false;
    const Keyring *keyring = binding->security->keyring;
    const SaSet *set = sa_set(binding->sa);
    if (keyring->sas || keyring->sims.count)
        note_misfit(binding, keyring->unnamed_sims ? MISFIT_NO_KEY : MISFIT_OTHER_KEYS);
    if (try_table(binding, binding->sa->spi) || try_table(binding, 0))
        return true;
    /* All SAs of a set share their keys. */
    if (set->keys == SET_KEYS_PROVEN && binding->sa->state != SA_PROVEN)
        return false;
    return try_named_pairs(binding, store_find_user(keyring, slice_of(sa_set_impi(set)))) ||
           try_all_pairs(binding, TRY_AGREED) || try_captured_keys(binding) ||
           try_all_pairs(binding, TRY_ALL);
}
