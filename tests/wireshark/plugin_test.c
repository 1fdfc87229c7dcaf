#include "tests/wireshark/tshark.h"

#include <stdlib.h>

/* The grant is in frame 4, and the refresh in frame 9. */
static const char late_refresh[] = "with udp\nattach\nwait 3120s\nrefresh\n";
static const char no_refresh[] = "with udp\nattach\nwait 4000s\nalive\n";

#define KEYS "-o", "imscheck.keys:flow.keys"
#define FINDINGS "-Y", "imscheck.rule", "-Tfields", "-eimscheck.rule"

static const char *start(const char *flow)
{
    require_plugin();
    return play_flow("flow", flow);
}

Test(plugin, exports_only_its_entry_points)
{
    require_plugin();
    CommandResult symbols = RUN("nm", "-D", "--defined-only", "--format=just-symbols", PLUGIN);
    cr_assert_str_eq(symbols.out, "plugin_describe\nplugin_register\nplugin_version\n"
                                  "plugin_want_major\nplugin_want_minor\n");
}

Test(plugin, shows_a_message_in_its_timeline_with_its_finding)
{
    CommandResult run = TSHARK("-2", "-r", start(late_refresh), KEYS, "-Y", "imscheck.rule", "-V");
    const char *parts[] = {
        "CSeq: 3 REGISTER",
        "UE: private1@ims.example",
        "Procedure: refresh",
        "Registration state: registered",
        "SA set: 1",
        "Refresh due in: -120.0",
        "Challenge in frame: 2",
        "Grant in frame: 4",
        "Previous REGISTER in frame: 3",
        "Expert Info (Error/Protocol): ue.refresh.on-time",
        "Verdict: fail",
        "Severity: error",
        "Actor: ue",
        "Clause: 5.1.1.4.1",
        "Expected: within 3000 s",
        "Actual: after 3120",
    };
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        cr_expect_not_null(strstr(run.out, parts[i]), "\"%s\" is not in:\n%s", parts[i], run.out);
}

Test(plugin, shows_esp_as_sip_on_a_port_that_another_dissector_claims)
{
    const char *capture = start("with tcp mss=500\nregister\n"
                                "  in 401 set Security-Server.port-s: 7000\n");
    CommandResult run = TSHARK("-r", capture, KEYS, "-Y", "esp && tcp.port == 7000 && sip",
                               "-Tfields", "-esip.CSeq", "-esip.Status-Code");
    cr_assert_str_eq(run.out, "2 REGISTER\t\n2 REGISTER\t200\n");
}

Test(plugin, needs_two_passes_for_a_refresh_that_never_came)
{
    const char *capture = start(no_refresh);
    CommandResult twice = TSHARK("-2", "-r", capture, KEYS, FINDINGS, "-eframe.number");
    ASSERT_CONTAINS(twice.out, "ue.refresh.on-time\t4\n");
    CommandResult once = TSHARK("-r", capture, KEYS, FINDINGS);
    ASSERT_EXIT(once, 0);
    ASSERT_LACKS(once.out, "ue.refresh.on-time");
}

Test(plugin, sums_up_the_same_in_one_pass_and_in_two)
{
    const char *capture = start("with udp\nattach\nue 2\nREGISTER\n403\nwait 4000s\nue 1\nalive\n");
    CommandResult twice = TSHARK("-2", "-q", "-r", capture, KEYS, "-z", "imscheck,tree");
    CommandResult once = TSHARK("-q", "-r", capture, KEYS, "-z", "imscheck,tree");
    ASSERT_EXIT(once, 0);
    const char *rows[] = {"ue.refresh.on-time ", " expired ", " failed ", " rejected "};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        ASSERT_CONTAINS(twice.out, rows[i]);
        ASSERT_CONTAINS(once.out, rows[i]);
        cr_assert_eq(strtol(strstr(twice.out, rows[i]) + strlen(rows[i]), NULL, 10), 1);
        cr_assert_eq(strtol(strstr(once.out, rows[i]) + strlen(rows[i]), NULL, 10), 1);
    }
}

