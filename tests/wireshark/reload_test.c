/* What a user does in the GUI, done through sharkd, which drives the same library. */
#include "base/buffer.h"
#include "tests/wireshark/tshark.h"

static void ask(Buffer *script, const char *method, const char *parameters)
{
    buffer_printf(script, "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"%s\",\"params\":{%s}}\n",
                  method, parameters);
}

static void load(Buffer *script, const char *capture)
{
    ask(script, "load", test_printf("\"file\":\"%s\"", capture));
}

static void click(Buffer *script, int frame)
{
    ask(script, "frame", test_printf("\"frame\":%d,\"proto\":true", frame));
}

static void prefer(Buffer *script, const char *name, const char *value)
{
    ask(script, "setconf", test_printf("\"name\":\"%s\",\"value\":\"%s\"", name, value));
}

/* The trees of the clicked frames, from where the plugin's part begins. */
static size_t run_script(Buffer *script, const char **trees, size_t room)
{
    CommandResult run = run_with_plugin(ARGV("sharkd", "-"), buffer_slice(script));
    buffer_free(script);
    ASSERT_EXIT(run, 0);
    size_t count = 0;
    for (Slice rest = slice_of(run.out); rest.len && count < room;) {
        Slice tree = slice_find(slice_split(&rest, '\n'), SLICE("IMS registration check"));
        if (tree.ptr)
            trees[count++] = test_printf("%.*s", SLICE_ARG(tree));
    }
    return count;
}

Test(reload, gives_the_same_trees_until_a_preference_changes)
{
    require_plugin();
    require_tool("sharkd");
    const char *late = play_flow("late", "with udp\nregister\nwait 3120s\nrefresh\n");
    const char *other = play_flow("other", "with udp\nregister\nderegister\n");
    Buffer script = {0};
    prefer(&script, "imscheck.keys", "late.keys");
    load(&script, late);
    click(&script, 5);
    click(&script, 1);
    ask(&script, "intervals", "\"filter\":\"imscheck.rule\"");
    click(&script, 5);
    load(&script, other);
    click(&script, 5);
    load(&script, late);
    click(&script, 5);
    prefer(&script, "imscheck.tolerance", "200");
    load(&script, late);
    click(&script, 5);

    const char *trees[6];
    cr_assert_eq(run_script(&script, trees, COUNT_OF(trees)), COUNT_OF(trees));
    ASSERT_CONTAINS(trees[0], "ue.refresh.on-time");
    cr_assert_str_eq(trees[2], trees[0]);
    ASSERT_CONTAINS(trees[3], "Procedure: deregistration");
    ASSERT_LACKS(trees[3], "ue.refresh.on-time");
    cr_assert_str_eq(trees[4], trees[0]);
    ASSERT_CONTAINS(trees[5], "Procedure: refresh");
    ASSERT_LACKS(trees[5], "ue.refresh.on-time");
}

/* LeakSanitizer's total for a run. Wireshark leaves a little of its own. */
static const char *leaks_of(const char *runtime, const char *option, const char *value)
{
    CommandResult run =
        run_with_plugin(ARGV("env", "G_SLICE=always-malloc", test_printf("LD_PRELOAD=%s", runtime),
                             "tshark", "-n2V", "-r", "flow.pcap", option, value),
                        SLICE_ABSENT);
    ASSERT_CONTAINS(run.out, "Session Initiation Protocol");
    if (strstr(run.err, "LeakSanitizer has encountered a fatal error"))
        test_skip("LeakSanitizer cannot run here");
    const char *summary = strstr(run.err, "SUMMARY: LeakSanitizer");
    return summary ? summary : "";
}

Test(reload, leaks_no_more_than_wireshark_alone)
{
    require_plugin();
    require_tool("gcc");
    const char *found = RUN("gcc", "-print-file-name=liblsan.so").out;
    const char *runtime = test_printf("%.*s", (int)strcspn(found, "\n"), found);
    if (!file_exists(runtime))
        test_skip("gcc has no LeakSanitizer here");
    play_flow("flow", "with tcp\nattach\nwait 3120s\nrefresh\nue 2\nREGISTER\n403\n");
    cr_assert_str_eq(leaks_of(runtime, "-o", "imscheck.keys:flow.keys"),
                     leaks_of(runtime, "--disable-protocol", "imscheck"));
}
