/* The whole check, for every front end: frames in, a result out. */
#pragma once

#include "analyzer/language/schema.h"
#include "analyzer/observer.h"

typedef struct Engine Engine;
typedef struct Rulebook Rulebook;

typedef struct {
    const Rulebook *rulebook; /* loaded against engine_schema(); outlives the result */
    DissectorOptions dissector;
    Observer observer;
    const char *const *capture_paths; /* what a frame's `capture` indexes */
    uint32_t capture_count;
    const char *only_ue; /* keep the UEs whose identity or address holds this text; or NULL */
    bool assume_ims;
    /* A large capture is analysed on a second thread, which calls the observer. Of the functions
     * that look at a run in progress, only engine_ue_count may then be used. */
    bool two_threads;
} EngineOptions;

/* The facts and triggers that rules may use. */
const Schema *engine_schema(void);

Engine *engine_new(const EngineOptions *options);
void engine_feed(Engine *engine, const Frame *frame);
/* Ends the capture. The result lives as long as the engine. */
Result *engine_finish(Engine *engine);
/* Steps number the UEs as they appear; `only_ue` may leave some out of the result. Returns the
 * index in the result, or UINT32_MAX. */
uint32_t engine_result_index(const Engine *engine, uint32_t ue);
/* The UEs that the frames so far have shown. */
uint32_t engine_ue_count(const Engine *engine);
/* The id of a step's UE as far as it is known; valid until the next frame. */
const char *engine_ue_id(const Engine *engine, uint32_t ue);
/* The findings that the frames so far have settled, in the order found: for a single pass. */
const Finding *engine_findings_so_far(const Engine *engine, uint32_t *count);
void engine_free(Engine *engine);
