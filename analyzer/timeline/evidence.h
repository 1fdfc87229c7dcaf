/* What the capture could and could not see of a UE. */
#pragma once

#include "analyzer/timeline/state.h"

void evidence_note_packet(Ue *ue, Nanos time);

/* Records that messages from `senders` may be missing, and shows it as a step. */
void evidence_add_gap(Timeline *timeline, Ue *ue, const Place *place, const Gap *gap,
                      uint8_t senders);
/* A message that is known to have been sent shortly before `place` is not in the capture. */
void evidence_add_unseen_message(Timeline *timeline, Ue *ue, const Place *place, uint8_t senders);
/* The same for the request of a response. Reordering may yet bring it, and then it is no gap. */
void evidence_add_unseen_request(Timeline *timeline, const Transaction *transaction,
                                 const Place *place, uint8_t senders);
void evidence_note_request(Timeline *timeline, const Transaction *transaction, const Place *place);
void evidence_add_core_gap(Timeline *timeline, const Place *place, const Gap *gap);
void evidence_fill_gap(Timeline *timeline, const Place *place, uint64_t id);
bool evidence_has_gap_since(const Ue *ue, Nanos time, uint8_t senders);

/* Both ends used the protected ports in clear and no ESP was seen: it was stripped, not skipped. */
bool evidence_looks_decrypted(const Ue *ue);
/* Only one direction of Gm is in the capture, though the exchange went on. */
bool evidence_is_one_way(const Ue *ue);

/* A message of the transaction at `place` is missing, but its effect is known: it hides nothing,
 * and only shows that the capture loses frames. */
void evidence_add_proof_of_loss(Ue *ue, const Place *place);

/* At the end, before any UE is concluded: sets the timeline's `common_loss`. */
void evidence_find_loss(Timeline *timeline);
/* At the end: adds the gaps that only the whole capture shows, and the notices about them. */
void evidence_conclude(Timeline *timeline, Ue *ue);
void evidence_free(Ue *ue);
