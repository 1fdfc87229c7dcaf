/* The `rules` subcommands that describe rules. */
#include "tests/support/support.h"

static const char *own_rules(void)
{
    return temp_file(
        "own.yaml", SLICE("rules:\n"
                          "  - id: acme.agent\n"
                          "    title: \"A | B \\e[31m\"\n"
                          "    spec: ACME 1\n"
                          "    clause: '4.10'\n"
                          "    releases: [5-6, 9, 12+]\n"
                          "    on: register\n"
                          "    check: has(message.user_agent)\n"
                          "ledger:\n"
                          "  - {spec: ACME 1, clause: '4.10', statement: Name it, rules: acme.*}\n"
                          "  - {spec: ACME 1, clause: '4.9', statement: Store it, reason: inside}\n"
                          "  - {spec: ACME 1, clause: '5', statement: Later, open: dialogs}\n"));
}

#define RULES(...) RUN(IMSCHECK, "rules", __VA_ARGS__, "--no-default-rules", "--rules", own_rules())

Test(commands, list_has_the_enabled_rules_and_no_control_characters)
{
    cr_assert_str_eq(RULES("list").out,
                     "acme.agent  error    ue      A | B \\x1b[31m (ACME 1 4.10)\n");
    cr_assert_str_eq(RULES("list", "--release", "8").out, "");
}

Test(commands, show_prints_a_rule_file)
{
    CommandResult shown = RULES("show", "acme.agent");
    ASSERT_CONTAINS(shown.out, "5-6, 9, 12+");
    const char *copy = temp_file("copy.yaml", slice_of(shown.out));
    cr_assert_str_eq(RUN(IMSCHECK, "rules", "list", "--no-default-rules", "--rules", copy).out,
                     RULES("list").out);
    CommandResult missing = RULES("show", "acme.agnet");
    ASSERT_EXIT(missing, 2);
    ASSERT_CONTAINS(missing.err, "did you mean 'acme.agent'?");
}

Test(commands, coverage_sorts_by_clause_and_totals)
{
    CommandResult result = RULES("coverage");
    ASSERT_EXIT(result, 0);
    cr_assert(slice_starts_with(slice_of(result.out), SLICE("ACME 1 4.9\n")));
    ASSERT_CONTAINS(result.out, "3 statements: 1 checked, 0 checked in part, 1 that no capture can "
                                "show, 1 open; 1 rule");
    const char *gone =
        temp_file("gone.yaml", SLICE("ledger: [{spec: s, clause: c, statement: x, rules: gone}]"));
    result = RULES("coverage", "--rules", gone);
    ASSERT_EXIT(result, 1);
    ASSERT_CONTAINS(result.out, "'gone', which matches no rule");
}

Test(commands, the_built_in_ledger_and_rules_agree)
{
    CommandResult result = RUN(IMSCHECK, "rules", "coverage");
    cr_assert_eq(result.status, 0, "%s%s", result.err, strstr(result.out, " statements: "));
}

Test(commands, the_markdown_pages_keep_their_tables_whole)
{
    ASSERT_CONTAINS(RULES("catalogue").out,
                    "| `acme.agent` | error | 5-6, 9, 12+ | ACME 1 4.10 | A \\| B ");
    ASSERT_CONTAINS(RULES("catalogue").out, "| ACME 1 | 1 | 0 | 1 | 1 |\n");
    const char *facts = RULES("facts").out;
    ASSERT_CONTAINS(facts, "\n### message\n");
    ASSERT_CONTAINS(facts, "| `header(text)` | text | ");
    ASSERT_CONTAINS(facts, "| `patience` | duration | `60s` | ");
}

Test(commands, facts_are_found_by_a_word_and_spelt_as_in_an_expression)
{
    ASSERT_CONTAINS(RULES("facts", "user-AGENT").out, "message.user_agent  (text)\n");
    ASSERT_LACKS(RULES("facts", "user-AGENT").out, "message.call_id");
    ASSERT_CONTAINS(RULES("facts", "P-Access-Network-Info").out, "message.access_network  (");
    ASSERT_CONTAINS(RULES("facts", "spi_c").out, "message.security_client[0].spi_c  (");
    ASSERT_CONTAINS(RULES("facts", "patience").out, "config.patience  (duration)");
    ASSERT_CONTAINS(RULES("facts", "ue.mechanism").out, "'ims-aka'");
    CommandResult none = RULES("facts", "X-Acme");
    ASSERT_EXIT(none, 2);
    ASSERT_CONTAINS(none.err, "message.header('NAME') reads any header");
}
