/* The reg event package: SUBSCRIBE, NOTIFY, and what a NOTIFY does to the registrations. */
#pragma once

#include "analyzer/timeline/moment.h"

/* Each takes a message on any hop; `is_first` says that no other hop has shown it yet. */
void subscription_observe_subscribe(Moment *moment, bool is_first);
void subscription_observe_notify(Moment *moment, bool is_first);
void subscription_observe_response(Moment *moment, bool is_first);

/* After the rules have seen a NOTIFY: its news for the UE's other registrations, and the SAs. */
void subscription_finish_notify(Moment *moment);

/* The UE's own live subscription for the registration, or NULL. */
const Dialog *subscription_of(const Ue *ue, const Registration *registration, Nanos now);
