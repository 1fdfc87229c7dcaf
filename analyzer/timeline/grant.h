/* What a 2xx to a REGISTER does to the binding. */
#pragma once

#include "analyzer/timeline/moment.h"

/* Returns the triggers that it has once it reaches the UE. */
Triggers grant_apply(Moment *moment);
/* The UE's own copy of a 2xx that has been applied from a copy in the core. */
void grant_take_gm_copy(Moment *moment);
