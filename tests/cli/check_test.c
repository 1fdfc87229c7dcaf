#include "tests/cli/fixture.h"

TestSuite(check, .init = write_rules);

#define EXPECT_EXIT(code, ...) ASSERT_EXIT(CHECK(__VA_ARGS__), code)

Test(check, findings_set_the_exit_code)
{
    play("a", "register\nwait 60s\nrefresh\n");
    EXPECT_EXIT(1, "a.pcap", "--keys", "a.keys");
    EXPECT_EXIT(1, "--keys=a.keys", "timeline", "a.pcap");
    EXPECT_EXIT(0, "check", "a.pcap", "--keys", "a.keys", "--fail-on", "never");
    EXPECT_EXIT(0, "a.pcap", "--keys", "a.keys", "--ignore", "*.refresh");
    EXPECT_EXIT(1, "a.pcap", "--keys", "a.keys", "--select", "*.warning", "--fail-on", "warning");
}

Test(check, a_blind_check_is_never_green)
{
    play("a", "register\n");
    play("call", "register\nstart\ncall\n");
    EXPECT_EXIT(0, "a.pcap", "--keys", "a.keys");
    EXPECT_EXIT(3, "a.pcap");
    EXPECT_EXIT(3, "a.pcap", "--fail-on", "never");
    EXPECT_EXIT(3, "a.pcap", "--keys", "a.keys", "--ue", "nobody");
    EXPECT_EXIT(3, "a.pcap", "--keys", "a.keys", "--filter", "port 9");
    EXPECT_EXIT(3, "call.pcap");
}

Test(check, a_register_that_is_cut_short_is_not_said_to_be_missing)
{
    require_tool("editcap");
    play("a", "register\n");
    CommandResult cut = SHELL("editcap -s 200 a.pcap cut.pcap && $0 cut.pcap --json -");
    ASSERT_EXIT(cut, 3);
    ASSERT_CONTAINS(cut.out, "no REGISTER could be tied to a UE");
    cr_assert_null(strstr(cut.out, "flight mode"));
}

Test(check, keys_are_learnt_unless_that_is_turned_off)
{
    play("a", "with taps=both\nregister\n");
    EXPECT_EXIT(0, "a.pcap");
    EXPECT_EXIT(3, "a.pcap", "--no-learn-keys");
}

Test(check, having_no_rule_is_said_loudly)
{
    play("a", "with digest\nregister\n");
    CommandResult result = IMSCHECK_HERE("a.pcap", "--no-default-rules");
    ASSERT_EXIT(result, 0);
    ASSERT_CONTAINS(result.out, "NO RULES");
}

