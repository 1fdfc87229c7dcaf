/* Loads a rule file and, if it is valid, judges a capture with it. */
#pragma once

#include "analyzer/engine.h"
#include "analyzer/rules/rulebook.h"
#include "flow/flow.h"

#include <stdlib.h>

static inline void judge_flow_with(Slice rules)
{
    static FlowCapture capture;
    Error error;
    if (!capture.frames.count &&
        !flow_play(SLICE("with ealg=null\nattach\nwait 3100s\nrefresh\nREGISTER\n403\nwait 600s\n"
                         "REGISTER\n"),
                   &(FlowOptions){0}, &capture, &error))
        abort();
    const EmbeddedFile files[] = {{"input", rules}, {0}};
    Rulebook *rulebook =
        rulebook_load(&(RulebookOptions){.schema = engine_schema(), .texts = files}, &error);
    if (!rulebook)
        return;
    Engine *engine = flow_feed_engine(capture.frames.items, capture.frames.count, rulebook, NULL);
    engine_finish(engine);
    engine_free(engine);
    rulebook_free(rulebook);
}
