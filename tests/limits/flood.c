#include "tests/limits/flood.h"

#include "flow/flow.h"

#include <stdlib.h>

static size_t memory_cap = 512 << 20;
static unsigned seconds_cap = 30;
static ARRAY(Frame) frames;

const char *numbered(const char *format, unsigned count)
{
    Buffer all = {0};
    for (unsigned i = 0; i < count; i++)
        buffer_printf(&all, format, i);
    return test_take(&all);
}

CommandResult run_capped(const char *script)
{
    return command_run(&(Command){.argv = ARGV("sh", "-c", script, IMSCHECK),
                                  .folder = temp_folder(),
                                  .memory_limit = memory_cap,
                                  .cpu_limit = seconds_cap});
}

void raise_caps(size_t mebibytes, unsigned cpu_seconds)
{
    memory_cap = mebibytes << 20;
    seconds_cap = cpu_seconds;
}

void assert_refused(const char *script, const char *words)
{
    CommandResult result = run_capped(script);
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, words);
}

void send_text(const char *text)
{
    Buffer packet = {0};
    buffer_append(&packet, SLICE("\x45\0"));
    buffer_append_number(&packet, 28 + strlen(text), 2);
    buffer_append(&packet, SLICE("\0\0\0\0\x40\x11\0\0\x0a\0\0\x01\xc0\0\x02\x01\x13\xc4\x13\xc4"));
    buffer_append_number(&packet, 8 + strlen(text), 2);
    buffer_append_number(&packet, 0, 2);
    buffer_append_text(&packet, text);
    uint32_t number = frames.count + 1;
    ARRAY_PUSH(frames, (Frame){.place = {number * MILLISECOND, number, 0},
                               .link_type = 101,
                               .original_length = (uint32_t)packet.len,
                               .data = arena_copy(test_arena(), buffer_slice(&packet))});
    buffer_free(&packet);
}

void send_request(const char *method, unsigned user, unsigned call, unsigned cseq,
                  const char *headers)
{
    send_text(test_printf("%s sip:ims.example SIP/2.0\r\n"
                          "Via: SIP/2.0/UDP 10.0.0.1;branch=z9hG4bK%u\r\n"
                          "From: <sip:u%u@ims.example>;tag=1\r\nTo: <sip:u%u@ims.example>\r\n"
                          "Call-ID: c%u\r\nCSeq: %u %s\r\nContact: <sip:10.0.0.1>\r\n%s\r\n",
                          method, frames.count, user, user, call, cseq, method, headers));
}

void save_flood(void)
{
    send_request("REGISTER", 999999, 999999, 1,
                 "Authorization: Digest username=\"last@ims.example\"\r\n");
    Buffer file = {0};
    flow_append_pcap(frames.items, frames.count, &file);
    temp_file("flood.pcap", buffer_slice(&file));
    buffer_free(&file);
    free(frames.items);
    memset(&frames, 0, sizeof frames);
}

const char *check_flood(const char *options)
{
    save_flood();
    CommandResult result =
        run_capped(test_printf("$0 flood.pcap --all-ues --fail-on never %s", options));
    ASSERT_EXIT(result, 0);
    ASSERT_CONTAINS(result.out, "last@ims.example");
    return result.out;
}
