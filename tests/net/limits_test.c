/* Each flood would take several times the cap if nothing bounded it. */
#include "tests/net/wire.h"

#include <sys/resource.h>

static void open_under_caps(void)
{
#ifndef IMSCHECK_SANITIZE /* ASan maps far more than it uses */
    cr_assert_eq(setrlimit(RLIMIT_DATA, &(struct rlimit){160 << 20, 160 << 20}), 0);
#endif
    cr_assert_eq(setrlimit(RLIMIT_CPU, &(struct rlimit){60, 60}), 0);
    tap_open();
}

TestSuite(limits, .init = open_under_caps, .fini = tap_close);

static Slice filler(size_t size)
{
    static char letters[60000];
    memset(letters, 'x', size);
    return slice_make(letters, size);
}

/* A flood comes within one moment, so that no timeout helps. */
static void flood(Slice packet)
{
    feed(packet);
    pass_time(-MILLISECOND);
    wire_release();
}

static void assert_still_reads(void)
{
    feed(udp_up(request(9)));
    ASSERT_CONTAINS(events(), "REGISTER/9");
}

Test(limits, nesting)
{
    Slice packet = udp_up(request(1));
    for (int depth = 1; depth <= 1000; depth++) {
        packet = ipv4(GATEWAY, NAT, 4, packet);
        if (depth == 40 || depth == 1000)
            feed(packet);
    }
    ASSERT_EVENTS("1:REGISTER/1 2:gap-unreadable");
    cr_assert(has_notice("limit"));
}

Test(limits, fragments_that_never_complete)
{
    for (unsigned id = 0; id < 8000; id++)
        flood(bytes("4500 001c %2 3f00 4011 0000 c0000214 c000021e 8080808080808080", id));
    assert_still_reads();
    cr_assert(has_notice("limit"));
}

Test(limits, messages_that_never_end)
{
    for (unsigned port = 1; port < 5000; port++)
        flood(ipv4(NAT, PCSCF, 6,
                   tcp(port, 3868, 1, 0, 0, bytes("010ffff0 80 00012c %s", filler(60000)))));
    assert_still_reads();
    cr_assert(has_notice("limit"));
}

Test(limits, a_message_that_is_too_large)
{
    Slice head =
        SLICE("MESSAGE sip:a SIP/2.0\r\nCSeq: 1 MESSAGE\r\nContent-Length: 600000\r\n\r\n");
    feed(tcp_up(0, 0, head));
    for (unsigned i = 0; i < 10; i++)
        feed(tcp_up(size_plus(head, i * 60000), 0, filler(60000)));
    feed(tcp_up(size_plus(head, 600000), 0, request(2)));
    const char *log = events();
    ASSERT_CONTAINS(log, "MESSAGE/1+cut");
    ASSERT_CONTAINS(log, "12:REGISTER/2");
    cr_assert(has_notice("limit"));
}

Test(limits, segments_behind_a_hole)
{
    feed(tcp_up(0, 0, request(1)));
    for (unsigned i = 20000; i > 0; i--)
        flood(tcp_up(1000 + 2 * i, 0, SLICE("\n")));
    assert_still_reads();
}

Test(limits, messages_held_behind_a_hole)
{
    feed(tcp_up(0, 0, request(1)));
    feed(tcp_up(1000, 0, request(2)));
    for (unsigned i = 0; i < 5000; i++)
        flood(udp_up(bytes("%s %4 %s", SLICE("SIP/2.0 200 OK\r\n\r\n"), i, filler(60000))));
    ASSERT_CONTAINS(buffer_text(&tap.log), "2:gap-hole 2:REGISTER/2 3:200");
    assert_still_reads();
}

Test(limits, connections_that_are_never_used)
{
    char syn[40];
    memcpy(syn, tcp_up(0, SYN, SLICE("")).ptr, sizeof syn);
    for (uint32_t i = 0; i < 800000; i++) {
        memcpy(syn + 12, &i, sizeof i);
        flood(slice_make(syn, sizeof syn));
    }
    assert_still_reads();
}
