#include "analyzer/facts/message/types.h"
#include "tests/sip/samples.h"

#include <inttypes.h>

static const char *shown(const Type *type, Value value)
{
    if (value.presence != VALUE_PRESENT)
        return value.presence == VALUE_ABSENT ? "absent" : "unknown";
    if (type->kind == TYPE_BOOL)
        return value.number ? "true" : "false";
    if (type->kind == TYPE_INT)
        return test_printf("%" PRId64, value.number);
    if (type->kind == TYPE_DURATION)
        return test_printf("%" PRId64 "s", value.number / SECOND);
    if (type->kind == TYPE_TEXT)
        return test_printf("%.*s", SLICE_ARG(value_slice(value)));
    Buffer text = {0};
    if (type->kind == TYPE_OBJECT)
        type->format(value, &text);
    for (size_t i = 0; type->kind == TYPE_LIST && i < value.length; i++)
        buffer_printf(&text, "[%s]", shown(type->element, value.items[i]));
    return test_take(&text);
}

static const Field *field_named(const Type *type, Slice name)
{
    const Field *field = type->fields;
    while (field->name && !slice_equal(slice_of(field->name), name))
        field++;
    cr_assert_not_null(field->name, "%s has no %.*s", type->name, SLICE_ARG(name));
    return field;
}

/* A path is like "contact uri param=sos". */
static const char *fact(const Sighting *seen, const char *path)
{
    const Type *type = &type_message;
    Value value = value_object(seen);
    for (Slice rest = slice_of(path); rest.ptr && value.presence == VALUE_PRESENT;) {
        Slice argument = slice_split(&rest, ' ');
        const Field *field = field_named(type, slice_split(&argument, '='));
        bool is_object = field->parameter && field->parameter->kind == TYPE_OBJECT;
        value = field->get(field, value,
                           is_object ? field->parameter->parse(argument, test_arena())
                                     : value_text(argument),
                           test_arena());
        type = field->type;
    }
    return shown(type, value);
}

static void expect_facts(const Sighting *seen, const char *const (*cases)[2], size_t count)
{
    for (size_t i = 0; i < count; i++)
        cr_expect_str_eq(fact(seen, cases[i][0]), cases[i][1], "%s is %s", cases[i][0],
                         fact(seen, cases[i][0]));
}

#define EXPECT_FACTS(seen, ...)                                                                    \
    do {                                                                                           \
        static const char *const cases[][2] = {__VA_ARGS__};                                       \
        expect_facts(seen, cases, COUNT_OF(cases));                                                \
    } while (0)

Test(facts, of_a_register)
{
    Sighting seen = {.sip = parsed(REGISTER_TEXT)};
    EXPECT_FACTS(
        &seen, {"method", "REGISTER"}, {"status", "absent"}, {"request_uri host", HOME},
        {"request_uri ip", "absent"}, {"request_uri port", "absent"},
        {"request_uri user", "absent"}, {"from tag", "a1"}, {"to tag", "absent"}, {"cseq", "2"},
        {"max_forwards", "70"}, {"expires", "3600s"}, {"expiry", "600000s"},
        {"min_expires", "absent"}, {"route", ""}, {"via ip", "2001:db8::5"},
        {"via ip version", "6"}, {"via port", "6300"}, {"via rport", "absent"},
        {"via param_names", "[branch][rport][keep]"}, {"via param=keep", ""},
        {"contact uri has_param=sos", "true"}, {"contact has_param=sos", "false"},
        {"contact q", "500"}, {"contact instance", "urn:gsma:imei:90420156-025763-0"},
        {"contact feature_values=+g.3gpp.icsi-ref", "[urn:a][urn:b]"},
        {"contact uri same_target=sip:u@[2001:DB8:0::5]:6300", "true"},
        {"supported", "[path][gruu]"}, {"authorization nc", "26"}, {"authorization response", ""},
        {"authorization uri host", HOME}, {"authorization auts", "absent"},
        {"authorization is_quoted=qop", "false"}, {"authorization is_quoted=nonce", "true"},
        {"media_security_client", "[sdes-srtp;mediasec]"}, {"security_server", ""},
        {"client_side", "spi-c=1000;spi-s=1001;port-c=6301;port-s=6300"}, {"server_side", "absent"},
        {"access_network type", "3GPP-E-UTRAN-FDD"}, {"access_network cell_id", "001010001000019b"},
        {"access_network network_provided", "false"}, {"header=subject", "one, two"},
        {"header_count=s", "2"}, {"header=Date", "absent"}, {"has_header=k", "true"},
        {"problems", ""}, {"body", "absent"}, {"reginfo", "absent"});
    ASSERT_LACKS(fact(&seen, "security_client"), "mediasec");
}

