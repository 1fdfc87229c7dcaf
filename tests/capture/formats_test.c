#include "tests/capture/files.h"

Test(pcap, either_byte_order_and_resolution)
{
    for (int form = 0; form < 4; form++) {
        File file = {.little_endian = form & 1};
        pcap_header(&file, form & 2 ? 0xa1b23c4d : 0xa1b2c3d4, 65535, 101);
        pcap_packet(&file, 0x90000000, 7, SLICE("a"));
        ASSERT_TEXT(READ(save(&file, "a.pcap")), "0.1=a");
        cr_assert_eq(frames_read[0].place.time, 0x90000000 * SECOND + (form & 2 ? 7 : 7000));
        cr_assert_eq(frames_read[0].link_type, 101);
    }
}

Test(pcap, a_packet_longer_than_the_snap_length_stays_whole)
{
    File file = {0};
    pcap_header(&file, 0xa1b2c3d4, 2, 1);
    pcap_packet(&file, 1, 0, SLICE("abcd"));
    ASSERT_TEXT(READ(save(&file, "a.pcap")), "0.1=abcd");
}

Test(pcap, is_read_up_to_a_cut)
{
    Slice whole = file_content(pcap_of_letters("a.pcap", 1, 1, "ab"));
    for (size_t lost = 1; lost <= 16; lost++)
        ASSERT_TEXT(READ(temp_file("cut.pcap", slice_take(whole, whole.len - lost))),
                    "0.1=a !capture-cut");
}

/* Some old systems added fields to each record, and kept the magic number. */
Test(pcap, a_dialect_that_only_wireshark_reads_gets_the_line_that_converts_it)
{
    require_tool("editcap");
    const char *path = temp_path("old.pcap");
    ASSERT_EXIT(RUN("editcap", "-F", "rh6_1pcap", PROJECT_DIR "/samples/clean.pcap", path), 0);
    ASSERT_CONTAINS(RUN(IMSCHECK, path, "--json", "-").out, "editcap -F pcapng");
}

Test(pcap, frames_are_sorted_by_time_and_keep_their_numbers)
{
    ASSERT_TEXT(READ(pcap_of_letters("a.pcap", 9, UINT32_MAX, "ab")),
                "0.2=b 0.1=a !time-out-of-order");
}

Test(pcapng, sections_link_types_and_resolutions)
{
    File file = {0};
    pcapng_section(&file, true);
    pcapng_interface(&file, 1, 0, 0);
    pcapng_interface(&file, 113, 9, 0);
    pcapng_packet(&file, 0, 1000001, SLICE("a"));
    pcapng_packet(&file, 1, 2000000002, SLICE("b"));
    pcapng_section(&file, false);
    pcapng_interface(&file, 101, 0x80 | 10, 5);
    pcapng_interface(&file, 101, 12, -1);
    pcapng_packet(&file, 0, 512, SLICE("c"));
    pcapng_packet(&file, 1, 8000000003000, SLICE("d"));
    ASSERT_TEXT(READ(save(&file, "a.pcapng")), "0.1=a 0.2=b 0.3=c 0.4=d");
    static const Nanos times[] = {1000001000, 2000000002, 5500000000, 7000000003};
    static const uint32_t link_types[] = {1, 113, 101, 101};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        cr_assert_eq(frames_read[i].place.time, times[i]);
        cr_assert_eq(frames_read[i].link_type, link_types[i]);
    }
}

static File two_interfaces(void)
{
    File file = {0};
    pcapng_section(&file, true);
    pcapng_interface(&file, 101, 0, 0);
    pcapng_interface(&file, 101, 0, 0);
    return file;
}

Test(pcapng, interfaces_are_merged_by_time)
{
    File file = two_interfaces();
    pcapng_packet(&file, 0, 10, SLICE("a"));
    pcapng_packet(&file, 0, 30, SLICE("c"));
    pcapng_packet(&file, 0, 29, SLICE("d"));
    pcapng_packet(&file, 1, 20, SLICE("b"));
    const char *path = save(&file, "a.pcapng");
    ASSERT_TEXT(READ(path), "0.1=a 0.4=b 0.3=d 0.2=c");
    ASSERT_TEXT(read_with((CaptureOptions){.paths = &path, .path_count = 1, .file_order = true}),
                "0.1=a 0.2=c 0.3=d 0.4=b");
}

