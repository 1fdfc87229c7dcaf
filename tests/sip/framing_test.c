#include "tests/sip/samples.h"

#define WITH_BODY "NOTIFY sip:a SIP/2.0\r\nl:\r\n 4\r\nContent-Length: 9\r\n\r\n<a/>"

Test(framing, tells_sip_from_other_traffic)
{
    cr_assert_eq(sip_start(SLICE(REGISTER_TEXT)), SIP_START_YES);
    cr_assert_eq(sip_start(SLICE("SIP/2.0 200")), SIP_START_YES);
    static const char *const others[] = {
        "\x80\x08rtp",      "GET / HTTP/1.1\r\n", "OPTIONS * RTSP/1.0\r\n",
        "SIP/2.0/UDP host", "Via: SIP/2.0\r\n",   "a SIP/2.0\r\n"};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        cr_assert_eq(sip_start(slice_of(others[i])), SIP_START_NO, "%s", others[i]);
    for (size_t length = 0; length <= strcspn(REGISTER_TEXT, "\n"); length++)
        cr_assert_eq(sip_start(slice_make(REGISTER_TEXT, length)), SIP_START_MAYBE);
    cr_assert_eq(sip_start(slice_of(repeated("A ", SIP_MAX_START_LINE))), SIP_START_NO);
}

Test(framing, finds_the_end_in_a_datagram)
{
    ASSERT_SLICE(sip_parse(SLICE("\r\n" WITH_BODY "extra"), false, test_arena())->text, WITH_BODY);
    ASSERT_SLICE(sip_parse(SLICE("SIP/2.0 200 OK\n\nbody"), false, test_arena())->text,
                 "SIP/2.0 200 OK\n\nbody");
    cr_assert_null(sip_parse(SLICE("\r\n\r\n"), false, test_arena()));
}

Test(framing, finds_the_next_message_after_a_hole)
{
    static const char *const cases[][2] = {
        {"GISTER sip:a SIP/2.0\r\nVia: SIP/2.0/UDP a\r\n\r\n", CHALLENGE_TEXT},
        {"CSeq: 1 REGISTER\r\nAllow: INVITE, ACK\r\n\r\n</reginfo>", REGISTER_TEXT},
        {"tail\r\n", "NEWMETHOD sip:a SIP/2.0\r\n"},
        {"tail", "REGIS"},
        {"nothing here\r\n", ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        cr_expect_eq(sip_find_start(slice_of(test_printf("%s%s", cases[i][0], cases[i][1]))),
                     strlen(cases[i][0]), "case %zu", i);
}

/* Feeds the stream in pieces of up to `most` bytes, and returns its messages, each ending in '|'.
 */
static const char *messages_in(Slice stream, size_t most, Random *random)
{
    const char *found = "";
    SipFramer framer = {0};
    size_t held = 0;
    while (held < stream.len) {
        held = slice_take(stream, held + 1 + random_below(random, most)).len;
        for (;;) {
            SipFrame frame = sip_frame(&framer, slice_take(stream, held));
            if (frame.status == SIP_FRAME_NEED_MORE)
                break;
            if (frame.status == SIP_FRAME_MESSAGE)
                found = test_printf("%s%.*s|", found, (int)frame.length, stream.ptr);
            stream = slice_skip(stream, frame.length);
            held -= frame.length;
        }
    }
    return found;
}

Test(framing, any_split_gives_the_same_messages)
{
    const char *lengthy = test_printf("BYE sip:%s SIP/2.0\r\n\r\n", repeated("x", 300));
    const char *stream = test_printf("\r\n\r\n%s\r\n%s\x01junk\r\n%s", REGISTER_TEXT WITH_BODY,
                                     lengthy, CHALLENGE_TEXT);
    stream = test_printf("%s%s", stream, "SIP/2.0 200 OK\r\nContent-Length: 5\r\n\r\nabc");
    const char *expected =
        test_printf("%s|%s|%s|%s|", REGISTER_TEXT, WITH_BODY, lengthy, CHALLENGE_TEXT);
    Random random = {1};
    for (size_t most = 1; most < 4000; most += 1 + most / 4)
        cr_assert_str_eq(messages_in(slice_of(stream), most, &random), expected);
}

Test(framing, refuses_to_wait_for_too_much)
{
    SipFramer framer = {0};
    Slice greedy = SLICE("SIP/2.0 200 OK\r\nl: 99999999999\r\n\r\n");
    SipFrame frame = sip_frame(&framer, greedy);
    cr_assert(frame.status == SIP_FRAME_TOO_LARGE && frame.length == greedy.len);
    cr_assert(sip_parse(greedy, true, test_arena())->past_limit);
    frame = sip_frame(
        &framer, slice_of(test_printf("SIP/2.0 200 OK\r\n%s", repeated("x", SIP_MAX_MESSAGE))));
    cr_assert(frame.status == SIP_FRAME_TOO_LARGE && frame.length == SIP_MAX_MESSAGE);
}