Test(plugin, shows_a_diagnosis_and_keeps_the_terminal_safe)
{
    const char *capture = start("with udp\nREGISTER\n403\n  set reason: No \x1b[2J \xff\n");
    CommandResult run = TSHARK("-2", "-r", capture, "-Y", "imscheck.diagnosis == \"rejected\"",
                               "-Tfields", "-eimscheck.diagnosis.summary", "-e_ws.expert.message");
    ASSERT_CONTAINS(run.out, "403");
    ASSERT_LACKS(run.out, "\x1b");
    ASSERT_LACKS(run.out, "\xff");
}

Test(plugin, keeps_findings_on_their_frames_under_a_read_filter)
{
    CommandResult run = TSHARK("-2", "-r", start(late_refresh), KEYS, "-R", "esp", FINDINGS,
                               "-eframe.number", "-eimscheck.grant_in", "-eimscheck.challenge_in");
    cr_assert_str_eq(run.out, "ue.refresh.on-time\t7\t2\t\n");
}

Test(plugin, follows_its_config_file_and_rule_path)
{
    const char *capture = start(late_refresh);
    temp_file("own.yaml",
              SLICE("- {id: acme.never, on: registered, check: 'false', once: true}\n"));
    temp_file("lab/lab.yaml", SLICE("keys: ../flow.keys\ntolerance: 200\n"));
    CommandResult run = TSHARK("-2", "-r", capture, "-o", "imscheck.config:lab/lab.yaml", "-o",
                               "imscheck.rules:own.yaml", FINDINGS);
    cr_assert_str_eq(run.out, "acme.never\n", "%s%s", run.out, run.err);
}

Test(plugin, judges_by_the_release_that_it_is_given)
{
    const char *capture = start(late_refresh);
    temp_file("old.yaml", SLICE("- {id: acme.old, releases: 7, on: register, check: 'false'}\n"));
    CommandResult run = TSHARK("-r", capture, "-o", "imscheck.release:7", "-o",
                               "imscheck.rules:old.yaml", FINDINGS);
    ASSERT_CONTAINS(run.out, "acme.old");
}

Test(plugin, takes_keys_as_preferences)
{
    require_plugin();
    const char *capture = readable_copy(outside_capture("made/aes-cbc-late-refresh.pcap"));
    CommandResult sim = TSHARK("-r", capture, "-o", "imscheck.k:465b5ce8b199b49faa5f0a2ee238a6bc",
                               "-o", "imscheck.opc:cd63cb71954a9f4e48a5994e37a02baf", FINDINGS);
    ASSERT_CONTAINS(sim.out, "ue.refresh.on-time");
    const char *other = "00112233445566778899aabbccddeeff";
    CommandResult pairs = TSHARK(
        "-r", capture, "-o", test_printf("imscheck.ik:%s, 49bc22bce1659a6adbebaadb9ba0a9cc", other),
        "-o", test_printf("imscheck.ck:%s, 06710cda02c8ce973d1431791fbe3a37", other), FINDINGS);
    ASSERT_CONTAINS(pairs.out, "ue.refresh.on-time");
}

Test(plugin, checks_nothing_and_says_why_when_a_preference_is_bad)
{
    const char *capture = start(late_refresh);
    const char *cases[][2] = {
        {"imscheck.tolerance:soon", "imscheck.tolerance takes seconds"},
        {"imscheck.ik:5ec4e7", "imscheck.ik has 6 hex digits"},
        {"imscheck.rules:missing.yaml", "missing.yaml"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        CommandResult run = TSHARK("-r", capture, KEYS, "-o", cases[i][0], "-Y", "imscheck",
                                   "-Tfields", "-eframe.number", "-e_ws.expert.message");
        ASSERT_CONTAINS(run.err, cases[i][1]);
        ASSERT_LACKS(run.err, "5ec4e7");
        ASSERT_CONTAINS(run.out, "1\tNot checked: ");
        cr_assert_str_eq(strchr(run.out, '\n'), "\n");
    }
}
