#include "analyzer/timeline/mechanism.h"

#include "analyzer/timeline/headers.h"

enum { SHORTEST_IMSI = 14, LONGEST_IMSI = 15 };

static bool is_3gpp_domain(Slice host)
{
    Slice ending = SLICE(".3gppnetwork.org");
    return host.len > ending.len &&
           slice_equal_nocase(slice_skip(host, host.len - ending.len), ending);
}

/* TS 23.003 13.4B. */
static bool has_temporary_identity(SipMessage *message)
{
    const SipAddress *to = sip_address(message, SIP_TO);
    uint64_t imsi = 0;
    return to && is_3gpp_domain(to->uri.host) && to->uri.user.len >= SHORTEST_IMSI &&
           to->uri.user.len <= LONGEST_IMSI && slice_to_number(to->uri.user, &imsi);
}

/* GIBA rests on a 3GPP bearer, so a UE on a fixed line is not using it, whatever its identity. */
static bool is_on_fixed_line(SipMessage *request)
{
    static const char *const kinds[] = {"DSL", "PON", "IEEE-802.3", "DOCSIS"};
    Slice access = sip_header(request, SIP_P_ACCESS_NETWORK_INFO);
    const char *parameters = access.len ? memchr(access.ptr, ';', access.len) : NULL;
    Slice type = parameters ? slice_take(access, (size_t)(parameters - access.ptr)) : access;
    for (size_t i = 0; type.len && i < COUNT_OF(kinds); i++)
        if (slice_find(type, slice_of(kinds[i])).ptr)
            return true;
    return false;
}

static bool fits_giba(SipMessage *request)
{
    return has_temporary_identity(request) && !is_on_fixed_line(request);
}

static bool contact_shows_ims(const SipAddress *contact)
{
    return contact && (slice_find(contact->parameters, SLICE("+g.3gpp.")).ptr ||
                       slice_find(contact->parameters, SLICE("urn:gsma:imei:")).ptr);
}

/* Only an IMS client sends its private identity before it has been challenged. */
static bool credentials_show_ims(const SipAuth *auth)
{
    return auth && (auth_is_aka(auth) || auth->integrity_protected.ptr ||
                    (auth->nonce.len == 0 && slice_find(auth->username, SLICE("@")).ptr));
}

bool request_shows_ims(SipMessage *request)
{
    const SipAddress *to = sip_address(request, SIP_TO);
    return message_lists_mechanism(request, SIP_SECURITY_CLIENT, SLICE("ipsec-3gpp")) ||
           sip_has(request, SIP_P_ACCESS_NETWORK_INFO) ||
           sip_has(request, SIP_P_VISITED_NETWORK_ID) || (to && is_3gpp_domain(to->uri.host)) ||
           credentials_show_ims(sip_auth(request, SIP_AUTHORIZATION)) ||
           contact_shows_ims(sip_address(request, SIP_CONTACT));
}

/* In the core, the P-CSCF has replaced Security-Client with this parameter. */
static uint8_t mechanism_marked(Slice integrity_protected)
{
    if (slice_starts_with_nocase(integrity_protected, SLICE("tls-")))
        return MECHANISM_DIGEST_TLS;
    if (slice_equal_nocase(integrity_protected, SLICE("yes")) ||
        slice_equal_nocase(integrity_protected, SLICE("no")))
        return MECHANISM_IMS_AKA;
    return MECHANISM_DIGEST;
}

static uint8_t digest_variant(const Sighting *request)
{
    SipMessage *message = request->sip;
    bool tls = request->carriage.protection == PROTECTION_TLS ||
               (message_lists_mechanism(message, SIP_SECURITY_CLIENT, SLICE("tls")) &&
                !message_lists_mechanism(message, SIP_SECURITY_CLIENT, SLICE("ipsec-3gpp")));
    return tls ? MECHANISM_DIGEST_TLS : MECHANISM_DIGEST;
}

