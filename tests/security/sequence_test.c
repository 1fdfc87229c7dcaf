/* Lost, late, copied and replayed ESP packets. */
#include "tests/security/rig.h"

TestSuite(sequence, .init = rig_start, .fini = rig_stop);

static Opened send_number(uint32_t sequence)
{
    return send_esp((Sending){.ealg = "null", .sequence = sequence});
}

Test(sequence, a_jump_is_a_gap_since_the_packet_before)
{
    send_number(7);
    Nanos before = rig.place.time;
    rig.place.time += 60 * SECOND;
    send_number(9);
    ASSERT_EVENTS("jump ");
    cr_assert_eq(rig.gap.since, before);
}

Test(sequence, a_negotiated_sa_starts_at_one)
{
    negotiate((Negotiation){.ealg = "null"});
    Nanos negotiated = rig.place.time;
    rig.place.time += 60 * SECOND;
    send_number(3);
    ASSERT_EVENTS("jump ");
    cr_assert_eq(rig.gap.since, negotiated);
}

Test(sequence, the_last_late_packet_fills_the_gap)
{
    send_number(1);
    send_number(4);
    send_number(3);
    send_number(3);
    ASSERT_EVENTS("jump ");
    send_number(2);
    send_number(5);
    ASSERT_EVENTS("filled ");
}

Test(sequence, a_copy_is_no_replay)
{
    cr_assert_not(send_number(1).seen_before);
    cr_assert_not(send_number(2).seen_before);
    cr_assert(send_number(1).seen_before);
    send_esp((Sending){.spi = 5});
    send_esp((Sending){.spi = 5});
    ASSERT_EVENTS("closed ");
}

Test(sequence, a_number_used_again_is_a_replay)
{
    negotiate((Negotiation){.ealg = "null"});
    send_number(1);
    send_number(2);
    Opened other = send_esp((Sending){.ealg = "null", .sequence = 2, .text = "other content"});
    cr_assert(other.status == ESP_OPENED && !other.seen_before);
    ASSERT_EVENTS("replay ");
    rig.place.time += 5 * SECOND;
    send_number(1);
    send_number(1);
    ASSERT_EVENTS("replay ");
}

Test(sequence, an_sa_of_unknown_origin_may_start_anywhere_and_again)
{
    send_number(500);
    send_number(499);
    rig.place.time += 60 * SECOND;
    send_number(1);
    send_number(2);
    ASSERT_EVENTS("");
}

Test(sequence, without_keys_the_numbers_tell_reused_spis_apart)
{
    negotiate((Negotiation){.ealg = "null"});
    for (uint32_t n = 1; n <= 4; n++)
        send_number(n);
    negotiate((Negotiation){.ealg = "null", .cseq = 2, .nonce = "other"});
    send_number(4);
    send_number(5);
    for (uint32_t n = 1; n <= 8; n++)
        send_esp((Sending){.ealg = "null", .sequence = n, .text = "on the new SA"});
    ASSERT_EVENTS("");
}
