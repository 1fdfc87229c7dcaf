/* Infers from later traffic that whole messages are missing, where no sequence number shows it. */
#pragma once

#include "analyzer/timeline/moment.h"

/* Whether the UE may have a normal registration beside this one that is not known to be alive. */
bool losses_may_hide_another(const Ue *ue, const Registration *registration);

/* The first message of a transaction that only a registered UE takes part in. */
void losses_note_use(Timeline *timeline, const Sighting *seen, Transaction *transaction);
/* A REGISTER that is about to begin a new UE. */
void losses_note_new_ue(Timeline *timeline, const Sighting *seen);
/* A 2xx to anything but a REGISTER. */
void losses_note_success(Moment *moment);
/* The first copy of a SUBSCRIBE with which the UE opens a reg event subscription. */
void losses_note_subscribe(Moment *moment);
/* A request from an address that no UE is known at: one may have moved there unseen. */
void losses_note_stranger(Timeline *timeline, const Sighting *seen);
/* The first copy of a reg event NOTIFY, before its dialog counts it. `reginfo` may be NULL. */
void losses_note_notify(Moment *moment, const Reginfo *reginfo);
/* A third-party REGISTER with time left. */
void losses_note_report(Moment *moment);
/* A REGISTER's retransmission on its first hop, before the transaction counts it. */
void losses_note_retransmission(Moment *moment);
/* A REGISTER whose CSeq follows the last: whatever the network's conduct suggested, none is lost.
 */
void losses_withdraw_presumption(Moment *moment);
/* A transaction for which no more messages can come. */
void losses_review_transaction(const Transaction *transaction);
/* At the end of the capture. */
void losses_review_subscriptions(const Timeline *timeline, Ue *ue);
