/* Keys that the capture itself gives away: `ck` and `ik` in a 401, and the vectors of Cx. */
#pragma once

#include "dissect/security/state.h"

void learn_from_challenge(Security *security, const Sighting *seen);

/* Gives a set that has no keys those of its challenge, if they have been seen. */
void learn_adopt_keys(Security *security, SaSet *set);

/* The Cx vector of this nonce, if it came with XRES; else NULL. */
const AkaResult *learn_find_vector(Security *security, Slice nonce, Nanos now);
