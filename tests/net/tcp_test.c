#include "tests/net/wire.h"

TestSuite(tcp, .init = tap_open, .fini = tap_close);

enum { END = 9999 };

#define NOTHING SLICE("")

static unsigned after(unsigned requests)
{
    return 1 + requests * size_plus(request(1), 0);
}

/* Bytes [from, to) of the request that is number `cseq` of a stream whose SYN has number 0. */
static void feed_request(unsigned cseq, unsigned from, unsigned to)
{
    feed(tcp_up(after(cseq - 1) + from, 0, part(request(cseq), from, to)));
}

/* What has been delivered a second later, with the capture still going on. */
static const char *events_so_far(void)
{
    pass_time(SECOND);
    feed(NOTHING);
    return buffer_text(&tap.log);
}

Test(tcp, split_joined_and_between_keepalives)
{
    Slice stream = bytes("0d0a0d0a %s 0d0a %s %s", request(1), request(2), request(3));
    feed(tcp_up(50, 0, part(stream, 0, 7)));
    feed(tcp_up(57, 0, part(stream, 7, 700)));
    feed(tcp_up(750, 0, part(stream, 700, END)));
    ASSERT_EVENTS("2:REGISTER/1 2:REGISTER/2 3:REGISTER/3");
}

Test(tcp, a_retransmission_is_no_new_message)
{
    feed_request(1, 0, END);
    pass_time(2 * SECOND);
    feed_request(1, 0, END);
    feed(tcp_up(1, 0, bytes("%s %s", request(1), request(2))));
    ASSERT_EVENTS("1:REGISTER/1 3:REGISTER/2");
}

Test(tcp, a_message_has_the_frame_that_completed_it)
{
    feed_request(1, 100, END);
    feed_request(1, 0, 100);
    ASSERT_EVENTS("2:REGISTER/1");
}

Test(tcp, a_hole_that_the_sender_fills_is_no_gap)
{
    feed(tcp_up(0, SYN, NOTHING));
    feed_request(2, 0, END);
    feed(tcp_down(1, 1, ACK, NOTHING));
    pass_time(3 * SECOND);
    feed_request(1, 0, END);
    ASSERT_EVENTS("4:REGISTER/1 2:REGISTER/2");
}

Test(tcp, an_acknowledged_hole_holds_nothing_back)
{
    feed_request(1, 0, 100);
    feed_request(2, 100, END);
    feed_request(3, 0, END);
    feed(tcp_down(1, after(3), ACK, response(3)));
    cr_assert_str_eq(events_so_far(), "1:REGISTER/1+cut 2:gap-hole 3:REGISTER/3 4:200/3");
    cr_assert(has_notice("stream-hole"));
}

Test(tcp, a_hole_in_a_one_way_capture_keeps_the_order)
{
    feed_request(1, 0, END);
    feed_request(3, 0, END);
    feed(udp_down(response(3)));
    feed_request(4, 0, END);
    pass_time(11 * SECOND);
    feed(udp_down(response(4)));
    cr_assert_str_eq(events_so_far(),
                     "1:REGISTER/1 2:gap-hole 2:REGISTER/3 3:200/3 4:REGISTER/4 5:200/4");
}

Test(tcp, a_lost_last_message_shows_in_the_acknowledgement)
{
    feed_request(1, 0, END);
    Nanos last_seen = tap.place.time;
    pass_time(3000 * SECOND);
    feed(tcp_down(1, after(2), ACK, response(2)));
    ASSERT_EVENTS("1:REGISTER/1 2:gap-hole 2:200/2");
    cr_assert_eq(tap.gap.since, last_seen);
}

Test(tcp, bytes_that_come_after_all_fill_their_gap)
{
    feed_request(1, 0, END);
    feed_request(3, 0, END);
    feed(tcp_down(1, after(3), ACK, NOTHING));
    feed_request(2, 0, 100);
    feed_request(2, 100, END);
    ASSERT_EVENTS("1:REGISTER/1 2:gap-hole 2:REGISTER/3 5:REGISTER/2 5:filled");
}

Test(tcp, late_bytes_that_end_inside_a_message_leave_the_gap)
{
    feed_request(1, 0, END);
    feed(tcp_down(1, after(1) + 6, ACK, NOTHING));
    pass_time(SECOND);
    feed_request(2, 0, 6);
    ASSERT_EVENTS("1:REGISTER/1 2:gap-hole");
}

Test(tcp, a_lost_keepalive_or_fin_is_no_gap)
{
    feed_request(1, 0, END);
    feed(tcp_up(after(1) + 4, 0, request(2)));
    feed(tcp_down(1, after(2) + 4 + 1, ACK, NOTHING));
    ASSERT_EVENTS("1:REGISTER/1 2:REGISTER/2");
}

Test(tcp, only_the_last_segments_as_a_display_filter_leaves_them)
{
    feed_request(1, 100, END);
    feed(tcp_down(1, after(1), ACK, response(1)));
    feed_request(2, 100, END);
    feed(tcp_down(size_plus(response(1), 1), after(2), ACK, response(2)));
    ASSERT_EVENTS("1:gap-hole 2:200/1 3:gap-hole 4:200/2");
}

