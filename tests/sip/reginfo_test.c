#include "tests/sip/samples.h"

#include <criterion/redirect.h>

#define TYPE "application/reginfo+xml"

static ReginfoReader *reader;

static void open_reader(void)
{
    reader = reginfo_reader_new();
}

static void close_reader(void)
{
    reginfo_reader_free(reader);
}

TestSuite(reginfo, .init = open_reader, .fini = close_reader);

static const Reginfo *document(const char *xml)
{
    return reginfo_read(reader, with_body(TYPE, xml));
}

Test(reginfo, reads_registrations_and_contacts)
{
    const Reginfo *info = document(REGINFO_TEXT);
    cr_assert(!info->problem && info->version == 3 && info->registrations.count == 2);
    ASSERT_SLICE(info->state, "partial");
    ASSERT_SLICE(info->registrations.items[1].aor.user, "+15550100");
    const ReginfoContact *contact = info->registrations.items[0].contacts.items;
    ASSERT_SLICE(contact->uri.text, "sip:a@192.0.2.1?x=1&y=2");
    ASSERT_SLICE(contact->event, "shortened");
    ASSERT_SLICE(contact->instance, "<urn:uuid:1>");
    ASSERT_SLICE(contact->reg_id, "2");
    ASSERT_SLICE(contact->pub_gruu, "sip:a@example.com;gr=a&b");
    cr_assert(contact->expires == 60 && contact->retry_after == -1 &&
              contact->unknown_params.count == 2);
}

Test(reginfo, takes_prefixes_and_skips_extensions)
{
    const Reginfo *info =
        document("\xef\xbb\xbf\r\n<r:reginfo xmlns:r='urn:ietf:params:xml:ns:reginfo' xmlns:x='x'>"
                 "<x:registration/><r:registration aor='sip:a' x:state='no'>"
                 "<x:y><r:contact/></x:y></r:registration></r:reginfo>");
    cr_assert(!info->problem && info->version == -1 && info->registrations.count == 1);
    cr_assert(!info->registrations.items->state.ptr &&
              info->registrations.items->contacts.count == 0);
}

Test(reginfo, looks_inside_multipart)
{
    SipMessage *message = with_body("multipart/mixed; boundary=\"b\"",
                                    "--b\r\nContent-Type: text/plain\r\n\r\n--bx\r\n"
                                    "--b\r\ncontent-type: multipart/related;\r\n boundary=c\r\n\r\n"
                                    "--c\r\nContent-Type: " TYPE
                                    ";charset=utf-8\r\n\r\n" REGINFO_TEXT "\r\n--c--\r\n--b--");
    cr_assert_null(sip_reginfo(message));
    cr_assert_eq(reginfo_read(NULL, message)->registrations.count, 2);
    cr_assert_eq(sip_reginfo(message), reginfo_read(reader, message));
    cr_assert_null(reginfo_read(reader, with_body("text/plain", REGINFO_TEXT)));
}

Test(reginfo, bad_documents_are_described_in_silence, .init = cr_redirect_stderr)
{
    static const char *const bad[] = {
        "<reginfo><registration aor='sip:a'>",
        "<other/>",
        "text",
        "<reginfo>&entity;</reginfo>",
        "<?xml version='1.0' encoding='Shift_JIS'?><reginfo>\xff\xff</reginfo>",
        "<reginfo/><more/>",
        "<?xml version='1.0'?>",
    };
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        const Reginfo *info = document(bad[i]);
        cr_assert(info->problem && !info->skipped && info->registrations.count == 0, "%s", bad[i]);
        cr_assert_eq(document(REGINFO_TEXT)->registrations.count, 2, "after %s", bad[i]);
    }
    cr_assert_stderr_eq_str("");
}

Test(reginfo, limits_are_not_the_senders_fault)
{
    const char *secret = temp_file("secret", SLICE("x"));
    cr_assert(document(test_printf("<!DOCTYPE r [<!ENTITY e SYSTEM '%s'>]><reginfo>&e;</reginfo>",
                                   secret))
                  ->skipped);
    cr_assert(document(test_printf("<reginfo>%s", repeated("<a>", 5000)))->skipped);
    cr_assert(document(test_printf("<reginfo %s/>", repeated("a='' ", 1000)))->skipped);
    cr_assert(document(test_printf("<reginfo>%s</reginfo>",
                                   repeated("<registration/>", SIP_MAX_VALUES + 1)))
                  ->skipped);
    cr_assert(
        reginfo_read(reader, with_headers("e: gzip\r\nc: " TYPE "\r\n\r\n\x1f\x8b"))->skipped);
}

Test(reginfo, a_reader_outlasts_many_distinct_names)
{
    const char *stem = repeated("n", 500);
    for (int i = 0; i < 400; i++)
        cr_assert_null(document(test_printf("<reginfo><%s%d/></reginfo>", stem, i))->problem);
}