Test(facts, of_a_challenge_hold_no_key)
{
    Sighting seen = {.sip = parsed(CHALLENGE_TEXT)};
    EXPECT_FACTS(&seen, {"status", "401"}, {"method", "REGISTER"}, {"request_uri", "absent"},
                 {"www_authenticate has_ck", "true"}, {"www_authenticate ik_well_formed", "true"},
                 {"www_authenticate is_aka", "true"}, {"www_authenticate nonce_is_aka", "true"},
                 {"www_authenticate qop_options", "[auth][auth-int]"},
                 {"www_authenticate stale", "false"},
                 {"www_authenticate param=CK", "********************************"},
                 {"server_side spi_c", "4294967295"});
    static const char *const texts[] = {"www_authenticate", "www_authenticates",
                                        "www_authenticate text", "header=www-authenticate"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        ASSERT_CONTAINS(fact(&seen, texts[i]), NONCE);
        ASSERT_LACKS(fact(&seen, texts[i]), CK);
    }
    seen.sip = with_headers("Authorization: Digest realm=a ck=" CK
                            ",nonce=\"c2hvcnQ=\",ik=\"xy\",auts=\"AAAAAAAAAAAAAAAAAAA=\"\r\n");
    ASSERT_LACKS(fact(&seen, "authorization realm"), CK);
    EXPECT_FACTS(&seen, {"authorization nonce_is_aka", "false"},
                 {"authorization ik_well_formed", "false"},
                 {"authorization auts_well_formed", "true"});
}

Test(facts, of_a_notify)
{
    Sighting seen = {.sip =
                         with_headers("o: reg;id=7\r\nSubscription-State: active ;expires=30\r\n"
                                      "P-Charging-Vector: icid-value=\"a\"; orig-ioi=b\r\nAccept: "
                                      "a/b;q=1, c/d\r\nRetry-After: 9 (busy)\r\n"
                                      "Route: <sip:a;lr>,<sip:b>\r\nContact: *\r\nc: "
                                      "application/reginfo+xml\r\n\r\n" REGINFO_TEXT)};
    EXPECT_FACTS(&seen, {"event", "reg"}, {"event_param=id", "7"}, {"subscription_state", "active"},
                 {"subscription_expires", "30s"}, {"charging_vector icid", "a"},
                 {"charging_vector term_ioi", "absent"}, {"accept", "[a/b][c/d]"},
                 {"retry_after", "9s"}, {"route", "[sip:a;lr][sip:b]"},
                 {"contact wildcard", "true"}, {"contact uri", "absent"}, {"reginfo version", "3"},
                 {"reginfo registration=tel:+1-555-0100 state", "terminated"},
                 {"reginfo registration=sip:b", "absent"},
                 {"reginfo contacts",
                  "[sip:a@192.0.2.1?x=1&y=2 (active, shortened)][ (terminated, probation)]"});
    seen.sip = with_body("application/reginfo+xml", "<reginfo version='1'>");
    EXPECT_FACTS(&seen, {"reginfo registrations", "unknown"}, {"reginfo version", "unknown"});
    ASSERT_CONTAINS(fact(&seen, "reginfo problem"), "not well-formed");
}

Test(facts, missing_evidence_is_unknown)
{
    Sighting seen = {.sip = sip_parse(slice_take(SLICE(REGISTER_TEXT), 700), true, test_arena())};
    EXPECT_FACTS(&seen, {"from tag", "a1"}, {"expires", "3600s"}, {"expiry", "unknown"},
                 {"supported", "unknown"}, {"security_verify", "unknown"},
                 {"has_header=Date", "unknown"}, {"has_header=Via", "true"},
                 {"header=Date", "unknown"}, {"problems", "unknown"}, {"size", "unknown"},
                 {"reginfo", "unknown"}, {"source", "unknown"}, {"transport", "unknown"},
                 {"protection", "unknown"}, {"spi", "unknown"}, {"response_valid", "unknown"});
}

Test(facts, of_the_carriage)
{
    Sighting seen = {
        .sip = parsed(REGISTER_TEXT), .place = {5 * SECOND, 9, 0}, .proofs.autn_valid = TRUTH_NO};
    seen.carriage = (Carriage){
        .transport = TRANSPORT_TCP, .protection = PROTECTION_ESP, .spi = 7, .cipher = "null"};
    address_parse(SLICE("192.0.2.1"), &seen.carriage.source.address);
    EXPECT_FACTS(&seen, {"frame", "9"}, {"time", "5s"}, {"transport", "tcp"}, {"protection", "esp"},
                 {"spi", "7"}, {"cipher", "null"}, {"integrity", "unknown"},
                 {"icv_good", "unknown"}, {"source ip", "192.0.2.1"}, {"source port", "unknown"},
                 {"autn_valid", "false"});
    seen.carriage.protection = PROTECTION_CLEAR;
    EXPECT_FACTS(&seen, {"protection", "clear"}, {"spi", "absent"}, {"icv_good", "absent"});
}

