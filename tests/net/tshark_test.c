/* The frames in which we find SIP, against those in which tshark does. */
#include "dissect/capture/source.h"
#include "dissect/dissector.h"
#include "tests/support/support.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_FRAMES = 20000 };

typedef struct {
    double time;
    char identity[256]; /* empty unless the frame completes a SIP message */
    bool is_quoted;     /* in an ICMP error */
} Seen;

typedef struct {
    Seen ours[MAX_FRAMES];
    Seen theirs[MAX_FRAMES];
    unsigned messages;
} Comparison;

static void note_ours(void *context, const Event *event)
{
    Comparison *comparison = context;
    if (event->kind != EVENT_SIP)
        return;
    comparison->messages++;
    cr_assert_lt(event->seen.place.frame, MAX_FRAMES);
    Seen *seen = &comparison->ours[event->seen.place.frame];
    const SipMessage *sip = event->seen.sip;
    if (!seen->identity[0])
        snprintf(seen->identity, sizeof seen->identity, "%.*s\t%u\t%.0u\t", SLICE_ARG(sip->call_id),
                 sip->cseq, sip->status);
}

/* Neither side gets keys, not even those in the capture. */
static void read_ours(const char *path, Comparison *comparison)
{
    Notices notices = {0};
    Error error;
    CaptureSource *source =
        capture_source_open(&(CaptureOptions){.paths = &path, .path_count = 1}, &notices, &error);
    cr_assert_not_null(source, "%s", error.message);
    Dissector *dissector = dissector_new(&(DissectorOptions){.no_learn_keys = true},
                                         (EventSink){note_ours, comparison}, &notices);
    for (const Frame *frame; (frame = capture_source_next(source));)
        dissector_feed(dissector, frame);
    dissector_finish(dissector);
    dissector_free(dissector);
    capture_source_close(source);
    notices_free(&notices);
}

static void read_theirs(const char *path, Comparison *comparison)
{
    CommandResult result =
        RUN("tshark", "-n", "-o", "esp.enable_null_encryption_decode_heuristic:TRUE", "-r", path,
            "-Y", "sip.CSeq && !tls", "-T", "fields", "-E", "occurrence=f", "-e", "frame.number",
            "-e", "frame.time_relative", "-e", "frame.protocols", "-e", "sip.Call-ID", "-e",
            "sip.CSeq.seq", "-e", "sip.Status-Code", "-e", "sip.Via.branch");
    ASSERT_EXIT(result, 0);
    for (Slice lines = slice_of(result.out); lines.len > 0;) {
        Slice line = slice_split(&lines, '\n');
        uint64_t frame = 0;
        cr_assert(slice_to_number(slice_split(&line, '\t'), &frame));
        cr_assert_lt(frame, MAX_FRAMES);
        Seen *seen = &comparison->theirs[frame];
        Slice time = slice_split(&line, '\t');
        seen->time = strtod(test_printf("%.*s", SLICE_ARG(time)), NULL);
        seen->is_quoted = slice_find(slice_split(&line, '\t'), SLICE("icmp")).ptr;
        snprintf(seen->identity, sizeof seen->identity, "%.*s", SLICE_ARG(line));
    }
}

static bool is_copy_from_another_tap(const Comparison *comparison, size_t frame)
{
    const Seen *seen = &comparison->theirs[frame];
    for (size_t earlier = 1; earlier < frame; earlier++)
        if (comparison->ours[earlier].identity[0] &&
            strcmp(comparison->theirs[earlier].identity, seen->identity) == 0 &&
            seen->time - comparison->theirs[earlier].time <= 0.4)
            return true;
    return false;
}

static void compare(const char *path)
{
    Comparison *comparison = MEMORY_NEW(Comparison);
    read_ours(path, comparison);
    read_theirs(path, comparison);
    for (size_t frame = 1; frame < MAX_FRAMES; frame++) {
        const Seen *ours = &comparison->ours[frame];
        const Seen *theirs = &comparison->theirs[frame];
        if (ours->identity[0])
            cr_expect(slice_starts_with(slice_of(theirs->identity), slice_of(ours->identity)),
                      "%s frame %zu: we see %s, tshark %s", path, frame, ours->identity,
                      theirs->identity);
        else if (theirs->identity[0])
            cr_expect(theirs->is_quoted || is_copy_from_another_tap(comparison, frame),
                      "%s frame %zu: only tshark sees %s", path, frame, theirs->identity);
    }
    free(comparison);
}

static void compare_all(const char *pattern)
{
    require_tool("tshark");
    glob_t found;
    cr_assert_eq(glob(pattern, GLOB_BRACE, NULL, &found), 0, "nothing matches %s", pattern);
    for (size_t i = 0; i < found.gl_pathc; i++)
        compare(found.gl_pathv[i]);
    globfree(&found);
}

Test(tshark, agrees_on_the_samples)
{
    compare_all(PROJECT_DIR "/samples/{.,*}/*.pcap*");
}

Test(tshark, agrees_on_the_outside_captures)
{
    compare_all(test_printf("%s/*/*.pcap*", outside_capture(".")));
}

Test(tshark, real_captures_give_their_known_counts)
{
    static const struct {
        const char *name;
        unsigned messages;
    } known[] = {
        {"real/open5gs-samsung-ipsec-reg.pcapng", 28},
        {"real/iphone-ios8-gtp-ipv6-tcp.pcap", 17},
        {"real/open5gs-ipsec-call.pcapng", 59},
        {"real/ndpi-huawei-refresh.pcapng", 8},
        {"real/wireshark-aaa.pcap", 81},
        {"real/polycom-rawip.pcap", 8},
        {"real/microsip-tcp-retrans.pcap", 8},
    };
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        const char *path = outside_capture(known[i].name);
        Comparison *comparison = MEMORY_NEW(Comparison);
        read_ours(path, comparison);
        cr_expect_eq(comparison->messages, known[i].messages, "%s", known[i].name);
        free(comparison);
    }
}
