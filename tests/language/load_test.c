/* Rule files, config files, and how they combine. */
#include "tests/language/bench.h"

TestSuite(load, .fini = bench_free);

static const EmbeddedFile builtin[] = {
    {"a.yaml", SLICE("rules:\n"
                     "  - id: ue.one\n    on: register\n    check: small\n"
                     "    examples:\n      - expect: fail\n        flow: |\n          x\n\n"
                     "  # between\n"
                     "  - {id: ue.old, on: register, check: false, releases: [5-7, 9]}\n"
                     "ledger:\n"
                     "  - {spec: S, clause: '1', statement: x, rules: [ue.one, ue.gone]}\n")},
    {"b.yaml", SLICE("define: {small: n < config.limit}\n"
                     "settings:\n  limit: {type: int, default: 5}\n"
                     "  timer: {type: duration, default: 2min}\n")},
    {0},
};

static const char *enabled_ids(void)
{
    const char *ids = "";
    for (uint32_t i = 0; i < rulebook_rule_count(bench.rulebook); i++)
        if (rulebook_rule(bench.rulebook, i)->enabled)
            ids = test_printf("%s%s ", ids, rulebook_rule(bench.rulebook, i)->about.id);
    return ids;
}

static uint32_t findings_for_seven(const char *rules, RulebookOptions options)
{
    options.builtin = builtin;
    bench_start_with(rules, options);
    bench.facts.n = 7;
    bench_event(ON_REGISTER, 1);
    bench_end(2);
    return bench.ue.finding_count;
}

Test(load, a_later_file_replaces_rules_definitions_and_settings)
{
    RulebookOptions none = {0};
    cr_assert_eq(findings_for_seven("", none), 1);
    cr_assert_eq(findings_for_seven("- {id: ue.one, on: register, check: n == 7}", none), 0);
    cr_assert_eq(findings_for_seven("define: {small: n < 8}", none), 0);
    cr_assert_eq(findings_for_seven("settings: {limit: {type: int, default: 8}}", none), 0);
    cr_assert_eq(findings_for_seven(builtin[0].content.ptr, none), 1);
}

Test(load, without_default_rules_a_copy_still_finds_its_names)
{
    RulebookOptions bare = {.no_default_rules = true};
    cr_assert_eq(findings_for_seven("", bare), 0);
    cr_assert_eq(
        findings_for_seven("- {id: x, on: register, check: small, yields_to: ue.one}", bare), 1);
}

Test(load, a_users_definition_hides_a_fact_only_from_the_user)
{
    cr_assert_eq(
        findings_for_seven("{define: {n: 0}, rules: [{id: x, on: register, check: n == 0}]}",
                           (RulebookOptions){0}),
        1);
    cr_assert_str_eq(bench_finding()->rule->id, "ue.one");
}

Test(load, a_folder_is_read_in_name_order)
{
    temp_file("rules/b.yml", SLICE("- {id: b, on: end, check: true}"));
    temp_file("rules/a.yaml", SLICE("\xef\xbb\xbf- id: a\r\n  on: end\r\n  check: true\r\n"));
    temp_file("rules/notes.txt", SLICE("{"));
    temp_file("empty/notes.txt", SLICE(""));
    bench_start_with("", (RulebookOptions){.paths = ARGV(temp_path("rules")), .path_count = 1});
    cr_assert_str_eq(enabled_ids(), "a b ");
    RulebookOptions empty = {.paths = ARGV(temp_path("empty")), .path_count = 1};
    ASSERT_CONTAINS(bench_refusal_with("", empty), "no .yaml file");
}

Test(load, releases_and_globs_pick_the_rules)
{
    Notices notices = {0};
    RulebookOptions options = {.builtin = builtin, .release = 8, .notices = &notices};
    bench_start_with("", options);
    cr_assert_str_eq(enabled_ids(), "ue.one ");
    options.release = 7;
    options.ignore = ARGV("*.o?e", "ue.onne");
    options.ignore_count = 2;
    bench_start_with("", options);
    cr_assert_str_eq(enabled_ids(), "ue.old ");
    cr_assert_eq(notices.count, 1);
    ASSERT_CONTAINS(notices.items[0].message, "'ue.onne' matches no rule; did you mean 'ue.one'?");
    options.select = ARGV("pcscf.*");
    options.select_count = 1;
    ASSERT_CONTAINS(bench_refusal_with("", options), "--select: 'pcscf.*' matches no rule");
    options.select = ARGV("UE");
    ASSERT_CONTAINS(bench_refusal_with("", options), "did you mean 'ue.*'?");
    options.select = ARGV("ue.one,ue.old");
    ASSERT_CONTAINS(bench_refusal_with("", options), "not joined by commas");
    notices_free(&notices);
}

