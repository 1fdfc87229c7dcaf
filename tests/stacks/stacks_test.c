/* Traffic that others' code produced, against samples/stacks/expected.json. */
#include "tests/support/support.h"

#include <glob.h>
#include <jansson.h>
#include <stdlib.h>

#define STACKS PROJECT_DIR "/samples/stacks"

typedef struct {
    const char *capture;
    const char *keys; /* NULL if it needs none */
    json_int_t sip_messages;
    const char *outcome;
    const char *diagnosis; /* its code; NULL if there is none */
    json_t *findings;      /* each as "RULE FRAME VERDICT", in the report's order */
} Sample;

static Sample sample_of(const char *name, json_t *expected)
{
    const char *keys = test_printf(STACKS "/%s.keys", name);
    Sample sample = {.capture = test_printf(STACKS "/%s.pcap", name),
                     .keys = file_exists(keys) ? keys : NULL};
    json_error_t error;
    int failure = json_unpack_ex(expected, &error, JSON_STRICT, "{s:I, s:s, s?s, s:o}",
                                 "sip_messages", &sample.sip_messages, "outcome", &sample.outcome,
                                 "diagnosis", &sample.diagnosis, "findings", &sample.findings);
    cr_assert_eq(failure, 0, "%s: %s", name, error.text);
    return sample;
}

static void for_each_sample(void (*check)(const Sample *))
{
    json_error_t error;
    json_t *samples = json_load_file(STACKS "/expected.json", 0, &error);
    cr_assert_not_null(samples, "expected.json:%d: %s", error.line, error.text);
    glob_t captures;
    cr_assert_eq(glob(STACKS "/*.pcap", 0, NULL, &captures), 0);
    cr_assert_eq(captures.gl_pathc, json_object_size(samples), "each capture needs one entry");
    globfree(&captures);

    for (void *at = json_object_iter(samples); at; at = json_object_iter_next(samples, at)) {
        Sample sample = sample_of(json_object_iter_key(at), json_object_iter_value(at));
        check(&sample);
    }
    json_decref(samples);
}

static void check_findings(const Sample *sample, const json_t *findings)
{
    json_t *found = json_array();
    for (size_t i = 0; i < json_array_size(findings); i++) {
        const json_t *finding = json_array_get(findings, i);
        const char *rule = json_string_value(json_object_get(finding, "rule"));
        const char *verdict = json_string_value(json_object_get(finding, "verdict"));
        json_int_t frame = json_integer_value(json_object_get(finding, "frame"));
        json_array_append_new(found, json_sprintf("%s %lld %s", rule, frame, verdict));
    }
    char *text = json_dumps(found, 0);
    cr_expect(json_equal(found, sample->findings), "%s gives %s", sample->capture, text);
    free(text);
    json_decref(found);
}

static void check_diagnosis(const Sample *sample, const json_t *ue)
{
    const char *code = json_string_value(json_object_get(json_object_get(ue, "diagnosis"), "code"));
    cr_expect_str_eq(code ? code : "none", sample->diagnosis ? sample->diagnosis : "none", "%s: %s",
                     sample->capture, code ? code : "none");
}

static void check_report(const Sample *sample)
{
    CommandResult result = RUN(IMSCHECK, sample->capture, "--json", "-", "--fail-on", "never",
                               sample->keys ? "--keys" : NULL, sample->keys);
    ASSERT_EXIT(result, 0);
    json_t *report = json_loads(result.out, 0, NULL);
    json_int_t sip_messages = 0;
    const char *outcome = NULL;
    json_error_t error;
    int failure = json_unpack_ex(report, &error, 0, "{s:[{s:I}], s:[{s:s}!]}", "captures",
                                 "sip_messages", &sip_messages, "ues", "outcome", &outcome);
    cr_assert_eq(failure, 0, "%s should have one UE: %s", sample->capture, error.text);
    cr_expect_eq(sip_messages, sample->sip_messages, "%s: %lld", sample->capture, sip_messages);
    cr_expect_str_eq(outcome, sample->outcome, "%s: %s", sample->capture, outcome);
    check_diagnosis(sample, json_array_get(json_object_get(report, "ues"), 0));
    check_findings(sample, json_object_get(report, "findings"));
    json_decref(report);
}

static void check_with_tshark(const Sample *sample)
{
    const char *key_log = test_printf("tls.keylog_file:%s", sample->keys ? sample->keys : "");
    CommandResult result = RUN("tshark", "-n", "-r", sample->capture, "-o", key_log, "-Y",
                               "sip && !icmp", "-T", "fields", "-e", "sip.CSeq");
    ASSERT_EXIT(result, 0);
    json_int_t lines = (json_int_t)count_in(result.out, "\n");
    cr_expect_eq(lines, sample->sip_messages, "%s: %lld", sample->capture, lines);
}

Test(stacks, give_their_expected_results)
{
    for_each_sample(check_report);
}

Test(stacks, hold_as_many_messages_for_tshark)
{
    require_tool("tshark");
    for_each_sample(check_with_tshark);
}
