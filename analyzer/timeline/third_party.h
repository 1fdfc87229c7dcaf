/* What the S-CSCF tells others about a user: third-party REGISTERs, and Cx. */
#pragma once

#include "analyzer/timeline/roles.h"

void third_party_observe_request(Timeline *timeline, const Sighting *seen, const Leg *leg);
void third_party_observe_cx(Timeline *timeline, const Event *event);
