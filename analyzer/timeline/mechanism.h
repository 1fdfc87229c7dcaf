/* Tells the security mechanisms apart, and an IMS client from a plain one, by their messages. */
#pragma once

#include "analyzer/timeline/model.h"

bool request_shows_ims(SipMessage *request);

/* Each returns the mechanism as it stands after the message. Until the network has answered, it
 * is the one that the UE asks for. */
uint8_t mechanism_after_request(const Registration *registration, const Sighting *request,
                                const Purpose *purpose, bool ims);
uint8_t mechanism_after_challenge(uint8_t mechanism, SipMessage *challenge);
uint8_t mechanism_after_unchallenged_grant(uint8_t mechanism, SipMessage *request, bool ims);
