/* The JSON report, as schemas/report.schema.json describes it. */
#include "base/table.h"
#include "report/json_parts.h"
#include "report/json_writer.h"
#include "report/words.h"

/* A step of a timeline and a test case are the first things deep enough to stand on one line. */
enum { INDENTED_DEPTH = 4 };

static const char *capture_path(const Result *result, Place place)
{
    return place.capture < result->capture_count ? result->captures[place.capture].path : NULL;
}

static void write_frame(JsonWriter *json, const char *key, Place place)
{
    if (place.frame)
        jw_number(json, key, place.frame);
    else
        jw_null(json, key);
}

static void write_if_set(JsonWriter *json, const char *key, const char *text)
{
    if (text)
        jw_text(json, key, text);
}

static void write_summary(JsonWriter *json, const Report *report)
{
    const Summary *summary = &report->summary;
    jw_open_object(json, "summary");
    jw_text(json, "verdict", verdict_names[summary->verdict]);
    jw_number(json, "errors", summary->errors);
    jw_number(json, "warnings", summary->warnings);
    jw_number(json, "inconclusive", summary->inconclusive);
    jw_number(json, "passed", summary->passed);
    jw_number(json, "notes", summary->notes);
    jw_number(json, "known", summary->known);
    jw_number(json, "waived", summary->waived);
    jw_text(json, "fail_on", fail_on_names[report->policy.fail_on]);
    jw_text(json, "unmet", summary->unmet);
    jw_texts(json, "blind", &summary->blind, summary->blind != NULL);
    jw_close_object(json);
}

static void write_notices(JsonWriter *json, const Result *result)
{
    jw_open_array(json, "notices");
    for (uint32_t i = 0; i < result->notices.count; i++) {
        const Notice *notice = &result->notices.items[i];
        jw_open_object(json, NULL);
        jw_text(json, "code", notice->code);
        jw_text(json, "message", notice->message);
        jw_text(json, "capture", notice->place.frame ? capture_path(result, notice->place) : NULL);
        write_frame(json, "frame", notice->place);
        jw_number(json, "count", notice->count);
        jw_number(json, "more", notice->more);
        jw_close_object(json);
    }
    jw_close_array(json);
}

static void write_diagnosis(JsonWriter *json, const Result *result, const Diagnosis *diagnosis)
{
    if (!diagnosis) {
        jw_null(json, "diagnosis");
        return;
    }
    jw_open_object(json, "diagnosis");
    jw_text(json, "code", diagnosis->code);
    jw_text(json, "summary", diagnosis->summary);
    jw_text(json, "last_success", diagnosis->last_success);
    jw_text(json, "side", diagnosis->side);
    jw_text(json, "capture", capture_path(result, diagnosis->place));
    write_frame(json, "frame", diagnosis->place);
    jw_texts(json, "hints", diagnosis->hints, diagnosis->hint_count);
    jw_close_object(json);
}

/* Spelling an address costs as much as the rest of a step, and a timeline repeats a few. */
typedef struct {
    struct {
        Address address;
        AddressText text;
    } slots[64];
} Spellings;

static const char *spell(Spellings *spellings, const Address *address)
{
    size_t index = address->bytes[sizeof address->bytes - 1] % COUNT_OF(spellings->slots);
    if (!address_equal(&spellings->slots[index].address, address)) {
        spellings->slots[index].address = *address;
        spellings->slots[index].text = address_text(address);
    }
    return spellings->slots[index].text.text;
}

static void write_carriage(JsonWriter *json, Spellings *spellings, const Carriage *carriage)
{
    if (address_is_known(&carriage->source.address))
        jw_text(json, "source", spell(spellings, &carriage->source.address));
    if (carriage->source.port)
        jw_number(json, "source_port", carriage->source.port);
    if (address_is_known(&carriage->destination.address))
        jw_text(json, "destination", spell(spellings, &carriage->destination.address));
    if (carriage->destination.port)
        jw_number(json, "destination_port", carriage->destination.port);
    write_if_set(json, "transport", words_transport(carriage));
    write_if_set(json, "protection", words_protection(carriage));
    if (carriage->protection == PROTECTION_ESP)
        jw_number(json, "spi", carriage->spi);
}

/* Steps are the bulk of a report, so they leave out what does not apply. */
static void write_step(JsonWriter *json, Spellings *spellings, const Result *result,
                       const JournalEntry *entry)
{
    const Step *step = &entry->step;
    jw_open_object(json, NULL);
    write_frame(json, "frame", step->place);
    jw_seconds(json, "time", step->place.time);
    jw_text(json, "event", step->event);
    if (result->capture_count > 1)
        jw_text(json, "capture", capture_path(result, step->place));
    if (step->has_arrow) {
        jw_text(json, "from", actor_names[step->from]);
        jw_text(json, "to", actor_names[step->to]);
    }
    if (entry->label.len)
        jw_slice(json, "message", entry->label);
    if (entry->method.len) {
        jw_slice(json, "method", entry->method);
        jw_number(json, "cseq", entry->cseq);
    }
    if (entry->status)
        jw_number(json, "status", entry->status);
    if (step->retransmission)
        jw_bool(json, "retransmission", true);
    if (step->carriage)
        write_carriage(json, spellings, step->carriage);
    write_if_set(json, "procedure", step->procedure);
    write_if_set(json, "state", step->state);
    if (step->granted >= 0)
        jw_seconds(json, "granted", step->granted);
    if (step->detail.len)
        jw_slice(json, "detail", step->detail);
    jw_close_object(json);
}

