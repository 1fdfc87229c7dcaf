#include "report/html/data.h"

#include "base/table.h"
#include "report/json_parts.h"
#include "report/words.h"

#include <stdlib.h>

/* How many findings of one rule and kind a UE has. */
typedef struct {
    const RuleResult *rule;
    const char *kind;
    uint32_t count;
} Tally;

typedef struct {
    JsonWriter json;
    const Report *report;
    const Result *result;
    const Selection *selection;
    ARRAY(Tally) tallies;
    ARRAY(const UeResult *) case_owners; /* the first UE with each array of test cases */
    Table case_sets;                     /* from that array to its owner */
} Page;

void html_write_place(JsonWriter *json, Place place)
{
    jw_number(json, "capture", place.capture);
    jw_number(json, "frame", place.frame);
    jw_seconds(json, "time", place.time);
}

static uint64_t rule_index(const Page *page, const RuleResult *rule)
{
    return (uint64_t)(rule - page->result->rules);
}

static uint64_t ue_number(const Page *page, const UeResult *ue)
{
    return (uint64_t)(ue - page->result->ues) + 1;
}

static void write_summary(Page *page)
{
    JsonWriter *json = &page->json;
    const Summary *summary = &page->report->summary;
    jw_open_object(json, "summary");
    jw_text(json, "verdict", verdict_names[summary->verdict]);
    jw_open_object(json, "kinds");
    jw_number(json, "error", summary->errors);
    jw_number(json, "warning", summary->warnings);
    jw_number(json, "note", summary->notes);
    jw_number(json, "inconclusive", summary->inconclusive);
    jw_number(json, "known", summary->known);
    jw_number(json, "waived", summary->waived);
    jw_close_object(json);
    jw_number(json, "passed", summary->passed);
    jw_number(json, "failing", summary->failing);
    jw_text(json, "unmet", summary->unmet);
    jw_texts(json, "blind", &summary->blind, summary->blind != NULL);
    jw_number(json, "ueCount", page->result->ue_count);
    jw_number(json, "findingCount", page->result->finding_count);
    jw_close_object(json);
}

static void write_run(Page *page)
{
    JsonWriter *json = &page->json;
    jw_text(json, "version", IMSCHECK_VERSION);
    jw_text(json, "release", page->report->policy.release);
    jw_text(json, "baseline", page->report->baseline_path);
    jw_bool(json, "redacted", page->report->redactor != NULL);
    jw_seconds(json, "start", page->result->start);
    jw_seconds(json, "end", page->result->end);
    jw_open_object(json, "limits");
    jw_number(json, "steps", HTML_STEPS);
    jw_number(json, "timelines", HTML_TIMELINES);
    jw_number(json, "cleanTimelines", HTML_CLEAN_TIMELINES);
    jw_number(json, "timelineBytes", HTML_TIMELINE_BYTES);
    jw_close_object(json);
}

static void write_notices(Page *page)
{
    JsonWriter *json = &page->json;
    jw_open_array(json, "notices");
    for (uint32_t i = 0; i < page->result->notices.count; i++) {
        const Notice *notice = &page->result->notices.items[i];
        jw_open_object(json, NULL);
        html_write_place(json, notice->place);
        jw_text(json, "code", notice->code);
        jw_text(json, "message", notice->message);
        jw_number(json, "count", notice->count);
        jw_number(json, "more", notice->more);
        jw_close_object(json);
    }
    jw_close_array(json);
}

static void write_past_findings(Page *page)
{
    JsonWriter *json = &page->json;
    jw_number(json, "pastCount", page->report->past.count);
    jw_open_array(json, "past");
    for (uint32_t i = 0; i < page->report->past.count && i < HTML_LISTED_FINDINGS; i++) {
        const PastFinding *past = &page->report->past.items[i];
        jw_open_object(json, NULL);
        jw_text(json, "rule", past->rule);
        jw_text(json, "ue", past->ue);
        jw_bool(json, "rechecked", past->rechecked);
        jw_close_object(json);
    }
    jw_close_array(json);
}

