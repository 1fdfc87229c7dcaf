#include "report/report.h"

#include "report/baseline.h"
#include "report/redact/redactor.h"

#include <stdlib.h>

const char *const fail_on_names[] = {"error", "warning", "inconclusive", "never", NULL};
const char *const standing_names[] = {"new", "known", "waived", NULL};

bool report_fails_on(const Report *report, const Finding *finding)
{
    FailOn level = report->policy.fail_on;
    if (report_standing(report, finding) != STANDING_NEW || level == FAIL_ON_NEVER)
        return false;
    if (finding->verdict != VERDICT_FAIL)
        return level == FAIL_ON_INCONCLUSIVE;
    return finding->severity >= (level == FAIL_ON_ERROR ? SEVERITY_ERROR : SEVERITY_WARNING);
}

bool report_ue_registered(const UeResult *ue)
{
    bool reached = ue->registered.frame || ue->outcome == OUTCOME_REGISTERED;
    return reached && ue->outcome != OUTCOME_FAILED && ue->outcome != OUTCOME_EXPIRED &&
           !ue->diagnosis;
}

Timeline report_timeline(const Report *report, uint32_t ue, bool with_texts)
{
    return report->journal ? journal_read(report->journal, ue, with_texts, report->redactor)
                           : (Timeline){0};
}

static void count_finding(Report *report, const Finding *finding)
{
    Summary *summary = &report->summary;
    Standing standing = report_standing(report, finding);
    summary->failing += report_fails_on(report, finding);
    if (standing == STANDING_KNOWN)
        summary->known++;
    else if (standing == STANDING_WAIVED)
        summary->waived++;
    else if (finding->verdict != VERDICT_FAIL)
        summary->inconclusive++;
    else if (finding->severity == SEVERITY_ERROR)
        summary->errors++;
    else if (finding->severity == SEVERITY_WARNING)
        summary->warnings++;
    else
        summary->notes++;
}

/* Names the one UE that `matches`, or counts them. NULL if there is none. */
static const char *name_ues(Report *report, bool (*matches)(const UeResult *))
{
    const Result *result = report->result;
    const char *first = NULL;
    uint32_t count = 0;
    for (uint32_t i = 0; i < result->ue_count; i++)
        if (matches(&result->ues[i]) && count++ == 0)
            first = result->ues[i].id;
    if (count <= 1)
        return first;
    return arena_printf(&report->arena, "%u of %u UEs (first %s)", count, result->ue_count, first);
}

static bool is_blind(const UeResult *ue)
{
    return ue->blind;
}

static bool is_unregistered(const UeResult *ue)
{
    return !report_ue_registered(ue);
}

static bool was_cut_short(const Result *result)
{
    for (uint32_t i = 0; i < result->notices.count; i++)
        if (strcmp(result->notices.items[i].code, "snap-length") == 0)
            return true;
    return false;
}

static const char *why_blind(Report *report)
{
    const Result *result = report->result;
    const char *closed = name_ues(report, is_blind);
    if (closed)
        return arena_printf(&report->arena,
                            "The protected traffic of %s stayed closed, and went unchecked.",
                            closed);
    if (!result->ue_count && report->policy.one_ue)
        return "No UE in the capture matches --ue. Run without it to see the UEs.";
    if (!result->saw_register)
        return "The capture holds no REGISTER that could be read.";
    if (!report->summary.passed && !result->finding_count && was_cut_short(result))
        return "The snap length left too little of each message to judge anything.";
    return result->ue_count ? NULL : "No REGISTER in the capture could be tied to a UE.";
}

static const char *why_unmet(Report *report)
{
    if (!report->policy.expect_registered)
        return NULL;
    if (!report->result->ue_count)
        return "No UE was seen, so none registered.";
    const char *ues = name_ues(report, is_unregistered);
    return ues ? arena_printf(&report->arena, "No registration was seen to hold for %s.", ues)
               : NULL;
}

static void summarize(Report *report)
{
    const Result *result = report->result;
    Summary *summary = &report->summary;
    for (uint32_t i = 0; i < result->finding_count; i++)
        count_finding(report, &result->findings[i]);
    for (uint32_t i = 0; i < result->rule_count; i++)
        summary->passed += result->rules[i].passed;
    summary->unmet = why_unmet(report);
    summary->blind = why_blind(report);

    if (summary->errors || report_run_fails(report))
        summary->verdict = VERDICT_FAIL;
    else
        summary->verdict = summary->blind ? VERDICT_INCONCLUSIVE : VERDICT_PASS;
}

static void redact(Report *report, Result *result)
{
    Redactor *redactor = report->redactor;
    for (uint32_t i = 0; i < report->past.count; i++)
        redactor_learn_identity(redactor, report->past.items[i].ue);
    redact_result(redactor, result, &report->arena);
    for (uint32_t i = 0; i < report->past.count; i++)
        redact_text(redactor, &report->past.items[i].ue, &report->arena);
    redact_text(redactor, &report->baseline_path, &report->arena);
}

Report *report_new(Result *result, const Policy *policy, Journal *journal, Baseline *baseline,
                   Redactor *redactor)
{
    Report *report = MEMORY_NEW(Report);
    *report =
        (Report){.result = result, .policy = *policy, .journal = journal, .redactor = redactor};
    report->standings = ARENA_ARRAY(&report->arena, Standing, result->finding_count);
    if (!result->rule_count)
        notices_add(&result->notices, "no-rules", NULL,
                    "no rule is loaded, so nothing was judged; see --rules, --select and --ignore");
    if (baseline)
        baseline_compare(baseline, report, &result->notices);
    for (uint32_t i = 0; i < result->finding_count; i++)
        if (result->findings[i].rule->waived)
            report->standings[i] = STANDING_WAIVED;
    if (redactor)
        redact(report, result);
    summarize(report);
    if (result->rule_count && !result->finding_count && !report->summary.passed &&
        !report->summary.blind)
        notices_add(&result->notices, "no-rule-exercised", NULL,
                    "none of the rules in force applied to this capture, so nothing was judged");
    return report;
}

void report_free(Report *report)
{
    if (!report)
        return;
    free(report->past.items);
    arena_free(&report->arena);
    free(report);
}
