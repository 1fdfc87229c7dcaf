/* The command on captures that Wireshark's tools have put out of order. Each part is larger than
 * the look-ahead. */
#include "tests/capture/files.h"

#include <stdlib.h>

#define SORTED "has timestamps out of order"
#define CLOCK "steps back"
#define OUT_OF_REACH "goes back in time further"

static const char *shell(const char *script)
{
    CommandResult result = command_run(
        &(Command){.argv = ARGV("sh", "-c", test_printf("PATH='%s':$PATH; %s", BUILD_DIR, script)),
                   .folder = temp_folder()});
    cr_assert_leq(result.status, 1, "%s\n%s", script, result.err);
    return result.out;
}

/* 5,600 frames of 400 UEs, 4 of which refresh late. */
static void make_halves(void)
{
    require_tool("mergecap");
    shell("make_workload null-esp 400 2 all.pcap && editcap -r all.pcap early.pcap 1-2700 && "
          "editcap all.pcap late.pcap 1-2700");
}

TestSuite(order, .init = make_halves);

static const char *last_line(const char *text)
{
    const char *line = memrchr(text, '\n', strlen(text) - 1);
    cr_assert_not_null(line, "%s", text);
    return line;
}

static const char *assert_as_in_order(const char *script)
{
    const char *report = shell(script);
    ASSERT_CONTAINS(last_line(report), "4 errors");
    static const char *in_order;
    if (!in_order)
        in_order = last_line(shell("imscheck all.pcap"));
    ASSERT_TEXT(last_line(report), in_order);
    return report;
}

/* The frames of the findings, as tshark sees them. */
static const char *accused(const char *name)
{
    Buffer numbers = {0};
    const char *report = shell(test_printf("imscheck %s --all-ues", name));
    for (const char *at = report; (at = strstr(at, "error  frame ")); at++)
        buffer_printf(&numbers, " %lu", strtoul(at + strlen("error  frame "), NULL, 10));
    const char *frames = shell(test_printf(
        "editcap -r %s - %s | tshark -r - -T fields -e frame.time_epoch -e ip.src | sort", name,
        buffer_text(&numbers)));
    buffer_free(&numbers);
    return frames;
}

Test(order, the_files_of_a_ring_joined_the_wrong_way_round)
{
    shell("mergecap -a -w joined.pcapng late.pcap early.pcap && gzip -1 <joined.pcapng >joined.gz");
    ASSERT_CONTAINS(assert_as_in_order("imscheck joined.pcapng"), SORTED);
    assert_as_in_order("imscheck - <joined.gz");
    const char *late = accused("all.pcap");
    ASSERT_CONTAINS(late, "10.64.0.100\n");
    ASSERT_TEXT(accused("joined.pcapng"), late);
}

Test(order, one_direction_after_the_other)
{
    shell("tshark -r all.pcap --disable-protocol udp -Y 'ip.src == 192.0.2.1' -w down.pcap && "
          "tshark -r all.pcap --disable-protocol udp -Y 'ip.src != 192.0.2.1' -w up.pcap && "
          "mergecap -a -F pcap -w joined.pcap up.pcap down.pcap");
    ASSERT_LACKS(assert_as_in_order("imscheck joined.pcap"), CLOCK);
}

Test(order, a_joined_file_among_others)
{
    shell("editcap -r late.pcap a.pcap 1-100 && editcap late.pcap b.pcap 1-100 && "
          "mergecap -a -w joined.pcapng b.pcap early.pcap");
    assert_as_in_order("imscheck a.pcap joined.pcapng");
}

Test(order, a_short_run_out_of_turn_also_from_a_pipe)
{
    shell("editcap -r late.pcap a.pcap 1-700 && editcap -r late.pcap b.pcap 701-1400 && "
          "editcap late.pcap c.pcap 1-1400 && "
          "mergecap -a -w joined.pcapng early.pcap b.pcap a.pcap c.pcap");
    ASSERT_CONTAINS(assert_as_in_order("imscheck joined.pcapng"), SORTED);
    ASSERT_CONTAINS(assert_as_in_order("cat joined.pcapng | imscheck -"), SORTED);
}

Test(order, what_cannot_be_sorted_is_read_with_a_notice)
{
    shell("mergecap -a -w joined.pcapng late.pcap early.pcap");
    const char *report = shell("cat joined.pcapng | imscheck - --fail-on never; true");
    ASSERT_CONTAINS(report, OUT_OF_REACH);
    ASSERT_CONTAINS(report, "5600 SIP messages");
    report = shell("TMPDIR=none imscheck joined.pcapng --fail-on never; true");
    ASSERT_CONTAINS(report, "TMPDIR");
    ASSERT_CONTAINS(report, "5600 SIP messages");
}

Test(order, a_clock_that_is_set_back_by_a_day)
{
    shell("editcap -r all.pcap a.pcap 1-5100 && editcap -t -86400 all.pcap b.pcap 1-5100 && "
          "mergecap -a -w joined.pcapng a.pcap b.pcap");
    ASSERT_CONTAINS(assert_as_in_order("imscheck joined.pcapng"), CLOCK);
    ASSERT_CONTAINS(assert_as_in_order("cat joined.pcapng | imscheck -"), CLOCK);
}

Test(order, a_step_of_the_clock_in_a_file_that_is_sorted_as_a_whole)
{
    shell("editcap -r late.pcap a.pcap 1-2400 && editcap -t -86400 late.pcap b.pcap 1-2400 && "
          "editcap -r early.pcap c.pcap 1-300 && editcap early.pcap d.pcap 1-300 && "
          "mergecap -a -w joined.pcapng d.pcap a.pcap c.pcap b.pcap");
    const char *report = assert_as_in_order("imscheck joined.pcapng");
    ASSERT_CONTAINS(report, CLOCK);
    ASSERT_CONTAINS(report, SORTED);
}

/* By its latest timestamp the capture would last until the registration has run out. */
Test(timestamps, a_step_of_the_clock_is_not_time_that_passed)
{
    require_tool("mergecap");
    const char *report =
        shell("printf 'with digest\\nregister grant=600\\n' | imscheck rules play - -w all.pcap && "
              "editcap -r all.pcap a.pcap 1-2 && editcap -t -3600 all.pcap b.pcap 1-2 && "
              "mergecap -a -w joined.pcapng a.pcap b.pcap && imscheck joined.pcapng");
    ASSERT_CONTAINS(report, CLOCK);
    ASSERT_CONTAINS(report, "registered in frame 4");
    ASSERT_LACKS(report, "expired");
}

Test(timestamps, a_zero_among_real_ones_stands_for_none)
{
    File file = {0};
    pcap_header(&file, 0xa1b2c3d4, 65535, 101);
    pcap_packet(&file, 1700000000, 0, SLICE("a"));
    pcap_packet(&file, 0, 0, SLICE("b"));
    ASSERT_TEXT(READ(save(&file, "a.pcap")), "0.1=a 0.2=b !time-out-of-order");
    cr_assert_eq(frames_read[1].place.time, 1700000000 * SECOND);
}

Test(timestamps, equal_ones_keep_the_order_of_the_file)
{
    ASSERT_TEXT(READ(pcap_of_letters("a.pcap", 0, 0, "abc")), "0.1=a 0.2=b 0.3=c");
}
