#include "tests/net/wire.h"

static void open_with_known_ue(void)
{
    tap_open();
    tap.logs_signs = true;
    feed(ipv4(UE, PCSCF, 17, udp(5060, 5060, request(1))));
}

TestSuite(signs, .init = open_with_known_ue, .fini = tap_close);

static Slice rtp(void)
{
    return bytes("8008 0001 00000000 00000001");
}

Test(signs, of_life_come_once_a_second_and_only_from_sip_senders)
{
    for (int i = 0; i < 5; i++) {
        pass_time(600 * MILLISECOND);
        feed(gtp(udp_up(rtp())));
        feed(udp_down(rtp()));
    }
    ASSERT_EVENTS("1:REGISTER/1 4:alive 8:alive");
}

Test(signs, of_tcp_are_given_once_also_from_inside_esp)
{
    Slice syn = ipv4(UE, PCSCF, 50, esp(1, 6, tcp(6101, 6100, 7, 0, SYN, SLICE(""))));
    feed(gtp(syn));
    feed(syn);
    feed(tcp_down(1, 8, SYN | ACK, SLICE("")));
    feed(tcp_down(2, 8, RST, SLICE("")));
    feed(ipv4(NAT, GATEWAY, 6, tcp(1, 2, 0, 0, SYN, SLICE(""))));
    ASSERT_EVENTS("1:REGISTER/1 2:syn 2:esp 4:syn-ack 5:reset");
}

Test(signs, an_icmp_error_has_the_carriage_of_the_quoted_packet)
{
    Slice error = ipv4(GATEWAY, UE, 1, bytes("0303 0000 00000000 %s", udp_up(request(2))));
    feed(error);
    feed(gtp(error));
    ASSERT_EVENTS("1:REGISTER/1 2:icmp(port unreachable)");
    cr_assert_str_eq(endpoint_text(&tap.carriage.destination).text, "192.0.2.10:6100");
}

Test(signs, an_icmp_error_may_quote_esp)
{
    feed(ipv6(UE, PCSCF, 17, udp(5060, 5060, request(2))));
    Slice quoted = slice_take(ipv6(UE, PCSCF, 50, esp(1, 17, request(3))), 48);
    feed(ipv6(PCSCF, UE, 58, bytes("0401 0000 00000006 %s", quoted)));
    ASSERT_EVENTS("1:REGISTER/1 2:REGISTER/2 3:icmp(protocol unreachable)");
    cr_assert_eq(tap.carriage.protection, PROTECTION_ESP);
    cr_assert_eq(tap.carriage.spi, 0x1000);
}

Test(signs, an_icmp_error_about_rtp_is_none)
{
    feed(ipv4(PCSCF, UE, 1, bytes("0303 0000 00000000 %s", udp_up(rtp()))));
    ASSERT_EVENTS("1:REGISTER/1");
}
