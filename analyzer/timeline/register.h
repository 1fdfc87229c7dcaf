/* Follows a REGISTER and its responses across Gm, Mw and ISC. */
#pragma once

#include "analyzer/timeline/state.h"

void register_observe_request(Timeline *timeline, const Sighting *seen);
void register_observe_response(Timeline *timeline, const Sighting *seen);
/* Timer F has run out on a REGISTER. */
void register_time_out(Timeline *timeline, Transaction *transaction);
