#include "tests/capture/files.h"

#include <sys/resource.h>
#include <unistd.h>

Test(source, merges_by_time)
{
    ASSERT_TEXT(
        READ(pcap_of_letters("late.pcap", 20, 1, "yz"), pcap_of_letters("odd.pcap", 1, 2, "ace"),
             pcap_of_letters("empty.pcap", 0, 0, ""), pcap_of_letters("even.pcap", 2, 2, "bd")),
        "1.1=a 3.1=b 1.2=c 3.2=d 1.3=e 0.1=y 0.2=z");
}

static const char *read_many(uint32_t count, uint32_t step)
{
    cr_assert_eq(setrlimit(RLIMIT_NOFILE, &(struct rlimit){200, 200}), 0);
    static const char *paths[2000];
    for (uint32_t i = 0; i < count; i++)
        paths[i] = pcap_of_letters(test_printf("%u.pcap", i), 2 * (count - i), step, "ab");
    return read_with((CaptureOptions){.paths = paths, .path_count = count});
}

Test(source, a_ring_buffer_needs_few_descriptors)
{
    const char *log = read_many(2000, 1);
    cr_assert(slice_starts_with(slice_of(log), SLICE("1999.1=a 1999.2=b 1998.1=a")));
    ASSERT_CONTAINS(log, " 1.2=b 0.1=a 0.2=b");
    ASSERT_LACKS(log, "!");
}

Test(source, too_many_overlapping_captures_are_still_all_read)
{
    const char *log = read_many(300, 10000);
    for (unsigned i = 0; i < 300; i++)
        ASSERT_CONTAINS(log, test_printf(" %u.2=b", i));
    ASSERT_CONTAINS(log, "!limit");
}

static const char *pack(const char *tool, const char *path)
{
    require_tool(tool);
    CommandResult result = RUN(tool, "-c", path);
    ASSERT_EXIT(result, 0);
    return temp_file(test_printf("packed-by-%s", tool), slice_make(result.out, result.out_len));
}

static const char *read_from_pipe(const char *path)
{
    int ends[2];
    cr_assert_eq(pipe(ends), 0);
    Slice content = file_content(path);
    cr_assert_eq(write(ends[1], content.ptr, content.len), (ssize_t)content.len);
    close(ends[1]);
    dup2(ends[0], STDIN_FILENO);
    return READ("-");
}

Test(source, unpacks_by_content_also_from_standard_input)
{
    const char *plain = pcap_of_letters("a.pcap", 1, 1, "ab");
    ASSERT_TEXT(read_from_pipe(plain), "0.1=a 0.2=b");
    static const char *const tools[] = {"gzip", "zstd", "xz", "bzip2", "lz4"};
    for (size_t i = 0; i < COUNT_OF(tools); i++) {
        const char *packed = pack(tools[i], plain);
        ASSERT_TEXT(READ(packed), "0.1=a 0.2=b");
        ASSERT_TEXT(read_from_pipe(packed), "0.1=a 0.2=b");
    }
    ASSERT_TEXT(READ(pack("gzip", pack("xz", plain))), "0.1=a 0.2=b");
}

static const char *cut_short(const char *path, size_t lost)
{
    Slice whole = file_content(path);
    return temp_file("cut", slice_take(whole, whole.len - lost));
}

Test(source, a_cut_gzip_or_xz_file_is_read_up_to_the_cut)
{
    const char *plain = pcap_of_letters("a.pcap", 1, 1, "abcdefghijklmnopqrstuvwxyz");
    const char *logs[] = {READ(cut_short(pack("gzip", plain), 20)),
                          READ(cut_short(pack("xz", plain), 50))};
    for (size_t i = 0; i < COUNT_OF(logs); i++) {
        ASSERT_CONTAINS(logs[i], "0.13=m");
        ASSERT_LACKS(logs[i], "0.26=z");
        ASSERT_CONTAINS(logs[i], "!capture-cut");
    }
}

Test(source, a_file_cut_inside_its_only_block_is_refused_with_the_reason)
{
    const char *plain = pcap_of_letters("a.pcap", 1, 1, "abcdefghijklmnopqrstuvwxyz");
    static const char *const tools[] = {"zstd", "bzip2", "lz4"};
    for (size_t i = 0; i < COUNT_OF(tools); i++)
        ASSERT_CONTAINS(READ(cut_short(pack(tools[i], plain), 30)),
                        test_printf("its %s data ends inside a block", tools[i]));
}

