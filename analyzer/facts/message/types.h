/* What the rule language can ask of one SIP message. Each comment names the value's object. */
#pragma once

#include "analyzer/language/value.h"
#include "dissect/event.h"
#include "dissect/sip/agreement.h"
#include "dissect/sip/reginfo.h"

extern const Type type_message;         /* Sighting */
extern const Type type_uri;             /* SipUri */
extern const Type type_uri_list;        /* a list of type_uri */
extern const Type type_ip;              /* Address */
extern const Type type_endpoint;        /* Endpoint */
extern const Type type_address;         /* SipAddress */
extern const Type type_address_list;    /* a list of type_address */
extern const Type type_via;             /* SipVia */
extern const Type type_via_list;        /* a list of type_via */
extern const Type type_auth;            /* SipAuth */
extern const Type type_auth_list;       /* a list of type_auth */
extern const Type type_mechanism;       /* SipMechanism */
extern const Type type_mechanism_list;  /* a list of type_mechanism */
extern const Type type_sa_side;         /* SaSide */
extern const Type type_reginfo;         /* Reginfo */
extern const Type type_reginfo_contact; /* ReginfoContact */

/* A list of the `count` objects of `size` bytes each that lie at `items`. */
Value value_of_array(const void *items, size_t count, size_t size, Arena *scratch);
/* The same for a SIP_LIST. */
#define VALUE_OF_LIST(list, scratch)                                                               \
    value_of_array((list).items, (list).count, sizeof *(list).items, scratch)

/* A list of type_uri. */
Value value_of_uris(SipAddresses addresses, Arena *scratch);
/* These two are unknown if the address is. */
Value value_of_ip(const Address *address);
Value value_of_endpoint(const Endpoint *endpoint);
