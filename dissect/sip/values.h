/* Header values. Repeated and comma-joined headers give one list. Quotes are taken off. */
#pragma once

#include "dissect/sip/message.h"
#include "dissect/sip/uri.h"

#define SIP_LIST(type)                                                                             \
    struct {                                                                                       \
        const type *items;                                                                         \
        size_t count;                                                                              \
    }

/* From, To, Contact, Route, Path and the like. */
typedef struct {
    Slice text;
    Slice display_name;
    Slice parameters; /* the header's, not the URI's */
    SipUri uri;
    uint32_t expires; /* the number that this parameter starts with, if it does */
    bool has_expires;
    bool wildcard; /* Contact: * */
} SipAddress;

typedef struct {
    Slice text;
    Slice transport;
    Slice host; /* IPv6 without its brackets */
    Slice parameters;
    Slice branch;
    uint16_t port; /* 0 if there is none */
} SipVia;

/* Authorization, WWW-Authenticate, Authentication-Info and their proxy forms. */
typedef struct {
    Slice text;
    Slice scheme;
    Slice username, realm, uri, nonce, response, algorithm, qop, nc, cnonce, opaque, stale;
    Slice auts, ik, ck, integrity_protected, nextnonce, rspauth;
    Slice parameters; /* all that follows the scheme, separated by commas */
} SipAuth;

/* An entry of Security-Client, Security-Server or Security-Verify. */
typedef struct {
    Slice text;
    Slice name;
    Slice parameters;
    Slice alg, ealg, prot, mod;
    int64_t spi_c, spi_s;   /* -1 if missing or not a 32-bit number */
    int32_t port_c, port_s; /* -1 if missing or not a port */
    int32_t q;              /* in thousandths; -1 if missing */
    bool mediasec;
} SipMechanism;

/* A longer list is cut short, and its header becomes unknown when it is first asked for. */
enum { SIP_MAX_VALUES = 512 };

typedef SIP_LIST(Slice) SipTexts;
typedef SIP_LIST(SipAddress) SipAddresses;
typedef SIP_LIST(SipVia) SipVias;
typedef SIP_LIST(SipAuth) SipAuths;
typedef SIP_LIST(SipMechanism) SipMechanisms;

/* NULL in a response. */
const SipUri *sip_request_uri(SipMessage *message);
SipAddresses sip_addresses(SipMessage *message, SipHeaderId header);
SipVias sip_vias(SipMessage *message);
SipAuths sip_auths(SipMessage *message, SipHeaderId header);
SipMechanisms sip_mechanisms(SipMessage *message, SipHeaderId header);

/* The comma-separated elements of any other header, such as Supported, each trimmed. */
SipTexts sip_elements(SipMessage *message, SipHeaderId header);

/* Lets `message` take over the parsed values of each header that `lender` has in the same bytes,
 * as a refresh repeats a REGISTER, and Security-Verify a Security-Server. The lender has to live as
 * long as they are used, and may not borrow itself. */
void sip_borrow_values(SipMessage *message, SipMessage *lender);

/* The lists of a value that stands in no message. */
SipAddresses sip_parse_addresses(Slice text, Arena *arena);
SipVias sip_parse_vias(Slice text, Arena *arena);
SipAuths sip_parse_auths(Slice text, Arena *arena);
SipMechanisms sip_parse_mechanisms(Slice text, Arena *arena);

/* The first of the list, or NULL. */
const SipAddress *sip_address(SipMessage *message, SipHeaderId header);
const SipAuth *sip_auth(SipMessage *message, SipHeaderId header);

/* Whether a list of tokens, such as Supported, holds this one. */
bool sip_has_token(SipMessage *message, SipHeaderId header, Slice token);
/* What precedes the first ';', as in Event and Subscription-State, and what follows it. */
Slice sip_header_token(SipMessage *message, SipHeaderId header);
Slice sip_header_parameters(SipMessage *message, SipHeaderId header);
/* The number that the value starts with, at most 2^32 - 1; -1 if there is none. */
int64_t sip_header_number(SipMessage *message, SipHeaderId header);
/* Seconds from the Contact's parameter, else from Expires, else -1. `contact` may be NULL. */
int64_t sip_contact_expiry(SipMessage *message, const SipAddress *contact);

/* The body, or that part of a multipart body, which has this media type; absent if none has. */
Slice sip_body_of_type(SipMessage *message, Slice type);

/* A q value in thousandths, or -1. */
int32_t sip_parse_q(Slice text);
