/* Tells a clock that stepped back from frames that were written out of turn. It dissects frames in
 * the order of the file, and wherever that order and the timestamps disagree about two related
 * messages, it asks which of them puts the cause first. */
#pragma once

#include "dissect/dissector.h"

typedef struct Witness Witness;

/* `keyring` is borrowed, and may be NULL. */
Witness *witness_new(Keyring *keyring);
void witness_see(Witness *witness, const Frame *frame);
/* Whether, by the frames seen so far, the clock stepped back just before this one. Frames are asked
 * about in rising order. */
bool witness_blames_clock(Witness *witness, uint32_t frame);
/* Whether SIP or ESP was among the frames that are earlier than one before them. */
bool witness_saw_late_signalling(const Witness *witness);
void witness_free(Witness *witness);
