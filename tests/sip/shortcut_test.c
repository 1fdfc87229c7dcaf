/* The quick ways of reading must end where the general ones do. */
#include "dissect/sip/index.h"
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

static void assert_same(const void *quick, const void *general, size_t slices, const char *line)
{
    const Slice *a = quick;
    const Slice *b = general;
    for (size_t i = 0; i < slices; i++)
        cr_assert(!a[i].ptr == !b[i].ptr && slice_equal(a[i], b[i]), "member %zu of %s", i, line);
}

static void compare_addresses(SipAddresses quick, SipAddresses general, const char *line)
{
    cr_assert_eq(quick.count, general.count, "%s", line);
    for (size_t i = 0; i < quick.count; i++) {
        const SipAddress *a = &quick.items[i];
        const SipAddress *b = &general.items[i];
        assert_same(a, b, offsetof(SipAddress, uri.port) / sizeof(Slice), line);
        cr_assert(a->uri.port == b->uri.port && a->uri.valid == b->uri.valid &&
                      a->expires == b->expires && a->has_expires == b->has_expires &&
                      a->wildcard == b->wildcard,
                  "%s", line);
    }
}

static void compare_mechanisms(SipMechanisms quick, SipMechanisms general, const char *line)
{
    cr_assert_eq(quick.count, general.count, "%s", line);
    for (size_t i = 0; i < quick.count; i++) {
        const SipMechanism *a = &quick.items[i];
        const SipMechanism *b = &general.items[i];
        assert_same(a, b, offsetof(SipMechanism, spi_c) / sizeof(Slice), line);
        cr_assert(a->spi_c == b->spi_c && a->spi_s == b->spi_s && a->port_c == b->port_c &&
                      a->port_s == b->port_s && a->q == b->q && a->mediasec == b->mediasec,
                  "%s", line);
    }
}

static void compare_lists(SipMessage *quick, SipMessage *general, const char *line)
{
    compare_addresses(sip_addresses(quick, SIP_CONTACT), sip_addresses(general, SIP_CONTACT), line);
    compare_mechanisms(sip_mechanisms(quick, SIP_SECURITY_CLIENT),
                       sip_mechanisms(general, SIP_SECURITY_CLIENT), line);
    SipVias vias = sip_vias(quick);
    cr_assert_eq(vias.count, sip_vias(general).count, "%s", line);
    for (size_t i = 0; i < vias.count; i++) {
        const SipVia *other = &sip_vias(general).items[i];
        assert_same(&vias.items[i], other, offsetof(SipVia, port) / sizeof(Slice), line);
        cr_assert_eq(vias.items[i].port, other->port, "%s", line);
    }
    SipAuths auths = sip_auths(quick, SIP_AUTHORIZATION);
    SipAuths others = sip_auths(general, SIP_AUTHORIZATION);
    cr_assert_eq(auths.count, others.count, "%s", line);
    assert_same(auths.items, others.items, auths.count * sizeof(SipAuth) / sizeof(Slice), line);
    SipTexts tags = sip_elements(quick, SIP_SUPPORTED);
    cr_assert_eq(tags.count, sip_elements(general, SIP_SUPPORTED).count, "%s", line);
    assert_same(tags.items, sip_elements(general, SIP_SUPPORTED).items, tags.count, line);
}

/* A space before its CR keeps a line from the quick readers. */
static void compare_readers(const char *line)
{
    SipMessage *quick = with_headers(line);
    SipMessage *general = with_headers(test_printf("%s ", line));
    compare_lists(quick, general, line);
    SipTexts problems = sip_problems(quick);
    cr_assert_eq(problems.count, sip_problems(general).count, "%s", line);
    assert_same(problems.items, sip_problems(general).items, problems.count, line);
}

static const char *const usual_lines[] = {
    "Via: SIP/2.0/UDP h.example:5060;branch=z9;rport, SIP/2.0/TCP [2001:db8::1];received=::1",
    "Contact: \"A \\\"b\" <sip:+1@h:5;ob;x=y>;expires=60;q=0.5;+i=\"<u,;>\", Al B <tel:+1;a=b>",
    "Contact: <sips:[::1]:5061>; audio",
    "Authorization: Digest username=\"a@b\", nc=01,uri=sip:h,nonce=\"\"",
    "Security-Client: ipsec-3gpp;alg=a;ealg=b; spi-c=4294967295;spi-s=2;port-c=65535;port-s=4",
    "Security-Client: m;prot=esp;mod=trans;q=0.1,n;mediasec",
    "Supported: path, gruu,sec-agree",
};

Test(shortcut, quick_and_general_readers_agree_around_every_usual_value)
{
    static const char *const inserts[] = {
        "",  " ", "\t",    ";",    ",",          "=",        "\"",     "\\",       "<",
        ">", ":", "@",     "[",    "]",          "?",        "%",      "/",        "`",
        "9", "x", "\r\n ", ";q=2", ";expires=7", ";expires", ";alg=c", ";spi-c=1", ";branch"};
    for (size_t i = 0; i < COUNT_OF(usual_lines); i++) {
        const char *line = usual_lines[i];
        for (const char *at = strchr(line, ' '); at[-1]; at++) {
            for (size_t k = 0; k < 2 * COUNT_OF(inserts); k++)
                compare_readers(test_printf("%.*s%s%s", (int)(at - line), line, inserts[k / 2],
                                            k % 2 && *at ? at + 1 : at));
        }
    }
}

Test(shortcut, usual_values_are_read_the_quick_way)
{
    static const ListKind kinds[] = {LIST_VIAS,       LIST_ADDRESSES,  LIST_ADDRESSES, LIST_AUTHS,
                                     LIST_MECHANISMS, LIST_MECHANISMS, LIST_ELEMENTS};
    for (size_t i = 0; i < COUNT_OF(usual_lines); i++) {
        SipMessage *quick = with_headers(usual_lines[i]);
        SipMessage *general = with_headers(test_printf("%s ", usual_lines[i]));
        SipHeaderId header = sip_line(quick, 0).id;
        cr_assert(sip_list_is_usual(quick, header, kinds[i], 3), "%s", usual_lines[i]);
        cr_assert_not(sip_list_is_usual(general, header, kinds[i], 3), "%s", usual_lines[i]);
    }
}
