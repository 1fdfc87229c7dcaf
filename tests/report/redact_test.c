#include "report/redact/redactor.h"
#include "tests/support/support.h"

static Redactor *redactor;
static Arena arena;

static const char registration[] =
    "REGISTER sip:ims.example SIP/2.0\r\n"
    "Via: SIP/2.0/UDP [2001:db8::a]:5060\r\n"
    "From: <sip:262011234567890@ims.example>\r\n"
    "Contact: <sip:+4915187654321@5.6.7.8>;+sip.instance=\"<urn:gsma:imei:35209900-176148-0>\"\r\n"
    "P-Access-Network-Info: 3GPP-E-UTRAN-FDD; utran-cell-id-3gpp=2620100010019B01\r\n"
    "Authorization: Digest nonce = \"/x+Yz0123456789abcdefg==\",response=\"00ff00ff00ff\"\r\n\r\n";

static void learn(void)
{
    Carriage carriage = {0};
    address_parse(SLICE("2001:db8::a"), &carriage.source.address);
    address_parse(SLICE("192.0.2.1"), &carriage.destination.address);
    redactor = redactor_new();
    redactor_learn_step(redactor, &(Step){.has_arrow = true,
                                          .from = ACTOR_UE,
                                          .to = ACTOR_P_CSCF,
                                          .carriage = &carriage,
                                          .sip = sip_parse(slice_of(registration), false, &arena)});
    redactor_learn_identity(redactor, "sip:alice@ims.example");
    redactor_learn_identity(redactor, "200");
}

static void forget(void)
{
    redactor_free(redactor);
    arena_free(&arena);
}

TestSuite(redact, .init = learn, .fini = forget);

static void assert_becomes(const char *text, const char *expected)
{
    cr_expect_str_eq(redactor_apply(redactor, slice_of(text), &arena).ptr, expected);
}

Test(redact, knows_a_number_in_any_form)
{
    assert_becomes("IMSI 262011234567890.", "IMSI imsi-1.");
    assert_becomes("tag=ab262011234567890cd MSIN 1234567890", "tag=abimsi-1cd MSIN imsi-1");
    assert_becomes("tel:+49-151-8765-4321", "tel:+msisdn-1");
    assert_becomes("<sip:015187654321;phone-context=x@y>", "<sip:msisdn-1;phone-context=x@y>");
    assert_becomes("\"+49 151 87654321\" %2B4915187654321", "\"+msisdn-1\" %2Bmsisdn-1");
    assert_becomes("sip:+15550001111@x", "sip:+msisdn-2@x");
    assert_becomes("352099001761481 35209900-176148-0", "imei-1 imei-1");
    assert_becomes("999990000000001", "number-1");
}

Test(redact, knows_an_address_in_any_spelling)
{
    assert_becomes("[2001:0DB8:0:0:0:0:0:000A]:5060", "[100::1]:5060");
    assert_becomes(";alias=2001:db8::a~6300~2 2001:db8::a:5060.",
                   ";alias=100::1~6300~2 100::1:5060.");
    assert_becomes("IN IP4 5.6.7.8, a%405.6.7.8", "IN IP4 240.0.0.1, a%40240.0.0.1");
    assert_becomes("branch=z9hG4bK7e12345.6.7.8123", "branch=z9hG4bK7e240.0.0.1");
    assert_becomes("ue-5-6-7-8.example", "ue-240.0.0.1.example");
    assert_becomes("ESP from 10.9.9.9 to 192.0.2.1.", "ESP from 240.0.0.2 to 192.0.2.1.");
}

Test(redact, knows_nonces_digests_and_cells_outside_their_parameters)
{
    assert_becomes("'/x+Yz0123456789abcdefg==' is old", "'nonce-1' is old");
    assert_becomes("/x+Yz0123456...", "nonce-1...");
    assert_becomes("00FF00FF00FF in 2620100010019b01", "digest-1 in cell-1");
    assert_becomes("cnonce=&quot;a1&quot;, auts=\\\"QUJD\\\"",
                   "cnonce=&quot;nonce-2&quot;, auts=\\\"digest-2\\\"");
    assert_becomes("0123456789abcdef0123456789abcdef", "hex-1");
    assert_becomes("<urn:uuid:0-1-2>", "<urn:uuid:instance-1>");
}

Test(redact, a_short_name_is_replaced_only_where_names_stand)
{
    assert_becomes("alice: 200 OK to sip:200@x, username=\"200\"",
                   "user-1: 200 OK to sip:user-2@x, username=\"user-2\"");
}

Test(redact, leaves_what_an_engineer_needs)
{
    static const char harmless[] =
        "5.1.1.2 and 5.1.1.4.1; Phone/13.19.1.4 at 12:30:45, 2024-01-31; "
        "expires=600000;spi-c=4294967295, nonce=\"\", response=\"\" 0.0.0.0";
    assert_becomes(harmless, harmless);
}

Test(redact, leaves_out_a_binary_body)
{
    ASSERT_SLICE(
        redactor_apply_to_message(redactor, SLICE("MESSAGE alice\r\n\r\n\x01\x94\x51"), &arena),
        "MESSAGE user-1\r\n\r\n(a binary body was left out)");
}

Test(redact, no_surrounding_text_lets_an_imsi_or_address_through)
{
    static const char *const pieces[] = {"262011234567890",
                                         "=5.6.7.8",
                                         "[2001:db8::a]",
                                         "sip:",
                                         "+",
                                         "%",
                                         "\"",
                                         "nonce=",
                                         "-",
                                         ".",
                                         ":",
                                         "1",
                                         "a",
                                         "@",
                                         " ",
                                         "imei:",
                                         "35209900-176148"};
    Random random = {3};
    for (int round = 0; round < 20000; round++) {
        const char *text = "";
        for (int i = 0; i < 6; i++)
            text =
                arena_printf(&arena, "%s%s", text, pieces[random_below(&random, COUNT_OF(pieces))]);
        const char *out = redactor_apply(redactor, slice_of(text), &arena).ptr;
        if (strstr(out, "1234567890") || strstr(out, "5.6.7.8") || strstr(out, "db8"))
            cr_assert_fail("%s became %s", text, out);
        arena_reset(&arena);
    }
}
