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
    bool valid;       /* it has the parts that its scheme needs; see also sip_uri_problem */
    bool usual;       /* it is known to have no problem */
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

typedef struct {
    Slice name;
    Slice value; /* without its quotes; empty for a bare name */
    bool quoted;
} SipParameter;

/* Takes the next parameter off `rest`; false if there is none. */
bool sip_next_parameter(Slice *rest, char separator, SipParameter *parameter);
/* The first with this name; its name is absent if there is none. */
SipParameter sip_find_parameter(Slice parameters, char separator, Slice name);

/* Lists with more parameters are equal only if their bytes are. */
enum { SIP_MAX_COMPARED_PARAMETERS = 64 };

/* Where two values first differ. */
typedef struct {
    const char *part; /* "host", "parameter"; NULL if they are equal */
    Slice name;       /* of the parameter */
    Slice a, b;       /* what each has there; may be absent */
} SipDifference;

SipDifference sip_uri_difference(const SipUri *a, const SipUri *b);
/* Of header parameters, by RFC 3261 7.3.1. Their order does not count, nor the spelling of a
 * number. One that is missing has its value from the list `defaults`, which may be absent. */
SipDifference sip_parameters_difference(Slice a, Slice b, char separator, Slice defaults);

/* How the URI breaks the grammar, such as "has a bad port"; NULL if it does not. */
const char *sip_uri_problem(const SipUri *uri);
