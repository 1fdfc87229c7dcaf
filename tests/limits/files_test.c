/* Capture files and archives. */
#include "tests/limits/flood.h"

#define SECTION "\n\r\r\n\0\0\0\x1c\x1a\x2b\x3c\x4d\0\1\0\0\0\0\0\0\0\0\0\0\0\0\0\x1c"
#define INTERFACE "\0\0\0\1\0\0\0\x14\0\x65\0\0\0\0\0\0\0\0\0\x14"

TestSuite(files, .init = save_flood);

static void assert_checked_with(const char *script, const char *words)
{
    CommandResult result = run_capped(script);
    ASSERT_EXIT(result, 0);
    ASSERT_CONTAINS(result.out, "last@ims.example");
    ASSERT_CONTAINS(result.out, words);
}

#define CHECK "$0 --no-default-rules "

static void save_record_header(uint32_t size)
{
    const uint32_t header[] = {1, 0, size, size};
    temp_file("header", slice_make(header, sizeof header));
}

Test(files, a_pcap_packet)
{
    const char *script = "{ cat flood.pcap header; head -c 262144 /dev/zero; } | " CHECK "-";
    save_record_header(256 * 1024);
    assert_checked_with(script, "2 frames");
    save_record_header(256 * 1024 + 1);
    assert_checked_with(script, "capture-damaged");
    save_record_header(UINT32_MAX);
    assert_checked_with(script, "capture-damaged");
}

/* The UE's packet, and then `tail`. */
static void save_pcapng(Slice tail)
{
    enum { PCAP_HEADERS = 24 + 16 };
    Slice packet = slice_skip(file_content(temp_path("flood.pcap")), PCAP_HEADERS);
    size_t size = 16 + packet.len + -packet.len % 4;
    Buffer file = {0};
    buffer_append(&file, SLICE(SECTION INTERFACE "\0\0\0\3"));
    buffer_append_number(&file, size << 32 | packet.len, 8);
    buffer_append(&file, packet);
    buffer_append_number(&file, size, 4 + -packet.len % 4);
    buffer_append(&file, tail);
    temp_file("a.pcapng", buffer_slice(&file));
    buffer_free(&file);
}

Test(files, a_pcapng_block)
{
    save_pcapng(SLICE("\0\0\x77\x77\4\0\0\4"));
    assert_checked_with("{ cat a.pcapng; head -c 70M /dev/zero; } | " CHECK "-", "capture-damaged");
}

Test(files, interfaces_of_a_section)
{
    Buffer interfaces = {0};
    for (size_t count = 1; count < 65536; count++)
        buffer_append(&interfaces, SLICE(INTERFACE));
    save_pcapng(buffer_slice(&interfaces));
    ASSERT_LACKS(run_capped(CHECK "a.pcapng").out, "capture-damaged");
    buffer_append(&interfaces, SLICE(INTERFACE));
    save_pcapng(buffer_slice(&interfaces));
    assert_checked_with(CHECK "a.pcapng", "capture-damaged");
    buffer_free(&interfaces);
}

Test(files, memory_to_unpack_xz)
{
    /* A stream header, and that of a block with a dictionary of 1.5 GiB. */
    temp_file("a.xz", SLICE("\xfd"
                            "7zXZ\0\0\0\xff\x12\xd9\x41"
                            "\x02\x00\x21\x01\x25\x00\x00\x00\x3b\x78\x7b\x41"));
    CommandResult result = run_capped(CHECK "a.xz");
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, "over 1 GiB of memory");
}

Test(files, captures_that_overlap)
{
    send_text("one");
    send_text("two");
    save_flood();
    assert_checked_with(CHECK "$(yes flood.pcap | head -n 1000)", "more than 128 captures");
}

/* Repeats a tar archive of one capture without its closing blocks. */
static const char *members(unsigned count)
{
    return test_printf("tar -b 1 -cf - flood.pcap | head -c -1024 >member && "
                       "yes member | head -n %u | xargs cat | " CHECK "-",
                       count);
}

Test(files, captures_in_an_archive)
{
    require_heavy_tests();
    assert_checked_with(members(100000), "last@");
    assert_refused(members(100001), "100000 captures; unpack it first");
}

Test(files, size_of_an_archive)
{
    require_heavy_tests();
    raise_caps(512, 200);
    assert_refused("truncate -s 9G flood.pcap && tar -cf - flood.pcap | $0 -", "more than 8 GiB");
}

/* 750 runs of 12 MB, each of which starts at the same time. */
Test(files, size_of_a_file_that_is_sorted)
{
    require_heavy_tests();
    require_tool("zstd");
    raise_caps(512, 200);
    Buffer run = {0};
    for (uint32_t second = 1; second <= 200; second++) {
        const uint32_t header[] = {second, 0, 60000, 60000};
        buffer_append(&run, slice_make(header, sizeof header));
        memset(buffer_reserve(&run, 60000), 0, 60000);
        run.len += 60000;
    }
    temp_file("run", buffer_slice(&run));
    buffer_free(&run);
    assert_checked_with("zstd -q flood.pcap run && yes run.zst | head -n 750 | "
                        "xargs cat flood.pcap.zst >all.zst && " CHECK "all.zst",
                        "more than 8 GiB");
}