Test(source, a_cut_file_gives_as_many_frames_as_to_tshark)
{
    require_tool("tshark");
    require_tool("lz4");
    require_tool("zstd");
    File file = {0};
    pcap_header(&file, 0xa1b2c3d4, 65535, 147);
    Random random = {1};
    for (uint32_t i = 0; i < 3000; i++)
        pcap_packet(&file, i, 0,
                    slice_of(test_printf("frame %0200lu", random_below(&random, 1 << 30))));
    const char *plain = save(&file, "a.pcap");
    static const char *const tools[] = {"gzip", "zstd", "lz4 -B4"};
    for (size_t i = 0; i < COUNT_OF(tools); i++) {
        CommandResult packed = RUN("sh", "-c", test_printf("%s <'%s'", tools[i], plain));
        const char *path = temp_file("cut", slice_make(packed.out, packed.out_len * 2 / 3));
        size_t frames = count_in(RUN("tshark", "-r", path).out, "\n");
        cr_assert_gt(frames, 1000);
        cr_assert_eq(count_in(READ(path), "=frame"), frames, "%s", tools[i]);
    }
}

Test(source, layers_of_compression_are_bounded)
{
    cap_test(256, 20);
    const char *path = pcap_of_letters("a.pcap", 1, 1, "a");
    static const char *const tools[] = {"gzip", "xz", "zstd", "gzip"};
    for (size_t i = 0; i < COUNT_OF(tools); i++)
        path = pack(tools[i], path);
    ASSERT_TEXT(READ(path), "0.1=a");
    ASSERT_CONTAINS(READ(pack("xz", path)), "more than 4 layers of compression");
    ASSERT_CONTAINS(READ(pack("zstd", path)), "more than 4 layers of compression");
}

Test(source, an_archive_may_hold_several_captures)
{
    require_tool("zip");
    pcap_of_letters("odd.pcap", 1, 2, "ac");
    pack("gzip", pcap_of_letters("even.pcap", 2, 2, "bd"));
    temp_file("notes.txt", SLICE("notes"));
    const char *const *commands[] = {
        ARGV("zip", "taps.zip", "odd.pcap", "notes.txt", "packed-by-gzip"),
        ARGV("tar", "czf", "taps.tgz", "odd.pcap", "notes.txt", "packed-by-gzip"),
        ARGV("zip", "notes.zip", "notes.txt"),
    };
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        cr_assert_eq(command_run(&(Command){.argv = commands[i], .folder = temp_folder()}).status,
                     0);
    const char *expected = "0.1=a 1.1=b 0.2=c 1.2=d !archive-member-skipped";
    ASSERT_TEXT(READ(temp_path("taps.zip")), expected);
    ASSERT_TEXT(READ(temp_path("taps.tgz")), expected);
    ASSERT_TEXT(read_from_pipe(temp_path("taps.zip")), expected);
    ASSERT_CONTAINS(READ(temp_path("notes.zip")), "holds no pcap");
}

Test(source, a_filter_keeps_the_frame_numbers)
{
    const char *path = pcap_of_letters("a.pcap", 1, 1, "abab");
    CaptureOptions options = {.paths = &path, .path_count = 1, .filter = "link[0] = 98"};
    ASSERT_TEXT(read_with(options), "0.2=b 0.4=b");
    options.filter = "sip.Method == REGISTER";
    ASSERT_CONTAINS(read_with(options), "--filter 'sip.Method == REGISTER': ");
}

Test(source, progress_reaches_the_total)
{
    const char *paths[] = {pcap_of_letters("a.pcap", 1, 1, "abc"),
                           pcap_of_letters("b.pcap", 9, 1, "d")};
    Notices notices = {0};
    Error error;
    CaptureSource *source =
        capture_source_open(&(CaptureOptions){.paths = paths, .path_count = 2}, &notices, &error);
    while (capture_source_next(source))
        continue;
    cr_assert_eq(capture_source_progress(source).total, 2 * 24 + 4 * 17);
    cr_assert_eq(capture_source_progress(source).done, 2 * 24 + 4 * 17);
    cr_assert_eq(capture_source_frames(source, 0), 3);
    capture_source_close(source);
}
