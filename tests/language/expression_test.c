#include "tests/language/bench.h"

TestSuite(expression, .fini = bench_free);

static const ToyMessage sample = {
    .place.frame = 9, .call_id = "Abc@host", .supported = "Path,gruu", .uri = "sip:Alice"};

static const char *file_with(const char *expression)
{
    return test_printf("define:\n"
                       "  twice(x): x + x\n"
                       "  has_tag(m, tag): m.supported.exists(t, t == tag)\n"
                       "  any_path: message.supported.exists(t, t == 'path')\n"
                       "settings:\n"
                       "  unset: {type: bool}\n"
                       "  tags: {type: list, default: [x, y]}\n"
                       "diagnoses:\n"
                       "- code: value\n"
                       "  when: true\n"
                       "  summary: |\n"
                       "    {%s}\n",
                       expression);
}

/* With `a` true, `b` and `challenge` unknown, `grant` absent and `n` 7. */
static void assert_values(const char *const (*cases)[2], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        bench_start(file_with(cases[i][0]));
        bench.facts = (ToyFacts){&sample, .a = TRUTH_YES, .n = 7, .granted = 3600 * SECOND};
        bench_end(1);
        cr_expect_str_eq(bench.ue.diagnosis->summary, cases[i][1], "%s is %s, not %s", cases[i][0],
                         bench.ue.diagnosis->summary, cases[i][1]);
    }
}

Test(expression, logic_is_kleenes)
{
    static const char *const operands[] = {"!a", "b", "a", "false", "unknown", "true"};
    static const char *const names[] = {"false", "unknown", "true"};
    for (size_t x = 0; x < COUNT_OF(operands); x++) {
        for (size_t y = 0; y < COUNT_OF(operands); y++) {
            size_t low = x % 3 < y % 3 ? x % 3 : y % 3;
            size_t high = x % 3 + y % 3 - low;
            const char *const cases[][2] = {
                {test_printf("%s && %s", operands[x], operands[y]), names[low]},
                {test_printf("%s || %s", operands[x], operands[y]), names[high]},
                {test_printf("!(%s)", operands[x]), names[2 - x % 3]},
            };
            assert_values(cases, COUNT_OF(cases));
        }
    }
}

Test(expression, absent_is_not_unknown)
{
    static const char *const cases[][2] = {
        {"grant.call_id", "absent"},
        {"challenge.call_id", "unknown"},
        {"[has(grant), has(message), has(challenge)]", "false, true, unknown"},
        {"[known(grant), known(challenge), known(config.unset)]", "true, false, false"},
        {"grant.call_id ?? challenge.call_id ?? 'x'", "x"},
        {"(challenge ?? message).call_id", "Abc@host"},
        {"grant.call_id == absent", "true"},
        {"grant == absent", "true"},
        {"grant.call_id == ''", "false"},
        {"grant.call_id != message.call_id", "true"},
        {"grant.call_id == challenge.call_id", "unknown"},
        {"[int(grant.call_id) < 1, int(grant.call_id) >= 1]", "false, false"},
        {"!grant.mentions('x')", "true"},
        {"grant.mentions('x') == false", "true"},
        {"grant.supported.size()", "0"},
        {"grant.supported.all(t, t == 'x')", "true"},
        {"'x' in grant.supported", "false"},
        {"'x' in challenge.supported", "unknown"},
        {"b ? 1 : 2", "unknown"},
        {"b ? n : 7", "7"},
        {"config.unset ?? false", "false"},
    };
    assert_values(cases, COUNT_OF(cases));
}

