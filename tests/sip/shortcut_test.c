/* The quick ways of reading must end where the general ones do. */
#include "dissect/sip/inspect.h"
#include "tests/support/support.h"

static SipMessage *with_headers(const char *headers)
{
    const char *text = test_printf("REGISTER sip:a SIP/2.0\r\n%s\r\n\r\n", headers);
    return sip_parse(slice_of(text), false, test_arena());
}

Test(shortcut, numbers_of_every_length_are_read)
{
    int64_t number = 0;
    for (int digits = 1; digits <= 12; digits++) {
        number = number * 10 + digits % 10;
        const char *text = test_printf("ipsec-3gpp;spi-c=%lld;port-c=%lld;spi-s=%lld",
                                       (long long)number, (long long)number, (long long)number);
        const SipMechanism *entry = sip_parse_mechanisms(slice_of(text), test_arena()).items;
        cr_assert_eq(entry->spi_c, number <= UINT32_MAX ? number : -1);
        cr_assert_eq(entry->spi_s, entry->spi_c);
        cr_assert_eq(entry->port_c, number <= UINT16_MAX ? number : -1);
    }
}

Test(shortcut, a_header_is_borrowed_only_if_all_its_lines_are_the_same)
{
    static const struct {
        const char *headers;
        bool borrowed;
        size_t count;
    } cases[] = {
        {"Security-Server:  tls\r\nSecurity-Server: digest ", true, 2},
        {"Security-Server: tls", false, 1},
        {"Security-Server: tls\r\nSecurity-Server: Digest", false, 2},
        {"Security-Server: tls\r\nSecurity-Server: digest\r\nSecurity-Server: x", false, 3},
    };
    SipMessage *lender = with_headers("Security-Verify: tls\r\nSecurity-Verify: digest");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        SipMessage *message = with_headers(cases[i].headers);
        sip_borrow_values(message, lender);
        SipMechanisms list = sip_mechanisms(message, SIP_SECURITY_SERVER);
        cr_assert_eq(list.count, cases[i].count, "case %zu", i);
        cr_assert_eq(list.items == sip_mechanisms(lender, SIP_SECURITY_VERIFY).items,
                     cases[i].borrowed, "case %zu", i);
    }
}

static bool has_problem(SipMessage *message, const char *problem)
{
    SipTexts problems = sip_problems(message);
    for (size_t i = 0; i < problems.count; i++)
        if (slice_is(problems.items[i], problem))
            return true;
    return false;
}

Test(shortcut, a_fault_is_found_at_every_offset)
{
    static const char *const faults[][2] = {
        {";;x", "Security-Client has an empty parameter"},
        {", ", "Security-Client has an empty element"},
        {";x=\"", "Security-Client has a quote that is not closed"},
        {";alg=a b", "Security-Client has a parameter whose value needs quotes"},
        {";q=2", "Security-Client has a q that is no number from 0 to 1"},
        {"\n ;x", "a line ends in LF without CR"},
    };
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        for (int width = 1; width < 40; width++) {
            const char *line = test_printf("Security-Client: m%0*d", width, 0);
            cr_assert_not(has_problem(with_headers(line), faults[i][1]));
            line = test_printf("%s%s", line, faults[i][0]);
            cr_assert(has_problem(with_headers(line), faults[i][1]), "%s", line);
        }
    }
}
