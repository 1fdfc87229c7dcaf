#include "dissect/security/proofs.h"

#include "base/encoding.h"
#include "dissect/security/digest.h"
#include "dissect/security/learn.h"
#include "dissect/security/sim.h"
#include "dissect/sip/values.h"

enum { REMEMBERED_CHALLENGES = 3, MOST_CHALLENGES = 4, MOST_PASSWORDS = 16, SHORTEST_RES = 4 };

typedef struct {
    uint64_t highest_sqn;
    uint64_t good_answer; /* a hash of the last nonce and response that verified */
    uint64_t challenges[REMEMBERED_CHALLENGES]; /* a 401 is seen on several legs, and repeated */
    Truth fresh[REMEMBERED_CHALLENGES];
    uint8_t next_challenge;
    bool has_sqn;
} Subscriber;

bool proofs_possible(const Security *security)
{
    return security->keyring->sims.count || security->keyring->passwords ||
           security->vectors.by_id.count;
}

static Subscriber *subscriber_of(Security *security, Slice impi, Nanos now)
{
    uint64_t id = table_hash(0, impi);
    Subscriber *subscriber = recent_renew(&security->subscribers, id, now);
    if (!subscriber) {
        subscriber = recent_add(&security->subscribers, id, sizeof *subscriber, now);
        *subscriber = (Subscriber){0};
    }
    return subscriber;
}

static Truth judge_sqn(Subscriber *subscriber, const SipMessage *challenge, const SimMatch *match)
{
    uint64_t id =
        table_hash(table_hash(challenge->cseq, challenge->call_id), TABLE_KEY(match->rand));
    for (size_t i = 0; i < REMEMBERED_CHALLENGES; i++)
        if (subscriber->challenges[i] == id)
            return subscriber->fresh[i];
    Truth fresh = TRUTH_UNKNOWN;
    if (subscriber->has_sqn)
        fresh = truth_of(match->sqn > subscriber->highest_sqn);
    if (fresh != TRUTH_NO)
        subscriber->highest_sqn = match->sqn;
    subscriber->has_sqn = true;
    subscriber->next_challenge =
        (uint8_t)((subscriber->next_challenge + 1) % REMEMBERED_CHALLENGES);
    subscriber->challenges[subscriber->next_challenge] = id;
    subscriber->fresh[subscriber->next_challenge] = fresh;
    return fresh;
}

static bool names_aka(const SipAuth *auth)
{
    return slice_starts_with_nocase(auth->algorithm, SLICE("AKA"));
}

/* A long nonce of plain digest is no AUTN, so only a fit counts where AKA is not named. */
static bool match_sim(Security *security, Sighting *seen, Slice impi, const SipAuth *auth,
                      SimMatch *match)
{
    sim_match(security, &seen->place, impi, auth->nonce, match);
    bool found = match->fits == TRUTH_YES || match->swapped;
    if (found || names_aka(auth))
        seen->proofs.autn_valid = match->fits;
    return found;
}

bool proofs_of_challenge(Security *security, Sighting *seen, Slice impi, AkaKeys *keys)
{
    SipAuths challenges = sip_auths(seen->sip, SIP_WWW_AUTHENTICATE);
    SimMatch match = {0};
    bool found = false;
    for (size_t i = 0; !found && i < challenges.count && i < MOST_CHALLENGES; i++)
        found = match_sim(security, seen, impi, &challenges.items[i], &match);
    if (seen->proofs.autn_valid != TRUTH_UNKNOWN)
        seen->proofs.op_opc_swapped = truth_of(found && match.swapped);
    if (found) {
        *keys = match.result.keys;
        security_remember_keys(security, keys, seen->place.time);
        seen->proofs.sqn_fresh =
            judge_sqn(subscriber_of(security, impi, seen->place.time), seen->sip, &match);
    } else if (seen->proofs.autn_valid == TRUTH_NO && sim_assume(security, impi, &match)) {
        /* A UE that ignores the bad MAC makes its SAs from these. */
        security_remember_keys(security, &match.result.keys, seen->place.time);
    }
    explicit_bzero(&match, sizeof match);
    return found;
}

/* A digest to be checked: all that goes into it but the password, and what it should come to. */
typedef struct {
    DigestInput input;
    Slice claimed;
} Claim;

