/* Tells the security mechanisms apart, and an IMS client from a plain one, by their messages. */
#pragma once

#include "analyzer/timeline/model.h"

bool request_shows_ims(SipMessage *request);
/* Whether it has a signalling mechanism of this name in the header. */
bool message_lists_mechanism(SipMessage *message, SipHeaderId header, Slice name);
/* The WWW-Authenticate or Proxy-Authenticate that the credentials answer, or NULL. */
const SipAuth *challenge_answered(SipMessage *challenge, const SipAuth *credentials);
/* Its Authorization, else its Proxy-Authorization, or NULL. */
const SipAuth *request_credentials(SipMessage *request);

/* Each returns the mechanism as it stands after the message. Until the network has answered, it
 * is the one that the UE asks for. */
uint8_t mechanism_after_request(const Registration *registration, const Sighting *request,
                                const Purpose *purpose, bool ims);
uint8_t mechanism_after_challenge(uint8_t mechanism, SipMessage *challenge);
uint8_t mechanism_after_unchallenged_grant(uint8_t mechanism, SipMessage *request, bool ims);
