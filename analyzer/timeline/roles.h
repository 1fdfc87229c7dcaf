/* Who sent a message to whom. The messages tell, since several nodes often share an address. */
#pragma once

#include "analyzer/timeline/state.h"

/* The leg that a request travelled, and the UE that it concerns. */
typedef struct {
    Ue *ue; /* NULL if it concerns none that is known */
    Actor from, to;
    bool towards_ue;
} Leg;

/* These take a request or its response, and describe the request. */
Leg leg_of_register(Timeline *timeline, const Sighting *seen);
Leg leg_of_other_request(Timeline *timeline, const Sighting *seen);

/* Where a REGISTER or its response places the UE. */
Endpoint register_origin(const Sighting *seen, bool on_gm);
/* Notes what a REGISTER in the core shows of proxies that the Via count mistakes for CSCFs. */
void roles_check(Ue *ue, SipMessage *request, const Hop *hop);