Test(expression, numbers_and_durations)
{
    static const char *const cases[][2] = {
        {"1 + n * 2 - -3", "18"},
        {"[n / 2, n % 2, min(n, 3), max(n, 3)]", "3, 1, 3, 7"},
        {"[n < 7, n <= 7, n > 6, n >= 8]", "false, true, true, false"},
        {"n / (n - 7)", "unknown"},
        {"9223372036854775807 + n", "unknown"},
        {"(-9223372036854775807 - 1) / (6 - n)", "unknown"},
        {"binding.granted > 1200s ? binding.granted - 600s : binding.granted / 2", "3000 s"},
        {"[4min, 500ms, 1.25s, 2h, -1s, 2 * 3s]", "240 s, 0.5 s, 1.25 s, 7200 s, -1 s, 6 s"},
        {"binding.granted / 1min", "60"},
        {"binding.granted > 0", "true"},
        {"[int(binding.granted), int(' 42'), int('4x'), int(a)]", "3600, 42, absent, 1"},
        {"seconds(n)", "7 s"},
        {"frame(message)", "9"},
        {"config.tolerance", "2 s"},
    };
    assert_values(cases, COUNT_OF(cases));
}

Test(expression, texts)
{
    static const char *const cases[][2] = {
        {"message.call_id.lower() + '!' + string(n)", "abc@host!7"},
        {"message.call_id.size()", "8"},
        {"message.call_id == 'abc@host'", "false"},
        {"message.supported[0] == 'PATH'", "true"},
        {"message.supported[0].startsWith('pA')", "true"},
        {"[message.call_id.contains('c@'), message.call_id.contains('C@')]", "true, false"},
        {"[message.call_id.startsWith('host'), message.call_id.endsWith('host')]", "false, true"},
        {"message.call_id.split('@').last()", "host"},
        {"[message.call_id.matches('^\\w+@h'), message.call_id.matches('^h')]", "true, false"},
        {"'aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa!'.matches('^(a|aa)+$')", "unknown"},
        {"'it\\'s }' + \"\\\\\"", "it's }\\"},
        {"message.uri == 'sip:alice'", "true"},
        {"'sip:' + 'ALICE' == message.uri", "true"},
        {"message.uri in ['sip:bob', 'sip:alice']", "true"},
        {"ue.mechanism in ['digest', 'ims-aka']", "true"},
        {"ue.mechanism ?? 'not a choice'", "ims-aka"},
    };
    assert_values(cases, COUNT_OF(cases));
}

Test(expression, lists)
{
    static const char *const cases[][2] = {
        {"message.supported + config.tags", "Path, gruu, x, y"},
        {"[message.supported[1], message.supported[2], message.supported[-1]]",
         "gruu, absent, absent"},
        {"'PATH' in message.supported", "true"},
        {"message.supported == ['path', 'GRUU']", "true"},
        {"message.supported == ['gruu', 'path']", "false"},
        {"[1, 2, n].filter(x, x > 1).map(x, x * x)", "4, 49"},
        {"[1, n].filter(x, x > 9)", "none"},
        {"[1, n].filter(x, x == 1 || b)", "unknown"},
        {"[1, n].exists(x, x == 7 || b)", "true"},
        {"[1, n].all(x, x == 7 || b)", "unknown"},
        {"[1, n].map(x, [10, 20].map(y, x + y).last())", "21, 27"},
        {"[1, n].map(x, any_path ? x : 0)", "1, 7"},
        {"['gruu', 'x'].map(t, has_tag(message, t))", "true, false"},
        {"[twice(n), twice(twice(1))]", "14, 4"},
    };
    assert_values(cases, COUNT_OF(cases));
}

Test(expression, a_triggers_name_is_the_event_unless_a_fact_is_needed)
{
    static const char *const cases[][2] = {
        {"[end && a, register && a, (register || end) && a]", "true, false, true"},
        {"has(challenge)", "unknown"},
        {"has_tag(challenge, 'path')", "unknown"},
        {"(a ? message : challenge).call_id", "Abc@host"},
    };
    assert_values(cases, COUNT_OF(cases));
}