Test(load, a_rule_keeps_its_source_and_examples)
{
    bench_start_with("", (RulebookOptions){.builtin = builtin});
    const RuleInfo *rule = rulebook_rule(bench.rulebook, 0);
    cr_assert(slice_starts_with(rule->source, SLICE("  - id: ue.one\n")));
    cr_assert(slice_find(rule->source, SLICE(" x\n")).ptr);
    cr_assert_null(slice_find(rule->source, SLICE("between")).ptr);
    cr_assert(rule->examples[0].expect == VERDICT_FAIL && rule->examples[0].line == 8);
    cr_assert_str_eq(rule->examples[0].flow, "x\n");
}

Test(load, the_ledger_is_held_against_the_rules)
{
    bench_start_with("", (RulebookOptions){.builtin = builtin});
    Buffer problems = {0};
    cr_assert_eq(rulebook_check_ledger(bench.rulebook, &problems), 2);
    ASSERT_CONTAINS(buffer_text(&problems), "a.yaml:13: the ledger names 'ue.gone'");
    ASSERT_CONTAINS(buffer_text(&problems), "a.yaml:11: ue.old is in no entry");
    buffer_free(&problems);
}

Test(load, a_bad_file_is_refused_with_place_and_cause)
{
    static const char *const cases[][2] = {
        {"format: 2\nnovelty: 1", "rules.yaml:1:9: this file has format 2"},
        {"rule: []", ":1:1: unknown key 'rule'; did you mean 'rules'?"},
        {"hello", "must be a list of rules"},
        {"- id: r\n  on: register\n  chek: a", ":3:3: unknown key 'chek'; did you mean 'check'?"},
        {"- {id: r, on: regster, check: a}", "did you mean 'register'?"},
        {"- {id: r, check: a}", "needs `on`"},
        {"- {id: r, on: end}", "needs one of `check`"},
        {"- {id: r, on: end, expect: a}", "needs `within`"},
        {"- {id: r, on: end, never: a}", "needs `until` or `within`"},
        {"- {id: r, on: end, check: a, unless: b}", "`unless` does not go with `check`"},
        {"- {id: r, on: end, check: a, check: b}", "'check' is there twice"},
        {"- {id: r s, on: end, check: a}", "an id has only"},
        {"- {id: r, on: end, check: a, releases: 9-7}", "written like 7, 5-7 or 8+"},
        {"- {id: r, on: end, check: a, related: n}", "has no frame"},
        {"- {id: r, on: end, next: a, check: has(old(message))}", "old() cannot keep"},
        {"- {id: r, on: end, check: a}\n- {id: r, on: end, check: a}", "defined at rules.yaml:1"},
        {"- {id: r, on: end, check: a, yields_to: s}", "'s' matches no rule"},
        {"- {id: r, on: end, check: a, yields_to: s}\n- {id: s, on: end, check: a, yields_to: r}",
         "and that back to it"},
        {"- id: r\n  on: end\n  check: !has(grant)", ":3:10: YAML reads a leading ! as a tag"},
        {"- id: r\n  on: end\n  check: a ? b : a", "quote a value"},
        {"- id: r\n  on: end\n  check:", "needs `check`"},
        {"- id: r\n  on: end\n  check: >-\n    a &&\n    b && cc", ":5:10: unknown name 'cc'"},
        {"- id: r\n  on: end\n  check: '''x'' == cc'", ":3:20: unknown name 'cc'"},
        {"define: {p: q, q: p}", "defined in terms of itself"},
        {"define: {p(x): p(x), q: p(1)}", "defined in terms of itself"},
        {"settings: {t: {type: duration, default: soon}}", "t must be a duration"},
        {"- id: r\n    on: end", "the keys of one entry start in the same column"},
        {"- id: r\non: end", "the keys of one entry start in the same column"},
        {"- id: r\n  check: 'a' in b", "ends the value at its closing quote"},
        {"- id: r\n  message: {n} is bad", "reads the first character itself"},
        {"- id: r\n  title: 'open\n  on: end\n",
         ":2:10: found unexpected end of stream; the quote"},
        {"- {id: r, on: end, if: a, check: a}", "did you mean 'when'?"},
        {"- {id: r, on: 401, check: a}", "`when: message.status == 401`"},
        {"- {id: r, on: invite, check: a}", "message.method == 'INVITE'"},
        {"- {id: r, on: end, never: a, unless: b}", "ends with `until` or `within`"},
        {"waivers: []", "pass it with --config"},
        {"rules:\n\t- id: r", "does not indent with tabs"},
        {"format:\xc2\xa0"
         "1\nrules: []",
         "no-break space"},
        {"format:\xc2\xa0"
         "1\n\n\nrules: []",
         "no-break space"},
        {"a: \xff", "must be text in UTF-8"},
        {"rules: []\n---\nrules: []", "only one YAML document"},
        {"[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[", "nested too deeply"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *error = bench_refusal(cases[i][0]);
        cr_expect_not_null(strstr(error, cases[i][1]), "%s: %s", cases[i][0], error);
    }
}

Test(load, aliases_work_but_cannot_explode)
{
    bench_start("- {id: p, on: &t [register, end], check: true}\n- {id: q, on: *t, check: true}");
    cr_assert_str_eq(enabled_ids(), "p q ");
    const char *bomb = "- &a0 [x, x]\n";
    for (int i = 1; i < 60; i++)
        bomb = test_printf("%s- &a%d [*a%d, *a%d]\n", bomb, i, i - 1, i - 1);
    ASSERT_CONTAINS(bench_refusal(bomb), "too large once aliases are expanded");
}

static const char *const option_names[] = {"keys", "fail-on", "redact", NULL};

Test(load, a_config_file_gives_options_settings_and_adjustments)
{
    static const char text[] = "redact: TRUE\nkeys: [a.csv, /b.log]\n"
                               "settings: {timer: 30, tolerance: 500ms}\n"
                               "waivers: [{rule: ue.one, reason: known}]\n"
                               "severities: [{rule: 'ue.*', severity: note, reason: agreed}]\n"
                               "passwords: {alice: 'se cret'}\n";
    Config config = {0};
    Error error;
    cr_assert(config_parse(&config, "lab/c.yaml", slice_of(text), option_names, &error), "%s",
              error.message);
    cr_assert_eq(config.options.count, 3);
    cr_assert_str_eq(config.options.items[0].value, "true");
    cr_assert_str_eq(config_resolve_path(&config, config.options.items[1].value), "lab/a.csv");
    cr_assert_str_eq(config_resolve_path(&config, config.options.items[2].value), "/b.log");
    cr_assert_str_eq(config.passwords.items[0].value, "se cret");
    findings_for_seven("", (RulebookOptions){.config = &config});
    config_free(&config);
    cr_assert_eq(rulebook_duration(bench.rulebook, "timer", 0), 30 * SECOND);
    cr_assert_eq(rulebook_duration(bench.rulebook, "limit", 4), 4);
    cr_assert_eq(rulebook_tolerance(bench.rulebook), 500 * MILLISECOND);
    cr_assert(bench_finding()->rule->waived && bench_finding()->severity == SEVERITY_NOTE);
    cr_assert_str_eq(bench_finding()->rule->adjustment, "known");
}

Test(load, a_bad_config_file_is_refused)
{
    static const char *const cases[][2] = {
        {"format: 3", "has format 3"},
        {"failon: error", "c.yaml:1:1: unknown key 'failon'; did you mean 'fail-on'?"},
        {"waiver: []", "did you mean 'waivers'?"},
        {"waivers: [{rule: x}]", "needs `reason`"},
        {"severities: [{rule: x, reason: y, severity: fatal}]", "one of note, warning, error"},
        {"settings: {timr: 1s}", "c.yaml:1:12: no setting is named 'timr'; did you mean 'timer'?"},
        {"settings: {limit: many}", "limit must be a whole number"},
        {"- keys", "must be a map"},
        {"patience: 30s", "goes under `settings`"},
        {"waivers: [ue.one]", "write each entry as `- {rule: ID, reason: TEXT}`"},
        {"severities: {ue.one: note}", "`- {rule: ID, severity: LEVEL, reason: TEXT}`"},
        {"- {id: r, on: end, check: a}", "pass it with --rules"},
        {"rules: [{id: r}]", "rules are written in a file of their own"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Config config = {0};
        Error error;
        const char *message = error.message;
        if (config_parse(&config, "c.yaml", slice_of(cases[i][0]), option_names, &error))
            message =
                bench_refusal_with("", (RulebookOptions){.builtin = builtin, .config = &config});
        cr_expect_not_null(strstr(message, cases[i][1]), "%s: %s", cases[i][0], message);
        config_free(&config);
    }
}
