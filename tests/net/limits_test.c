/* Each flood would take several times the cap if nothing bounded it. */
#include "tests/net/wire.h"

static void open_under_caps(void)
{
    cap_test(160, 60);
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

static void assert_limit_notice(const char *words)
{
    for (uint32_t i = 0; i < tap.notices.count; i++)
        if (strcmp(tap.notices.items[i].code, "limit") == 0 &&
            strstr(tap.notices.items[i].message, words))
            return;
    cr_assert_fail("no notice says \"%s\"", words);
}

/* The events since the last call, with the capture still open. */
static const char *take_events(void)
{
    return test_take(&tap.log);
}

static Slice from_address(uint32_t number, Slice packet)
{
    return bytes("%s %4 %s", slice_take(packet, 12), 0x0a000000 + number, slice_skip(packet, 16));
}

/* A short message that is like no other. */
static Slice numbered_response(uint32_t number)
{
    return bytes("%s %4 0d0a0d0a", SLICE("SIP/2.0 200 OK\r\nl: 0\r\nX: "),
                 0x40404040 | (number & 63) | (number >> 6 & 63) << 8 | (number >> 12 & 63) << 16 |
                     (number >> 18 & 63) << 24);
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
    for (unsigned i = 20000; i > 0; i--) {
        flood(tcp_up(1000 + 2 * i, 0, SLICE("\n")));
        if (i == 20000 - 2040)
            cr_assert_not(has_notice("stream-hole"));
    }
    cr_assert(has_notice("stream-hole"));
    assert_still_reads();
    ASSERT_CONTAINS(buffer_text(&tap.log), "gap-hole");
}

Test(limits, chunks_behind_a_hole)
{
    for (unsigned i = 0; i < 20000; i++) {
        Slice text = numbered_response(i);
        flood(ipv4(UE, PCSCF, 132,
                   bytes("13c4 13c4 00000001 00000000 0003 %2 %4 00000000 00000000 %s",
                         size_plus(text, 16), i ? i + 2 : 1, text)));
        if (i == 2040)
            cr_assert_not(has_notice("stream-hole"));
    }
    cr_assert_eq(count_in(take_events(), ":200/"), 20000);
    assert_still_reads();
}

Test(limits, a_request_line_that_is_too_long)
{
    for (size_t length = 4000; length <= 4200; length += 200)
        feed(ipv4(UE, PCSCF, 17,
                  udp(5060, 5060,
                      bytes("%s %s %s", SLICE("OPTIONS sip:"), filler(length),
                            SLICE(" SIP/2.0\r\nCSeq: 1 OPTIONS\r\n\r\n")))));
    assert_still_reads();
    cr_assert_eq(count_in(buffer_text(&tap.log), "OPTIONS/1"), 1);
    cr_assert(has_notice("not-sip"));
}

Test(limits, a_websocket_message_that_is_too_large)
{
    Slice small = bytes("817e %2 %s", size_plus(request(1), 0), request(1));
    Slice head = bytes("%s 817f 00000000 %4", small, 300000);
    feed(tcp_up(0, 0, head));
    for (unsigned i = 0; i < 5; i++)
        feed(tcp_up(size_plus(head, i * 60000), 0, filler(60000)));
    feed(tcp_up(size_plus(head, 300000), 0, bytes("%s %s", slice_take(small, 4), request(2))));
    const char *log = events();
    ASSERT_CONTAINS(log, "1:REGISTER/1 1:gap-unreadable");
    ASSERT_CONTAINS(log, "7:REGISTER/2");
    assert_limit_notice("WebSocket");
}

static Slice uar(unsigned id, size_t more)
{
    return bytes("01 %3 c0 00012c 01000000 %4 %4 00000001 4000000c 75736572", 32 + (unsigned)more,
                 id, id);
}

static Slice uaa(unsigned id)
{
    return bytes("01 000014 40 00012c 01000000 %4 %4", id, id);
}

/* Returns the sequence number after it. */
static unsigned feed_uar_of_size(unsigned number, unsigned size)
{
    feed(tcp_up(number, 0, bytes("%s 00000019 40 %3", uar(size, size - 32), size - 32)));
    for (unsigned at = 40; at < size; at += 60000)
        feed(tcp_up(number + at, 0, filler(size - at < 60000 ? size - at : 60000)));
    return number + size;
}

Test(limits, a_diameter_message_that_is_too_large)
{
    unsigned number = feed_uar_of_size(0, 1 << 20);
    ASSERT_CONTAINS(take_events(), "UAR(user");
    number = feed_uar_of_size(number, (1 << 20) + 4);
    ASSERT_LACKS(take_events(), "UAR");
    feed(tcp_up(number, 0, uar(1, 0)));
    ASSERT_CONTAINS(events(), "UAR(user");
    assert_limit_notice("Diameter message");
}

Test(limits, cx_requests_that_are_never_answered)
{
    enum { REQUESTS = 40000, KEPT = 32768 };
    for (unsigned id = 0; id < REQUESTS; id++)
        flood(tcp_up(32 * id, 0, uar(id, 0)));
    take_events();
    feed(tcp_down(0, 0, 0, bytes("%s %s", uaa(REQUESTS - KEPT - 1), uaa(REQUESTS - KEPT + 1))));
    ASSERT_EVENTS("40001:UAA(,,,) 40001:UAA(user,,,)");
    assert_limit_notice("Cx requests");
}

static size_t copies_that_pass(unsigned messages)
{
    tap_reset();
    for (unsigned i = 0; i < 2 * messages; i++)
        flood(udp_up(response(i % messages)));
    return count_in(events(), ":200/") - messages;
}

Test(limits, messages_between_two_copies)
{
    cr_assert_lt(copies_that_pass(1000), 1000 / 100);
    cr_assert_lt(copies_that_pass(6000), 6000 / 2);
    cr_assert_gt(copies_that_pass(30000), 30000 * 9 / 10);
}

Test(limits, an_address_that_is_silent_for_eight_days)
{
    tap.logs_signs = true;
    for (uint32_t day = 0; day <= 9; day++) {
        feed(from_address(day, udp_up(request(day))));
        pass_time(SECOND * 24 * 3600 - SECOND);
    }
    feed(from_address(0, udp_up(SLICE("ping"))));
    feed(from_address(2, udp_up(SLICE("ping"))));
    const char *log = events();
    ASSERT_LACKS(log, "11:alive");
    ASSERT_CONTAINS(log, "12:alive");
    cr_assert_not(has_notice("limit"));
}

Test(limits, addresses_that_are_watched)
{
    enum { WATCHED = 4000000, SENDERS = 2 * WATCHED };
    require_heavy_tests();
    cap_test(480, 200);
    for (uint32_t i = 0; i < SENDERS; i++) {
        flood(from_address(i, udp_up(numbered_response(i))));
        tap.log.len = 0;
    }
    tap.logs_signs = true;
    pass_time(2 * SECOND);
    feed(from_address(SENDERS - WATCHED - 1, udp_up(SLICE("ping"))));
    feed(from_address(SENDERS - WATCHED, udp_up(SLICE("ping"))));
    assert_still_reads();
    ASSERT_LACKS(buffer_text(&tap.log), "8000001:alive");
    ASSERT_CONTAINS(buffer_text(&tap.log), "8000002:alive");
    assert_limit_notice("4000000 addresses");
}

/* The first connection is forgotten in the midst of a message. */
Test(limits, connections_that_last)
{
    require_heavy_tests();
    cap_test(800, 200);
    feed(tcp_up(0, 0, bytes("%s %s", request(1), slice_take(request(2), 100))));
    for (uint32_t i = 0; i < 2500000; i++) {
        flood(from_address(i, tcp_up(0, 0, numbered_response(i))));
        if (i == 999990)
            cr_assert_not(has_notice("limit"));
        tap.log.len = 0;
    }
    feed(tcp_up(size_plus(request(1), 100), 0,
                bytes("%s %s", slice_skip(request(2), 100), request(3))));
    ASSERT_CONTAINS(events(), "REGISTER/3");
    assert_limit_notice("1000000 connections");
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
