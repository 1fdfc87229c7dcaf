/* A compliant flow is accused of nothing, whatever part of it the capture lacks. */
#include "tests/properties/subjects.h"
#include "tests/properties/traces.h"

#include <netinet/in.h>

/* Returns the frames that it took, as editcap names them. */
typedef const char *Spoil(Frames *frames, Random *random);

static const char *drop(Frames *frames, uint32_t first, uint32_t count)
{
    memmove(frames->items + first, frames->items + first + count,
            (frames->count - first - count) * sizeof *frames->items);
    frames->count -= count;
    return test_printf("%u-%u", first + 1, first + count);
}

static uint32_t below(Random *random, uint32_t bound)
{
    return (uint32_t)random_below(random, bound);
}

static const char *drop_some(Frames *frames, Random *random)
{
    const char *taken = "without frames";
    uint32_t end = frames->count;
    for (uint32_t left = 1 + below(random, 3); left-- && end;) {
        end = below(random, end);
        taken = test_printf("%s %s", taken, drop(frames, end, 1));
    }
    return taken;
}

static const char *drop_a_run(Frames *frames, Random *random)
{
    uint32_t count = 2 + below(random, 5);
    return test_printf("without frames %s",
                       drop(frames, below(random, frames->count - count), count));
}

static const char *cut_the_start(Frames *frames, Random *random)
{
    return test_printf("without frames %s", drop(frames, 0, 1 + below(random, frames->count - 1)));
}

static const char *cut_the_end(Frames *frames, Random *random)
{
    uint32_t kept = 1 + below(random, frames->count - 1);
    return test_printf("without frames %s", drop(frames, kept, frames->count - kept));
}

static const char *cut_every_frame(Frames *frames, Random *random)
{
    uint32_t snap_length = 64 + below(random, 1200);
    for (uint32_t i = 0; i < frames->count; i++)
        frames->items[i].data = slice_take(frames->items[i].data, snap_length);
    return test_printf("with a snap length of %u", snap_length);
}

static bool is_esp(const Frame *frame)
{
    return frame->data.ptr[frame->data.ptr[0] >> 4 == 4 ? 9 : 6] == IPPROTO_ESP;
}

/* As the filter `sip` does: no ESP, no TLS and no handshake is left. */
static const char *keep_clear_sip(Frames *frames, Random *random)
{
    (void)random;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < frames->count; i++)
        if (slice_find(frames->items[i].data, SLICE("SIP/2.0")).ptr && !is_esp(&frames->items[i]))
            frames->items[kept++] = frames->items[i];
    frames->count = kept;
    return "filtered to SIP";
}

/* The findings that rest on a request which is not there. */
static bool holds_only_absences(const char *errors)
{
    for (Slice rest = slice_of(errors); rest.len;) {
        Slice line = slice_split(&rest, '\n');
        if (!slice_find(line, SLICE("never came")).ptr &&
            !slice_find(line, SLICE("while a session is still up")).ptr &&
            !slice_starts_with(line, SLICE("ue.subscribe.made")) &&
            !slice_starts_with(line, SLICE("ue.digest.stored-nonce")))
            return false;
    }
    return true;
}

static void expect_no_error_in(const char *flow, Spoil *spoil, Random *random, uint64_t seed)
{
    Build build = build_or_fail(flow, "", seed);
    const char *how = spoil ? spoil(&build.frames, random) : "as it is";
    const char *errors = check_build(&build).errors;
    bool may_vanish = spoil == drop_some || spoil == drop_a_run;
    if (*errors && !(may_vanish && holds_only_absences(errors) && lost_without_trace(&build)))
        cr_expect_fail("%s%s gives\n%s%s", flow, how, errors, property_keep(&build, seed));
    build_free(&build);
}

static void expect_no_error(Spoil *spoil, const char *settings, uint64_t first_seed,
                            uint64_t rounds)
{
    for (uint64_t seed = first_seed; seed < first_seed + property_rounds(rounds); seed++) {
        Random random = {seed};
        bool is_eventful = !*settings && seed % 3 == 0;
        expect_no_error_in(is_eventful ? random_eventful_flow(&random)
                                       : random_compliant_flow(&random, settings),
                           spoil, &random, seed);
    }
}

Test(evidence, whole_flows_have_no_finding)
{
    for (uint64_t seed = 1; seed <= property_rounds(200); seed++) {
        const char *flow = random_compliant_flow(&(Random){seed}, "");
        Build build = build_or_fail(flow, "", seed);
        Checked checked = check_build(&build);
        cr_expect(!*checked.findings && !*checked.notices &&
                      checked.sip_messages == build.flow.messages.count &&
                      strchr(checked.ues, '\n') == strrchr(checked.ues, '\n'),
                  "%sgives %lu of %u messages\n%s%s%s%s", flow, checked.sip_messages,
                  build.flow.messages.count, checked.ues, checked.findings, checked.errors,
                  checked.notices);
        build_free(&build);
    }
}

Test(evidence, nor_have_eventful_ones)
{
    for (uint64_t seed = 1; seed <= property_rounds(200); seed++) {
        const char *flow = random_eventful_flow(&(Random){seed});
        Build build = build_or_fail(flow, "", seed);
        Checked checked = check_build(&build);
        cr_expect(!*checked.findings && strchr(checked.ues, '\n') == strrchr(checked.ues, '\n'),
                  "%sgives\n%s%s%s", flow, checked.ues, checked.findings, checked.errors);
        build_free(&build);
    }
}

Test(evidence, lost_frames)
{
    expect_no_error(drop_some, "", 1000000, 300);
}

Test(evidence, a_run_of_lost_frames)
{
    expect_no_error(drop_a_run, "", 2000000, 150);
}

Test(evidence, a_late_start)
{
    expect_no_error(cut_the_start, "", 3000000, 150);
}

Test(evidence, an_early_end)
{
    expect_no_error(cut_the_end, "", 4000000, 100);
}

Test(evidence, a_short_snap_length)
{
    expect_no_error(cut_every_frame, "", 5000000, 100);
}

Test(evidence, a_capture_filtered_to_sip)
{
    expect_no_error(keep_clear_sip, "mss=0", 11000000, 100);
}

Test(evidence, one_side_only)
{
    expect_no_error(NULL, "taps=uplink", 6000000, 50);
    expect_no_error(NULL, "taps=downlink", 7000000, 50);
    expect_no_error(NULL, "taps=core", 8000000, 50);
}

Test(evidence, no_keys_or_wrong_ones)
{
    expect_no_error(NULL, "keys=none", 9000000, 50);
    expect_no_error(NULL, "keys=wrong ims-aka algorithm=AKAv1-MD5", 10000000, 50);
}
