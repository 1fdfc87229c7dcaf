#include "tests/cli/fixture.h"

#define VALUES(...) ARGV(__VA_ARGS__)

/* Rules that quote what identifies a subscriber, beside whatever the built-in ones quote. */
static void write_quoting_rules(void)
{
    temp_file("quote.yaml", SLICE("- id: test.quote\n"
                                  "  on: register\n"
                                  "  plain_sip: true\n"
                                  "  check: 'false'\n"
                                  "  message: '{message.from} {message.contact}'\n"
                                  "  actual: '{message.authorization}'\n"));
}

TestSuite(redact, .init = write_quoting_rules);

/* The text, the ladders, the three report files and standard error, as one text. */
static const char *all_outputs(const char *capture, const char *option)
{
    const char *line = "run() { $0 --rules quote.yaml -v \"$@\" 2>&1; echo exit $?; }; run \"$@\"; "
                       "run timeline \"$@\" --json j --html h --junit x; cat j h x";
    return RUN_HERE("sh", "-c", line, IMSCHECK, capture, option).out;
}

static const char *verdicts(const char *capture, const char *option)
{
    const char *line = "$0 --rules quote.yaml --json - \"$@\" | "
                       "grep -E '^ *\"(rule|verdict|frame|outcome|passed|failed|code)\":'";
    return RUN_HERE("sh", "-c", line, IMSCHECK, capture, option).out;
}

static void assert_hidden(const char *capture, const char *const *originals)
{
    const char *open = all_outputs(capture, "--all-ues"),
               *hidden = all_outputs(capture, "--redact");
    ASSERT_CONTAINS(hidden, "test.quote");
    for (; *originals; originals++) {
        cr_expect_not_null(strcasestr(open, *originals), "%s is in no plain report", *originals);
        const char *leak = strcasestr(hidden, *originals);
        cr_expect_null(leak, "left in: %.200s", leak);
    }
    cr_assert_str_eq(verdicts(capture, "--redact"), verdicts(capture, "--all-ues"));
}

Test(redact, a_phone_behind_a_nat_and_one_that_stays_closed)
{
    play("a", "with imsi nat taps=both cx\nattach\nrefresh\nwith taps=gm\nue 2\nregister\n");
    assert_hidden("a.pcap", VALUES("001010000000001", "001010000000002", "15550000001", "10.64.0.1",
                                   "10.64.0.2"));
}

Test(redact, the_samsung_capture)
{
    assert_hidden(outside_capture("real/open5gs-samsung-ipsec-reg.pcapng"),
                  VALUES("1234567893", "98765432100", "35622410", "483840", "192.168.101.5",
                         "001010001000019B", "oJRMdf88", "63175c06", "a61fbe85"));
}

Test(redact, the_iphone_capture)
{
    assert_hidden(outside_capture("real/iphone-ios8-gtp-ipv6-tcp.pcap"),
                  VALUES("310410010001002", "88270006", "263734", "35442706", "1886:9040",
                         "31041000011a2d001", "PUKFeHLm", "74482d7d"));
}

Test(redact, a_plain_sip_capture)
{
    assert_hidden(outside_capture("real/wireshark-aaa.pcap"),
                  VALUES("voi18063", "voi18062", "35104723", "192.168.1.2"));
}

Test(redact, keys_are_in_no_report_even_without_it)
{
    play("a", "with taps=both\nregister\n  in 401 at gm set WWW-Authenticate.ck: \"$ck\"\n");
    const char *flow = SHELL("grep -aoE '[ci]k=\"[0-9a-fA-F]{32}' a.pcap | cut -c5-").out;
    const char *outputs = all_outputs("a.pcap", "--all-ues");
    cr_assert_geq(strlen(flow), 66);
    for (; *flow; flow += 33)
        cr_assert_null(strcasestr(outputs, test_printf("%.16s", flow)));
    ASSERT_CONTAINS(outputs, "WWW-Authenticate");
}

Test(redact, an_error_message_is_redacted_too)
{
    assert_refused(IMSCHECK_HERE("--redact", "ue_262011234567890.pcap"), "ue_number-1.pcap");
}
