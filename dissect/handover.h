/* Passes the dissector's events to a sink. Once a capture proves large, the sink runs on a second
 * thread, and gets the same events in the same order. */
#pragma once

#include "dissect/event.h"

typedef struct Handover Handover;

Handover *handover_new(EventSink sink);
/* For the dissector. */
EventSink handover_inlet(Handover *handover);
/* Due after each frame. */
void handover_advance(Handover *handover);
/* Returns when the sink has had every event. Later ones reach it on the calling thread. */
void handover_finish(Handover *handover);
void handover_free(Handover *handover);
