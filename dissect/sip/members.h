/* What the parameters of a value mean, for the general readers and the quick ones alike. */
#pragma once

#include "dissect/sip/scan.h"
#include "dissect/sip/values.h"

SCAN_INLINE void address_set_expires(SipAddress *address, Slice value)
{
    int64_t seconds = leading_number(value);
    address->has_expires = seconds >= 0;
    address->expires = seconds >= 0 ? (uint32_t)seconds : 0;
}

/* Returns from the function if the parameter has this name. */
#define MEMBER(literal, member)                                                                    \
    if (NAME_IS(name, literal))                                                                    \
    return &(member)

SCAN_INLINE Slice *short_auth_member(SipAuth *auth, Slice name)
{
    MEMBER("uri", auth->uri);
    MEMBER("qop", auth->qop);
    MEMBER("nc", auth->nc);
    MEMBER("ck", auth->ck);
    MEMBER("ik", auth->ik);
    MEMBER("auts", auth->auts);
    MEMBER("realm", auth->realm);
    MEMBER("nonce", auth->nonce);
    MEMBER("stale", auth->stale);
    return NULL;
}

SCAN_INLINE Slice *long_auth_member(SipAuth *auth, Slice name)
{
    MEMBER("username", auth->username);
    MEMBER("response", auth->response);
    MEMBER("algorithm", auth->algorithm);
    MEMBER("cnonce", auth->cnonce);
    MEMBER("opaque", auth->opaque);
    MEMBER("integrity-protected", auth->integrity_protected);
    MEMBER("nextnonce", auth->nextnonce);
    MEMBER("rspauth", auth->rspauth);
    return NULL;
}

/* NULL for a parameter that has no member. */
SCAN_INLINE Slice *auth_member(SipAuth *auth, Slice name)
{
    return name.len <= SLICE("nonce").len ? short_auth_member(auth, name)
                                          : long_auth_member(auth, name);
}

SCAN_INLINE void mechanism_clear(SipMechanism *mechanism)
{
    clear_small(mechanism, sizeof *mechanism);
    mechanism->spi_c = mechanism->spi_s = -1;
    mechanism->port_c = mechanism->port_s = mechanism->q = -1;
}

static inline Slice *mechanism_member(SipMechanism *mechanism, Slice name)
{
    MEMBER("alg", mechanism->alg);
    MEMBER("ealg", mechanism->ealg);
    MEMBER("prot", mechanism->prot);
    MEMBER("mod", mechanism->mod);
    return NULL;
}

static inline void mechanism_set(SipMechanism *mechanism, Slice name, Slice value)
{
    Slice *member = mechanism_member(mechanism, name);
    if (member && !member->ptr)
        *member = value;
    else if (NAME_IS(name, "spi-c") && mechanism->spi_c < 0)
        mechanism->spi_c = number_up_to(value, UINT32_MAX);
    else if (NAME_IS(name, "spi-s") && mechanism->spi_s < 0)
        mechanism->spi_s = number_up_to(value, UINT32_MAX);
    else if (NAME_IS(name, "port-c") && mechanism->port_c < 0)
        mechanism->port_c = (int32_t)number_up_to(value, UINT16_MAX);
    else if (NAME_IS(name, "port-s") && mechanism->port_s < 0)
        mechanism->port_s = (int32_t)number_up_to(value, UINT16_MAX);
    else if (NAME_IS(name, "q") && mechanism->q < 0)
        mechanism->q = sip_parse_q(value);
    else if (NAME_IS(name, "mediasec"))
        mechanism->mediasec = true;
}

#undef MEMBER

/* What is wrong with a parameter that must be a number, in any header; or NULL. */
SCAN_INLINE const char *parameter_number_fault(Slice name, Slice value)
{
    if (NAME_IS(name, "expires") && number_up_to(value, UINT32_MAX) < 0)
        return "has an expires that is no 32-bit number";
    if (NAME_IS(name, "q") && sip_parse_q(value) < 0)
        return "has a q that is no number from 0 to 1";
    return NULL;
}
