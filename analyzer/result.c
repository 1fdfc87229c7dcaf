#include "analyzer/result.h"

#include <stdlib.h>

const char *const verdict_names[] = {"not-exercised", "pass", "inconclusive", "fail", NULL};
const char *const severity_names[] = {"note", "warning", "error", NULL};
const char *const actor_names[] = {"ue", "p-cscf", "i-cscf", "s-cscf", "hss", "as", NULL};
const char *const outcome_names[] = {"unknown", "registered", "deregistered",
                                     "expired", "failed",     NULL};

const char *finding_level(const Finding *finding)
{
    return finding->verdict == VERDICT_FAIL ? severity_names[finding->severity]
                                            : verdict_names[finding->verdict];
}

const UeResult *finding_ue(const Result *result, const Finding *finding)
{
    return finding->ue < result->ue_count ? &result->ues[finding->ue] : NULL;
}

uint32_t *findings_by_rule(const Result *result)
{
    uint32_t *starts = memory_zeroed(result->rule_count + 1, sizeof *starts);
    for (uint32_t i = 0; i < result->finding_count; i++)
        starts[result->findings[i].rule - result->rules + 1]++;
    for (uint32_t i = 0; i < result->rule_count; i++)
        starts[i + 1] += starts[i];
    uint32_t *order = memory_zeroed(result->finding_count, sizeof *order);
    for (uint32_t i = 0; i < result->finding_count; i++)
        order[starts[result->findings[i].rule - result->rules]++] = i;
    free(starts);
    return order;
}
