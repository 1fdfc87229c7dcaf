/* What the reports keep of a large result. */
#include "tests/limits/flood.h"

#define ONE_RULE "--assume-ims --no-default-rules --rules rules.yaml "

static void write_rule(void)
{
    temp_file("rules.yaml", SLICE("format: 1\nrules:\n- {id: probe, title: t, on: register, check: "
                                  "has(message.user_agent), message: nameless}\n"));
}

TestSuite(reports, .init = write_rule);

static void send_ues(unsigned count)
{
    for (unsigned i = 1; i < count; i++)
        send_request("REGISTER", i, i, 1,
                     test_printf("Authorization: Digest username=\"%u\"\r\n", i));
}

static const char *content_of(const char *name)
{
    return file_content(temp_path(name)).ptr;
}

Test(reports, findings_in_one_junit_case)
{
    send_ues(80);
    check_flood(ONE_RULE "--junit report.xml");
    ASSERT_CONTAINS(content_of("report.xml"), "and 30 more");
}

Test(reports, timelines_that_outgrow_memory)
{
    send_ues(12000);
    save_flood();
    CommandResult result =
        run_capped("$0 flood.pcap " ONE_RULE "--json - | grep -c '\"REGISTER\"'");
    cr_assert_str_eq(result.out, "12000\n");
}

Test(reports, ues_and_findings_on_the_page)
{
    send_ues(21000);
    save_flood();
    ASSERT_EXIT(run_capped("$0 flood.pcap " ONE_RULE "--html page.html"), 1);
    const char *page = content_of("page.html");
    ASSERT_CONTAINS(page, "\"ueCount\":21000,\"findingCount\":21000");
    cr_assert_eq(count_in(page, "\"hasTimeline\":"), 20000);
    cr_assert_eq(count_in(page, "\"hasTimeline\":true"), 500);
    cr_assert_leq(count_in(page, "\"message\":\"nameless\""), 20000 + 500);
}

Test(reports, steps_and_texts_on_the_page)
{
    for (unsigned cseq = 1; cseq <= 5000; cseq++)
        send_request("REGISTER", 0, 0, cseq, CREDENTIALS "User-Agent: a\r\nX: quoted-in-full\r\n");
    check_flood(ONE_RULE "--html page.html");
    const char *page = content_of("page.html");
    ASSERT_CONTAINS(page, "\"stepCount\":5000");
    cr_assert_eq(count_in(page, "quoted-in-full"), 300 + 1, "the diagnosis points to the last");
    ASSERT_CONTAINS(page, "\"frame\":3000,");
    ASSERT_LACKS(page, "\"frame\":3001,");
}
