#include "tests/cli/fixture.h"

#include <jansson.h>

TestSuite(json, .init = write_rules);

/* The published schema allows new members; here, one that it does not describe is a fault. */
static void forbid_other_members(json_t *node)
{
    const char *key;
    json_t *child;
    json_object_foreach(node, key, child) forbid_other_members(child);
    if (json_object_get(node, "required"))
        json_object_set_new(node, "additionalProperties", json_false());
}

static void assert_all_valid(void)
{
    require_tool("jsonschema");
    json_t *schema = json_load_file(PROJECT_DIR "/schemas/report.schema.json", 0, NULL);
    forbid_other_members(schema);
    cr_assert_eq(json_dump_file(schema, temp_path("schema"), 0), 0);
    json_decref(schema);
    CommandResult result = SHELL("jsonschema $(printf -- '-i %s ' *.json) schema");
    ASSERT_EXIT(result, 0);
}

Test(json, every_kind_of_report_fits_the_schema)
{
    play("a", "with taps=both cx as\nattach\nwait 60s\nrefresh\nretransmit\nderegister\n");
    play("b", "ue 2\nREGISTER\ntimeout\nue 3\nregister\n");
    temp_file("c.yaml", SLICE("waivers:\n  - {rule: test.warning, reason: agreed}\n"));
    IMSCHECK_HERE("a.pcap", "b.pcap", "--rules", "rules.yaml", "--config", "c.yaml", "--json",
                  "1.json");
    CHECK("b.pcap", "--baseline", "1.json", "--redact", "--expect", "registered", "--json",
          "2.json");
    CHECK("b.pcap", "--filter", "port 9", "--json", "3.json");
    ASSERT_CONTAINS(content_of("1.json"), "\"related_captures\"");
    ASSERT_CONTAINS(content_of("2.json"), "\"rule\": \"test.refresh\"");
    ASSERT_CONTAINS(content_of("3.json"), "\"ues\": []");
    assert_all_valid();
}

Test(json, reports_on_real_captures_fit_the_schema)
{
    static const char *const names[] = {"open5gs-samsung-ipsec-reg.pcapng", "wireshark-aaa.pcap",
                                        "iphone-ios8-gtp-ipv6-tcp.pcap",
                                        "open5gs-ipsec-call.pcapng"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const char *report = test_printf("%zu.json", i);
        IMSCHECK_HERE(outside_capture(test_printf("real/%s", names[i])), "--json", report);
        ASSERT_CONTAINS(content_of(report), names[i]);
    }
    assert_all_valid();
}

Test(json, the_same_input_gives_the_same_bytes)
{
    play("a", "with taps=both\nattach\nue 2\nattach\nue 3\nREGISTER\n403\nue 1\nrefresh\n");
    const char *alone = CHECK("a.pcap", "--redact", "--json", "-").out;
    CHECK("a.pcap", "--redact", "--junit", "x", "--html", "y", "--json", "z");
    ASSERT_CONTAINS(alone, "test.refresh");
    cr_assert_str_eq(alone, content_of("z"));
}
