/* A result made by hand, and the reports on it. */
#pragma once

#include "report/text/text.h"
#include "tests/support/support.h"

enum { MOST_UES = 32, MOST_FINDINGS = 64 };
enum { RULE_ERROR, RULE_WARNING, RULE_NOTE, RULE_IDLE, RULE_COUNT };

typedef struct {
    Result result;
    Policy policy;
    TextOptions text;
    Journal *journal; /* this and the next two are freed with the scene */
    Baseline *baseline;
    Redactor *redactor;
    Report *report;
    CaptureResult captures[2];
    RuleResult rules[RULE_COUNT];
    UeResult ues[MOST_UES];
    Finding findings[MOST_FINDINGS];
} Scene;

/* One capture, four rules and no UE. It lives until scenes_free(). */
Scene *scene_new(void);
void scenes_free(void);

/* A UE that registered in frame 9. */
UeResult *scene_add_ue(Scene *scene, const char *impi);
/* A finding on the UE added last. */
Finding *scene_add_finding(Scene *scene, int rule, Verdict verdict, uint32_t frame);

/* The first of these fixes the scene. */
const Report *scene_report(Scene *scene);
const char *scene_output(Scene *scene, ReportWriter write);
const char *scene_text(Scene *scene);
const char *scene_ladders(Scene *scene);

/* Frame n is captured n seconds into the capture. */
static inline Place place_of(uint32_t frame)
{
    return (Place){.time = frame * SECOND, .frame = frame};
}