static bool make_claim(const SipAuth *auth, const SipMessage *message, Claim *claim)
{
    *claim = (Claim){
        .input = {.username = auth->username,
                  .realm = auth->realm,
                  .nonce = auth->nonce,
                  .nc = auth->nc,
                  .cnonce = auth->cnonce,
                  .qop = auth->qop,
                  .method = message->status ? SLICE("") : message->method_name,
                  .uri = auth->uri,
                  .body = message->body},
        .claimed = auth->response,
    };
    bool covers_body = slice_equal_nocase(auth->qop, SLICE("auth-int"));
    return auth->nonce.len && auth->response.len &&
           !(covers_body && (message->unknown & SIP_PART_BODY)) &&
           digest_algorithm_parse(auth->algorithm, &claim->input.algorithm);
}

static bool password_fits(const Claim *claim, Slice password)
{
    DigestInput input = claim->input;
    input.password = password;
    DigestText expected = digest_response(&input);
    return slice_equal_nocase(slice_of(expected.text), claim->claimed);
}

static bool res_fits(const Claim *claim, const AkaResult *result, size_t res_len)
{
    AkaResult used = *result;
    used.res_len = (uint8_t)res_len;
    DigestPassword password = digest_aka_password(claim->input.algorithm, &used);
    bool fits = password_fits(claim, slice_make(password.bytes, password.len));
    explicit_bzero(&used, sizeof used);
    explicit_bzero(&password, sizeof password);
    return fits;
}

/* RES, and the shortest that it may be: a test card picks its own length. */
typedef struct {
    const AkaResult *result;
    size_t shortest;
    bool certain;
} AkaSecret;

static AkaSecret aka_secret(Security *security, const Sighting *seen, Slice nonce,
                            const SimMatch *match)
{
    const AkaResult *vector = learn_find_vector(security, nonce, seen->place.time);
    if (match->fits != TRUTH_YES && vector)
        return (AkaSecret){vector, vector->res_len, true};
    if (match->fits != TRUTH_YES && !match->swapped)
        return (AkaSecret){0};
    size_t shortest = match->sim.algorithm == AKA_XOR ? SHORTEST_RES : match->result.res_len;
    return (AkaSecret){&match->result, shortest, !match->swapped};
}

static Truth check_with_res(const Claim *claim, AkaSecret secret)
{
    for (size_t len = secret.result->res_len; len >= secret.shortest; len--)
        if (res_fits(claim, secret.result, len))
            return TRUTH_YES;
    /* The AKAv2 password needs IK and CK, which a vector may lack. */
    bool lacks_keys = claim->input.algorithm.aka_version == 2 &&
                      memcmp(&secret.result->keys, &(AkaKeys){{0}, {0}}, sizeof(AkaKeys)) == 0;
    return secret.certain && !lacks_keys ? TRUTH_NO : TRUTH_UNKNOWN;
}

static const Key *passwords_of(Security *security, const DigestInput *input)
{
    const Key *key = store_find_user(security->keyring, input->username);
    if (key)
        return key;
    const char *full = arena_printf(&security->scratch, "%.*s@%.*s", SLICE_ARG(input->username),
                                    SLICE_ARG(input->realm));
    return store_find_user(security->keyring, slice_of(full));
}

static Truth check_with_password(Security *security, const Claim *claim)
{
    Truth valid = TRUTH_UNKNOWN;
    const Key *key =
        claim->input.algorithm.aka_version ? NULL : passwords_of(security, &claim->input);
    for (int i = 0; key && i < MOST_PASSWORDS; key = key->next, i++) {
        if (key->kind != KEY_PASSWORD)
            continue;
        valid = TRUTH_NO;
        if (password_fits(claim, key->password)) {
            security_credit_key(security, key->number);
            return TRUTH_YES;
        }
    }
    return valid;
}

static const SipAuth *credentials_of(SipMessage *request)
{
    SipAuths all = sip_auths(request, SIP_AUTHORIZATION);
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i].response.len || all.items[i].auts.len)
            return &all.items[i];
    return all.count ? all.items : NULL;
}

static void prove_auts(Subscriber *subscriber, Slice auts, const SimMatch *match, Proofs *proofs)
{
    uint8_t bytes[AKA_AUTS_SIZE + 1];
    uint64_t sqn = 0;
    bool valid = base64_decode(auts, bytes, sizeof bytes) == AKA_AUTS_SIZE &&
                 aka_check_auts(&match->sim, match->rand, bytes, &sqn);
    if (valid || !match->swapped)
        proofs->auts_valid = truth_of(valid);
    /* The network is to go on from the SIM's number, be it lower than its own. */
    if (valid) {
        subscriber->highest_sqn = sqn;
        subscriber->has_sqn = true;
    }
}

