/* JUnit XML for Jenkins and GitLab. A test case is a rule, so that its name and history survive a
 * change of phone; a rule that was not exercised is left out, since it is no pass. */
#include "report/escape.h"
#include "report/words.h"

#include <libxml/xmlwriter.h>
#include <stdlib.h>

enum { FINDINGS_PER_CASE = 50 };

/* From the mildest to the worst: a case takes the worst of its findings. */
typedef enum { CASE_PASSED, CASE_SKIPPED, CASE_FAILURE, CASE_ERROR, CASE_STATES } CaseState;

typedef struct {
    const char *group, *name;
    CaseState state;
    const char *type, *message;
    const char *evidence; /* lines that are safe for XML already */
} Case;

typedef struct {
    const Report *report;
    ARRAY(Case) cases;
    Buffer evidence; /* of the case being built */
    Arena arena;
} Suite;

static void add_line(Suite *suite, const char *label, const char *text)
{
    if (!text || !*text)
        return;
    buffer_append_text(&suite->evidence, label);
    escape_plain(&suite->evidence, slice_of(text));
    buffer_append_char(&suite->evidence, '\n');
}

static void add_case(Suite *suite, Case test)
{
    test.evidence = arena_copy(&suite->arena, buffer_slice(&suite->evidence)).ptr;
    suite->evidence.len = 0;
    ARRAY_PUSH(suite->cases, test);
}

static void add_run_case(Suite *suite, const char *name, CaseState otherwise, const char *complaint)
{
    add_case(suite,
             (Case){"run", name, complaint ? otherwise : CASE_PASSED, name, complaint, NULL});
}

static void add_diagnoses(Suite *suite)
{
    const Result *result = suite->report->result;
    for (uint32_t i = 0, shown = 0; i < result->ue_count && shown < FINDINGS_PER_CASE; i++) {
        const Diagnosis *diagnosis = result->ues[i].diagnosis;
        if (!diagnosis)
            continue;
        shown++;
        add_line(suite, "",
                 arena_printf(&suite->arena, "%s: %s, %s", result->ues[i].id, diagnosis->code,
                              words_place(result, diagnosis->place, &suite->arena)));
        add_line(suite, "  ", diagnosis->summary);
        for (uint32_t j = 0; j < diagnosis->hint_count; j++)
            add_line(suite, "  hint: ", diagnosis->hints[j]);
    }
}

static void add_run_cases(Suite *suite)
{
    const Report *report = suite->report;
    const Summary *summary = &report->summary;
    add_diagnoses(suite);
    for (uint32_t i = 0; i < report->result->notices.count; i++)
        add_line(suite, "notice: ", report->result->notices.items[i].message);
    for (uint32_t i = 0; i < report->past.count && i < FINDINGS_PER_CASE; i++) {
        const PastFinding *past = &report->past.items[i];
        add_line(suite, past->rechecked ? "fixed: " : "not rechecked: ",
                 arena_printf(&suite->arena, "%s on %s", past->rule, past->ue));
    }
    add_run_case(suite, "capture-readable", CASE_ERROR, summary->blind);
    if (!report->result->rule_count)
        add_run_case(suite, "rules-loaded", CASE_SKIPPED, "No rule is loaded.");
    if (report->policy.expect_registered) {
        add_diagnoses(suite);
        add_run_case(suite, "expect-registered", CASE_FAILURE, summary->unmet);
    }
}

/* An error is a failure even with --fail-on never, where the CI server is left to judge. */
static CaseState state_of(const Report *report, const Finding *finding)
{
    if (report_fails_on(report, finding))
        return CASE_FAILURE;
    if (report_standing(report, finding) != STANDING_NEW || finding->verdict != VERDICT_FAIL)
        return CASE_SKIPPED;
    return finding->severity == SEVERITY_ERROR ? CASE_FAILURE : CASE_PASSED;
}

static void add_evidence(Suite *suite, const Finding *finding)
{
    const Result *result = suite->report->result;
    const UeResult *ue = finding_ue(result, finding);
    add_line(suite, "",
             arena_printf(&suite->arena, "%s  %s  %s  %s", words_kind(suite->report, finding),
                          words_place(result, finding->place, &suite->arena),
                          words_citation(finding, &suite->arena), ue ? ue->id : ""));
    add_line(suite, "  ", finding->message);
    add_line(suite, "  expected  ", finding->expected);
    add_line(suite, "  actual    ", finding->actual);
    add_line(suite, "  differs   ", finding->difference);
}

