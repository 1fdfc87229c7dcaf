/* What a Security-Client and a Security-Server agree on for ipsec-3gpp (TS 33.203 7.2). */
#pragma once

#include "dissect/sip/values.h"

/* One side's protected ports, and the SPIs of its inbound SAs. */
typedef struct {
    uint32_t spi_c, spi_s;
    uint16_t port_c, port_s;
} SaSide;

typedef struct {
    SaSide ue, pcscf;
    bool ue_complete, pcscf_complete; /* that list gave both SPIs and both ports */
    const SipMechanism *first;        /* the server's first entry that the UE offered, or NULL */
    const SipMechanism *preferred;    /* of those, the one with the highest q */
} SaAgreement;

/* SPIs and ports come from the chosen entry, else from any ipsec-3gpp entry that has them.
 * Either list may be empty. */
SaAgreement sip_agree(SipMechanisms client, SipMechanisms server);

/* Whether the server's entry names a mechanism and algorithms that the client's entry offers. */
bool sip_mechanism_offers(const SipMechanism *client, const SipMechanism *server);
/* By RFC 3329 2.3.1. For ipsec-3gpp, a parameter that is left out has its default. */
SipDifference sip_mechanism_difference(const SipMechanism *a, const SipMechanism *b);
