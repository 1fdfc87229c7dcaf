/* Floods that aim at what the timeline holds for one UE, under a cap on memory and time. */
#include "flow/flow.h"
#include "tests/support/support.h"

#include <stdlib.h>

enum { FLOOD = 20000, MEMORY_CAP = 512 << 20, SECONDS_CAP = 30 };

typedef struct {
    Arena arena;
    ARRAY(Frame) frames;
} Flood;

/* From 10.0.0.1 to 192.0.2.1, between the ports 5060. */
static void send_text(Flood *flood, const char *text)
{
    Buffer packet = {0};
    buffer_append(&packet, SLICE("\x45\0"));
    buffer_append_number(&packet, 28 + strlen(text), 2);
    buffer_append(&packet, SLICE("\0\0\0\0\x40\x11\0\0\x0a\0\0\x01\xc0\0\x02\x01\x13\xc4\x13\xc4"));
    buffer_append_number(&packet, 8 + strlen(text), 2);
    buffer_append_number(&packet, 0, 2);
    buffer_append_text(&packet, text);
    uint32_t number = flood->frames.count + 1;
    ARRAY_PUSH(flood->frames, (Frame){.place = {number * MILLISECOND, number, 0},
                                      .link_type = 101,
                                      .original_length = (uint32_t)packet.len,
                                      .data = arena_copy(&flood->arena, buffer_slice(&packet))});
    buffer_free(&packet);
}

static void send_request(Flood *flood, const char *method, unsigned user, unsigned call,
                         unsigned cseq, const char *headers)
{
    send_text(flood,
              arena_printf(&flood->arena,
                           "%s sip:ims.example SIP/2.0\r\n"
                           "Via: SIP/2.0/UDP 10.0.0.1;branch=z9hG4bK%u\r\n"
                           "From: <sip:u%u@ims.example>;tag=1\r\nTo: <sip:u%u@ims.example>\r\n"
                           "Call-ID: c%u\r\nCSeq: %u %s\r\nContact: <sip:10.0.0.1>\r\n%s\r\n",
                           method, flood->frames.count, user, user, call, cseq, method, headers));
}

#define CREDENTIALS "Authorization: Digest username=\"one@ims.example\",nonce=\"\"\r\n"

/* Ends the flood with a UE of its own, to show that the rest is still read. */
static const char *check(Flood *flood)
{
    send_request(flood, "REGISTER", 999999, 999999, 1,
                 "Authorization: Digest username=\"last@ims.example\"\r\n");
    Buffer file = {0};
    flow_append_pcap(flood->frames.items, flood->frames.count, &file);
    const char *path = temp_file("flood.pcap", buffer_slice(&file));
    buffer_free(&file);
    free(flood->frames.items);
    arena_free(&flood->arena);
    Command command = {.argv = ARGV(IMSCHECK, path, "--all-ues", "--fail-on", "never"),
                       .cpu_limit = SECONDS_CAP};
#ifndef IMSCHECK_SANITIZE
    command.memory_limit = MEMORY_CAP;
#endif
    CommandResult result = command_run(&command);
    ASSERT_EXIT(result, 0);
    ASSERT_CONTAINS(result.out, "last@ims.example");
    return result.out;
}

Test(limits, identities_and_registrations_of_one_ue)
{
    Flood flood = {0};
    for (unsigned i = 0; i < FLOOD; i++)
        send_request(&flood, "REGISTER", i, i, 1, CREDENTIALS);
    ASSERT_CONTAINS(check(&flood), "has over 256 public identities");
}

Test(limits, dialogs_of_one_ue)
{
    Flood flood = {0};
    send_request(&flood, "REGISTER", 0, 0, 1, CREDENTIALS);
    for (unsigned i = 1; i < FLOOD; i++)
        send_request(&flood, "SUBSCRIBE", 0, i, 1, "Event: reg\r\n");
    ASSERT_CONTAINS(check(&flood), ", 2 UEs");
}

Test(limits, gaps_of_one_ue)
{
    Flood flood = {0};
    for (unsigned i = 0; i < FLOOD; i++)
        send_request(&flood, "REGISTER", 0, 0, 1 + 2 * i, CREDENTIALS);
    ASSERT_CONTAINS(check(&flood), "messages-missing");
}

Test(limits, hops_of_one_transaction)
{
    Flood flood = {0};
    send_request(&flood, "REGISTER", 0, 0, 1, CREDENTIALS);
    for (unsigned i = 1; i < FLOOD; i++)
        send_request(&flood, "REGISTER", 0, 0, 1,
                     "Via: SIP/2.0/UDP a\r\nVia: SIP/2.0/UDP b\r\n" CREDENTIALS);
    ASSERT_CONTAINS(check(&flood), ", 2 UEs");
}
