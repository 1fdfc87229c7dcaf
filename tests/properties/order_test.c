/* Records out of turn change no finding, and neither does a clock that steps back. */
#include "base/number.h"
#include "dissect/capture/source.h"
#include "dissect/security/keyring.h"
#include "tests/properties/subjects.h"

/* Writes the frames as they stand, and takes them back as the reader of files gives them. */
static void pass_through_file(Build *build)
{
    const char *path = build_save(build, "order.pcapng");
    Error error;
    Notices notices = {0};
    Keyring *keyring = flow_keyring(&build->flow, &error);
    CaptureSource *source = capture_source_open(
        &(CaptureOptions){.paths = &path, .path_count = 1, .keyring = keyring}, &notices, &error);
    cr_assert(source, "%s", error.message);
    uint32_t count = build->frames.count;
    build->frames.count = 0;
    for (const Frame *frame; (frame = capture_source_next(source));) {
        Frame copy = *frame;
        copy.data = arena_copy(&build->flow.arena, frame->data);
        ARRAY_PUSH(build->frames, copy);
    }
    cr_assert_eq(build->frames.count, count);
    capture_source_close(source);
    keyring_free(keyring);
    notices_free(&notices);
}

static void swap(Frame *a, Frame *b)
{
    Frame kept = *a;
    *a = *b;
    *b = kept;
}

/* Each frame moves by up to `reach` places. */
static void shuffle(Build *build, uint32_t reach)
{
    Frame *frames = build->frames.items;
    for (uint32_t i = 1; i < build->frames.count; i++)
        swap(&frames[i], &frames[i - random_below(&build->random, size_min(i, reach) + 1)]);
}

/* As when one tap, or a later file of a ring, is put before the rest. */
static void move_to_front(Build *build, bool at_random)
{
    Frame *frames = build->frames.items;
    uint32_t cut = (uint32_t)random_below(&build->random, build->frames.count);
    for (uint32_t i = 0, moved = 0; i < build->frames.count; i++) {
        if (at_random ? random_percent(&build->random, 50) : i < cut)
            continue;
        for (uint32_t at = i; at > moved; at--)
            swap(&frames[at], &frames[at - 1]);
        moved++;
    }
}

Test(order, records_out_of_turn_are_read_by_time)
{
    for (uint64_t seed = 1; seed <= property_rounds(120); seed++) {
        const char *flow = random_faulty_flow(&(Random){seed}, "");
        Build build = build_or_fail(flow, "", seed);
        if (seed % 4 < 2)
            shuffle(&build, seed % 4 ? 1 : UINT32_MAX);
        else
            move_to_front(&build, seed % 4 == 2);
        pass_through_file(&build);
        for (uint32_t i = 0; i < build.frames.count; i++)
            cr_assert_eq(build.frames.items[i].place.time, build.flow.frames.items[i].place.time,
                         "with seed %lu, at frame %u of:\n%s", seed, i + 1, flow);
        build_free(&build);
    }
}

Test(order, a_clock_that_steps_back_changes_no_finding)
{
    static const Nanos steps[] = {200 * MILLISECOND, 30 * SECOND, 3600 * SECOND};
    for (uint64_t seed = 1; seed <= property_rounds(120); seed++) {
        const char *flow = random_compliant_flow(&(Random){seed}, "");
        Build build = build_or_fail(flow, "", seed);
        Checked steady = check_build(&build);
        size_t first = 1 + random_below(&build.random, build.frames.count - 1);
        for (size_t i = first; i < build.frames.count; i++)
            build.frames.items[i].place.time -= steps[seed % COUNT_OF(steps)];
        pass_through_file(&build);
        Checked read = check_build(&build);
        cr_expect(strcmp(read.findings, steady.findings) == 0 && strcmp(read.ues, steady.ues) == 0,
                  "with seed %lu, a step before frame %zu of:\n%sgives\n%s%sand not\n%s%s", seed,
                  first + 1, flow, read.ues, read.findings, steady.ues, steady.findings);
        build_free(&build);
    }
}