static uint8_t mechanism_asked_for(const Sighting *request, bool ims)
{
    SipMessage *message = request->sip;
    const SipAuth *auth = request_credentials(message);
    if (message_lists_mechanism(message, SIP_SECURITY_CLIENT, SLICE("ipsec-3gpp")) ||
        auth_is_aka(auth) || request->carriage.protection == PROTECTION_ESP)
        return MECHANISM_IMS_AKA;
    if (message->unknown & (SIP_PART(SIP_SECURITY_CLIENT) | SIP_PART(SIP_AUTHORIZATION)))
        return MECHANISM_UNKNOWN;
    if (digest_variant(request) == MECHANISM_DIGEST_TLS)
        return MECHANISM_DIGEST_TLS;
    if (auth && auth->integrity_protected.ptr)
        return mechanism_marked(auth->integrity_protected);
    /* Asking for a security agreement without offering anything is IMS AKA done badly. */
    if (ims && auth && !auth->algorithm.len &&
        sip_has_token(message, SIP_REQUIRE, SLICE("sec-agree")))
        return MECHANISM_IMS_AKA;
    if (auth)
        return MECHANISM_DIGEST;
    return ims && fits_giba(message) ? MECHANISM_GIBA : MECHANISM_NONE;
}

/* A UE that offered IPsec may still be challenged with plain digest, and go along. */
static uint8_t mechanism_of_answer(const Registration *registration, const Sighting *request,
                                   const Purpose *purpose)
{
    uint8_t mechanism = registration->mechanism;
    if (mechanism == MECHANISM_IMS_AKA && purpose->answers_plain_digest)
        mechanism = MECHANISM_DIGEST;
    else if (mechanism == MECHANISM_DIGEST && request->carriage.protection == PROTECTION_ESP &&
             auth_is_aka(request_credentials(request->sip)))
        mechanism = MECHANISM_IMS_AKA; /* it took an AKA challenge from below a plain one */
    if (mechanism == MECHANISM_DIGEST && request->carriage.protection == PROTECTION_TLS)
        mechanism = MECHANISM_DIGEST_TLS;
    return mechanism;
}

/* With one header of IMS AKA left over, GIBA is still the reading that needs the fewest faults. */
static bool is_giba_done_badly(SipMessage *request, const Purpose *purpose)
{
    bool offers = message_lists_mechanism(request, SIP_SECURITY_CLIENT, SLICE("ipsec-3gpp"));
    bool has_credentials = request_credentials(request) != NULL;
    if (request->unknown || offers == has_credentials || !has_temporary_identity(request))
        return false;
    return purpose->follows_420 ||
           (offers && !sip_has_token(request, SIP_REQUIRE, SLICE("sec-agree")));
}

uint8_t mechanism_after_request(const Registration *registration, const Sighting *request,
                                const Purpose *purpose, bool ims)
{
    uint8_t known = registration->carrier->mechanism;
    /* A mechanism that never led to a grant may have been given up unseen. */
    bool may_have_changed =
        purpose->after_gap && !registration->carrier->grants && !request_credentials(request->sip);
    if ((known == MECHANISM_UNKNOWN || may_have_changed) && purpose->procedure != PROCEDURE_INITIAL)
        return mechanism_asked_for(request, ims);
    if (purpose->answers_challenge == TRUTH_YES || purpose->declines_challenge == TRUTH_YES)
        return mechanism_of_answer(registration, request, purpose);
    if (purpose->procedure != PROCEDURE_INITIAL)
        return known;
    if (ims && is_giba_done_badly(request->sip, purpose))
        return MECHANISM_GIBA;
    uint8_t asked = mechanism_asked_for(request, ims);
    /* After 420 to a security agreement, a UE that drops the agreement is falling back. */
    bool falls_back = purpose->follows_420 &&
                      (asked == MECHANISM_NONE || asked == MECHANISM_DIGEST) &&
                      (asked == MECHANISM_NONE || has_temporary_identity(request->sip));
    return falls_back && ims ? MECHANISM_GIBA : asked;
}

uint8_t mechanism_after_challenge(uint8_t mechanism, SipMessage *challenge)
{
    if (mechanism == MECHANISM_IMS_AKA)
        return mechanism;
    SipAuths offered = sip_auths(challenge, SIP_WWW_AUTHENTICATE);
    if (offered.count && auth_is_aka(&offered.items[0]))
        return MECHANISM_IMS_AKA;
    if (challenge->unknown & SIP_PART(SIP_WWW_AUTHENTICATE))
        return mechanism;
    return mechanism == MECHANISM_DIGEST_TLS ? mechanism : MECHANISM_DIGEST;
}

uint8_t mechanism_after_unchallenged_grant(uint8_t mechanism, SipMessage *request, bool ims)
{
    if (!ims || (mechanism != MECHANISM_NONE && mechanism != MECHANISM_DIGEST))
        return mechanism;
    return fits_giba(request) ? MECHANISM_GIBA : MECHANISM_NASS_BUNDLED;
}
