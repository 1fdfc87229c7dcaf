#include "tests/net/wire.h"

TestSuite(copies, .init = tap_open, .fini = tap_close);

static Slice protected(unsigned sequence, Slice packet)
{
    return ipv4(UE, PCSCF, 50, esp(sequence, (uint8_t)packet.ptr[9], slice_skip(packet, 20)));
}

Test(copies, tunnelled_bare_and_translated_are_one_message)
{
    feed(gtp(udp_up(request(1))));
    feed(udp_up(request(1)));
    feed(ipv4(NAT, PCSCF, 17, udp(33000, 6100, request(1))));
    ASSERT_EVENTS("1:REGISTER/1");
    cr_assert_eq(tap.carriage.source.address.bytes[15], UE);
    cr_assert_eq(dissector_counts(tap.dissector, 0).sip_messages, 1);
}

Test(copies, a_retransmission_is_delivered_again)
{
    for (int i = 0; i < 3; i++) {
        feed(gtp(udp_up(request(1))));
        feed(udp_up(request(1)));
        pass_time(480 * MILLISECOND);
    }
    ASSERT_EVENTS("1:REGISTER/1 3:REGISTER/1 5:REGISTER/1");
}

Test(copies, the_protected_sighting_wins_in_either_order)
{
    feed(protected(1, udp_up(request(1))));
    feed(udp_up(request(1)));
    feed(udp_up(request(2)));
    feed(udp_down(response(1)));
    feed(protected(2, udp_up(request(2))));
    feed(udp_up(request(3)));
    ASSERT_EVENTS("1:REGISTER/1+esp 3:REGISTER/2+esp 4:200/1 6:REGISTER/3");
}

Test(copies, likewise_over_tcp)
{
    Slice two = bytes("%s %s", request(1), request(2));
    unsigned cuts[] = {0, 100, size_plus(request(1), 0), size_plus(two, 0)};
    for (unsigned i = 0; i < 3; i++) {
        Slice packet = tcp_up(cuts[i], ACK, part(two, cuts[i], cuts[i + 1]));
        feed(i < 2 ? packet : protected(i + 1, packet));
        feed(i < 2 ? protected(i + 1, packet) : packet);
    }
    ASSERT_EVENTS("3:REGISTER/1+esp 5:REGISTER/2+esp");
}

Test(copies, clear_text_beside_closed_esp_may_be_its_content)
{
    Random random = {1};
    char noise[364];
    random_fill(&random, noise, sizeof noise);
    feed(ipv4(UE, PCSCF, 50, bytes("00001000 00000001 %s", slice_make(noise, sizeof noise))));
    feed(udp_up(request(1)));
    pass_time(SECOND);
    feed(udp_up(request(2)));
    const char *log = events();
    ASSERT_CONTAINS(log, "2:REGISTER/1+unknown");
    ASSERT_LACKS(log, "REGISTER/2+");
}

Test(copies, cut_very_short_at_different_lengths)
{
    for (unsigned cseq = 1; cseq <= 2; cseq++) {
        feed_cut(gtp(udp_up(request(cseq))), 150);
        feed_cut(udp_up(request(cseq)), 150);
    }
    ASSERT_EVENTS("1:REGISTER/1+cut 1:gap-cut 3:REGISTER/2+cut 3:gap-cut");
}

Test(copies, cut_at_different_lengths)
{
    feed_cut(gtp(udp_up(request(1))), 280);
    feed_cut(udp_up(request(1)), 280);
    ASSERT_EVENTS("1:REGISTER/1+cut 1:gap-cut");
    cr_assert(has_notice("snap-length"));
}
