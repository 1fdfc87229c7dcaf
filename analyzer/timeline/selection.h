/* Tells a UE's registrations apart. */
#pragma once

#include "analyzer/timeline/state.h"

/* The one that a REGISTER or its response belongs to, made if it is new. NULL past the limit. */
Registration *registration_for(Timeline *timeline, Ue *ue, const Sighting *seen);
