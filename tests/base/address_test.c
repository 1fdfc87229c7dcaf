#include "base/address.h"

#include "tests/support/support.h"

static Address parsed(const char *text)
{
    Address address;
    cr_assert(address_parse(slice_of(text), &address), "%s", text);
    return address;
}

Test(address, spellings_of_one_address_are_equal_and_print_alike)
{
    const char *spellings[][2] = {
        {"192.0.2.1", "192.000.002.001"},
        {"192.0.2.1", "::ffff:192.0.2.1"},
        {"2001:db8::a", "2001:0DB8:0000:0000:0000:0000:0000:000A"},
        {"2001:db8::a", "[2001:db8::a]"},
    };
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        Address plain = parsed(spellings[i][0]);
        Address other = parsed(spellings[i][1]);
        AddressText printed = address_text(&other);
        cr_assert(address_equal(&plain, &other));
        cr_assert_str_eq(printed.text, spellings[i][0]);
    }
}

Test(address, what_is_no_address_is_refused)
{
    const char *texts[] = {"",           "1.2.3",       "1.2.3.4.5",  "1.2.3.256",
                           "1.2.3.0004", "1..3.4",      "1.2.3.4:80", "[::1",
                           "1::2::3",    "example.org", "[1.2.3.4]",  "[]"};
    Address address;
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        cr_assert_not(address_parse(slice_of(texts[i]), &address), "%s", texts[i]);
    cr_assert_not(address_parse(SLICE("::1\0x"), &address));
    cr_assert_not(address_parse(SLICE_ABSENT, &address));
}

Test(address, endpoints_print_as_sip_writes_them)
{
    const struct {
        Endpoint endpoint;
        const char *text;
    } cases[] = {
        {{parsed("192.0.2.1"), 5060}, "192.0.2.1:5060"},
        {{parsed("2001:db8::1"), 65535}, "[2001:db8::1]:65535"},
        {{parsed("2001:db8::1"), 0}, "2001:db8::1"},
        {{address_from_bytes(SLICE("short")), 5060}, "unknown"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        AddressText printed = endpoint_text(&cases[i].endpoint);
        cr_assert_str_eq(printed.text, cases[i].text);
    }
}
