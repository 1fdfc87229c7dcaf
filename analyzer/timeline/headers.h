/* What the headers of one message say, whatever came before it. */
#pragma once

#include "dissect/sip/agreement.h"

/* The Contact that it registers, else its first, or NULL. */
const SipAddress *register_contact(SipMessage *request);
/* 0 if it has none. */
uint32_t contact_reg_id(const SipAddress *contact);
bool uri_is_emergency(const SipUri *uri);
bool message_is_reg_event(SipMessage *message);

/* Its Authorization, else its Proxy-Authorization, or NULL. */
const SipAuth *request_credentials(SipMessage *request);
/* The WWW-Authenticate or Proxy-Authenticate that the credentials answer, or NULL. */
const SipAuth *challenge_answered(SipMessage *challenge, const SipAuth *credentials);
/* `auth` may be NULL. */
bool auth_is_aka(const SipAuth *auth);

/* Whether it has a signalling mechanism of this name in the header. */
bool message_lists_mechanism(SipMessage *message, SipHeaderId header, Slice name);
/* The UE's side of an agreement, from Security-Client. */
SaAgreement request_offer(SipMessage *request);