/* The worst findings come first, so that those which fail the case are never the ones left out. */
static void add_rule_case(Suite *suite, const RuleResult *rule, const uint32_t *order,
                          uint32_t count)
{
    Case test = {.group = actor_names[rule->actor], .name = rule->id};
    uint32_t shown = 0;
    for (int state = CASE_FAILURE; state >= CASE_PASSED; state--) {
        for (uint32_t i = 0; i < count && shown < FINDINGS_PER_CASE; i++) {
            const Finding *finding = &suite->report->result->findings[order[i]];
            if ((int)state_of(suite->report, finding) != state)
                continue;
            add_evidence(suite, finding);
            if (shown++ > 0)
                continue;
            test.state = (CaseState)state;
            test.type = words_kind(suite->report, finding);
            test.message = arena_printf(&suite->arena, "%s: %s", test.type, finding->message);
        }
    }
    if (count > shown)
        buffer_printf(&suite->evidence, "and %u more\n", count - shown);
    if (count) {
        add_line(suite, "why: ", rule->why);
        add_line(suite, rule->waived ? "waived: " : "severity changed: ", rule->adjustment);
    }
    add_case(suite, test);
}

static void add_rule_cases(Suite *suite)
{
    const Result *result = suite->report->result;
    uint32_t *order = findings_by_rule(result);
    for (uint32_t i = 0, end = 0; i < result->rule_count; i++) {
        uint32_t start = end;
        while (end < result->finding_count &&
               result->findings[order[end]].rule == &result->rules[i])
            end++;
        if (end > start || result->rules[i].passed)
            add_rule_case(suite, &result->rules[i], order + start, end - start);
    }
    free(order);
}

/* The stream's own error flag tells of a failed write, so only memory can fail libxml2. */
static void require(int status)
{
    if (status < 0)
        memory_exhausted();
}

static int write_bytes(void *stream, const char *bytes, int count)
{
    fwrite(bytes, 1, (size_t)count, stream);
    return count;
}

static void write_attribute(xmlTextWriter *xml, const char *name, const char *value)
{
    Buffer safe = {0};
    escape_plain(&safe, slice_of(value));
    require(xmlTextWriterWriteAttribute(xml, BAD_CAST name, BAD_CAST buffer_text(&safe)));
    buffer_free(&safe);
}

static void start_totals(xmlTextWriter *xml, const char *element, const Suite *suite)
{
    static const char *const names[CASE_STATES] = {"tests", "skipped", "failures", "errors"};
    uint32_t counts[CASE_STATES] = {0};
    for (uint32_t i = 0; i < suite->cases.count; i++)
        counts[suite->cases.items[i].state]++;
    counts[CASE_PASSED] = suite->cases.count;
    require(xmlTextWriterStartElement(xml, BAD_CAST element));
    write_attribute(xml, "name", "imscheck");
    for (int i = 0; i < CASE_STATES; i++)
        require(xmlTextWriterWriteFormatAttribute(xml, BAD_CAST names[i], "%u", counts[i]));
    write_attribute(xml, "time", "0");
}

static void write_case(xmlTextWriter *xml, const Case *test)
{
    static const char *const elements[CASE_STATES] = {"system-out", "skipped", "failure", "error"};
    require(xmlTextWriterStartElement(xml, BAD_CAST "testcase"));
    require(
        xmlTextWriterWriteFormatAttribute(xml, BAD_CAST "classname", "imscheck.%s", test->group));
    write_attribute(xml, "name", test->name);
    write_attribute(xml, "time", "0");
    if (test->state != CASE_PASSED || *test->evidence) {
        require(xmlTextWriterStartElement(xml, BAD_CAST elements[test->state]));
        if (test->state != CASE_PASSED)
            write_attribute(xml, "message", test->message);
        if (test->state > CASE_SKIPPED)
            write_attribute(xml, "type", test->type);
        require(xmlTextWriterWriteString(xml, BAD_CAST test->evidence));
        require(xmlTextWriterEndElement(xml));
    }
    require(xmlTextWriterEndElement(xml));
}

static void write_suite(const Suite *suite, FILE *stream)
{
    xmlOutputBuffer *output = xmlOutputBufferCreateIO(write_bytes, NULL, stream, NULL);
    xmlTextWriter *xml = output ? xmlNewTextWriter(output) : NULL;
    if (!xml)
        memory_exhausted();
    require(xmlTextWriterSetIndent(xml, 1));
    require(xmlTextWriterStartDocument(xml, NULL, "UTF-8", NULL));
    start_totals(xml, "testsuites", suite);
    start_totals(xml, "testsuite", suite);
    for (uint32_t i = 0; i < suite->cases.count; i++)
        write_case(xml, &suite->cases.items[i]);
    require(xmlTextWriterEndDocument(xml));
    xmlFreeTextWriter(xml);
}

void report_write_junit(const Report *report, FILE *stream)
{
    Suite suite = {.report = report};
    add_run_cases(&suite);
    add_rule_cases(&suite);
    write_suite(&suite, stream);
    free(suite.cases.items);
    buffer_free(&suite.evidence);
    arena_free(&suite.arena);
}
