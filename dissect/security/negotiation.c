/* Follows each REGISTER to its response, for the SAs that the two set up and what secrets prove. */
#include "dissect/security/learn.h"
#include "dissect/security/proofs.h"
#include "dissect/security/tls/connection.h"
#include "dissect/sip/agreement.h"
#include "dissect/sip/copies.h"

enum { LONGEST_IMPI = 255, LARGEST_KEPT_REQUEST = 16384 };

#define KEPT_PARTS (SIP_PART(SIP_SECURITY_CLIENT) | SIP_PART(SIP_AUTHORIZATION) | SIP_PART_BODY)

typedef struct {
    uint64_t hops; /* its Vias: the copy with the fewest is the UE's own */
    char packed[];
} Request;

static uint64_t transaction_of(const SipMessage *message)
{
    return table_hash(message->cseq, message->call_id);
}

/* `request` may be NULL. */
static Slice impi_of(SipMessage *request, SipMessage *message)
{
    const SipAuth *auth = request ? sip_auth(request, SIP_AUTHORIZATION) : NULL;
    if (auth && auth->username.len)
        return slice_take(auth->username, LONGEST_IMPI);
    const SipAddress *to = sip_address(message, SIP_TO);
    return to ? slice_take(to->uri.user, LONGEST_IMPI) : SLICE_ABSENT;
}

static void observe_request(Security *security, Sighting *seen)
{
    SipMessage *message = seen->sip;
    bool has_secrets = proofs_possible(security);
    if (has_secrets)
        proofs_of_request(security, seen, impi_of(message, message));
    if (!has_secrets && !sip_has(message, SIP_SECURITY_CLIENT))
        return;
    uint64_t id = transaction_of(message);
    uint64_t hops = sip_vias(message).count;
    if (hops == 1)
        *security_ue_slot(security, &seen->carriage.source.address) = seen->carriage.source.address;
    const Request *earlier = recent_get(&security->requests, id);
    Buffer *packed = &security->packed_request;
    packed->len = 0;
    sip_pack(message, KEPT_PARTS, NULL, packed);
    if ((earlier && earlier->hops < hops) || packed->len > LARGEST_KEPT_REQUEST)
        return;
    Request *request =
        recent_add(&security->requests, id, sizeof *request + packed->len, seen->place.time);
    request->hops = hops;
    memcpy(request->packed, packed->data, packed->len);
}

/* The set that this very challenge has set up already, or NULL. */
static SaSet *repeated_set(Security *security, const Carriage *carriage, const uint32_t *spis,
                           uint64_t nonce_id)
{
    Sa *matches[MOST_MATCHING_SAS];
    bool by_pcscf = spis[ESP_SPI_PS] != 0;
    const Address *ue = &carriage->destination.address;
    const Address *pcscf = &carriage->source.address;
    SaDirectory *directory = &security->sas.directory;
    SaName name = by_pcscf ? directory_name(directory, ue, pcscf, spis[ESP_SPI_PS])
                           : directory_name(directory, pcscf, ue, spis[ESP_SPI_US]);
    size_t count = sa_find(&security->sas, &name, matches);
    for (size_t i = 0; i < count; i++) {
        SaSet *set = sa_set(matches[i]);
        bool same = sa_set_negotiated(set) && set->nonce_id == nonce_id && set->lifetime == 0;
        for (size_t slot = 0; same && slot < SAS_PER_SET; slot++)
            same = spis[slot] == 0 || spis[slot] == set->sas[slot].spi;
        if (same)
            return set;
    }
    return NULL;
}

static void note_algorithms(SaSet *set, const SipMechanism *chosen, SipAuths challenges)
{
    if (chosen) {
        set->integrity = esp_integrity_parse(chosen->alg);
        set->cipher = esp_cipher_parse(chosen->ealg);
    }
    for (size_t i = 0; i < challenges.count; i++)
        set->akav2 |= slice_starts_with_nocase(challenges.items[i].algorithm, SLICE("AKAv2"));
}

