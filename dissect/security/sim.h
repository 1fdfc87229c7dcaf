/* Finds the SIM that a challenge was made for. */
#pragma once

#include "dissect/security/state.h"

typedef struct {
    Truth fits;   /* unknown if no SIM was given for this subscriber, or the nonce is not AKA's */
    bool swapped; /* it does not fit, but would with OP and OPc exchanged */
    uint8_t rand[AKA_RAND_SIZE];
    AkaSim sim; /* this and the rest: if it fits or is swapped */
    AkaResult result;
    uint64_t sqn;
} SimMatch;

/* The caller wipes `match`. */
void sim_match(Security *security, const Place *place, Slice impi, Slice nonce, SimMatch *match);

/* After a match that failed: fills in what the subscriber's SIM would make of the challenge all the
 * same, which shows a UE that ignores a bad MAC. False if it is not clear which SIM is meant. */
bool sim_assume(const Security *security, Slice impi, SimMatch *match);
