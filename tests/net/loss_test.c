/* A connection seen through a tap that loses, cuts, repeats, fragments and swaps packets. */
#include "tests/net/wire.h"

TestSuite(loss, .init = tap_open, .fini = tap_close);

enum { MESSAGES = 6, MAX_PACKETS = 512, END = 9999 };

typedef struct {
    Slice items[MAX_PACKETS];
    size_t count;
} Packets;

static void add(Packets *packets, Random *random, Slice packet)
{
    cr_assert_lt(packets->count + 2, MAX_PACKETS);
    if (packet.len > 100 && random_percent(random, 15)) {
        unsigned id = (unsigned)packets->count;
        packets->items[packets->count++] = fragment(packet, id, 0, 64);
        packet = fragment(packet, id, 64, END);
    }
    packets->items[packets->count++] = packet;
}

static void make_packets(Packets *packets, Random *random)
{
    unsigned next = (unsigned)random_next(random);
    bool is_one_way = random_percent(random, 30);
    feed(tcp_up(next++, SYN, SLICE("")));
    feed(tcp_up(next, ACK, request(1)));
    next += size_plus(request(1), 0);
    for (unsigned cseq = 2; cseq < MESSAGES; cseq++) {
        for (Slice rest = request(cseq); rest.len > 0;) {
            Slice piece = slice_take(rest, 20 + random_below(random, 400));
            add(packets, random, tcp_up(next, ACK, piece));
            rest = slice_skip(rest, piece.len);
            next += size_plus(piece, 0);
            if (!is_one_way && random_percent(random, 50))
                add(packets, random, tcp_down(1, next, ACK, SLICE("")));
        }
    }
    packets->items[packets->count] = tcp_up(next, ACK, request(MESSAGES));
}

static void feed_badly(Packets *packets, Random *random)
{
    for (size_t i = 0; i < packets->count; i++) {
        size_t other =
            random_percent(random, 20) ? i + random_below(random, packets->count - i) : i;
        Slice packet = packets->items[other];
        packets->items[other] = packets->items[i];
        if (random_percent(random, 5))
            feed_cut(packet, 20 + random_below(random, packet.len));
        else if (random_percent(random, 93))
            feed(packet);
        if (random_percent(random, 15))
            feed(gtp(packet));
        if (random_percent(random, 5))
            pass_time(4 * SECOND);
    }
    feed(packets->items[packets->count]);
}

static unsigned count_of(const char *log, const char *word)
{
    unsigned count = 0;
    for (const char *at = log; (at = strstr(at, word)); at++)
        count++;
    return count;
}

Test(loss, nothing_is_invented_and_nothing_is_lost_without_a_gap)
{
    for (unsigned seed = 0; seed < 1500; seed++) {
        Random random = {seed};
        Packets packets = {0};
        tap_reset();
        tap.sends_only_requests = true;
        make_packets(&packets, &random);
        feed_badly(&packets, &random);
        const char *log = bytes("%s 20", slice_of(events())).ptr;
        bool has_gap = count_of(log, "gap-") > count_of(log, "filled");
        for (unsigned cseq = 1; cseq <= MESSAGES; cseq++) {
            unsigned whole = count_of(log, bytes("%s %1 20", SLICE("REGISTER/"), '0' + cseq).ptr);
            bool is_assured = cseq == 1 || cseq == MESSAGES || !has_gap;
            if (whole > 1 || (whole == 0 && is_assured))
                cr_assert_fail("seed %u, message %u: %s", seed, cseq, log);
        }
        wire_release();
    }
}
