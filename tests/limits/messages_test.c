/* What is read of one message: at each limit a rule still gets its answer, and past it none. */
#include "tests/limits/flood.h"

static const char *report_with(const char *check, const char *more, const char *headers)
{
    temp_file("rules.yaml", slice_of(test_printf("format: 1\nrules:\n- id: probe\n  title: t\n"
                                                 "  on: register\n  when: message.call_id == 'c0'\n"
                                                 "  check: >-\n    %s\n%s",
                                                 check, more)));
    send_request("REGISTER", 0, 0, 1, headers);
    return check_flood("--assume-ims --no-default-rules --rules rules.yaml --json report.json");
}

static void assert_holds(const char *check, const char *headers)
{
    ASSERT_CONTAINS(report_with(check, "", headers), "0 inconclusive; 1 check passed");
}

static const char *assert_unknown(const char *check, const char *headers)
{
    const char *report = report_with(check, "", headers);
    ASSERT_CONTAINS(report, "0 errors, 0 warnings, 1 inconclusive");
    return report;
}

/* send_request() writes six lines of its own. */
Test(messages, header_lines)
{
    const char *check = "has(message.user_agent)";
    assert_holds(check, test_printf("%sUser-Agent: a\r\n", repeated("X: y\r\n", 1024 - 7)));
    ASSERT_CONTAINS(
        assert_unknown(check, test_printf("%sUser-Agent: a\r\n", repeated("X: y\r\n", 1024 - 6))),
        "1024 headers");
}

Test(messages, values_of_one_header)
{
    const char *check = "size(message.contacts) >= 512";
    assert_holds(check, test_printf("m: %s<sip:b>\r\n", repeated("<sip:a>,", 510)));
    assert_unknown(check, test_printf("m: %s<sip:b>\r\n", repeated("<sip:a>,", 511)));
}

static const char *lists_in_two_orders(unsigned parameters)
{
    const char *most = numbered(";p%u=1", parameters - 1);
    return test_printf("Security-Client: tls;z=1%s\r\nSecurity-Verify: tls%s;z=1\r\n", most, most);
}

Test(messages, parameters_that_are_compared)
{
    assert_holds("message.security_client == message.security_verify", lists_in_two_orders(64));
    assert_holds("message.security_client != message.security_verify", lists_in_two_orders(65));
    assert_holds("message.security_client != message.security_verify", lists_in_two_orders(3000));
}

Test(messages, syntax_problems)
{
    static const char *const names[] = {"From",
                                        "To",
                                        "Contact",
                                        "Route",
                                        "Record-Route",
                                        "Service-Route",
                                        "P-Associated-URI",
                                        "P-Preferred-Identity"};
    const char *headers = "";
    for (size_t i = 0; i < COUNT_OF(names); i++)
        headers = test_printf("%s%s: <sip:a:x>, <sip:>, <sip:a b>, \"a <sip:a>\r\n%s: <sip:a;;>, "
                              "a@b <sip:a>;;, <x\r\n",
                              headers, names[i], names[i]);
    assert_holds("size(message.problems) == 32", headers);
}

static const char *nested_parts(unsigned depth)
{
    const char *part = "Content-Type: text/plain\r\n\r\nfound";
    for (unsigned i = 0; i < depth; i++)
        part = test_printf(
            "Content-Type: multipart/mixed;boundary=b%ux\r\n\r\n--b%ux\r\n%s\r\n--b%ux--", i, i,
            part, i);
    return part;
}

Test(messages, nesting_of_multipart_bodies)
{
    assert_holds("message.body_of_type('text/plain').startsWith('found')", nested_parts(4));
    assert_holds("!has(message.body_of_type('text/plain'))", nested_parts(5));
    assert_holds("!has(message.body_of_type('text/plain'))", nested_parts(600));
}

static const char *reginfo(const char *prolog, const char *attributes, const char *content)
{
    return test_printf("Content-Type: application/reginfo+xml\r\n\r\n%s<reginfo version='7' %s>%s"
                       "</reginfo>",
                       prolog, attributes, content);
}

static const char *nested_elements(size_t depth)
{
    return test_printf("%s%s", repeated("<a>", depth - 1), repeated("</a>", depth - 1));
}

Test(messages, reginfo)
{
    const char *check = "message.reginfo.version == 7";
    assert_holds(check, reginfo("", "", nested_elements(32)));
    assert_unknown(check, reginfo("", "", nested_elements(33)));
    assert_holds(check, reginfo("", numbered("a%u='' ", 255), ""));
    assert_unknown(check, reginfo("", numbered("a%u='' ", 256), ""));
    assert_holds(check, reginfo("", "", repeated("<registration/>", 512)));
    assert_unknown(check, reginfo("", "", repeated("<registration/>", 513)));
    assert_unknown(check, reginfo("<!DOCTYPE r [<!ENTITY e 'x'>]>", "", "&e;"));
}

Test(messages, steps_of_a_pattern)
{
    const char *check = "!message.user_agent.matches('^(a+)+$')";
    assert_holds(check, "User-Agent: aaaaaaaa!\r\n");
    assert_unknown(check, test_printf("User-Agent: %s!\r\n", repeated("a", 60)));
}

/* A pattern that is cheap at each place, but is tried at every place of a long text. */
Test(messages, steps_of_a_pattern_that_searches)
{
    assert_unknown("!message.user_agent.matches('(a|b)*c[de]')",
                   test_printf("User-Agent: %sc\r\n", repeated("ab", 25000)));
}

Test(messages, work_on_one_event)
{
    const char *check = "message.supported.all(x, message.supported.all(y, "
                        "message.supported.all(z, x != y || y != z || x == z)))";
    assert_holds(check, test_printf("Supported: %sx\r\n", numbered("t%u,", 50)));
    assert_unknown(check, test_printf("Supported: %sx\r\n", numbered("t%u,", 500)));
}

Test(messages, a_text_in_a_finding)
{
    report_with("!has(message.user_agent)", "  message: '{message.user_agent}'\n",
                test_printf("User-Agent: %s\r\n", repeated("a", 50000)));
    const char *json = file_content(temp_path("report.json")).ptr;
    ASSERT_CONTAINS(json, test_printf("\"%s...\"", repeated("a", 4096)));
}