Test(expression, errors_give_the_place_and_a_way_out)
{
    static const char *const cases[][2] = {
        {"mesage.call_id", "rules.yaml:12:6: unknown name 'mesage'; did you mean 'message'?"},
        {"message.callid",
         ":12:14: `message` (message) has no field 'callid'; did you mean 'call_id'?"},
        {"ue.mechanism == 'ims-akka'", ":12:22: 'ims-akka' is not one of ims-aka, digest; did you"},
        {"ue.mechanism in ['digest', 'md5']", ":12:33: 'md5' is not one of"},
        {"ue.mechanism == (a ? 'digest' : 'md5')", "'md5' is not one of"},
        {"binding.granted > 600",
         ":12:24: `600` has the type int, where duration is needed; write"},
        {"message.uri == 'alice'", "'alice' is no valid uri"},
        {"message.call_id && a", "has(x) tells"},
        {"'n is ' + n", "string(x) converts it"},
        {"message == grant", "cannot be compared"},
        {"n = 1", "did you mean '=='?"},
        {"a and b", "did you mean '&&'?"},
        {"'open", "never closed"},
        {"10 sec", "found `sec`"},
        {"10sec", "nor a duration"},
        {"(n + ", "expected a value"},
        {"1s * 1s", "where int is needed"},
        {"config.tag", "did you mean 'tags'?"},
        {"tags", "did you mean 'config.tags'?"},
        {"message.call_id.matches('(')", "missing closing parenthesis"},
        {"message.call_id.matches(message.call_id)", "must be a literal"},
        {"message.supported.all(t)", "write all(item, condition)"},
        {"twice(1, 2)", "is defined as twice(x)"},
        {"twice(a)", "rules.yaml:2:15: `+` does not work on the type bool (from rules.yaml:12:6"},
        {"call_id", "did you mean 'message.call_id'?"},
        {"message.Call-ID", "has no field 'Call-ID'; did you mean 'call_id'?"},
        {"binding.grantd-binding.granted", "did you mean 'granted'?"},
        {"message.colour", "`imscheck rules facts WORD` searches"},
        {"message.call_id == Acme", "a text stands in quotes"},
        {"message.call_id == REGISTER", "'register'? A text stands in quotes"},
        {"message.call_id != null", "write `absent`, or has(x)"},
        {"not a", "write ! for `not`"},
        {"message.call_id contains 'x'", "write x.contains('a')"},
        {"message.call_id =~ 'x'", "write x.matches("},
        {"message.call_id == \u201cx\u201d", "use straight quotes"},
        {"message.supported.contains('path')", "write `item in list`"},
        {"len(message.supported)", "size(x) gives a length"},
        {"lowercase(message.call_id)", "follow it, as in"},
        {"config.colour", "declare it under `settings`"},
        {"old(n)", "only on an event after the trigger"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *error = bench_refusal(file_with(cases[i][0]));
        cr_expect_not_null(strstr(error, cases[i][1]), "%s: %s", cases[i][0], error);
    }
}

Test(expression, depth_is_limited)
{
    ASSERT_CONTAINS(bench_refusal(file_with(enclosed("(", "n", ")", 50000))), "levels deep");
    ASSERT_CONTAINS(bench_refusal(file_with(enclosed("!", "a", "", 50000))), "levels deep");
    ASSERT_CONTAINS(bench_refusal(file_with(enclosed("", "n", "+n", 50000))), "levels deep");
    ASSERT_CONTAINS(bench_refusal(file_with(enclosed("[n].all(x, ", "a", ")", 9))), "8 loops");
    ASSERT_CONTAINS(
        bench_refusal(file_with(test_printf("[n].map(x, %s)", enclosed("twice(", "x", ")", 40)))),
        "too large");
}

Test(expression, work_is_limited)
{
    cap_test(256, 20);
    const char *list = enclosed("twice(", "[n]", ")", 10);
    const char *const cases[][2] = {
        {enclosed("twice(", "message.call_id", ")", 60), "unknown"},
        {test_printf("%s.all(x, %s.all(y, %s.all(z, x + y + z > 0)))", list, list, list),
         "unknown"},
    };
    assert_values(cases, COUNT_OF(cases));
}