Test(facts, each_field_names_all_the_parts_that_it_reads)
{
    SipMessage *messages[] = {parsed(REGISTER_TEXT), parsed(CHALLENGE_TEXT),
                              with_body("application/reginfo+xml", REGINFO_TEXT)};
    for (size_t i = 0; i < COUNT_OF(messages); i++) {
        for (const Field *field = type_message.fields; field->name; field++) {
            SipMessage *copy = reopened(messages[i], field->parts);
            const char *path = test_printf("%s=Via", field->name);
            cr_assert_str_eq(fact(&(Sighting){.sip = copy}, path),
                             fact(&(Sighting){.sip = messages[i]}, path), "%s", field->name);
            cr_assert_str_not_empty(field->about);
        }
    }
}

#define ENTRY "ipsec-3gpp;q=0.5;alg=hmac-md5-96;spi-c=7"

static const struct {
    const Type *type;
    const char *a, *b;
    const char *difference; /* NULL if they are equal */
} comparisons[] = {
    {&type_mechanism_list, ENTRY,
     "IPSEC-3GPP; spi-c=007;\r\n Alg=HMAC-MD5-96 ;q=0.50;prot=esp;mod=trans;ealg=null", NULL},
    {&type_mechanism_list, ENTRY ",tls", "tls," ENTRY, "the order differs from entry 1 on"},
    {&type_mechanism_list, "tls;q=0.1,tls;q=0.2", "tls;q=0.1,tls;q=0.3",
     "entry 2: parameter q is 0.2, not 0.3"},
    {&type_mechanism_list, ENTRY, ENTRY ";port-c=1", "parameter port-c is missing, not 1"},
    {&type_mechanism_list, ENTRY, ENTRY ";ealg=aes-cbc", "parameter ealg is null, not aes-cbc"},
    {&type_mechanism_list, "", ENTRY, "0 entries, not 1"},
    {&type_uri, "sip:a@h:1", "sip:a@H:2", "port is 1, not 2"},
    {&type_uri, "sip:a@h", "tel:1", "scheme is sip, not tel"},
    {&type_uri_list, "<sip:a;lr>, <sip:b,c@d>", "<sip:A;lr>,<sip:b,c@D>", NULL},
    {&type_address, "A <sip:a@h>;q=1.0", "sip:a@h;q=1", NULL},
    {&type_address, "<sip:a@h>;tag=01", "<sip:a@h>;tag=1", "parameter tag is 01, not 1"},
    {&type_via, "SIP/2.0/UDP [::1];rport", "SIP/2.0/udp [0::1]",
     "parameter rport is empty, not left out"},
    {&type_auth, "Digest qop=\"auth\", realm=\"a\"", "digest realm=\"a\",qop=auth", NULL},
    {&type_ip, "2001:db8::a", "[2001:DB8:0:0:0:0:0:A]", NULL},
    {&type_endpoint, "[::1]:5", "[::1]:6", "port is 5, not 6"},
    {&type_sa_side, "spi-c=1;spi-s=2;port-c=3;port-s=4", "spi-c=1;spi-s=9;port-c=3;port-s=4",
     "spi_s is 2, not 9"},
};

Test(facts, equality_follows_the_type_and_names_the_difference)
{
    for (size_t i = 0; i < COUNT_OF(comparisons); i++) {
        const Type *type = comparisons[i].type;
        Value a = type->parse(slice_of(comparisons[i].a), test_arena());
        Value b = type->parse(slice_of(comparisons[i].b), test_arena());
        Buffer words = {0};
        bool equal = type->equal(a, b, &words);
        cr_expect(equal == !comparisons[i].difference && equal == type->equal(b, a, NULL),
                  "case %zu", i);
        const char *difference = test_take(&words);
        cr_expect_str_eq(difference, equal ? "" : comparisons[i].difference, "case %zu: %s", i,
                         difference);
    }
}

Test(facts, what_is_formatted_parses_back)
{
    for (size_t i = 0; i < COUNT_OF(comparisons); i++) {
        const Type *type = comparisons[i].type;
        Value value = type->parse(slice_of(comparisons[i].a), test_arena());
        Buffer text = {0};
        type->format(value, &text);
        cr_expect(type->equal(value, type->parse(slice_of(test_take(&text)), test_arena()), NULL),
                  "case %zu", i);
    }
}

Test(facts, a_difference_quotes_no_key)
{
    Buffer words = {0};
    Value with_key = type_auth.parse(SLICE("Digest ck=\"" CK "\""), test_arena());
    cr_assert_not(
        type_auth.equal(with_key, type_auth.parse(SLICE("Digest"), test_arena()), &words));
    cr_assert_str_eq(test_take(&words), "parameter ck differs");
}
