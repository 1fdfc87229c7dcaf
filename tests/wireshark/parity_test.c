/* The plugin reports the same (frame, rule) pairs as the command. */
#include "base/buffer.h"
#include "base/memory.h"
#include "tests/wireshark/tshark.h"

#include <glob.h>
#include <jansson.h>
#include <stdlib.h>

typedef ARRAY(const char *) Pairs;

/* Test set 1 of TS 35.208, and the SIM of Open5GS's published capture. */
static const char lab_sims[] =
    "imsi,ki,opc\n"
    "001010000000001,465b5ce8b199b49faa5f0a2ee238a6bc,cd63cb71954a9f4e48a5994e37a02baf\n"
    "001011234567893,8baf473f2f8fd09487cccbd7097c6862,8e27b6af0e692e750f32667a3b14605d\n";

static int compare_texts(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static const char *sorted_text(Pairs pairs)
{
    Buffer text = {0};
    if (pairs.count)
        qsort((void *)pairs.items, pairs.count, sizeof *pairs.items, compare_texts);
    for (uint32_t i = 0; i < pairs.count; i++)
        buffer_printf(&text, "%s\n", pairs.items[i]);
    const char *copy = test_take(&text);
    free((void *)pairs.items);
    return copy;
}

static const char *pairs_of_command(const char *capture, const char *keys)
{
    const char *program = IMSCHECK;
    CommandResult run = RUN(program, capture, "--keys", keys, "--json", "-");
    json_t *report = json_loads(run.out, 0, NULL);
    cr_assert_not_null(report, "%s: %s", capture, run.err);
    Pairs pairs = {0};
    json_t *findings = json_object_get(report, "findings");
    for (size_t i = 0; i < json_array_size(findings); i++) {
        json_t *finding = json_array_get(findings, i);
        ARRAY_PUSH(pairs,
                   test_printf("%lld %s", json_integer_value(json_object_get(finding, "frame")),
                               json_string_value(json_object_get(finding, "rule"))));
    }
    json_decref(report);
    return sorted_text(pairs);
}

static const char *pairs_of_plugin(const char *capture, const char *keys)
{
    CommandResult run =
        TSHARK("-2", "-r", capture, "-o", test_printf("imscheck.keys:%s", keys), "-Y",
               "imscheck.rule", "-Tfields", "-eframe.number", "-eimscheck.rule");
    ASSERT_EXIT(run, 0);
    ASSERT_LACKS(run.err, "imscheck");
    Pairs pairs = {0};
    for (Slice lines = slice_of(run.out); lines.len;) {
        Slice rules = slice_split(&lines, '\n');
        Slice frame = slice_split(&rules, '\t');
        while (rules.len) {
            Slice rule = slice_split(&rules, ',');
            ARRAY_PUSH(pairs, test_printf("%.*s %.*s", SLICE_ARG(frame), SLICE_ARG(rule)));
        }
    }
    return sorted_text(pairs);
}

static const char *keys_for(const char *capture)
{
    const char *own = test_printf("%.*s.keys", (int)(strrchr(capture, '.') - capture), capture);
    return file_exists(own) ? readable_copy(own) : temp_file("sims.csv", slice_of(lab_sims));
}

static void compare_all(const char *folder)
{
    require_plugin();
    glob_t found;
    const char *pattern = test_printf("%s/{,*/}*.pcap{,ng}", folder);
    cr_assert_eq(glob(pattern, GLOB_BRACE, NULL, &found), 0, "no capture in %s", folder);
    size_t with_findings = 0;
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *capture = readable_copy(found.gl_pathv[i]);
        const char *keys = keys_for(found.gl_pathv[i]);
        const char *expected = pairs_of_command(capture, keys);
        const char *actual = pairs_of_plugin(capture, keys);
        cr_expect_str_eq(actual, expected, "%s\ncommand:\n%splugin:\n%s", capture, expected,
                         actual);
        with_findings += *expected != '\0';
    }
    globfree(&found);
    cr_assert_gt(with_findings, 0, "nothing was compared");
}

Test(parity, on_every_sample)
{
    compare_all(PROJECT_DIR "/samples");
}

Test(parity, on_other_link_types_and_carriers)
{
    const char *carriers[] = {"pktap", "loopback", "nflog", "hep", "exported-pdu"};
    const char *builder = BUILD_DIR "/build_capture", *flow = PROJECT_DIR "/samples/demo.flow";
    require_plugin();
    const char *keys = readable_copy(PROJECT_DIR "/samples/demo.keys");
    for (size_t i = 0; i < COUNT_OF(carriers); i++) {
        const char *capture = temp_path(test_printf("%s.pcap", carriers[i]));
        CommandResult prepared = RUN(builder, flow, capture, carriers[i]);
        ASSERT_EXIT(prepared, 0);
        const char *expected = pairs_of_command(capture, keys);
        ASSERT_CONTAINS(expected, "ue.refresh.on-time");
        cr_expect_str_eq(pairs_of_plugin(capture, keys), expected, "%s differs", carriers[i]);
    }
}

Test(parity, on_real_captures)
{
    compare_all(outside_capture("real"));
}

Test(parity, on_captures_of_another_generator)
{
    compare_all(outside_capture("made"));
}
