#include "dissect/security/learn.h"

#include "base/encoding.h"
#include "dissect/sip/values.h"

typedef struct {
    AkaResult result;
    bool has_keys;
} Vector;

void learn_from_challenge(Security *security, const Sighting *seen)
{
    SipAuths challenges = sip_auths(seen->sip, SIP_WWW_AUTHENTICATE);
    for (size_t i = 0; security->learn_keys && i < challenges.count; i++) {
        const SipAuth *challenge = &challenges.items[i];
        KeyPair pair = {0};
        pair.has_ik = hex_decode(challenge->ik, pair.keys.ik, AKA_KEY_SIZE) == AKA_KEY_SIZE;
        pair.has_ck = hex_decode(challenge->ck, pair.keys.ck, AKA_KEY_SIZE) == AKA_KEY_SIZE;
        if (pair.has_ik) {
            KeyPair *kept = recent_add(&security->challenges, nonce_id_of(challenge->nonce),
                                       sizeof *kept, seen->place.time);
            *kept = pair;
            security_remember_keys(security, &pair.keys, seen->place.time);
        }
        explicit_bzero(&pair, sizeof pair);
    }
}

void security_observe_vector(Security *security, const Place *place, const CxVector *vector)
{
    if (!security->learn_keys || vector->authenticate.len != AKA_RAND_SIZE + AKA_AUTN_SIZE)
        return;
    char nonce[48];
    size_t len = base64_encode(vector->authenticate, nonce);
    Vector *kept = recent_add(&security->vectors, nonce_id_of(slice_make(nonce, len)), sizeof *kept,
                              place->time);
    *kept = (Vector){.has_keys = vector->ik.len == AKA_KEY_SIZE && vector->ck.len == AKA_KEY_SIZE};
    if (vector->xres.len >= 4 && vector->xres.len <= sizeof kept->result.res) {
        memcpy(kept->result.res, vector->xres.ptr, vector->xres.len);
        kept->result.res_len = (uint8_t)vector->xres.len;
    }
    if (kept->has_keys) {
        memcpy(kept->result.keys.ik, vector->ik.ptr, AKA_KEY_SIZE);
        memcpy(kept->result.keys.ck, vector->ck.ptr, AKA_KEY_SIZE);
        security_remember_keys(security, &kept->result.keys, place->time);
    }
}

void learn_adopt_keys(Security *security, SaSet *set)
{
    if (set->keys != SET_KEYS_NONE || !set->nonce_id)
        return;
    const KeyPair *pair = recent_get(&security->challenges, set->nonce_id);
    const Vector *vector = pair ? NULL : recent_get(&security->vectors, set->nonce_id);
    if (!pair && !(vector && vector->has_keys))
        return;
    set->pair = pair ? *pair : (KeyPair){vector->result.keys, true, true};
    set->keys = SET_KEYS_OF_CHALLENGE;
    set->doubted = 0;
    recent_remove(&security->challenges, set->nonce_id);
}

const AkaResult *learn_find_vector(Security *security, Slice nonce, Nanos now)
{
    const Vector *vector = recent_renew(&security->vectors, nonce_id_of(nonce), now);
    return vector && vector->result.res_len ? &vector->result : NULL;
}
