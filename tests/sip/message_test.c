#include "tests/sip/samples.h"

#include <ctype.h>

Test(message, reads_a_register)
{
    SipMessage *message = parsed("\r\n" REGISTER_TEXT "trailing");
    ASSERT_SLICE(message->text, REGISTER_TEXT);
    cr_assert(message->method == SIP_REGISTER && message->cseq == 2 && !message->unknown);
    ASSERT_SLICE(message->call_id, "first@phone");
    cr_assert_str_empty(problems_of(message));
    const SipAddress *contact = sip_address(message, SIP_CONTACT);
    cr_assert_eq(sip_addresses(message, SIP_CONTACT).count, 1);
    ASSERT_SLICE(contact->uri.host, "2001:db8::5");
    cr_assert_eq(contact->uri.port, 6300);
    cr_assert_eq(sip_contact_expiry(message, contact), 600000);
    cr_assert_eq(sip_contact_expiry(message, NULL), 3600);
    const SipAuth *auth = sip_auth(message, SIP_AUTHORIZATION);
    ASSERT_SLICE(auth->nonce, NONCE);
    cr_assert(auth->response.ptr && auth->response.len == 0 && !auth->auts.ptr);
    const SipMechanism *verify = sip_mechanisms(message, SIP_SECURITY_VERIFY).items;
    cr_assert(verify->spi_c == UINT32_MAX && verify->port_s == 6100 && verify->q == 500);
    cr_assert(sip_has_token(message, SIP_SUPPORTED, SLICE("GRUU")));
    cr_assert_not(sip_has_token(message, SIP_SUPPORTED, SLICE("pat")));
}

Test(message, knows_each_name_in_any_case_and_no_near_miss)
{
    for (SipHeaderId header = SIP_ACCEPT; header < SIP_HEADER_COUNT; header++) {
        char *name = (char *)test_printf("%s", sip_header_name(header));
        for (size_t i = 0; name[i]; i++) {
            char letter = name[i];
            name[i] = letter == '-' ? '\r' : '_';
            cr_assert_eq(sip_header_id(slice_of(name)), SIP_OTHER_HEADER, "%s", name);
            name[i] = (char)(isupper(letter) ? tolower(letter) : toupper(letter));
            cr_assert_eq(sip_header_id(slice_of(name)), header, "%s", name);
        }
    }
    cr_assert_eq(sip_header_id(SLICE("K")), SIP_SUPPORTED);
}

Test(message, lists_its_lines)
{
    SipMessage *message = parsed(REGISTER_TEXT);
    cr_assert_eq(sip_line_count(message), 18);
    SipLine line = sip_line(message, 1);
    ASSERT_SLICE(slice_make(message->text.ptr + line.offset, line.length), "Max-Forwards: 70");
    ASSERT_SLICE(line.name, "Max-Forwards");
    cr_assert_eq(sip_find_line(message, SLICE("S"), 0), 15);
    cr_assert_eq(sip_find_line(message, SLICE("subject"), 16), 16);
    cr_assert_eq(sip_find_line(message, SLICE("Date"), 0), 18);
    cr_assert_eq(sip_find_line(reopened(message, SIP_ALL_PARTS), SLICE("S"), 16), 16);
}

Test(message, takes_the_spellings_of_real_stacks)
{
    SipMessage *message = with_headers(
        "l: 0\r\nm: <sip:a@b>;Expires=5, \"x,y\" <sip:c,d@e>\r\n"
        "v: SIP/2.0/TCP b , SIP/2.0/TLS c:5061\r\n"
        "Www-Authenticate: Digest realm = \"a,b\",\r\n\tqop=\"auth\", Digest realm=c,stale=TRUE\r\n"
        "Authentication-Info: nextnonce = \"n\", rspauth=\"r\"\r\nP-Associated-URI:\r\n"
        "Security-Server: ipsec-3gpp; Alg=hmac-md5-96; spi-s=7; spi-c=4294967296\r\n");
    cr_assert_str_empty(problems_of(message));
    SipAddresses contacts = sip_addresses(message, SIP_CONTACT);
    cr_assert(contacts.count == 2 && sip_contact_expiry(message, contacts.items) == 5);
    ASSERT_SLICE(contacts.items[1].uri.user, "c,d");
    cr_assert(sip_vias(message).count == 3 && sip_vias(message).items[2].port == 5061);
    SipAuths challenges = sip_auths(message, SIP_WWW_AUTHENTICATE);
    cr_assert_eq(challenges.count, 2);
    ASSERT_SLICE(challenges.items[0].realm, "a,b");
    ASSERT_SLICE(challenges.items[0].qop, "auth");
    ASSERT_SLICE(challenges.items[1].realm, "c");
    ASSERT_SLICE(sip_auth(message, SIP_AUTHENTICATION_INFO)->nextnonce, "n");
    cr_assert_null(sip_address(message, SIP_P_ASSOCIATED_URI));
    const SipMechanism *entry = sip_mechanisms(message, SIP_SECURITY_SERVER).items;
    cr_assert(entry->spi_s == 7 && entry->spi_c == -1 && entry->port_c == -1 && entry->alg.len);
}

