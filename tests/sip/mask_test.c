#include "tests/sip/samples.h"

static const char *masked(const char *text)
{
    Buffer out = {0};
    sip_append_without_keys(slice_of(text), &out);
    const char *result = test_take(&out);
    ASSERT_SLICE(sip_without_keys(slice_of(text), test_arena()), result);
    cr_assert_eq(strlen(result), strlen(text));
    return result;
}

Test(mask, hides_a_key_in_any_spelling)
{
    static const char *const spellings[] = {
        "ck=" CK,
        "Digest IK=\"" CK "\"",
        "a,Ck\r\n =\t\"" CK "\"",
        "ik=0x" CK ";x",
        "ck='" CK "'",
        "ck=\\\"" CK "\\\"",
        "ck=&quot;" CK "&quot;",
        "%20ck%3D%22" CK "%22",
        "ck=\"0000\r\n " CK "\"",
        "ck=\"b4 0b a9\"",
        "ck=b4:0b:a9",
        "nonce=\"ab/ck=\", ik=\"" CK "\"",
        "realm=\"open, ck=\"" CK "\"",
    };
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        ASSERT_LACKS(masked(spellings[i]), "b4");
        ASSERT_LACKS(masked(spellings[i]), "a9");
    }
}

Test(mask, hides_keys_however_a_message_is_cut_or_wrapped)
{
    for (int length = 0; length <= (int)strlen(CHALLENGE_TEXT); length++) {
        const char *text = masked(test_printf("%.*s", length, CHALLENGE_TEXT));
        cr_assert(!strstr(text, "k=\"b") && !strstr(text, "k=\"f"));
    }
    ASSERT_LACKS(masked(with_body("message/sip", CHALLENGE_TEXT)->text.ptr), IK);
    cr_assert_str_empty(problems_of(parsed(masked(CHALLENGE_TEXT))));
}

Test(mask, leaves_all_else_alone)
{
    static const char *const harmless[] = {
        "nick=joe;callback=1",
        "nonce=\"ab+ik=\"\r\nExpires: 5",
        "nonce=\"a/ck=\", qop=auth",
        "ck=\"\"",
        "k",
        "",
    };
    cr_assert_str_eq(masked(REGISTER_TEXT), REGISTER_TEXT);
    for (size_t i = 0; i < COUNT_OF(harmless); i++)
        cr_assert_str_eq(masked(harmless[i]), harmless[i]);
}
