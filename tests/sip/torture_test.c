/* The IETF's test messages, RFC 4475 and RFC 5118. */
#include "tests/sip/samples.h"

static SipMessage *torture(const char *name)
{
    Slice text = file_content(outside_capture(test_printf("rfc4475/%s.dat", name)));
    SipMessage *message = sip_parse(text, false, test_arena());
    cr_assert_not_null(message, "%s was dropped", name);
    return message;
}

static SipMessage *ipv6(const char *name)
{
    return parsed(file_content(outside_capture(test_printf("rfc5118/%s", name))).ptr);
}

Test(torture, well_formed_messages_have_no_problems)
{
    static const char *const names[] = {
        "wsinv",  "intmeth",  "esc01",      "escnull",  "esc02",    "lwsdisp",  "longreq",
        "dblreq", "semiuri",  "transports", "mpart01",  "unreason", "noreason", "badbranch",
        "unkscm", "novelsc",  "unksm2",     "bext01",   "invut",    "regaut01", "bcast",
        "zeromf", "cparam01", "cparam02",   "regescrt", "sdp01",    "inv2543"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        cr_expect_str_empty(problems_of(torture(names[i])), "%s: %s", names[i],
                            problems_of(torture(names[i])));
}

Test(torture, malformed_messages_are_kept_and_described)
{
    static const char *const cases[][2] = {
        {"badinv01", "Via has an empty parameter"},
        {"clerr", "Content-Length is larger than the body"},
        {"ncl", "Content-Length is not a whole number"},
        {"scalar02", "CSeq has a number that does not fit"},
        {"scalar02", "Max-Forwards is too large"},
        {"scalar02", "Contact has an expires"},
        {"scalarlg", "Retry-After is too large"},
        {"scalarlg", "Warning does not start with a code"},
        {"quotbal", "To has a quote that is not closed"},
        {"ltgtruri", "the Request-URI does not start with a scheme"},
        {"lwsruri", "the Request-URI holds white space"},
        {"lwsstart", "the request line has extra white space"},
        {"trws", "the request line has extra white space"},
        {"escruri", "the Request-URI carries headers"},
        {"baddate", "Date is not in GMT"},
        {"regbadct", "Contact needs angle brackets"},
        {"badaspec", "To has white space inside its angle brackets"},
        {"baddn", "From has more than one address, or a comma outside quotes"},
        {"badvers", "the request line has a version other than SIP/2.0"},
        {"mismatch01", "CSeq names another method"},
        {"mismatch02", "CSeq names another method"},
        {"bigcode", "the status line has no status code"},
        {"insuf", "Call-ID is missing"},
        {"multi01", "CSeq appears more than once"},
        {"mcl01", "Content-Length appears more than once"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        ASSERT_CONTAINS(problems_of(torture(cases[i][0])), cases[i][1]);
}

Test(torture, white_space_everywhere)
{
    SipMessage *message = torture("wsinv");
    cr_assert(message->method == SIP_INVITE && message->cseq == 9 && message->body.len == 150);
    cr_assert_eq(sip_header_number(message, SIP_MAX_FORWARDS), 68);
    const SipAddress *to = sip_address(message, SIP_TO);
    ASSERT_SLICE(to->uri.text, "sip:vivekg@chair-dnrc.example.com");
    ASSERT_SLICE(sip_parameter(to->parameters, SLICE("tag")), "1918181833n");
    ASSERT_SLICE(sip_address(message, SIP_FROM)->display_name, "J Rosenberg \\\\\\\"");
    ASSERT_SLICE(sip_parameter(sip_address(message, SIP_CONTACT)->parameters, SLICE("q")), "0.33");
    SipVias vias = sip_vias(message);
    cr_assert_eq(vias.count, 3);
    ASSERT_SLICE(vias.items[0].host, "192.0.2.2");
    ASSERT_SLICE(vias.items[1].transport, "TCP");
    ASSERT_SLICE(vias.items[1].branch, "z9hG4bK9ikj8");
    ASSERT_SLICE(vias.items[2].branch, "z9hG4bK30239");
}

Test(torture, unusual_characters_and_escapes)
{
    const SipUri *uri = sip_request_uri(torture("intmeth"));
    ASSERT_SLICE(uri->user, "1_unusual.URI~(to-be!sure)&isn't+it$/crazy?,/;;*");
    ASSERT_SLICE(uri->host, "example.com");
    ASSERT_SLICE(sip_request_uri(torture("semiuri"))->user, "user;par=u%40example.net");
    SipUri plain;
    sip_uri_parse(SLICE("sip:user@example.com"), &plain);
    cr_assert(sip_uri_equal(&sip_address(torture("esc01"), SIP_TO)->uri, &plain));
    SipAddresses contacts = sip_addresses(torture("escnull"), SIP_CONTACT);
    cr_assert_not(sip_uri_equal(&contacts.items[0].uri, &contacts.items[1].uri));
    cr_assert_eq(torture("esc02")->method, SIP_OTHER_METHOD);
    cr_assert_eq(sip_addresses(torture("esc02"), SIP_CONTACT).count, 2);
    ASSERT_SLICE(sip_address(torture("lwsdisp"), SIP_FROM)->display_name, "caller");
}

Test(torture, sizes_and_bodies)
{
    cr_assert_eq(sip_vias(torture("longreq")).count, 34);
    ASSERT_SLICE(sip_vias(torture("transports")).items[3].transport, "UNKNOWN");
    cr_assert_eq(torture("dblreq")->body.len, 0);
    cr_assert_null(slice_find(torture("dblreq")->text, SLICE("INVITE")).ptr);
    ASSERT_SLICE(slice_trim(sip_body_of_type(torture("mpart01"), SLICE("text/plain"))), "Hello");
    cr_assert(torture("noreason")->status == 100 && torture("noreason")->reason.len == 0);
    cr_assert(slice_starts_with(torture("unreason")->reason, SLICE("= 2**3 * 5**2")));
}

Test(torture, ipv6_references)
{
    ASSERT_SLICE(sip_request_uri(ipv6("ipv6-good"))->host, "2001:db8::10");
    cr_assert_eq(sip_request_uri(ipv6("port-ambiguous"))->port, 0);
    cr_assert_eq(sip_request_uri(ipv6("port-unambiguous"))->port, 5070);
    cr_assert_not(sip_request_uri(ipv6("ipv6-bad"))->valid);
    ASSERT_CONTAINS(problems_of(ipv6("ipv6-bad")), "IPv6 address without brackets");
    cr_assert_eq(sip_vias(ipv6("mult-ip-in-header")).items[0].port, 6050);
    cr_assert(
        sip_host_equal(sip_vias(ipv6("ipv4-mapped-ipv6")).items[0].host, SLICE("192.0.2.10")));
    static const char *const valid[] = {"via-received-param-no-delim",
                                        "via-received-param-with-delim",
                                        "ipv6-bug-abnf-3-colons",
                                        "ipv6-correct-abnf-2-colons",
                                        "ipv6-in-sdp",
                                        "mult-ip-in-sdp",
                                        "ipv4-mapped-ipv6"};
    for (size_t i = 0; i < COUNT_OF(valid); i++) {
        SipMessage *message = ipv6(valid[i]);
        ASSERT_LACKS(problems_of(message), "URI");
        ASSERT_LACKS(problems_of(message), "Via");
        Slice received = sip_parameter(sip_vias(message).items[0].parameters, SLICE("received"));
        cr_assert(i > 1 || sip_host_equal(received, SLICE("2001:DB8:0::9:255")));
    }
}
