/* An earlier JSON report, against which findings are known, new or fixed. They match by rule,
 * actor and device, never by frame, time or address. */
#pragma once

#include "report/report.h"

enum { BASELINE_SIZE_LIMIT = 1 << 30 };

/* NULL on failure. */
Baseline *baseline_load(const char *path, Error *error);
/* The same from decoded text. `path` is borrowed. */
Baseline *baseline_parse(const char *path, Slice text, Error *error);

/* Sets the report's standings, past findings and baseline path, which borrow from the baseline.
 * A baseline serves one report. */
void baseline_compare(Baseline *baseline, Report *report, Notices *notices);
void baseline_free(Baseline *baseline);
