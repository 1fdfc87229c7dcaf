#include "analyzer/engine.h"

#include "analyzer/facts/root.h"
#include "analyzer/timeline/timeline.h"
#include "dissect/handover.h"

#include <stdlib.h>

struct Engine {
    EngineOptions options;
    Dissector *dissector;
    Handover *handover;
    Timeline *timeline;
    Monitor *monitor;
    Notices dissector_notices;
    Result result;
    Place last_frame;
    uint32_t *result_indexes; /* by the timeline's numbering */
    bool fed;
};

const Schema *engine_schema(void)
{
    return &facts_schema;
}

static void deliver(void *timeline, const Event *event)
{
    timeline_observe(timeline, event);
}

static void foresee(void *timeline, const Event *next, const Event *later)
{
    timeline_foresee(timeline, next, later);
}

Engine *engine_new(const EngineOptions *options)
{
    Engine *engine = MEMORY_NEW_APART(Engine);
    engine->options = *options;
    engine->monitor = monitor_new(options->rulebook, &engine->options.observer);
    if (options->only_ue)
        monitor_count_by_ue(engine->monitor);
    engine->timeline = timeline_new(&(TimelineOptions){.rulebook = options->rulebook,
                                                       .monitor = engine->monitor,
                                                       .observer = options->observer,
                                                       .notices = &engine->result.notices,
                                                       .assume_ims = options->assume_ims});
    EventSink sink = {.deliver = deliver, .context = engine->timeline, .foresee = foresee};
    engine->handover = handover_new(sink);
    engine->dissector = dissector_new(
        &engine->options.dissector, options->two_threads ? handover_inlet(engine->handover) : sink,
        &engine->dissector_notices);
    return engine;
}

void engine_feed(Engine *engine, const Frame *frame)
{
    if (!engine->fed || frame->place.time < engine->result.start)
        engine->result.start = frame->place.time;
    if (frame->place.time >= engine->last_frame.time)
        engine->last_frame = frame->place;
    engine->fed = true;
    dissector_feed(engine->dissector, frame);
    handover_advance(engine->handover);
}

static void conclude_captures(Engine *engine)
{
    Result *result = &engine->result;
    result->end = engine->last_frame.time;
    result->capture_count = engine->options.capture_count;
    result->captures = memory_zeroed(result->capture_count, sizeof *result->captures);
    for (uint32_t i = 0; i < result->capture_count; i++)
        result->captures[i] = (CaptureResult){engine->options.capture_paths[i],
                                              dissector_counts(engine->dissector, i)};
}

static void conclude_ues(Engine *engine)
{
    Result *result = &engine->result;
    const char *only = engine->options.only_ue;
    uint32_t count = timeline_ue_count(engine->timeline);
    result->saw_register = count > 0;
    result->ues = memory_zeroed(count, sizeof *result->ues);
    engine->result_indexes = memory_zeroed(count, sizeof *engine->result_indexes);
    for (uint32_t i = 0; i < count; i++) {
        bool wanted = !only || timeline_ue_matches(engine->timeline, i, only);
        engine->result_indexes[i] = wanted ? result->ue_count : UINT32_MAX;
        if (wanted)
            timeline_conclude_ue(engine->timeline, i, &result->ues[result->ue_count++]);
    }
}

static void explain_missing_register(Engine *engine)
{
    Buffer traffic = {0};
    dissector_describe_traffic(engine->dissector, &traffic);
    bool unreadable = dissector_saw_method(engine->dissector, SIP_REGISTER);
    notices_add(&engine->result.notices, "no-register", NULL,
                "no REGISTER %s, so nothing was checked. The capture holds %s. %s",
                unreadable ? "could be tied to a UE" : "was found", buffer_text(&traffic),
                unreadable ? "Capture whole packets, on the interface that faces the phone"
                           : "Start capturing before the phone attaches (toggle flight mode), on "
                             "the interface that faces it, and filter by host rather than by port "
                             "or `sip`");
    buffer_free(&traffic);
}

Result *engine_finish(Engine *engine)
{
    Result *result = &engine->result;
    dissector_finish(engine->dissector);
    handover_finish(engine->handover);
    timeline_finish(engine->timeline, &engine->last_frame);
    conclude_captures(engine);
    conclude_ues(engine);
    monitor_conclude(engine->monitor, result);
    if (!result->saw_register)
        explain_missing_register(engine);
    notices_move(&result->notices, &engine->dissector_notices);
    return result;
}

uint32_t engine_result_index(const Engine *engine, uint32_t ue)
{
    return engine->result_indexes[ue];
}

uint32_t engine_ue_count(const Engine *engine)
{
    return timeline_ue_count(engine->timeline);
}

const char *engine_ue_id(const Engine *engine, uint32_t ue)
{
    return timeline_ue_id(engine->timeline, ue);
}

const Finding *engine_findings_so_far(const Engine *engine, uint32_t *count)
{
    return monitor_findings_so_far(engine->monitor, count);
}

void engine_free(Engine *engine)
{
    if (!engine)
        return;
    handover_free(engine->handover);
    dissector_free(engine->dissector);
    monitor_free(engine->monitor);
    timeline_free(engine->timeline);
    notices_free(&engine->dissector_notices);
    notices_free(&engine->result.notices);
    free(engine->result.captures);
    free(engine->result.ues);
    free(engine->result_indexes);
    free(engine);
}
