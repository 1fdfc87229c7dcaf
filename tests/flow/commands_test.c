/* `rules test` and `rules play`, as a rule's author uses them. */
#include "tests/support/support.h"

#define RULE                                                                                       \
    "- id: acme.user-agent\n"                                                                      \
    "  on: register\n"                                                                             \
    "  check: has(message.user_agent)\n"                                                           \
    "  examples:\n"                                                                                \
    "    - expect: pass\n"                                                                         \
    "      flow: register\n"                                                                       \
    "    - expect: fail\n"                                                                         \
    "      flow: |\n"                                                                              \
    "        register\n"

static CommandResult test_rules(const char *text)
{
    return RUN(IMSCHECK, "rules", "test", temp_file("acme.yaml", slice_of(text)));
}

Test(rules_test, the_built_in_examples_hold)
{
    CommandResult result = RUN(IMSCHECK, "rules", "test");
    ASSERT_EXIT(result, 0);
}

Test(rules_test, accepts_examples_that_hold)
{
    CommandResult result = test_rules(RULE "          remove User-Agent\n");
    ASSERT_EXIT(result, 0);
    cr_assert_str_eq(result.out, "1 rule, 2 examples, 0 problems\n");
}

Test(rules_test, reports_a_wrong_verdict)
{
    CommandResult result = test_rules(RULE);
    ASSERT_EXIT(result, 1);
    ASSERT_CONTAINS(result.out, "acme.yaml:9: acme.user-agent: expected fail, got pass");
}

Test(rules_test, reports_another_rule_unless_it_is_allowed)
{
#define TWO_FAULTS                                                                                 \
    RULE "          remove User-Agent\n        wait 9s\n        subscribe\n"                       \
         "        wait 3100s\n        refresh\n"
    CommandResult result = test_rules(TWO_FAULTS);
    ASSERT_EXIT(result, 1);
    ASSERT_CONTAINS(result.out, "ue.refresh.on-time");
    result = test_rules(TWO_FAULTS "      also: [ue.refresh.*]\n");
    ASSERT_EXIT(result, 0);
}

Test(rules_test, places_an_error_of_a_flow_in_the_rule_file)
{
    CommandResult result = test_rules(RULE "          remove Subject\n");
    ASSERT_EXIT(result, 1);
    ASSERT_CONTAINS(result.out, "acme.yaml:10: this edit of Subject matches nothing");
}

Test(rules_test, wants_examples)
{
    CommandResult result = test_rules("- {id: acme.bare, on: register, check: 'true'}\n");
    ASSERT_EXIT(result, 1);
    ASSERT_CONTAINS(result.out, "acme.bare needs an example with `expect: pass` and one with");
}

Test(rules_test, says_why_a_rule_was_not_exercised)
{
    CommandResult result = test_rules("- {id: acme.idle, on: registered, check: 'true',\n"
                                      "   examples: [{expect: pass, flow: REGISTER}]}\n");
    ASSERT_EXIT(result, 1);
    ASSERT_CONTAINS(result.out, "got not-exercised\n    no event of the flow meets");
    ASSERT_LACKS(result.out, "notice");
}

Test(rules_play, writes_a_capture_and_the_keys_that_open_it)
{
    const char *flow = temp_file("a.flow", SLICE("attach\r\n"));
    CommandResult result = RUN(IMSCHECK, "rules", "play", flow);
    ASSERT_CONTAINS(result.out, "NOTIFY sip:ue@10.64.0.1:6000 SIP/2.0");
    result = RUN(IMSCHECK, "rules", "play", flow, "-w", temp_path("a.pcap"), "--write-keys",
                 temp_path("a.keys"));
    ASSERT_EXIT(result, 0);
    result = RUN(IMSCHECK, temp_path("a.pcap"));
    ASSERT_EXIT(result, 3);
    result = RUN(IMSCHECK, temp_path("a.pcap"), "--keys", temp_path("a.keys"));
    ASSERT_EXIT(result, 0);
}