static void write_purposes(JsonWriter *json, const char *key, const TestCaseResult *test_case,
                           Verdict verdict)
{
    jw_open_array(json, key);
    for (uint32_t i = 0; i < test_case->purpose_count; i++)
        if (test_case->purposes[i].verdict == verdict)
            jw_text(json, NULL, test_case->purposes[i].id);
    jw_close_array(json);
}

static void write_test_cases(JsonWriter *json, const UeResult *ue)
{
    jw_open_array(json, "test_cases");
    for (uint32_t i = 0; i < ue->test_case_count; i++) {
        const TestCaseResult *test_case = &ue->test_cases[i];
        jw_open_object(json, NULL);
        jw_text(json, "id", test_case->id);
        jw_text(json, "verdict", verdict_names[test_case->verdict]);
        write_purposes(json, "passed", test_case, VERDICT_PASS);
        write_purposes(json, "failed", test_case, VERDICT_FAIL);
        write_purposes(json, "inconclusive", test_case, VERDICT_INCONCLUSIVE);
        write_purposes(json, "not_exercised", test_case, VERDICT_NOT_EXERCISED);
        jw_close_object(json);
    }
    jw_close_array(json);
}

/* What one UE leaves for the next to use again. */
typedef struct {
    Spellings spellings;
    const TestCaseResult *test_cases; /* most UEs share theirs */
    JsonWriter their_text;
} Repeats;

static void write_or_repeat_test_cases(JsonWriter *json, Repeats *repeats, const UeResult *ue)
{
    if (!ue->test_case_count) {
        write_test_cases(json, ue);
        return;
    }
    if (ue->test_cases != repeats->test_cases) {
        jw_finish(&repeats->their_text);
        repeats->test_cases = ue->test_cases;
        repeats->their_text = jw_excerpt(json);
        write_test_cases(&repeats->their_text, ue);
    }
    jw_insert(json, &repeats->their_text);
}

static void write_ue(JsonWriter *json, Repeats *repeats, const Report *report, uint32_t index)
{
    const UeResult *ue = &report->result->ues[index];
    jw_open_object(json, NULL);
    jw_ue_basics(json, ue);
    write_frame(json, "registered_frame", ue->registered);
    jw_seconds(json, "granted", ue->registered.frame ? ue->granted : -1);
    jw_seconds(json, "time_to_register", ue->registered.frame ? ue->time_to_register : -1);
    jw_number(json, "refreshes", ue->refreshes);
    jw_number(json, "reauthentications", ue->reauthentications);
    write_diagnosis(json, report->result, ue->diagnosis);

    Timeline timeline = report_timeline(report, index, false);
    jw_open_array(json, "timeline");
    for (uint32_t i = 0; i < timeline.entry_count; i++)
        write_step(json, &repeats->spellings, report->result, &timeline.entries[i]);
    jw_close_array(json);
    write_or_repeat_test_cases(json, repeats, ue);
    jw_close_object(json);
}

static void write_ues(JsonWriter *json, const Report *report)
{
    Repeats repeats = {0};
    jw_open_array(json, "ues");
    for (uint32_t i = 0; i < report->result->ue_count && !ferror(json->stream); i++)
        write_ue(json, &repeats, report, i);
    jw_close_array(json);
    jw_finish(&repeats.their_text);
}

static void write_related(JsonWriter *json, const Result *result, const Finding *finding)
{
    jw_open_array(json, "related_frames");
    for (uint32_t i = 0; i < finding->related_count; i++)
        jw_number(json, NULL, finding->related[i].frame);
    jw_close_array(json);
    if (result->capture_count <= 1)
        return;
    jw_open_array(json, "related_captures");
    for (uint32_t i = 0; i < finding->related_count; i++)
        jw_text(json, NULL, capture_path(result, finding->related[i]));
    jw_close_array(json);
}