Test(message, describes_faults)
{
    static const char *const cases[][2] = {
        {"no colon\r\n", "a header line has no colon"},
        {"Route: sip:a;lr\r\n", "Route needs angle brackets around its URI"},
        {"Contact: *, <sip:a>\r\n", "Contact has a '*' that does not stand alone"},
        {"Contact: <sip:a:70000>\r\n",
         "the URI in Contact has a bad port, or an IPv6 address without brackets"},
        {"Contact: <sip:a>;q=1.5\r\n", "Contact has a q that is no number from 0 to 1"},
        {"Contact: <sip:a\r\n", "Contact has a '<' that is not closed"},
        {"Require: a b\r\n", "Require has an option tag that is not a token"},
        {"Expires:\r\n", "Expires is empty"},
        {"Subject: a\n", "a line ends in LF without CR"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        cr_expect_str_eq(problems_of(with_headers(cases[i][0])), cases[i][1]);
}

Test(message, a_cut_never_shows_a_wrong_value_or_a_problem)
{
    SipMessage *whole = parsed(REGISTER_TEXT);
    size_t first_line = strcspn(REGISTER_TEXT, "\n") + 1;
    for (size_t length = first_line; length < whole->text.len; length++) {
        SipMessage *cut = sip_parse(slice_take(whole->text, length), true, test_arena());
        cr_assert(cut->cut && (cut->unknown & SIP_PART(SIP_CONTACT)));
        cr_assert_str_empty(problems_of(cut));
        for (SipHeaderId header = SIP_ACCEPT; header < SIP_HEADER_COUNT; header++)
            if (!(cut->unknown & SIP_PART(header)) &&
                !slice_equal(sip_header(cut, header), sip_header(whole, header)))
                cr_assert_fail("%s after %zu bytes", sip_header_name(header), length);
    }
    SipMessage *late = sip_parse(slice_take(whole->text, whole->text.len - 5), true, test_arena());
    cr_assert_not(late->unknown & (SIP_PART(SIP_FROM) | SIP_PART(SIP_EXPIRES)));
}

Test(message, a_cut_in_the_body_leaves_the_headers_known)
{
    Slice text = SLICE("SIP/2.0 200 OK\r\nContent-Length: 4\r\n\r\nbody");
    cr_assert_eq(sip_parse(slice_take(text, text.len - 1), true, test_arena())->unknown,
                 SIP_PART_BODY);
    cr_assert_not(sip_parse(text, true, test_arena())->cut);
}

Test(message, past_a_limit_the_rest_is_unknown)
{
    SipMessage *tall =
        with_headers(test_printf("%sExpires: 1\r\n", repeated("X: y\r\n", SIP_MAX_HEADERS)));
    cr_assert(tall->past_limit && tall->cseq == 1 && (tall->unknown & SIP_PART(SIP_EXPIRES)));
    SipMessage *large = with_body("text/plain", repeated("x", SIP_MAX_MESSAGE));
    cr_assert(large->past_limit && large->unknown == SIP_PART_BODY);
    SipMessage *wide =
        with_headers(test_printf("Contact: %s\r\n", repeated("<sip:a>,", SIP_MAX_VALUES + 1)));
    cr_assert_eq(sip_addresses(wide, SIP_CONTACT).count, SIP_MAX_VALUES);
    cr_assert_eq(wide->unknown, SIP_PART(SIP_CONTACT));
}

Test(stored, keeps_only_the_parts_asked_for)
{
    SipMessage *message = parsed(REGISTER_TEXT);
    SipParts parts = SIP_PART(SIP_AUTHORIZATION) | SIP_PART(SIP_PATH) | SIP_PART(SIP_CALL_ID);
    SipMessage *copy = reopened(message, parts);
    cr_assert(copy->method == SIP_REGISTER && copy->cseq == 2 && copy->size == message->text.len);
    ASSERT_SLICE(copy->method_name, "REGISTER");
    ASSERT_SLICE(copy->call_id, "first@phone");
    ASSERT_SLICE(sip_request_uri(copy)->host, HOME);
    ASSERT_SLICE(sip_auth(copy, SIP_AUTHORIZATION)->cnonce, "0a4f113b");
    cr_assert(!sip_has(copy, SIP_PATH) && !(copy->unknown & parts));
    cr_assert(!sip_has(copy, SIP_FROM) && (copy->unknown & SIP_PART(SIP_FROM)));
}

Test(stored, keeps_responses_bodies_and_whole_messages)
{
    SipMessage *challenge = reopened(parsed(CHALLENGE_TEXT), 0);
    cr_assert(challenge->status == 401 && !sip_request_uri(challenge));
    ASSERT_SLICE(challenge->reason, "Unauthorized");
    SipMessage *options = reopened(with_body("text/plain", "hello"), SIP_PART_BODY);
    ASSERT_SLICE(options->method_name, "OPTIONS");
    ASSERT_SLICE(options->body, "hello\r\n");
    ASSERT_SLICE(reopened(parsed(REGISTER_TEXT), SIP_ALL_PARTS)->text, REGISTER_TEXT);
}
