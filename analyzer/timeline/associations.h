/* The life of a registration's SA sets, as TS 33.203 7.4 describes it. */
#pragma once

#include "analyzer/timeline/moment.h"

/* The set that an ESP packet's SPI belongs to, or NULL. */
SaSet *associations_set_carrying(const Associations *associations, const Carriage *carriage);
/* The set, not a deleted one, in which the UE or the P-CSCF has this protected port; or NULL. */
SaSet *associations_set_with_port(const Associations *associations, Actor owner, uint16_t port);
/* The registration whose SAs a packet used, else the UE's active one. */
Registration *associations_registration_of(Ue *ue, const Carriage *carriage);

/* The moment's message is a 401 on Gm. */
void associations_challenge(Moment *moment, Kept *challenge);
/* Completes a set whose first REGISTER the capture lacks. */
void associations_learn_offer(Moment *moment);
/* The moment's message is a 2xx that grants time. */
void associations_grant(Moment *moment, Kept *trimmed_challenge);
void associations_drop_temporary(Associations *associations, Nanos now);
void associations_delete_all(Associations *associations, Nanos now);
/* Sets may have been made, promoted or deleted unseen. */
void associations_forget(Associations *associations);
/* For each message on Gm. */
void associations_note_message(Moment *moment);
