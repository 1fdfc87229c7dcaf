/* The report in headless Chromium. Each file of checks/ runs inside a page, after its own script.
 */
#include "base/buffer.h"
#include "tests/support/support.h"

#include <unistd.h>

#define REPORT(flow, ...) write_report(flow, ARGV(__VA_ARGS__))

static const char *write_report(const char *flow, const char *const *options)
{
    const char *capture = play_flow("flow", flow), *keys = temp_path("flow.keys");
    const char *page = temp_path("report.html"), *program = IMSCHECK;
    const char *argv[16] = {program, capture, "--html", page, "--keys", keys};
    for (size_t count = 6; *options && count < COUNT_OF(argv) - 1; options++)
        argv[count++] = *options;
    CommandResult checked = command_run(&(Command){.argv = argv});
    cr_assert_neq(checked.status, 2, "%s", checked.err);
    return file_content(page).ptr;
}

static const char *check_script(const char *name)
{
    return file_content(test_printf(PROJECT_DIR "/tests/html/checks/%s.js", name)).ptr;
}

/* A failed check throws. That reaches the console, as do a refused request and a script's error. */
static void check_in_browser(const char *page, const char *checks, const char *hash)
{
    require_tool("chromium");
    const char *path = temp_file(
        "checked.html", slice_of(test_printf("%s<script type=module>\n%s%s\nfinish();</script>",
                                             page, check_script("harness"), check_script(checks))));
    CommandResult run = command_run(&(Command){
        .argv =
            ARGV("timeout", "60", "chromium", "--headless", "--disable-gpu", "--disable-quic",
                 "--no-first-run", "--disable-background-networking", "--disable-component-update",
                 "--disable-sync", "--enable-logging=stderr", "--virtual-time-budget=5000",
                 "--window-size=1400,900", test_printf("--user-data-dir=%s", temp_path("user")),
                 "--dump-dom", test_printf("file://%s%s", path, hash),
                 geteuid() == 0 ? "--no-sandbox" : NULL),
        .environment = ARGV(test_printf("HOME=%s", temp_folder())),
    });
    ASSERT_EXIT(run, 0);
    const char *console = strstr(run.err, ":CONSOLE");
    cr_assert_null(console, "%.2000s", console);
    ASSERT_CONTAINS(run.out, "data-checked=\"all\"");
}

static const char three_ues[] = "register\n"
                                "  set User-Agent: Alpha/1\n"
                                "wait 3120s\n"
                                "refresh\n"
                                "  set User-Agent: Alpha/1\n"
                                "ue 2\n"
                                "register\n"
                                "  set User-Agent: Beta/2\n"
                                "  in answer set User-Agent: Beta/2\n"
                                "  in answer set Security-Verify.q: 0.25\n"
                                "ue 3\n"
                                "REGISTER\n"
                                "  set User-Agent: Gamma/3\n"
                                "403\n";
#define TWO_RULES "--select", "ue.refresh.on-time", "--select", "ue.auth.security-verify"

Test(page, filters_narrow_the_ues_and_the_findings)
{
    check_in_browser(REPORT(three_ues, TWO_RULES, "--fail-on", "never"), "filters", "");
}

Test(page, a_link_leads_to_the_finding_and_on_to_its_evidence)
{
    check_in_browser(REPORT(three_ues, TWO_RULES), "evidence", "#finding-2");
}

Test(page, sets_known_and_fixed_findings_apart)
{
    const char *baseline = temp_path("baseline.json");
    REPORT(three_ues, TWO_RULES, "--json", baseline);
    const char *page = REPORT(three_ues, TWO_RULES, "--baseline", baseline, "--tolerance", "200");
    check_in_browser(page, "baseline", "");
}

Test(page, hostile_text_stays_text)
{
    const char *page =
        REPORT("REGISTER\n"
               "  set User-Agent: </script><img src=x onerror=alert(1)> <!--<script> "
               "\xff\xc0 \xe2\x80\xae {{data}}\n"
               "403\n"
               "  set reason: <img src=x onerror=alert(2)>\n",
               NULL);
    ASSERT_LACKS(page, "<img");
    ASSERT_LACKS(page, "\xff");
    check_in_browser(page, "hostile", "");
}

Test(page, says_what_it_left_out)
{
    Buffer flow = {0};
    for (int ue = 1; ue <= 520; ue++)
        buffer_printf(&flow, "ue %d\nregister\n  in answer set Security-Verify.q: 0.25\n", ue);
    check_in_browser(REPORT(test_take(&flow), TWO_RULES), "many", "#ue-520");
}

Test(page, tells_the_verdict_without_a_script)
{
    const char *page = REPORT(three_ues, TWO_RULES);
    const char *summary = test_printf("%.*s", (int)(strstr(page, "<script") - page), page);
    ASSERT_CONTAINS(summary, "<h1>fail: flow.pcap</h1>");
    ASSERT_CONTAINS(summary, "ue.refresh.on-time");
    ASSERT_CONTAINS(summary, "rejected: ");
}

Test(page, quotes_messages_without_their_keys)
{
    const char *page = REPORT("register\n"
                              "  in 401 at gm set WWW-Authenticate.ck: \"c0ffee00c0ffee00\"\n"
                              "  in 401 at gm set WWW-Authenticate.ik: \"decade00decade00\"\n",
                              NULL);
    ASSERT_CONTAINS(page, "ck=\\\"****");
    ASSERT_LACKS(page, "c0ffee00");
    ASSERT_LACKS(page, "decade00");
}

Test(page, redacts_the_messages_that_it_quotes)
{
    const char *flow = "with imsi taps=both cx\nattach\n";
    const char *originals[] = {"001010000000001", "10.64.0.1:", "15550000001"};
    const char *plain = REPORT(flow, NULL), *redacted = REPORT(flow, "--redact");
    ASSERT_CONTAINS(redacted, "REGISTER sip:");
    for (size_t i = 0; i < COUNT_OF(originals); i++) {
        ASSERT_CONTAINS(plain, originals[i]);
        ASSERT_LACKS(redacted, originals[i]);
    }
}

Test(page, is_the_same_for_the_same_input)
{
    cr_assert(strcmp(REPORT(three_ues, NULL), REPORT(three_ues, NULL)) == 0);
}
