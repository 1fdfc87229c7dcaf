/* Who is at which address. Behind a NAT or on loopback several share one, and ports tell. */
#pragma once

#include "analyzer/timeline/state.h"

void locations_add_ue(Timeline *timeline, Ue *ue, const Endpoint *endpoint);
void locations_add_network(Timeline *timeline, const Address *address);

/* The UE that is known to own this endpoint, or NULL. */
Ue *locations_ue_at(const Timeline *timeline, const Endpoint *endpoint);
/* The last UE seen at the address, whatever the port, or NULL. */
Ue *locations_last_ue(const Timeline *timeline, const Address *address);
bool locations_is_network(const Timeline *timeline, const Address *address);
bool locations_is_shared(const Timeline *timeline, const Address *address);

/* Where a Via or a URI places its owner; the unknown address if it gives a name. */
Endpoint endpoint_of_via(const SipVia *via);
Endpoint endpoint_of_uri(const SipUri *uri);

void locations_free(Timeline *timeline);