static void write_rules(Page *page)
{
    JsonWriter *json = &page->json;
    jw_open_array(json, "rules");
    for (uint32_t i = 0; i < page->result->rule_count; i++) {
        const RuleResult *rule = &page->result->rules[i];
        jw_open_object(json, NULL);
        jw_text(json, "id", rule->id);
        jw_text(json, "title", rule->title);
        jw_text(json, "spec", rule->spec);
        jw_text(json, "clause", rule->clause);
        jw_text(json, "why", rule->why);
        jw_text(json, "actor", actor_names[rule->actor]);
        jw_bool(json, "waived", rule->waived);
        jw_text(json, "adjustment", rule->adjustment);
        jw_number(json, "passed", rule->passed);
        jw_number(json, "failed", rule->failed);
        jw_number(json, "inconclusive", rule->inconclusive);
        jw_close_object(json);
    }
    jw_close_array(json);
}

static void write_diagnosis(JsonWriter *json, const Diagnosis *diagnosis)
{
    jw_open_object(json, "diagnosis");
    html_write_place(json, diagnosis->place);
    jw_text(json, "code", diagnosis->code);
    jw_text(json, "summary", diagnosis->summary);
    jw_text(json, "lastSuccess", diagnosis->last_success);
    jw_text(json, "side", diagnosis->side);
    jw_texts(json, "hints", diagnosis->hints, diagnosis->hint_count);
    jw_close_object(json);
}

static void tally_finding(Page *page, const Finding *finding)
{
    const char *kind = words_kind(page->report, finding);
    for (uint32_t i = 0; i < page->tallies.count; i++) {
        Tally *tally = &page->tallies.items[i];
        if (tally->rule == finding->rule && strcmp(tally->kind, kind) == 0) {
            tally->count++;
            return;
        }
    }
    ARRAY_PUSH(page->tallies, (Tally){finding->rule, kind, 1});
}

/* These keep the page's counts exact where it does not list every finding. */
static void write_tallies(Page *page, const UeResult *ue)
{
    JsonWriter *json = &page->json;
    page->tallies.count = 0;
    for (uint32_t i = 0; i < ue->finding_count; i++)
        tally_finding(page, &ue->findings[i]);
    jw_open_array(json, "tallies");
    for (uint32_t i = 0; i < page->tallies.count; i++) {
        const Tally *tally = &page->tallies.items[i];
        jw_open_array(json, NULL);
        jw_number(json, NULL, rule_index(page, tally->rule));
        jw_text(json, NULL, tally->kind);
        jw_number(json, NULL, tally->count);
        jw_close_array(json);
    }
    jw_close_array(json);
}

static const UeResult *case_owner(Page *page, const UeResult *ue)
{
    Slice key = slice_make(&ue->test_cases, sizeof(void *));
    const UeResult *owner = table_get(&page->case_sets, key);
    if (owner)
        return owner;
    table_put(&page->case_sets, key, (void *)ue);
    ARRAY_PUSH(page->case_owners, ue);
    return ue;
}

static void write_ue(Page *page, uint32_t index)
{
    JsonWriter *json = &page->json;
    const UeResult *ue = &page->result->ues[index];
    jw_open_object(json, NULL);
    jw_number(json, "number", index + 1);
    jw_ue_basics(json, ue);
    jw_text(json, "mechanismWords", words_mechanism(ue->mechanism));
    jw_seconds(json, "granted", ue->granted);
    jw_seconds(json, "timeToRegister", ue->time_to_register);
    jw_number(json, "refreshes", ue->refreshes);
    jw_number(json, "reauthentications", ue->reauthentications);
    jw_bool(json, "hasTimeline", page->selection->has_timeline[index]);
    jw_number(json, "caseSet", ue_number(page, case_owner(page, ue)));
    if (ue->diagnosis)
        write_diagnosis(json, ue->diagnosis);
    write_tallies(page, ue);
    jw_close_object(json);
}

