/* Matches the copies of a request on its hops, its retransmissions and its responses. */
#pragma once

#include "analyzer/timeline/state.h"

/* A call between two UEs is one transaction for each, so the key has the direction. */
uint64_t transaction_key(const Timeline *timeline, SipMessage *message, bool towards_ue);
Transaction *transaction_find(const Timeline *timeline, uint64_t key);
/* Takes the place of any earlier one with the key. */
Transaction *transaction_new(Timeline *timeline, uint64_t key, Ue *ue, Registration *registration,
                             const Place *place);

/* A hop between these two, for the message's top Via. */
Hop hop_of(const Timeline *timeline, SipMessage *message, Actor from, Actor to);
Hop *transaction_find_hop(const Timeline *timeline, Transaction *transaction, SipMessage *message);
/* A hop from the UE goes first, whenever it is seen. NULL if there is no room. */
Hop *transaction_add_hop(Transaction *transaction, Hop hop);

/* Remembers the request as seen on `hop`. Returns a reference to the copy that came before it. */
Kept *transaction_keep_request(Timeline *timeline, Transaction *transaction, Hop *hop,
                               const Sighting *seen);
/* The copy of the request that a response on `hop` answers. */
Kept *transaction_request_on(const Transaction *transaction, const Hop *hop);
/* Remembers a final response for the next hop back, or lets go of all copies if there is none. */
void transaction_keep_response(Timeline *timeline, Transaction *transaction, Hop *hop,
                               const Sighting *seen);

void transaction_let_go(Transaction *transaction);

/* The next transaction whose time is up by `now`, taken off the queue; or NULL. */
Transaction *transactions_take_due(Timeline *timeline, Nanos now);
void transaction_schedule(Timeline *timeline, Transaction *transaction, Nanos now);
void transaction_free(Timeline *timeline, Transaction *transaction);
