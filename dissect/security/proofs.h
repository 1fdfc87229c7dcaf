/* What K, XRES or a password proves about the messages of a registration. */
#pragma once

#include "dissect/security/state.h"

/* Whether there is any secret to prove something with. */
bool proofs_possible(const Security *security);

/* Returns whether a SIM fitted the challenge, and then gives its keys. */
bool proofs_of_challenge(Security *security, Sighting *seen, Slice impi, AkaKeys *keys);
void proofs_of_request(Security *security, Sighting *seen, Slice impi);
void proofs_of_success(Security *security, Sighting *seen, SipMessage *request, Slice impi);
