/* A UE, and what names it. */
#pragma once

#include "analyzer/timeline/state.h"

Ue *ue_new(Timeline *timeline, const Place *first_seen);
/* Frees what it holds. It lies in the timeline's arena itself, as do its registrations. */
void ue_release(Ue *ue);
/* Its private identity, else its first public one. */
const char *ue_id(const Ue *ue);

/* The UE that a REGISTER or its response is about, or NULL if it is a new one. `address` is where
 * the message places the UE. */
Ue *ue_find_registering(Timeline *timeline, SipMessage *message, const Address *address);
/* Takes the private identity and the device's names from a REGISTER. */
void ue_learn_names(Timeline *timeline, Ue *ue, SipMessage *request);
/* `contact` may be NULL. */
void ue_learn_instance(Timeline *timeline, Ue *ue, const SipAddress *contact);
/* One with the request's identity that only responses have shown, or NULL. */
Ue *ue_nameless_with_identity(const Timeline *timeline, SipMessage *request);

Ue *ue_by_impi(const Timeline *timeline, Slice impi);
/* Where several UEs share the identity, the one at `address`, else the latest. Both may be NULL. */
Ue *ue_by_identity(const Timeline *timeline, const SipUri *uri, const Address *address);
/* Where several UEs share the identity, the last to send a REGISTER or lose a binding. */
Ue *ue_last_changed(const Timeline *timeline, const SipUri *uri);
/* Whether another UE is, or may be, registered with this registration's default identity. */
bool ue_shares_identity(const Timeline *timeline, const Registration *registration);

Identity *ue_find_identity(const Timeline *timeline, const Ue *ue, const SipUri *uri);
/* Finds it, or adds it. NULL past the limit. */
Identity *ue_add_identity(Timeline *timeline, Ue *ue, const SipUri *uri);
bool ue_has_address(const Ue *ue, const Address *address);

/* Frees `*holder` and stores a copy of the text, or NULL if it is absent. */
void text_replace(char **holder, Slice text);
