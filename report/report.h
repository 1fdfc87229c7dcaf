/* What every report is written from: the result, and what this run's options make of it. With
 * --redact all of it is redacted already, so that no writer can forget to. */
#pragma once

#include "report/journal.h"

#include <stdio.h>

typedef enum { FAIL_ON_ERROR, FAIL_ON_WARNING, FAIL_ON_INCONCLUSIVE, FAIL_ON_NEVER } FailOn;

typedef struct {
    FailOn fail_on;
    bool expect_registered;
    bool one_ue;         /* --ue was given */
    const char *release; /* as given, or NULL for the current text */
} Policy;

/* Known and waived findings are shown, but fail nothing. */
typedef enum { STANDING_NEW, STANDING_KNOWN, STANDING_WAIVED } Standing;

/* A rule that a device broke in the baseline, and does not break now. */
typedef struct {
    const char *rule;
    const char *actor;
    const char *ue;
    bool rechecked; /* fixed; if not, this capture lacks the device or did not exercise the rule */
} PastFinding;

/* As options and reports spell them. Each list ends with NULL. */
extern const char *const fail_on_names[];
extern const char *const standing_names[];

enum { REPORT_SCHEMA_VERSION = 1 };

typedef struct {
    Verdict verdict; /* fail: a new error, or the run fails; else inconclusive if blind */
    uint64_t errors, warnings, notes; /* new findings with the verdict fail, by severity */
    uint64_t inconclusive;            /* new findings with that verdict */
    uint64_t known, waived;           /* the findings left out of the above */
    uint64_t passed;                  /* checks */
    uint64_t failing;                 /* new findings at or above --fail-on */
    const char *unmet;                /* why --expect was not met, or NULL */
    const char *blind;                /* why the check was blind, or NULL */
} Summary;

typedef struct {
    const Result *result;
    Policy policy;
    Summary summary;
    Standing *standings;       /* of each of the result's findings */
    const char *baseline_path; /* or NULL */
    ARRAY(PastFinding) past;
    Journal *journal;   /* NULL if no report of this run prints a timeline */
    Redactor *redactor; /* NULL without --redact */
    Arena arena;
} Report;

typedef struct Baseline Baseline;

/* Redacts `result` in place, and may add notices to it. The last three may be NULL; all are
 * borrowed. */
Report *report_new(Result *result, const Policy *policy, Journal *journal, Baseline *baseline,
                   Redactor *redactor);
void report_free(Report *report);

static inline Standing report_standing(const Report *report, const Finding *finding)
{
    return report->standings[finding - report->result->findings];
}

static inline bool report_run_fails(const Report *report)
{
    return report->summary.failing || report->summary.unmet;
}

/* Whether this finding makes the run fail. */
bool report_fails_on(const Report *report, const Finding *finding);
/* Whether the UE reached a registration, and nothing then went wrong with it. */
bool report_ue_registered(const UeResult *ue);
/* Valid until the next call; empty if the report has no journal. */
Timeline report_timeline(const Report *report, uint32_t ue, bool with_texts);

/* Writers leave a failure to write in the stream's error flag. */
typedef void (*ReportWriter)(const Report *report, FILE *stream);

void report_write_json(const Report *report, FILE *stream);
void report_write_junit(const Report *report, FILE *stream);
void report_write_html(const Report *report, FILE *stream);
