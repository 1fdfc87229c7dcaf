/* Turns the dissector's events into what happened to each UE, and tells the monitor. It supplies
 * facts only: whether they break a requirement is for the rules to say. */
#pragma once

#include "analyzer/rules/monitor.h"
#include "analyzer/rules/rulebook.h"

typedef struct Timeline Timeline;

typedef struct {
    const Rulebook *rulebook;
    Monitor *monitor;
    Observer observer;
    Notices *notices;
    bool assume_ims;
} TimelineOptions;

Timeline *timeline_new(const TimelineOptions *options);
/* As in EventSink; only for speed. */
void timeline_foresee(Timeline *timeline, const Event *next, const Event *later);
void timeline_observe(Timeline *timeline, const Event *event);
/* Runs the timers up to the capture's last frame. */
void timeline_finish(Timeline *timeline, const Place *last_frame);
void timeline_free(Timeline *timeline);

uint32_t timeline_ue_count(const Timeline *timeline);
const char *timeline_ue_id(const Timeline *timeline, uint32_t index);
/* Whether one of its identities holds the text, or one of its addresses is that. */
bool timeline_ue_matches(const Timeline *timeline, uint32_t index, const char *text);
/* Has the monitor conclude the UE, and describes it. The timeline owns what the result points to.
 */
void timeline_conclude_ue(Timeline *timeline, uint32_t index, UeResult *result);