Test(pcapng, frames_are_numbered_as_by_tshark)
{
    require_tool("tshark");
    static const uint32_t types[] = {0x80000001, 0x80000002, 4, 0xbad,
                                     0x40000bad, 0x7777,     9, 0x204};
    File file = two_interfaces();
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        File body = {0};
        if (types[i] == 9)
            buffer_append_text(&body.bytes, "__REALTIME_TIMESTAMP=1\nMESSAGE=m\n");
        for (size_t j = 0; j < 6; j++)
            put(&body, 0, 4);
        pcapng_block(&file, types[i], &body);
        pcapng_packet(&file, 1, i, SLICE("p"));
    }
    const char *path = save(&file, "a.pcapng");
    CommandResult tshark = RUN("tshark", "-r", path, "-Y", "frame.interface_id == 1", "-T",
                               "fields", "-e", "frame.number");
    ASSERT_EXIT(tshark, 0);
    const char *expected = "";
    for (Slice lines = slice_of(tshark.out); lines.len > 0;) {
        Slice number = slice_split(&lines, '\n');
        expected = test_printf("%s 0.%.*s=p", expected, SLICE_ARG(number));
    }
    ASSERT_TEXT(READ(path), expected + 1);
}

static void put_statistics(File *file, uint32_t interface, uint64_t dropped)
{
    File body = {.little_endian = true};
    put(&body, interface, 4);
    put(&body, 0, 8);
    put(&body, 5, 2);
    put(&body, 8, 2);
    put(&body, dropped, 8);
    put(&body, 0, 4);
    pcapng_block(file, 5, &body);
}

/* An interface's counts are running totals. */
Test(pcapng, dropped_packets_are_counted_as_by_tshark)
{
    require_tool("tshark");
    File file = two_interfaces();
    pcapng_packet(&file, 0, 0, SLICE("a"));
    put_statistics(&file, 0, 0);
    ASSERT_TEXT(READ(temp_file("none.pcapng", buffer_slice(&file.bytes))), "0.1=a");
    put_statistics(&file, 0, 3);
    put_statistics(&file, 1, 10);
    put_statistics(&file, 0, 7);
    const char *path = save(&file, "a.pcapng");
    ASSERT_TEXT(READ(path), "0.1=a !capture-drops");
    ASSERT_CONTAINS(RUN(IMSCHECK, path).out, "dropped 17 packets");
    CommandResult tshark = RUN("tshark", "-r", path, "-X", "read_format:MIME Files Format", "-T",
                               "fields", "-e", "pcapng.options.option.data.interface.dropped");
    ASSERT_TEXT(tshark.out, "0,3,10,7\n");
}

static void note_secrets(void *context, uint32_t type, Slice data)
{
    buffer_printf(context, "%x:%.*s", type, SLICE_ARG(data));
}

Test(pcapng, secrets_are_handed_over_once)
{
    File file = two_interfaces();
    File body = {.little_endian = true};
    put(&body, SECRETS_TLS_KEY_LOG, 4);
    put(&body, 3, 4);
    buffer_append_text(&body.bytes, "log");
    pcapng_block(&file, 10, &body);
    pcapng_packet(&file, 0, 0, SLICE("a"));
    Buffer secrets = {0};
    const char *paths[] = {save(&file, "a.pcapng"), pcap_of_letters("b.pcap", 1, 1, "b")};
    ASSERT_TEXT(read_with((CaptureOptions){
                    .paths = paths, .path_count = 2, .secrets = note_secrets, .context = &secrets}),
                "0.1=a 1.1=b");
    ASSERT_TEXT(buffer_text(&secrets), "544c534b:log");
    buffer_free(&secrets);
}

Test(pcapng, is_read_up_to_a_cut_or_damage)
{
    File file = two_interfaces();
    pcapng_packet(&file, 0, 0, SLICE("a"));
    pcapng_packet(&file, 2, 0, SLICE("b"));
    const char *path = save(&file, "a.pcapng");
    ASSERT_TEXT(READ(path), "0.1=a !capture-damaged");
    Slice whole = file_content(path);
    for (size_t lost = 1; lost < 36; lost++)
        ASSERT_TEXT(READ(temp_file("cut.pcapng", slice_take(whole, whole.len - lost))),
                    "0.1=a !capture-cut");
}

Test(refusal, names_the_file_and_the_cause)
{
    ASSERT_CONTAINS(READ(temp_path("none.pcap")), "none.pcap: No such file");
    ASSERT_CONTAINS(READ(temp_folder()), "this is a folder");
    ASSERT_CONTAINS(READ(temp_file("e.pcap", SLICE(""))), "e.pcap: the file is empty");
    ASSERT_CONTAINS(READ(temp_file("h.pcap", SLICE("\xd4\xc3\xb2\xa1"))), "inside its pcap header");
    ASSERT_CONTAINS(READ(temp_file("s.txt", SLICE("SIP/2.0 200 OK\r\n"))), "text2pcap");
    const char *refusal =
        READ(pcap_of_letters("a.pcap", 1, 1, "a"), temp_file("b.cap", SLICE("snoop\0\0\0")));
    ASSERT_CONTAINS(refusal, "b.cap: this is a Sun snoop capture");
    ASSERT_CONTAINS(refusal, "editcap -F pcapng");
}
