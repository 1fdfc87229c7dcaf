#include "tests/sip/samples.h"

typedef struct {
    const char *a, *b;
    bool equal, same_target;
} UriPair;

Test(uri, compares_by_the_rfcs)
{
    static const UriPair pairs[] = {
        {"sip:%61nn@Example.COM;transport=TCP", "SIP:ann@example.com;Transport=tcp", true, true},
        {"sip:ann@h", "sip:Ann@h", false, false},
        {"sip:a%3Bb@h", "sip:a;b@h", false, false},
        {"sip:h", "sips:h", false, false},
        {"sip:h", "sip:a@h", false, false},
        {"sip:a@h", "sip:a@h:5060", false, true},
        {"sip:a@h", "sip:a@h:6000", false, false},
        {"sip:a@h", "sip:a:secret@h", false, true},
        {"sip:a@h", "sip:a@h;transport=udp", false, true},
        {"sip:a@h;user=phone", "sip:a@h", false, true},
        {"sip:a@h;x=1;lr", "sip:a@h;lr;alias=192.0.2.1~5060~1", true, true},
        {"sip:a@h;x=1", "sip:a@h;x=2", false, true},
        {"sip:a@h?x=1&y=2", "sip:a@h?y=2&x=1", true, true},
        {"sip:a@h?x=1", "sip:a@h", false, true},
        {"sip:[2001:db8::a]:1", "sip:[2001:0DB8:0:0:0:0:0:A]:1", true, true},
        {"tel:+1-555-0100", "tel:+1(555)0100", true, true},
        {"tel:+15550100", "tel:15550100", false, false},
        {"tel:7;phone-context=+1-2", "tel:7;PHONE-CONTEXT=+12", true, true},
        {"tel:7;phone-context=a", "tel:7", false, true},
        {"urn:service:sos", "URN:Service:SOS", true, true},
        {"http://a/B", "http://a/b", false, false},
        {"sip:a:bad", "sip:a:worse", false, false},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        SipUri a, b;
        sip_uri_parse(slice_of(pairs[i].a), &a);
        sip_uri_parse(slice_of(pairs[i].b), &b);
        cr_expect(sip_uri_equal(&a, &b) == pairs[i].equal &&
                      sip_uri_equal(&b, &a) == pairs[i].equal,
                  "%s, %s", pairs[i].a, pairs[i].b);
        cr_expect_eq(sip_uri_same_target(&a, &b), pairs[i].same_target, "%s, %s", pairs[i].a,
                     pairs[i].b);
    }
}

Test(uri, parameters_are_absent_empty_or_unquoted)
{
    Slice list = SLICE("lr; a = \"x;b=1\" ;c=2");
    cr_assert(sip_parameter(list, SLICE("LR")).ptr && !sip_parameter(list, SLICE("b")).ptr);
    ASSERT_SLICE(sip_parameter(list, SLICE("a")), "x;b=1");
    ASSERT_SLICE(sip_parameter(list, SLICE("c")), "2");
    cr_assert_null(sip_parameter(SLICE_ABSENT, SLICE("c")).ptr);
}

static SipMechanisms list(const char *text)
{
    return sip_parse_mechanisms(slice_of(text), test_arena());
}

#define OFFER "ipsec-3gpp;spi-c=1;spi-s=2;port-c=3;port-s=4;"

Test(agreement, picks_by_order_and_by_q)
{
    SipMechanisms server = list("ipsec-3gpp;q=1;alg=aes-gmac;spi-s=6;spi-c=5;port-c=7;port-s=8,"
                                "ipsec-3gpp;q=0.1;alg=hmac-md5-96,"
                                "ipsec-3gpp;q=0.9;alg=hmac-sha-1-96;ealg=aes-cbc");
    SaAgreement agreed = sip_agree(
        list(OFFER "alg=hmac-sha-1-96;ealg=aes-cbc," OFFER "alg=HMAC-MD5-96;ealg=null;prot=esp"),
        server);
    cr_assert(agreed.first == &server.items[1] && agreed.preferred == &server.items[2]);
    cr_assert(agreed.ue_complete && agreed.ue.spi_s == 2 && agreed.ue.port_c == 3);
    cr_assert(agreed.pcscf_complete && agreed.pcscf.spi_c == 5 && agreed.pcscf.port_s == 8);
}

Test(agreement, says_what_is_missing)
{
    SipMechanisms client = list(OFFER "alg=hmac-md5-96;ealg=aes-cbc");
    cr_assert_null(sip_agree(client, list(OFFER "alg=hmac-md5-96;ealg=des-ede3-cbc")).first);
    cr_assert_null(sip_agree(client, list(OFFER "alg=hmac-md5-96;ealg=aes-cbc;mod=tun")).first);
    SaAgreement typo =
        sip_agree(client, list("ipsec-3gpp;alg=hmac-md5-96;spi-c=1;sip-s=2;port-c=3;port-s=4"));
    cr_assert(typo.first && !typo.pcscf_complete && typo.pcscf.port_s == 4);
    cr_assert_not(sip_agree(list(""), list("tls")).ue_complete);
}
