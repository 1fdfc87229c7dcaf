#include "tests/cli/fixture.h"

#define KEY "465b5ce8b199b49faa5f0a2ee238a6bc"

Test(usage, help_and_version_need_nothing_else)
{
    CommandResult help = IMSCHECK_HERE("timeline", "--help");
    ASSERT_EXIT(help, 0);
    ASSERT_CONTAINS(help.out, "Examples");
    cr_assert_str_eq(IMSCHECK_HERE("--version").out, "imscheck " IMSCHECK_VERSION "\n");
}

Test(usage, a_mistake_gets_one_line_that_says_what_to_do)
{
    assert_refused(RUN(IMSCHECK), "no capture given");
    assert_refused(IMSCHECK_HERE("a.pcap", "--jsno", "x"), "did you mean --json?");
    assert_refused(IMSCHECK_HERE("a.pcap", "-json", "x"), "did you mean --json?");
    assert_refused(IMSCHECK_HERE("timline", "a.pcap"), "did you mean 'imscheck timeline'?");
    assert_refused(IMSCHECK_HERE("a.pcap", "--json", "--redact"), "--json needs a value");
    assert_refused(IMSCHECK_HERE("a.pcap", "--fail-on", "all"), "error, warning, inconclusive or");
    assert_refused(IMSCHECK_HERE("a.pcap", "--tolerance=-1"), "seconds");
    assert_refused(IMSCHECK_HERE("a.pcap", "--release", "4"), "release from 5");
    assert_refused(IMSCHECK_HERE("a.pcap", "-w", "x"), "does not go with 'imscheck check'");
    assert_refused(IMSCHECK_HERE("a.pcap", "--opc", KEY), "--k");
    assert_refused(IMSCHECK_HERE("rules"), "list, show");
}

Test(usage, a_habit_from_another_tool_gets_ours)
{
    assert_refused(IMSCHECK_HERE("-r", "a.pcap"), "name the capture without an option");
    assert_refused(IMSCHECK_HERE("a.pcap", "--ki", KEY), "the SIM's Ki is --k");
    assert_refused(IMSCHECK_HERE("a.pcap", "--imsi", "00101"), "--ue picks a phone");
    assert_refused(IMSCHECK_HERE("a.pcap", "timeline"), "imscheck timeline CAPTURE");
    assert_refused(IMSCHECK_HERE("a.pcap", "\u2013keys", "k"), "typographic dash");
    assert_refused(IMSCHECK_HERE("--json", "a.pcap"), "'--json -' writes to standard output");
    assert_refused(IMSCHECK_HERE("a.pcap", "-w", "b"), "belongs to 'imscheck decrypt'");
    CommandResult played = SHELL("echo register | $0 rules play - --esp-sa b");
    ASSERT_EXIT(played, 0);
    ASSERT_CONTAINS(played.err, "'imscheck decrypt'");
    assert_refused(IMSCHECK_HERE("rules", "lst"), "did you mean 'list'?");
    cr_assert_str_eq(IMSCHECK_HERE("version").out, IMSCHECK_HERE("--version").out);
    play("a", "REGISTER\n");
    assert_refused(IMSCHECK_HERE("a.pcap", "--filter", "ip.addr == 10.0.0.1"), "tcpdump's syntax");
}

Test(usage, an_input_in_the_wrong_place_is_sent_to_the_right_one)
{
    play("a", "register\n");
    write_rules();
    assert_refused(IMSCHECK_HERE(""), "is a shell variable not set?");
    assert_refused(IMSCHECK_HERE("a.pcap", "a.keys"), "a.keys: this is no capture; it holds keys");
    assert_refused(IMSCHECK_HERE("a.pcap", "rules.yaml"), "pass rules with --rules");
    assert_refused(IMSCHECK_HERE("a.pcap", "--config", "rules.yaml"), "pass it with --rules");
    assert_refused(IMSCHECK_HERE("a.pcap", "--keys", KEY), "--keys takes a file");
    assert_refused(IMSCHECK_HERE("a.pcap", "--k", "465b5ce8b199b49f", "aa5f0a2ee238a6bc"),
                   "needs quotes");
}

