#include "report/html/selection.h"

#include "base/table.h"
#include "report/words.h"

#include <stdlib.h>

/* So that a rare fault has its timelines too, among thousands of UEs with a common one. */
enum { EXAMPLES = 20 };

typedef struct {
    Table diagnoses;    /* the codes met so far */
    uint32_t *findings; /* by rule */
} Seen;

typedef enum {
    RANK_FIRST_DIAGNOSED, /* the first UE with its diagnosis */
    RANK_FIRST_EXAMPLE,   /* the first to break some rule */
    RANK_EARLY_EXAMPLE,
    RANK_DIAGNOSED,
    RANK_ERROR,
    RANK_FINDING,
    RANK_CLEAN,
    RANK_COUNT,
} Rank;

bool selection_ue_is_clean(const UeResult *ue)
{
    return !ue->diagnosis && !ue->blind && ue->finding_count == 0;
}

static Rank rank_of(const Report *report, const UeResult *ue, Seen *seen)
{
    uint32_t fewest = UINT32_MAX;
    bool error = false;
    for (uint32_t i = 0; i < ue->finding_count; i++) {
        uint32_t earlier = seen->findings[ue->findings[i].rule - report->result->rules]++;
        fewest = earlier < fewest ? earlier : fewest;
        error |= strcmp(words_kind(report, &ue->findings[i]), "error") == 0;
    }
    if (ue->diagnosis && !table_put(&seen->diagnoses, slice_of(ue->diagnosis->code), seen))
        return RANK_FIRST_DIAGNOSED;
    if (fewest < EXAMPLES)
        return fewest ? RANK_EARLY_EXAMPLE : RANK_FIRST_EXAMPLE;
    if (ue->diagnosis)
        return RANK_DIAGNOSED;
    if (error)
        return RANK_ERROR;
    return selection_ue_is_clean(ue) ? RANK_CLEAN : RANK_FINDING;
}

Selection selection_new(const Report *report)
{
    uint32_t count = report->result->ue_count;
    Selection selection = {
        .order = memory_zeroed(count, sizeof(uint32_t)),
        .has_timeline = memory_zeroed(count, sizeof(bool)),
    };
    Rank *ranks = memory_zeroed(count, sizeof(Rank));
    Seen seen = {.findings = memory_zeroed(report->result->rule_count, sizeof(uint32_t))};
    for (uint32_t i = 0; i < count; i++)
        ranks[i] = rank_of(report, &report->result->ues[i], &seen);
    for (Rank rank = 0; rank < RANK_COUNT; rank++)
        for (uint32_t i = 0; i < count && selection.listed_count < HTML_LISTED_UES; i++)
            if (ranks[i] == rank)
                selection.order[selection.listed_count++] = i;
    table_free(&seen.diagnoses, NULL);
    free(seen.findings);
    free(ranks);
    return selection;
}

void selection_free(Selection *selection)
{
    free(selection->order);
    free(selection->has_timeline);
}

uint32_t selection_rule_quota(const Result *result)
{
    if (result->finding_count <= HTML_LISTED_FINDINGS)
        return HTML_LISTED_FINDINGS;
    uint32_t rules = 0;
    for (uint32_t i = 0; i < result->rule_count; i++)
        rules += result->rules[i].failed || result->rules[i].inconclusive;
    return HTML_LISTED_FINDINGS / (rules ? rules : 1);
}
