/* SIP and tel URIs, and the `;name=value` lists that URIs and headers share. */
#pragma once

#include "base/slice.h"

typedef struct {
    Slice text;
    Slice scheme;
    Slice user; /* the number of a tel URI */
    Slice password;
    Slice host;       /* IPv6 without its brackets */
    Slice parameters; /* after the first ';' */
    Slice headers;    /* after the '?' */
    uint16_t port;    /* 0 if there is none */
    bool valid;
} SipUri;

void sip_uri_parse(Slice text, SipUri *uri);
/* By RFC 3261 19.1.4 and RFC 3966 4, with IP addresses compared by value. */
bool sip_uri_equal(const SipUri *a, const SipUri *b);
/* The same scheme, user, host and port, whatever the parameters; no port counts as the default. */
bool sip_uri_same_target(const SipUri *a, const SipUri *b);
/* Names without regard to case, IP addresses by value. */
bool sip_host_equal(Slice a, Slice b);

/* The value without its quotes; empty for a bare name; absent if the name is not in the list. */
Slice sip_parameter(Slice parameters, Slice name);
