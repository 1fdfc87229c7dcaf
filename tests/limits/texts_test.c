/* Rule, config, key and baseline files, and flows. */
#include "tests/limits/flood.h"

#define WITH_RULES "$0 flood.pcap --no-default-rules --rules rules.yaml"

TestSuite(texts, .init = save_flood);

static void assert_rules_refused(const char *rules, const char *words)
{
    temp_file("rules.yaml", slice_of(test_printf("format: 1\n%s", rules)));
    CommandResult result = run_capped(WITH_RULES);
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, words);
    ASSERT_CONTAINS(result.err, "rules.yaml:");
}

static void assert_rules_load(const char *rules)
{
    temp_file("rules.yaml", slice_of(test_printf("format: 1\n%s", rules)));
    ASSERT_EXIT(run_capped(WITH_RULES), 0);
}

/* The files are sparse, so they take no room. */
Test(texts, sizes_of_files)
{
    assert_refused("truncate -s 8193K rules.yaml && " WITH_RULES, "8 MiB");
    assert_refused("truncate -s 8193K config && $0 flood.pcap --config config", "8 MiB");
    assert_refused("truncate -s 257M keys && $0 flood.pcap --keys keys", "256 MiB");
    assert_refused("truncate -s 1025M old && $0 flood.pcap --baseline old", "1024 MiB");
    assert_refused("yes '# comment' | $0 flood.pcap --rules /dev/stdin", "8 MiB");
}

Test(texts, nesting_and_aliases)
{
    assert_rules_refused(test_printf("rules: %s", repeated("[", 1000000)), "nested too deeply");
    const char *bomb = "a0: &a0 [x, x, x, x, x, x, x, x]\n";
    for (unsigned i = 1; i < 30; i++)
        bomb = test_printf("%sa%u: &a%u [%s]\n", bomb, i, i,
                           repeated(test_printf("*a%u, ", i - 1), 8));
    assert_rules_refused(bomb, "too large once aliases are expanded");
    temp_file("config", slice_of(bomb));
    assert_refused("$0 flood.pcap --config config", "too large once aliases are expanded");
}

/* The built-in ones count too, here and among the test cases. */
static const char *many_rules(unsigned count)
{
    return test_printf(
        "rules:\n%s",
        numbered("- {id: r%u, title: t, on: register, check: message.size > -%1$u}\n", count));
}

Test(texts, rules)
{
    assert_rules_load(many_rules(9000));
    assert_rules_refused(many_rules(10001), "more than 10000 rules");
}

static const char *test_cases(unsigned cases, unsigned purposes)
{
    const char *all = test_printf("%stest_cases:\n", many_rules(1));
    for (unsigned i = 0; i < cases; i++)
        all = test_printf(
            "%s- {id: c%u, title: t, begins: register, complete: [registered], purposes: [%s]}\n",
            all, i, numbered("{id: p%u, title: t, rules: [r0]},", purposes));
    return all;
}

Test(texts, test_cases_and_purposes)
{
    assert_rules_load(test_cases(10, 8));
    assert_rules_refused(test_cases(33, 1), "at most 32 test cases");
    assert_rules_refused(test_cases(1, 257), "more than 256 purposes");
}

static const char *rule_with(const char *check)
{
    return test_printf("define:\n  twice(x): x + x\n"
                       "rules:\n- {id: r, title: t, on: register, check: \"%s\"}\n",
                       check);
}

Test(texts, expressions)
{
    assert_rules_load(rule_with(enclosed("(", "true", ")", 190)));
    assert_rules_refused(rule_with(enclosed("(", "true", ")", 500000)), "levels deep");
    assert_rules_load(rule_with(enclosed("[1].all(x, ", "true", ")", 8)));
    assert_rules_refused(rule_with(enclosed("[1].all(x, ", "true", ")", 9)), "8 loops");
    assert_rules_refused(
        rule_with(test_printf("[1].all(n, %s > 0)", enclosed("twice(", "n", ")", 40))),
        "too large");
    assert_rules_refused(rule_with(test_printf("1 in [%s1]", repeated("1,", 100001))), "too large");
}

static void assert_flow_refused(const char *flow, const char *words)
{
    temp_file("flow", slice_of(flow));
    CommandResult result = run_capped("$0 rules play flow -w out.pcap");
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, words);
    ASSERT_CONTAINS(result.err, "flow:");
}

Test(texts, flows)
{
    const char *long_header = test_printf("  add X: %s\n", repeated("x", 7000));
    assert_flow_refused(repeated("# comment\n", 7000), "at most 65536 bytes");
    assert_flow_refused(repeated("REGISTER\n", 5001), "more than 5000 messages");
    assert_flow_refused(test_printf("REGISTER\n  add X: %s\n", repeated("x", 8200)), "8192 bytes");
    assert_flow_refused(test_printf("REGISTER\n%s", repeated(long_header, 9)), "60000 bytes");
    assert_flow_refused(test_printf("REGISTER\n%s%s", long_header, repeated("retransmit\n", 3000)),
                        "16 MiB");
    assert_flow_refused(repeated("register new-flow\n", 9), "at most 8 legs");
}
