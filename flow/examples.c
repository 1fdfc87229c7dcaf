#include "flow/examples.h"

#include "analyzer/engine.h"
#include "dissect/security/keyring.h"
#include "flow/flow.h"

#include <stdlib.h>

/* The rules as compiled for one release and one set of settings, which examples share. */
typedef struct {
    const RuleExample *example;
    Rulebook *rulebook;
} Variant;

typedef struct {
    const RulebookOptions *options;
    ARRAY(Variant) variants;
    ExampleResults *results;
} Runner;

static bool need_same_rules(const RuleExample *a, const RuleExample *b)
{
    if (a->release != b->release || a->setting_count != b->setting_count)
        return false;
    for (uint32_t i = 0; i < a->setting_count; i++)
        if (strcmp(a->settings[i].name, b->settings[i].name) != 0 ||
            strcmp(a->settings[i].value, b->settings[i].value) != 0)
            return false;
    return true;
}

static const Rulebook *rulebook_for(Runner *runner, const RuleExample *example, Error *error)
{
    for (uint32_t i = 0; i < runner->variants.count; i++)
        if (need_same_rules(runner->variants.items[i].example, example))
            return runner->variants.items[i].rulebook;
    /* An example states all that it depends on, so the user's config has no say. */
    const RulebookOptions *given = runner->options;
    RulebookOptions options = {.schema = given->schema,
                               .builtin = given->builtin,
                               .no_default_rules = given->no_default_rules,
                               .lean = true,
                               .paths = given->paths,
                               .path_count = given->path_count,
                               .texts = given->texts,
                               .release = example->release,
                               .settings = example->settings,
                               .setting_count = example->setting_count};
    Rulebook *rulebook = rulebook_load(&options, error);
    if (rulebook)
        ARRAY_PUSH(runner->variants, (Variant){example, rulebook});
    return rulebook;
}

static Verdict verdict_of(const Result *result, const char *id)
{
    for (uint32_t i = 0; i < result->rule_count; i++) {
        const RuleResult *rule = &result->rules[i];
        if (strcmp(rule->id, id) != 0)
            continue;
        if (rule->failed || rule->inconclusive)
            return rule->failed ? VERDICT_FAIL : VERDICT_INCONCLUSIVE;
        return rule->passed ? VERDICT_PASS : VERDICT_NOT_EXERCISED;
    }
    return VERDICT_NOT_EXERCISED;
}

static bool is_stray(const Finding *finding, const RuleInfo *rule, const RuleExample *example)
{
    if (finding->verdict != VERDICT_FAIL || strcmp(finding->rule->id, rule->about.id) == 0)
        return false;
    for (const char *const *glob = example->also; glob && *glob; glob++)
        if (rule_id_matches(*glob, finding->rule->id))
            return false;
    return true;
}

static void describe_finding(const Finding *finding, Buffer *report)
{
    buffer_printf(report, "    %s  frame %u  %s: %s\n", verdict_names[finding->verdict],
                  finding->place.frame, finding->rule->id, finding->message);
    if (finding->expected && finding->actual)
        buffer_printf(report, "        expected  %s\n        actual    %s\n", finding->expected,
                      finding->actual);
}

static void explain_verdict(Verdict verdict, const Result *result, Buffer *report)
{
    if (verdict == VERDICT_NOT_EXERCISED)
        buffer_append_text(report,
                           "    no event of the flow meets the rule's `on` and `when`, or what "
                           "it waits for was called off or is not yet due at the end; "
                           "`imscheck rules play` shows the messages\n");
    for (uint32_t i = 0; i < result->notices.count; i++) {
        const Notice *notice = &result->notices.items[i];
        /* A flow hands over its keys unasked, and advice on taking a capture is no use here. */
        if (strcmp(notice->code, "key-unused") != 0 && strcmp(notice->code, "no-register") != 0)
            buffer_printf(report, "    notice: %s\n", notice->message);
    }
}

static void judge(Runner *runner, const RuleInfo *rule, const RuleExample *example,
                  const Result *result)
{
    Verdict verdict = verdict_of(result, rule->about.id);
    bool strays = false;
    for (uint32_t i = 0; i < result->finding_count; i++)
        strays |= is_stray(&result->findings[i], rule, example);
    if (verdict == example->expect && !strays)
        return;
    Buffer *report = &runner->results->report;
    runner->results->problems++;
    buffer_printf(report, "%s:%u: %s", rule->file, example->line, rule->about.id);
    if (example->name)
        buffer_printf(report, " (%s)", example->name);
    if (verdict != example->expect)
        buffer_printf(report, ": expected %s, got %s\n", verdict_names[example->expect],
                      verdict_names[verdict]);
    else
        buffer_append_text(report, ": another rule fails too; if it should, name it in `also`\n");
    for (uint32_t i = 0; i < result->finding_count; i++) {
        const Finding *finding = &result->findings[i];
        if (is_stray(finding, rule, example) || strcmp(finding->rule->id, rule->about.id) == 0)
            describe_finding(finding, report);
    }
    if (verdict != example->expect)
        explain_verdict(verdict, result, report);
}

static bool run_example(Runner *runner, const RuleInfo *rule, const RuleExample *example,
                        Error *error)
{
    const Rulebook *rulebook = rulebook_for(runner, example, error);
    if (!rulebook)
        return false;
    FlowCapture capture;
    FlowOptions options = {.name = rule->file, .first_line = example->line - 1};
    Keyring *keyring = flow_play(slice_of(example->flow), &options, &capture, error)
                           ? flow_keyring(&capture, error)
                           : NULL;
    if (keyring) {
        Engine *engine =
            flow_feed_engine(capture.frames.items, capture.frames.count, rulebook, keyring);
        judge(runner, rule, example, engine_finish(engine));
        engine_free(engine);
        keyring_free(keyring);
    }
    flow_capture_free(&capture);
    return keyring != NULL;
}

static void test_rule(Runner *runner, const RuleInfo *rule)
{
    ExampleResults *results = runner->results;
    bool has[VERDICT_FAIL + 1] = {false};
    results->rules++;
    for (uint32_t i = 0; i < rule->example_count; i++) {
        Error error;
        results->examples++;
        has[rule->examples[i].expect] = true;
        if (!run_example(runner, rule, &rule->examples[i], &error)) {
            results->problems++;
            buffer_printf(&results->report, "%s (in an example of %s)\n", error.message,
                          rule->about.id);
        }
    }
    if (has[VERDICT_PASS] && has[VERDICT_FAIL])
        return;
    results->problems++;
    buffer_printf(&results->report, "%s:%u: %s needs an example with `expect: %s`%s\n", rule->file,
                  rule->line, rule->about.id, has[VERDICT_PASS] ? "fail" : "pass",
                  has[VERDICT_PASS] || has[VERDICT_FAIL] ? "" : " and one with `expect: fail`");
}

bool examples_run(const RulebookOptions *options, bool only_own, ExampleResults *results,
                  Error *error)
{
    *results = (ExampleResults){0};
    Rulebook *rulebook = rulebook_load(options, error);
    if (!rulebook)
        return false;
    Runner runner = {.options = options, .results = results};
    for (uint32_t i = 0; i < rulebook_rule_count(rulebook); i++) {
        const RuleInfo *rule = rulebook_rule(rulebook, i);
        if (rule->selected && !(only_own && rule->builtin))
            test_rule(&runner, rule);
    }
    for (uint32_t i = 0; i < runner.variants.count; i++)
        rulebook_free(runner.variants.items[i].rulebook);
    free(runner.variants.items);
    rulebook_free(rulebook);
    return true;
}
