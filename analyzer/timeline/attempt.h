/* Counts what happens between one success of a registration and the next: the evidence for a
 * diagnosis, and for the rules on retries. */
#pragma once

#include "analyzer/timeline/moment.h"

/* The registration's attempt, begun at `place` if there is none. */
Attempt *attempt_of(Registration *registration, const Place *place);
void attempt_end(Registration *registration);
/* The attempt if the transaction is that of its last REGISTER, else NULL. */
Attempt *attempt_waiting_on(const Transaction *transaction);

/* Before the rules see the REGISTER, and after. */
void attempt_count_register(Moment *moment);
void attempt_remember_register(Moment *moment);

void attempt_note_challenge(Attempt *attempt, const Moment *moment, Kept *challenge);
void attempt_note_rejection(Attempt *attempt, const Moment *moment, Kept *response);
void attempt_note_timeout(Attempt *attempt, Nanos time);
void attempt_note_protected_packet(Registration *registration, const Place *place, bool from_ue);

/* Retransmissions or an ICMP error show that it was not just the capture that got no response. */
bool attempt_was_really_unanswered(const Attempt *attempt);
