/* What a reginfo document says about one of the UE's registrations. */
#pragma once

#include "analyzer/timeline/moment.h"

/* Applies the moment's NOTIFY to the moment's registration, and adds the triggers. */
void notification_apply(Moment *moment);