Test(check, expect_registered_is_about_every_ue)
{
    static const struct {
        const char *flow;
        int code;
    } cases[] = {
        {"register\nderegister\n", 0},
        {"register\nue 2\nREGISTER\n403\nwait 10m\n", 1},
        {"register grant=60\nwait 10m\nalive\n", 1},
        {"attach\nnotify rejected\nwait 10m\n", 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        play("a", cases[i].flow);
        EXPECT_EXIT(0, "a.pcap", "--keys", "a.keys");
        EXPECT_EXIT(cases[i].code, "a.pcap", "--keys", "a.keys", "--expect", "registered");
    }
}

Test(check, the_config_file_holds_options_and_the_command_line_wins)
{
    play("a", "register\nwait 60s\nrefresh\n");
    temp_file("lab/c.yaml",
              SLICE("keys: ../a.keys\nfail-on: never\njson: out.json\nredact: true\n"));
    EXPECT_EXIT(0, "a.pcap", "--config", "lab/c.yaml");
    ASSERT_CONTAINS(content_of("lab/out.json"), "\"redacted\": true");
    EXPECT_EXIT(1, "a.pcap", "--fail-on", "error", "--redact=false", "--config", "lab/c.yaml");
    ASSERT_CONTAINS(content_of("lab/out.json"), "\"redacted\": false");
    temp_file("bad.yaml", SLICE("\nfail-on: often\n"));
    assert_refused(CHECK("a.pcap", "--config", "bad.yaml"), "bad.yaml:2:");
}

Test(check, a_waiver_shows_its_reason)
{
    play("a", "register\nwait 60s\nrefresh\n");
    temp_file("c.yaml", SLICE("waivers:\n  - {rule: test.refresh, reason: agreed in May}\n"));
    CommandResult result = CHECK("a.pcap", "--keys", "a.keys", "--config", "c.yaml");
    ASSERT_EXIT(result, 0);
    ASSERT_CONTAINS(result.out, "agreed in May");
}

Test(check, a_baseline_fits_another_capture_however_it_was_saved)
{
    play("a", "register\nwait 60s\nrefresh\n");
    play("b", "with ipv6 tcp\nwait 1h\nattach\nwait 90s\nrefresh\n");
    play("c", "ue 2\nregister\nwait 60s\nrefresh\n");
    EXPECT_EXIT(1, "a.pcap", "--keys", "a.keys", "--json", "old.json");
    SHELL("sed 's/$/\\r/' old.json | iconv -f UTF-8 -t UTF-16 > windows.json");
    EXPECT_EXIT(0, "b.pcap", "--keys", "b.keys", "--baseline", "old.json");
    EXPECT_EXIT(0, "b.pcap", "--keys", "b.keys", "--baseline", "windows.json");
    EXPECT_EXIT(1, "c.pcap", "--keys", "c.keys", "--baseline", "old.json");
}

Test(check, a_cut_capture_on_standard_input_is_checked_up_to_the_cut)
{
    play("a", "register\nsubscribe\n");
    CommandResult result = SHELL("head -c -20 a.pcap | $0 - --keys a.keys --no-default-rules");
    ASSERT_EXIT(result, 0);
    ASSERT_CONTAINS(result.out, "capture-cut");
    ASSERT_CONTAINS(result.out, "registered in frame");
}

Test(check, a_long_run_shows_progress_on_a_terminal_only)
{
    require_tool("script");
    play("a", "with digest\nregister\n");
    /* The frames, repeated, fill the look-ahead both before and after the pause. */
    temp_file("slow",
              SLICE("frames() { for i in $(seq 2000); do echo frames; done | xargs cat; }\n"
                    "tail -c +25 a.pcap > frames\n"
                    "{ cat a.pcap; frames; sleep 1.3; frames; } | $1 - --json /dev/null\n"));
    CommandResult piped = SHELL("export TERM=xterm; script -qc \"sh slow $0\" log > tty & "
                                "mkdir p; cp a.pcap p; (cd p; sh ../slow $0); wait");
    ASSERT_CONTAINS(content_of("tty"), " MB/s, 1 UE");
    ASSERT_CONTAINS(piped.out, "1 UE");
    cr_assert_str_empty(piped.err);
}

Test(check, colour_is_for_terminals_only)
{
    require_tool("script");
    play("a", "register\n");
    cr_assert_null(strchr(CHECK("a.pcap").out, '\033'));
    cr_assert_not_null(
        strchr(SHELL("TERM=xterm NO_COLOR= script -qc \"$0 a.pcap\" log").out, '\033'));
    CommandResult plain = SHELL("TERM=xterm NO_COLOR=1 script -qc \"$0 a.pcap\" log");
    ASSERT_CONTAINS(plain.out, "BLIND");
    cr_assert_null(strchr(plain.out, '\033'));
}

Test(check, a_failed_registration_is_told_again_above_the_totals)
{
    play("refused", "REGISTER\n403\n");
    CommandResult result = IMSCHECK_HERE("refused.pcap");
    ASSERT_EXIT(result, 0);
    ASSERT_CONTAINS(result.out, "DIAGNOSED: 1 UE did not get or keep a registration; --expect");
    ASSERT_LACKS(IMSCHECK_HERE("refused.pcap", "--expect", "registered").out, "DIAGNOSED");
    ASSERT_LACKS(IMSCHECK_HERE(PROJECT_DIR "/samples/clean.pcap").out, "DIAGNOSED");
}

Test(check, a_filter_that_passes_nothing_is_named_as_the_cause)
{
    play("one", "REGISTER\n");
    CommandResult result = IMSCHECK_HERE("one.pcap", "--filter", "host 203.0.113.9");
    ASSERT_EXIT(result, 3);
    ASSERT_CONTAINS(result.out, "no frame passed --filter");
    ASSERT_LACKS(IMSCHECK_HERE("one.pcap", "--filter", "ip").out, "no frame passed");
}