static void open_verdict(JsonWriter *json, const char *id, const char *title, Verdict verdict)
{
    jw_open_object(json, NULL);
    jw_text(json, "id", id);
    jw_text(json, "title", title);
    jw_text(json, "verdict", verdict_names[verdict]);
}

static void write_test_case(JsonWriter *json, const TestCaseResult *test_case)
{
    open_verdict(json, test_case->id, test_case->title, test_case->verdict);
    jw_open_array(json, "purposes");
    for (uint32_t i = 0; i < test_case->purpose_count; i++) {
        const PurposeResult *purpose = &test_case->purposes[i];
        open_verdict(json, purpose->id, purpose->title, purpose->verdict);
        jw_text(json, "unobservable", purpose->unobservable);
        jw_close_object(json);
    }
    jw_close_array(json);
    jw_close_object(json);
}

static void write_case_sets(Page *page)
{
    JsonWriter *json = &page->json;
    jw_open_array(json, "caseSets");
    for (uint32_t i = 0; i < page->case_owners.count; i++) {
        const UeResult *owner = page->case_owners.items[i];
        jw_open_object(json, NULL);
        jw_number(json, "number", ue_number(page, owner));
        jw_open_array(json, "cases");
        for (uint32_t k = 0; k < owner->test_case_count; k++)
            write_test_case(json, &owner->test_cases[k]);
        jw_close_array(json);
        jw_close_object(json);
    }
    jw_close_array(json);
}

static void write_finding(Page *page, const Finding *finding)
{
    JsonWriter *json = &page->json;
    jw_open_object(json, NULL);
    jw_number(json, "number", (uint64_t)(finding - page->result->findings) + 1);
    jw_number(json, "rule", rule_index(page, finding->rule));
    jw_number(json, "ue", finding->ue + 1);
    jw_text(json, "kind", words_kind(page->report, finding));
    jw_text(json, "clause", finding->clause);
    html_write_place(json, finding->place);
    jw_open_array(json, "related");
    for (uint32_t i = 0; i < finding->related_count; i++) {
        jw_open_object(json, NULL);
        html_write_place(json, finding->related[i]);
        jw_close_object(json);
    }
    jw_close_array(json);
    jw_text(json, "message", finding->message);
    jw_text(json, "expected", finding->expected);
    jw_text(json, "actual", finding->actual);
    jw_text(json, "difference", finding->difference);
    jw_text(json, "header", finding->header);
    jw_close_object(json);
}

static void write_findings(Page *page)
{
    uint32_t quota = selection_rule_quota(page->result);
    uint32_t *listed = memory_zeroed(page->result->rule_count, sizeof *listed);
    jw_open_array(&page->json, "findings");
    for (uint32_t i = 0; i < page->selection->listed_count; i++) {
        uint32_t index = page->selection->order[i];
        const UeResult *ue = &page->result->ues[index];
        uint32_t assured = page->selection->has_timeline[index] ? HTML_FINDINGS : 0;
        for (uint32_t k = 0; k < ue->finding_count; k++)
            if (listed[rule_index(page, ue->findings[k].rule)]++ < quota || k < assured)
                write_finding(page, &ue->findings[k]);
    }
    jw_close_array(&page->json);
    free(listed);
}

void html_write_data(const Report *report, const Selection *selection, FILE *stream)
{
    Page page = {
        .json = {.stream = stream, .for_html = true},
        .report = report,
        .result = report->result,
        .selection = selection,
    };
    jw_open_object(&page.json, NULL);
    write_run(&page);
    write_summary(&page);
    jw_captures(&page.json, page.result);
    write_notices(&page);
    write_past_findings(&page);
    write_rules(&page);
    jw_open_array(&page.json, "ues");
    for (uint32_t i = 0; i < selection->listed_count; i++)
        write_ue(&page, selection->order[i]);
    jw_close_array(&page.json);
    write_case_sets(&page);
    write_findings(&page);
    jw_close_object(&page.json);
    jw_finish(&page.json);
    free(page.tallies.items);
    free(page.case_owners.items);
    table_free(&page.case_sets, NULL);
}