static void prove_aka_response(Subscriber *subscriber, const Claim *claim, AkaSecret secret,
                               Proofs *proofs)
{
    /* A refresh may repeat the last response, even under another nc or cnonce. */
    uint64_t answer = table_hash(table_hash(0, claim->input.nonce), claim->claimed);
    proofs->response_valid =
        answer == subscriber->good_answer ? TRUTH_YES : check_with_res(claim, secret);
    if (proofs->response_valid == TRUTH_UNKNOWN)
        return;
    bool valid = proofs->response_valid == TRUTH_YES;
    size_t before_zero = strnlen((const char *)secret.result->res, secret.result->res_len);
    proofs->res_truncated = truth_of(!valid && res_fits(claim, secret.result, before_zero));
    if (valid)
        subscriber->good_answer = answer;
}

static bool comes_from_sim(const SipAuth *auth, const Claim *claim, const SimMatch *match)
{
    uint8_t auts[AKA_AUTS_SIZE + 1];
    uint64_t sqn = 0;
    if (auth->auts.len)
        return base64_decode(auth->auts, auts, sizeof auts) == AKA_AUTS_SIZE &&
               aka_check_auts(&match->sim, match->rand, auts, &sqn);
    size_t shortest = match->sim.algorithm == AKA_XOR ? SHORTEST_RES : match->result.res_len;
    return claim && check_with_res(claim, (AkaSecret){&match->result, shortest, true}) == TRUTH_YES;
}

void proofs_of_request(Security *security, Sighting *seen, Slice impi)
{
    const SipAuth *auth = credentials_of(seen->sip);
    if (!auth || !auth->nonce.len || (seen->sip->unknown & SIP_PART(SIP_AUTHORIZATION)))
        return;
    SimMatch match;
    bool has_sim = match_sim(security, seen, impi, auth, &match);
    AkaSecret secret = aka_secret(security, seen, auth->nonce, &match);
    Subscriber *subscriber = secret.result ? subscriber_of(security, impi, seen->place.time) : NULL;
    Claim claim;
    bool claims = make_claim(auth, seen->sip, &claim);
    if (auth->auts.len) {
        if (has_sim && subscriber)
            prove_auts(subscriber, auth->auts, &match, &seen->proofs);
        if (claims && password_fits(&claim, SLICE("")))
            seen->proofs.response_valid = TRUTH_YES;
    } else if (claims && subscriber) {
        prove_aka_response(subscriber, &claim, secret, &seen->proofs);
    } else if (claims) {
        seen->proofs.response_valid = check_with_password(security, &claim);
    }
    if (match.fits == TRUTH_YES)
        seen->proofs.sim_proven =
            auth->auts.len ? seen->proofs.auts_valid : seen->proofs.response_valid;
    else if (sim_assume(security, impi, &match))
        seen->proofs.sim_proven = truth_of(comes_from_sim(auth, claims ? &claim : NULL, &match));
    explicit_bzero(&match, sizeof match);
}

/* The request's credentials, with what Authentication-Info states in their place. */
static SipAuth answered_credentials(const SipAuth *auth, const SipAuth *info)
{
    SipAuth merged = *auth;
    merged.response = info->rspauth;
    merged.qop = info->qop.len ? info->qop : auth->qop;
    merged.nc = info->nc.len ? info->nc : auth->nc;
    merged.cnonce = info->cnonce.len ? info->cnonce : auth->cnonce;
    return merged;
}

void proofs_of_success(Security *security, Sighting *seen, SipMessage *request, Slice impi)
{
    const SipAuth *info = sip_auth(seen->sip, SIP_AUTHENTICATION_INFO);
    const SipAuth *auth = credentials_of(request);
    if (!info || !auth || (seen->sip->unknown & SIP_PART(SIP_AUTHENTICATION_INFO)))
        return;
    SipAuth merged = answered_credentials(auth, info);
    Claim claim;
    Claim answer;
    if (!make_claim(&merged, seen->sip, &claim))
        return;
    SimMatch match;
    sim_match(security, &seen->place, impi, auth->nonce, &match);
    AkaSecret secret = aka_secret(security, seen, auth->nonce, &match);
    /* A password counts as right once the UE's own response has fitted it. */
    if (secret.result)
        seen->proofs.rspauth_valid = check_with_res(&claim, secret);
    else if (make_claim(auth, request, &answer) &&
             check_with_password(security, &answer) == TRUTH_YES)
        seen->proofs.rspauth_valid = check_with_password(security, &claim);
    explicit_bzero(&match, sizeof match);
}
