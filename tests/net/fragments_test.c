#include "tests/net/wire.h"

TestSuite(fragments, .init = tap_open, .fini = tap_close);

enum { END = 9999 };

Test(fragments, in_any_order_with_overlaps)
{
    Slice packet = udp_up(request(1));
    feed(fragment(packet, 7, 200, END));
    feed(fragment(packet, 7, 0, 104));
    feed(fragment(packet, 7, 96, 208));
    ASSERT_EVENTS("3:REGISTER/1");
    cr_assert(slice_equal(buffer_slice(&tap.text), request(1)));
}

Test(fragments, of_ipv6)
{
    Slice datagram = udp(6101, 6100, request(1));
    feed(ipv6(UE, PCSCF, 44, bytes("1100 0068 00000009 %s", slice_skip(datagram, 104))));
    feed(ipv6(UE, PCSCF, 44, bytes("1100 0001 00000009 %s", slice_take(datagram, 104))));
    ASSERT_EVENTS("2:REGISTER/1");
}

Test(fragments, inside_and_outside_a_tunnel_and_esp)
{
    Slice packet = ipv4(UE, PCSCF, 50, esp(1, 17, udp(6101, 6100, request(1))));
    Slice inner[] = {gtp(fragment(packet, 1, 0, 160)), gtp(fragment(packet, 1, 160, END))};
    for (unsigned i = 0; i < 4; i++)
        feed(fragment(inner[i % 2], 2 + i % 2, i < 2 ? 0 : 64, i < 2 ? 64 : END));
    ASSERT_EVENTS("4:REGISTER/1+esp");
}

Test(fragments, interleaved_copies_leave_no_gap)
{
    Slice packet = udp_up(request(1));
    for (unsigned i = 0; i < 6; i++)
        feed(fragment(packet, 7, i < 3 ? 0 : 104, i < 3 ? 104 : END));
    ASSERT_EVENTS("4:REGISTER/1");
}

Test(fragments, an_id_that_is_used_again_at_once)
{
    for (unsigned cseq = 1; cseq <= 2; cseq++) {
        feed(fragment(udp_up(request(cseq)), 1, 0, 104));
        feed(fragment(udp_up(request(cseq)), 1, 104, END));
        feed(fragment(udp_up(request(cseq)), 1, 104, END));
    }
    ASSERT_EVENTS("2:REGISTER/1 5:REGISTER/2");
    cr_assert(slice_equal(buffer_slice(&tap.text), request(2)));
}

Test(fragments, a_lone_head_is_a_cut_message_in_its_own_place)
{
    feed(fragment(udp_up(request(1)), 7, 0, 160));
    feed(udp_down(response(1)));
    pass_time(5 * SECOND);
    feed(udp_down(response(2)));
    ASSERT_EVENTS("1:REGISTER/1+cut 1:gap-fragment 2:200/1 3:200/2");
    cr_assert(has_notice("fragment-lost"));
}

Test(fragments, a_lone_tail_is_a_gap)
{
    feed(fragment(udp_up(request(1)), 7, 160, END));
    feed(udp_down(response(1)));
    ASSERT_EVENTS("1:gap-fragment 2:200/1");
}

Test(fragments, a_loss_at_only_one_tap_is_no_gap)
{
    feed(gtp(udp_up(request(1))));
    feed(fragment(udp_up(request(1)), 7, 0, 240));
    ASSERT_EVENTS("1:REGISTER/1");
}

Test(fragments, lost_rtp_is_no_gap)
{
    char video[400];
    memset(video, 0x80, sizeof video);
    feed(udp_up(request(1)));
    feed(fragment(udp_up(slice_make(video, sizeof video)), 7, 0, 160));
    feed(fragment(udp_up(slice_make(video, sizeof video)), 8, 160, END));
    ASSERT_EVENTS("1:REGISTER/1");
    cr_assert_eq(tap.notices.count, 0);
}

Test(fragments, cut_by_the_snap_length)
{
    feed_cut(fragment(udp_up(request(1)), 7, 0, 160), 120);
    feed_cut(fragment(udp_up(request(1)), 7, 160, END), 120);
    ASSERT_EVENTS("2:REGISTER/1+cut 2:gap-cut");
    cr_assert_eq(tap.text.len, 120 - 28);
}