Test(tcp, a_port_pair_used_again)
{
    static const unsigned starts[] = {5000, 1000, 1000, 0x90000000, 0x20000000};
    for (unsigned i = 0; i < COUNT_OF(starts); i++) {
        if (i < 3)
            feed(tcp_up(starts[i], SYN, NOTHING));
        feed(tcp_up(starts[i] + 1, FIN, request(i + 1)));
    }
    ASSERT_EVENTS("2:REGISTER/1 4:REGISTER/2 6:REGISTER/3 7:REGISTER/4 8:REGISTER/5");
}

Test(tcp, cut_segments)
{
    feed_cut(tcp_up(1, 0, request(1)), 140);
    feed_cut(tcp_up(after(1), 0, request(2)), 140);
    ASSERT_EVENTS("1:REGISTER/1+cut 1:gap-cut 2:REGISTER/2+cut 2:gap-cut");
}

Test(tcp, cut_esp_does_not_swallow_the_start_of_the_next_message)
{
    for (unsigned i = 0; i < 2; i++)
        feed_cut(
            ipv4(UE, PCSCF, 50, esp(i + 1, 6, tcp(6101, 6100, after(i), 1, ACK, request(i + 1)))),
            200);
    const char *log = events();
    ASSERT_CONTAINS(log, "1:REGISTER/1+esp+cut");
    ASSERT_CONTAINS(log, "2:REGISTER/2+esp+cut");
    cr_assert_not(has_notice("stream-hole"));
}

Test(tcp, a_hole_in_another_protocol_is_no_gap)
{
    feed(udp_up(request(1)));
    feed(tcp_up(0, SYN, NOTHING));
    feed(tcp_up(1, 0, SLICE("SSH-2.0-OpenSSH_9.2\r\n")));
    feed(tcp_up(900, 0, SLICE("\x9f\x01\x02 and more")));
    feed(tcp_down(1, 5000, ACK, NOTHING));
    ASSERT_EVENTS("1:REGISTER/1");
    cr_assert_eq(tap.notices.count, 0);
}

static Slice websocket(unsigned first, Slice payload)
{
    char masked[1024];
    for (size_t i = 0; i < payload.len; i++)
        masked[i] = (char)(payload.ptr[i] ^ (char)(i % 4 + 1));
    Slice length = payload.len < 126 ? bytes("%1", size_plus(payload, 0x80))
                                     : bytes("fe %2", size_plus(payload, 0));
    return bytes("%1 %s 01020304 %s", first, length, slice_make(masked, payload.len));
}

static Slice websocket_stream(void)
{
    return bytes(
        "%s %s %s %s %s %s",
        SLICE("GET /ws HTTP/1.1\r\nUpgrade: websocket\r\nSec-WebSocket-Protocol: sip\r\n\r\n"),
        websocket(0x81, request(1)), websocket(0x01, slice_take(request(2), 20)),
        websocket(0x89, SLICE("ping")), websocket(0x80, slice_skip(request(2), 20)),
        websocket(0x82, request(3)));
}

Test(tcp, websocket_without_its_handshake)
{
    feed(tcp_up(1, 0, websocket(0x81, request(1))));
    ASSERT_EVENTS("1:REGISTER/1");
    cr_assert_eq(tap.carriage.transport, TRANSPORT_WEBSOCKET);
}

Test(tcp, compressed_websocket_is_a_gap)
{
    feed(tcp_up(
        1, 0, bytes("%s %s", websocket(0x81, request(1)), websocket(0xc1, SLICE("\x0a\x72\x75")))));
    ASSERT_EVENTS("1:REGISTER/1 1:gap-unreadable");
}

static void feed_shuffled(Random *random, Slice stream, unsigned start)
{
    enum { MAX_PACKETS = 4096 };
    Slice packets[MAX_PACKETS];
    size_t count = 0;
    size_t longest = 1 + random_below(random, 400);
    for (size_t at = 0; at < stream.len;) {
        size_t end = at + 1 + random_below(random, longest);
        size_t from = random_percent(random, 20) ? at - random_below(random, at + 1) / 8 : at;
        packets[count++] = tcp_up(start + (unsigned)from, 0, part(stream, from, end));
        if (random_percent(random, 20))
            packets[count] = gtp(packets[count - 1]), count++;
        at = end;
    }
    for (size_t i = 0; i < count; i++) {
        size_t other = i + random_below(random, count - i);
        feed(packets[other]);
        packets[other] = packets[i];
    }
}

static const char *without_frames(const char *log)
{
    Buffer text = {0};
    for (Slice rest = slice_of(log); rest.ptr;) {
        slice_split(&rest, ':');
        buffer_append(&text, slice_split(&rest, ' '));
        buffer_append_char(&text, ';');
    }
    const char *result = test_printf("%s", buffer_text(&text));
    buffer_free(&text);
    return result;
}

Test(tcp, any_splitting_order_and_duplication_gives_the_same_messages)
{
    for (uint64_t seed = 0; seed < 200; seed++) {
        Random random = {seed};
        tap_reset();
        unsigned start = UINT32_MAX - (unsigned)random_below(&random, 2000); /* often wraps */
        feed(tcp_up(start - 1, SYN, NOTHING));
        feed_shuffled(&random,
                      seed % 2 ? websocket_stream()
                               : bytes("%s 0d0a %s %s", request(1), request(2), request(3)),
                      start);
        const char *log = without_frames(events());
        cr_assert_str_eq(log, "REGISTER/1;REGISTER/2;REGISTER/3;", "seed %u: %s", (unsigned)seed,
                         log);
        cr_assert_eq(tap.notices.count, 0);
        wire_release();
    }
}