static SaSet *negotiate(Security *security, const Sighting *seen, SipMessage *request, Slice impi)
{
    SipMechanisms server = sip_mechanisms(seen->sip, SIP_SECURITY_SERVER);
    SipMechanisms client = {0};
    if (request)
        client = sip_mechanisms(request, SIP_SECURITY_CLIENT);
    for (size_t i = 0; i < server.count; i++)
        if (slice_equal_nocase(server.items[i].name, SLICE("tls")))
            tls_expect_sip(security, &seen->carriage, seen->place.time);
    SaAgreement agreed = sip_agree(client, server);
    uint32_t spis[SAS_PER_SET] = {[ESP_SPI_PS] = agreed.pcscf.spi_s,
                                  [ESP_SPI_US] = agreed.ue.spi_s,
                                  [ESP_SPI_PC] = agreed.pcscf.spi_c,
                                  [ESP_SPI_UC] = agreed.ue.spi_c};
    if (!spis[ESP_SPI_PS] && !spis[ESP_SPI_US])
        return NULL;
    SipAuths challenges = sip_auths(seen->sip, SIP_WWW_AUTHENTICATE);
    uint64_t nonce_id = challenges.count ? nonce_id_of(challenges.items[0].nonce) : 0;
    SaSet *set = repeated_set(security, &seen->carriage, spis, nonce_id);
    if (set)
        return set;
    set = sa_add_set(&security->sas, &seen->carriage.destination.address,
                     &seen->carriage.source.address, spis, impi, seen->place.time);
    set->nonce_id = nonce_id;
    note_algorithms(set, agreed.first || server.count != 1 ? agreed.first : server.items,
                    challenges);
    if (set->older && set->older->nonce_id == nonce_id && set->older->keys != SET_KEYS_NONE) {
        set->pair = set->older->pair;
        set->keys = SET_KEYS_LIKELY;
    }
    return set;
}

static void observe_challenge(Security *security, Sighting *seen, SipMessage *request)
{
    Slice impi = impi_of(request, seen->sip);
    AkaKeys keys;
    bool from_sim =
        security->keyring->sims.count && proofs_of_challenge(security, seen, impi, &keys);
    SaSet *set = NULL;
    if (sip_has(seen->sip, SIP_SECURITY_SERVER))
        set = negotiate(security, seen, request, impi);
    if (set && from_sim && set->keys != SET_KEYS_PROVEN) {
        set->pair = (KeyPair){keys, true, true};
        set->keys = SET_KEYS_OF_CHALLENGE;
    }
    if (set) {
        set->wrong_sim = seen->proofs.autn_valid == TRUTH_NO;
        learn_adopt_keys(security, set);
    }
    explicit_bzero(&keys, sizeof keys);
}

/* An SA set is kept for as long as a registration on it may be refreshed. */
static void extend_lifetime(Security *security, const Sighting *seen)
{
    Sa *matches[MOST_MATCHING_SAS];
    SaSet *latest = NULL;
    SaName name = sa_name_of(&security->sas, &seen->carriage);
    size_t count = sa_find(&security->sas, &name, matches);
    for (size_t i = 0; i < count; i++)
        if (!latest || sa_set(matches[i])->active > latest->active)
            latest = sa_set(matches[i]);
    SipAddresses contacts = sip_addresses(seen->sip, SIP_CONTACT);
    for (size_t i = 0; latest && i < contacts.count; i++) {
        int64_t granted = sip_contact_expiry(seen->sip, &contacts.items[i]);
        if (granted > latest->lifetime)
            latest->lifetime = (uint32_t)granted;
    }
}

static void observe_final_response(Security *security, Sighting *seen)
{
    SipMessage *message = seen->sip;
    uint64_t id = transaction_of(message);
    const Request *kept = recent_get(&security->requests, id);
    bool success = message->status < 300;
    bool has_secrets = proofs_possible(security);
    if (message->status == 401)
        learn_from_challenge(security, seen);
    if (!success && (has_secrets || sip_has(message, SIP_SECURITY_SERVER))) {
        observe_challenge(security, seen,
                          kept ? sip_unpack(kept->packed, NULL, message->arena) : NULL);
    } else if (kept && has_secrets && sip_has(message, SIP_AUTHENTICATION_INFO)) {
        SipMessage *request = sip_unpack(kept->packed, NULL, message->arena);
        proofs_of_success(security, seen, request, impi_of(request, message));
    }
    if (success && seen->carriage.protection == PROTECTION_ESP)
        extend_lifetime(security, seen);
    if (kept && sip_vias(message).count <= kept->hops)
        recent_remove(&security->requests, id);
}

void security_observe_sip(Security *security, Sighting *seen)
{
    if (security->tap.sip)
        security->tap.sip(security->tap.context, seen);
    if (seen->sip->method != SIP_REGISTER)
        return;
    security->saw_register = true;
    arena_reset(&security->scratch);
    if (seen->sip->status == 0)
        observe_request(security, seen);
    else if (seen->sip->status >= 200)
        observe_final_response(security, seen);
}
