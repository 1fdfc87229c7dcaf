/* What a page has room for. A browser must open it in seconds, however large the capture was. */
#pragma once

#include "report/report.h"

enum {
    HTML_LISTED_UES = 20000,
    HTML_LISTED_FINDINGS = 20000, /* besides those of the UEs with a timeline */
    HTML_TIMELINES = 500,
    HTML_CLEAN_TIMELINES = 50, /* of UEs with no finding and no diagnosis */
    HTML_TIMELINE_BYTES = 20 << 20,
    HTML_STEPS = 3000,   /* in one timeline, besides those that a finding points to */
    HTML_TEXTS = 300,    /* likewise */
    HTML_FINDINGS = 500, /* of one UE with a timeline */
};

typedef struct {
    uint32_t *order; /* the UEs' indices, those that matter most first */
    uint32_t listed_count;
    bool *has_timeline; /* by UE; set while the timelines are written */
} Selection;

Selection selection_new(const Report *report);
void selection_free(Selection *selection);

bool selection_ue_is_clean(const UeResult *ue);
/* How many findings of one rule are listed. */
uint32_t selection_rule_quota(const Result *result);