static void write_finding(JsonWriter *json, const Report *report, const Finding *finding)
{
    const UeResult *ue = finding_ue(report->result, finding);
    jw_open_object(json, NULL);
    jw_text(json, "rule", finding->rule->id);
    jw_text(json, "verdict", verdict_names[finding->verdict]);
    jw_text(json, "severity", severity_names[finding->severity]);
    jw_text(json, "actor", actor_names[finding->rule->actor]);
    jw_text(json, "ue", ue ? ue->id : NULL);
    jw_text(json, "spec", finding->rule->spec);
    jw_text(json, "clause", finding->clause);
    jw_text(json, "capture", capture_path(report->result, finding->place));
    write_frame(json, "frame", finding->place);
    write_related(json, report->result, finding);
    jw_seconds(json, "time", finding->place.time);
    jw_text(json, "message", finding->message);
    jw_text(json, "expected", finding->expected);
    jw_text(json, "actual", finding->actual);
    jw_text(json, "difference", finding->difference);
    jw_text(json, "header", finding->header);
    jw_text(json, "standing", standing_names[report_standing(report, finding)]);
    write_if_set(json, "reason", finding->rule->adjustment);
    jw_close_object(json);
}

static void write_rule(JsonWriter *json, const RuleResult *rule)
{
    jw_open_object(json, NULL);
    jw_text(json, "id", rule->id);
    jw_number(json, "passed", rule->passed);
    jw_number(json, "failed", rule->failed);
    jw_number(json, "inconclusive", rule->inconclusive);
    jw_text(json, "title", rule->title);
    jw_text(json, "actor", actor_names[rule->actor]);
    jw_text(json, "severity", severity_names[rule->severity]);
    if (rule->failed || rule->inconclusive)
        write_if_set(json, "why", rule->why);
    if (rule->waived)
        jw_bool(json, "waived", true);
    write_if_set(json, "reason", rule->adjustment);
    jw_close_object(json);
}

static void write_test_case_titles(JsonWriter *json, const TestCaseResult *test_case)
{
    jw_open_object(json, NULL);
    jw_text(json, "id", test_case->id);
    jw_text(json, "title", test_case->title);
    jw_open_array(json, "purposes");
    for (uint32_t i = 0; i < test_case->purpose_count; i++) {
        jw_open_object(json, NULL);
        jw_text(json, "id", test_case->purposes[i].id);
        jw_text(json, "title", test_case->purposes[i].title);
        write_if_set(json, "unobservable", test_case->purposes[i].unobservable);
        jw_close_object(json);
    }
    jw_close_array(json);
    jw_close_object(json);
}

/* The titles stand here once; each UE has only ids and verdicts. */
static void write_test_catalogue(JsonWriter *json, const Result *result)
{
    Table written = {0};
    jw_open_array(json, "test_catalogue");
    for (uint32_t i = 0; i < result->ue_count; i++) {
        UeResult *ue = &result->ues[i];
        if (i > 0 && ue->test_cases == result->ues[i - 1].test_cases)
            continue;
        for (uint32_t j = 0; j < ue->test_case_count; j++)
            if (!table_put(&written, slice_of(ue->test_cases[j].id), ue))
                write_test_case_titles(json, &ue->test_cases[j]);
    }
    jw_close_array(json);
    table_free(&written, NULL);
}

static void write_past(JsonWriter *json, const char *key, const Report *report, bool rechecked)
{
    jw_open_array(json, key);
    for (uint32_t i = 0; i < report->past.count; i++) {
        const PastFinding *past = &report->past.items[i];
        if (past->rechecked != rechecked)
            continue;
        jw_open_object(json, NULL);
        jw_text(json, "rule", past->rule);
        jw_text(json, "actor", past->actor);
        jw_text(json, "ue", past->ue);
        jw_close_object(json);
    }
    jw_close_array(json);
}

static void write_baseline(JsonWriter *json, const Report *report)
{
    if (!report->baseline_path) {
        jw_null(json, "baseline");
        return;
    }
    jw_open_object(json, "baseline");
    jw_text(json, "path", report->baseline_path);
    write_past(json, "fixed", report, true);
    write_past(json, "not_rechecked", report, false);
    jw_close_object(json);
}

void report_write_json(const Report *report, FILE *stream)
{
    const Result *result = report->result;
    JsonWriter json = {.stream = stream, .indented_depth = INDENTED_DEPTH};
    jw_open_object(&json, NULL);
    jw_number(&json, "schema_version", REPORT_SCHEMA_VERSION);
    jw_text(&json, "imscheck_version", IMSCHECK_VERSION);
    jw_bool(&json, "redacted", report->redactor != NULL);
    write_summary(&json, report);
    jw_captures(&json, result);
    write_notices(&json, result);

    write_ues(&json, report);
    jw_open_array(&json, "findings");
    for (uint32_t i = 0; i < result->finding_count; i++)
        write_finding(&json, report, &result->findings[i]);
    jw_close_array(&json);
    jw_open_array(&json, "rules");
    for (uint32_t i = 0; i < result->rule_count; i++)
        write_rule(&json, &result->rules[i]);
    jw_close_array(&json);

    write_test_catalogue(&json, result);
    write_baseline(&json, report);
    jw_close_object(&json);
    jw_finish(&json);
    fputc('\n', stream);
}
