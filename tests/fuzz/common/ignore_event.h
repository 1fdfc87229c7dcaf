/* For a target that has no use for events. */
#pragma once

#include "dissect/event.h"

static inline void ignore_event(void *context, const Event *event)
{
    (void)context, (void)event;
}
