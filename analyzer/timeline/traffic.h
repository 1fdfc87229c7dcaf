/* Follows every request but a UE's REGISTER, and its responses, across its hops. */
#pragma once

#include "analyzer/timeline/state.h"

void traffic_observe_request(Timeline *timeline, const Sighting *seen);
void traffic_observe_response(Timeline *timeline, const Sighting *seen);
void traffic_observe_response_on(Timeline *timeline, const Sighting *seen, Transaction *transaction,
                                 Hop *hop);
