#include "base/ip_header.h"
#include "tests/support/support.h"

Test(checksum, gives_the_example_of_rfc_1071)
{
    char checksum[2];
    checksum_store(checksum, checksum_sum(SLICE("\x00\x01\xf2\x03\xf4\xf5\xf6\xf7")));
    ASSERT_SLICE(slice_make(checksum, 2), "\x22\x0d");
}

Test(ip_header, is_ipv6_if_only_one_address_has_the_mapped_form)
{
    IpHeader header = {0};
    cr_assert(address_parse(SLICE("::ffff:192.0.2.1"), &header.source) &&
              address_parse(SLICE("2001:db8::1"), &header.destination));
    Buffer packet = {0};
    ip_header_append(&packet, &header);
    cr_assert_eq(packet.len, 40);
    cr_assert_eq(packet.data[0], 0x60);
    buffer_free(&packet);
}
