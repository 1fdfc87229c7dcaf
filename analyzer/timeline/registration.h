/* A registration's state, and what changes it. */
#pragma once

#include "analyzer/timeline/moment.h"

/* Appends one whose past is unknown. `identity` may be NULL. */
Registration *registration_new(Timeline *timeline, Ue *ue, Identity *identity);
void registration_release(Registration *registration);

/* A client may count on through all the identities that share a Call-ID. */
uint32_t registration_last_cseq(const Ue *ue, uint64_t call_id);
/* Makes the moment's new registration an additional one, if it rides on another of the UE. */
bool registration_adopt_carrier(Moment *moment, bool secured);
/* The UE begins afresh, so nothing from before the capture matters any more. */
void registration_start_afresh(Registration *registration);

/* Its last REGISTER had a 420. */
bool registration_was_refused_extension(const Registration *registration);
bool registration_was_deactivated(const Registration *registration);
/* The network has told the UE to begin again: with 420, or by deactivating its contact. */
bool registration_must_restart(const Registration *registration);

/* The last REGISTER's response may have gone unseen; if the UE has `moved_on`, it did. */
void registration_doubt_response(Registration *registration, bool moved_on);
/* One or more of its REGISTERs before `now` are not in the capture. */
void registration_lose_request(Registration *registration, Nanos now);
/* A whole exchange that has registered the UE is not in the capture. */
void registration_lose_exchange(Registration *registration);
/* The UE uses a nonce from a challenge that the capture lacks. */
void registration_lose_challenge(Registration *registration);
/* Of two challenges to one REGISTER, the UE answers the second. */
void registration_take_second_challenge(Registration *registration);

/* Ends this life of the moment's registration. `by` is "user", "network" or "expiry". */
void registration_end(Moment *moment, const char *by);
/* Deletes its SAs, unless another identity is still registered over them. */
void registration_release_associations(Moment *moment);
/* Ends those whose time ran out before `now`. */
void registrations_expire(Timeline *timeline, Ue *ue, Nanos now);
bool registration_has_contact(const Registration *registration, const SipUri *uri);