Test(usage, values_are_taken_as_people_paste_them)
{
    play("a", "register\n");
    temp_file("lab.yaml", SLICE("redact: yes\ntolerance: 500ms\n"));
    CommandResult result = IMSCHECK_HERE("a.pcap", "--config", "lab.yaml", "--k", "\"" KEY "\",",
                                         "--opc", "OPc=\"cd63cb71954a9f4e48a5994e37a02baf\"");
    ASSERT_EXIT(result, 0);
    ASSERT_LACKS(result.out, "private1");
    ASSERT_EXIT(IMSCHECK_HERE("a.pcap", "--ik", "ck=" KEY), 2);
}

Test(usage, a_bad_file_is_named_with_the_cause)
{
    temp_file("empty.pcap", SLICE(""));
    temp_file("notes.txt", SLICE("This is no capture, only a few words.\n"));
    temp_file("bad.yaml", SLICE("- id: x\n  on: regster\n  check: 'true'\n"));
    assert_refused(IMSCHECK_HERE("missing.pcap"), "missing.pcap");
    assert_refused(IMSCHECK_HERE("--", "--redact"), "--redact");
    assert_refused(IMSCHECK_HERE("empty.pcap"), "empty.pcap");
    assert_refused(IMSCHECK_HERE("notes.txt"), "notes.txt");
    assert_refused(IMSCHECK_HERE("a.pcap", "--rules", "bad.yaml"), "bad.yaml:2:");
    assert_refused(IMSCHECK_HERE("a.pcap", "--baseline", "notes.txt"), "notes.txt:1:");
    assert_refused(IMSCHECK_HERE("a\033[2J\n.pcap"), "a\\x1b[2J .pcap");
}

Test(usage, no_mistake_repeats_a_key)
{
    static const char *const slips[][2] = {
        {"--ik", KEY "z"}, {"--ikk=" KEY, "-v"}, {"--ik" KEY, "-v"}, {"-k", KEY},
        {"--keys", KEY},   {"--release", KEY},   {"--", "0x" KEY},   {"--config", KEY},
    };
    for (size_t i = 0; i < COUNT_OF(slips); i++) {
        CommandResult result = IMSCHECK_HERE(slips[i][0], slips[i][1], "a.pcap");
        ASSERT_EXIT(result, 2);
        ASSERT_LACKS(result.err, "b199b49f");
    }
}

static bool names_option(const char *text, const char *option)
{
    for (const char *at = text; (at = strstr(at, option)); at++)
        if (!strchr("abcdefghijklmnopqrstuvwxyz-", at[strlen(option)]))
            return true;
    return false;
}

Test(usage, the_man_page_and_the_completions_name_every_option)
{
    const char *files[] = {
        RUN("sed", "s/\\\\-/-/g", PROJECT_DIR "/packaging/imscheck.1").out,
        file_content(PROJECT_DIR "/packaging/imscheck.bash").ptr,
        file_content(PROJECT_DIR "/packaging/_imscheck").ptr,
    };
    int count = 0;
    for (const char *at = IMSCHECK_HERE("--help").out; (at = strstr(at + 1, " --")); count++) {
        const char *option = test_printf("%.*s", (int)strcspn(at + 1, " ,\n"), at + 1);
        for (size_t i = 0; i < COUNT_OF(files); i++)
            cr_assert(names_option(files[i], option), "file %zu lacks %s", i, option);
    }
    cr_assert_gt(count, 30);
}

Test(usage, bash_completes_options_and_their_values)
{
    CommandResult result =
        RUN("bash", "-c",
            "source $0; try() { COMP_WORDS=(imscheck $@); COMP_CWORD=$#; _imscheck; "
            "echo ${COMPREPLY[*]}; }; try --ju; try --fail-on w; try rules cov; try --color = n",
            PROJECT_DIR "/packaging/imscheck.bash");
    cr_assert_str_eq(result.out, "--junit\nwarning\ncoverage\nnever\n");
}
