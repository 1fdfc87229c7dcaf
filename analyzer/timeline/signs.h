/* Puts gaps, and signs of life and trouble, on the timelines of the UEs that they concern. */
#pragma once

#include "analyzer/timeline/state.h"

void signs_observe_gap(Timeline *timeline, const Event *event);
void signs_observe_sign(Timeline *timeline, const Event *event);
