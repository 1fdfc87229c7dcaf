#include "dissect/diameter/cx.h"
#include "tests/net/wire.h"

TestSuite(diameter, .init = tap_open, .fini = tap_close);

static Slice avp(unsigned code, Slice value)
{
    Slice padding = slice_take(SLICE("\0\0\0"), -value.len % 4);
    if (code < 600)
        return bytes("%4 40 %3 %s %s", code, size_plus(value, 8), value, padding);
    return bytes("%4 c0 %3 000028af %s %s", code, size_plus(value, 12), value, padding);
}

static Slice cx(unsigned flags, unsigned command, unsigned id, Slice avps)
{
    return bytes("01 %3 %1 %3 01000000 %4 %4 %s", size_plus(avps, 20), flags, command, id, id,
                 avps);
}

static Slice ask(unsigned command, unsigned id, const char *user, Slice more)
{
    return cx(0xc0, command, id,
              bytes("%s %s %s", avp(1, slice_of(user)), avp(601, SLICE("sip:u")), more));
}

static Slice experimental(unsigned code)
{
    return avp(297, bytes("%s %s", avp(266, bytes("000028af")), avp(298, bytes("%4", code))));
}

Test(diameter, answers_over_tcp_inherit_from_their_own_requests)
{
    Slice requests =
        bytes("%s %s", ask(300, 1, "a", SLICE("")), ask(301, 2, "b", avp(614, bytes("%4", 5))));
    feed(tcp_up(0, 0, slice_take(requests, 30)));
    feed(tcp_up(30, 0, slice_skip(requests, 30)));
    feed(tcp_down(0, 0, 0,
                  bytes("%s %s", cx(0x40, 301, 2, avp(268, bytes("%4", 2001))),
                        cx(0x40, 300, 1, experimental(5001)))));
    ASSERT_EVENTS("2:UAR(a,sip:u,,) 2:SAR(b,sip:u,USER_DEREGISTRATION,) "
                  "3:SAA(b,sip:u,USER_DEREGISTRATION,DIAMETER_SUCCESS) "
                  "3:UAA(a,sip:u,,DIAMETER_ERROR_USER_UNKNOWN)");
}

Test(diameter, the_graver_of_two_results_counts)
{
    feed(tcp_down(
        0, 0, 0,
        cx(0x40, 303, 1, bytes("%s %s", experimental(5006), avp(268, bytes("%4", 2001))))));
    ASSERT_EVENTS("1:MAA(,,,DIAMETER_ERROR_AUTH_SCHEME_NOT_SUPPORTED)");
}

Test(diameter, a_hole_is_no_gap)
{
    Slice first = ask(300, 1, "a", SLICE(""));
    feed(tcp_up(0, 0, slice_take(first, 30)));
    feed(tcp_up(size_plus(first, 0), 0, ask(304, 2, "b", avp(615, avp(616, bytes("%4", 0))))));
    ASSERT_EVENTS("2:RTR(b,sip:u,PERMANENT_TERMINATION,)");
    cr_assert(has_notice("diameter-cut"));
}

Test(diameter, an_maa_gives_its_vectors)
{
    Slice item = avp(612, bytes("%s %s %s %s", avp(609, SLICE("nonce")), avp(610, SLICE("xres")),
                                avp(625, SLICE("ck")), avp(626, SLICE("ik"))));
    CxReader reader = {0};
    Arena arena = {0};
    CxMessage message;
    CxVectors vectors;
    CxVector vector;
    cr_assert(cx_read(&reader, ask(303, 1, "a", item), 0, &arena, &message, &vectors));
    cr_assert_not(cx_next_vector(&vectors, &vector));
    Slice answer = cx(0x40, 303, 1, bytes("%s %s", item, item));
    cr_assert(cx_read(&reader, answer, 0, &arena, &message, &vectors));
    for (int i = 0; i < 2; i++) {
        cr_assert(cx_next_vector(&vectors, &vector));
        ASSERT_SLICE(vector.impi, "a");
        ASSERT_SLICE(vector.authenticate, "nonce");
        ASSERT_SLICE(vector.xres, "xres");
        ASSERT_SLICE(vector.ck, "ck");
        ASSERT_SLICE(vector.ik, "ik");
    }
    cr_assert_not(cx_next_vector(&vectors, &vector));
    cx_reader_free(&reader);
    arena_free(&arena);
}

static Slice chunk(unsigned flags, unsigned tsn, Slice data)
{
    return bytes("00 %1 %2 %4 0000 0000 00000000 %s %s", flags, size_plus(data, 16), tsn, data,
                 slice_take(SLICE("\0\0\0"), -data.len % 4));
}

static void feed_sctp(unsigned tag, Slice chunks)
{
    feed(ipv4(UE, PCSCF, 132, bytes("0f1c 0f1c %4 00000000 %s", tag, chunks)));
}

Test(diameter, over_sctp_bundled_fragmented_and_repeated)
{
    Slice second = ask(303, 2, "b", SLICE(""));
    Slice bundle = bytes("%s %s", chunk(3, 10, ask(300, 1, "a", SLICE(""))),
                         chunk(2, 11, slice_take(second, 9)));
    feed_sctp(1, bundle);
    feed_sctp(1, chunk(1, 13, slice_skip(second, 30)));
    pass_time(SECOND);
    feed_sctp(1, bundle);
    feed_sctp(1, chunk(0, 12, part(second, 9, 30)));
    ASSERT_EVENTS("1:UAR(a,sip:u,,) 4:MAR(b,sip:u,,)");
}

Test(diameter, sctp_also_carries_sip)
{
    feed_sctp(1, chunk(3, UINT32_MAX, request(1)));
    feed_sctp(1, chunk(3, 1, request(3)));
    feed_sctp(2, chunk(3, 1, request(4)));
    ASSERT_EVENTS("1:REGISTER/1 2:gap-hole 2:REGISTER/3 3:REGISTER/4");
    cr_assert_eq(tap.carriage.transport, TRANSPORT_SCTP);
}

Test(diameter, keys_behind_a_hole_come_in_time)
{
    require_tool("tshark");
    const char *whole = temp_path("whole.pcap");
    const char *filtered = temp_path("filtered.pcapng");
    const char *flow = temp_file("flow", SLICE("with taps=both cx\nregister\nreauthenticate\n"));
    cr_assert_eq(RUN(IMSCHECK, "rules", "play", flow, "-w", whole).status, 0);
    cr_assert_eq(RUN("tshark", "-r", whole, "-w", filtered, "-Y",
                     "!sip.auth.ck && !(diameter.cmd.code == 301)")
                     .status,
                 0);
    CommandResult result = RUN(IMSCHECK, filtered);
    ASSERT_CONTAINS(result.out, "6 of 6 ESP packets opened");
}
