/* How packets are carried changes no finding. */
#include "tests/properties/subjects.h"

static Checked check_flow(const char *flow, const char *layers, uint64_t seed)
{
    Build build = build_or_fail(flow, layers, seed);
    Checked checked = check_build(&build);
    build_free(&build);
    return checked;
}

static void expect_same(const char *flow, const char *layers, uint64_t seed)
{
    Checked bare = check_flow(flow, "", seed);
    Checked wrapped = check_flow(flow, layers, seed);
    cr_expect(bare.sip_messages == wrapped.sip_messages && strcmp(bare.ues, wrapped.ues) == 0 &&
                  strcmp(bare.findings, wrapped.findings) == 0,
              "in '%s' with seed %lu:\n%sgives %lu messages\n%s%sand not %lu\n%s%s", layers, seed,
              flow, wrapped.sip_messages, wrapped.ues, wrapped.findings, bare.sip_messages,
              bare.ues, bare.findings);
}

Test(carriers, random_stacks_give_the_same_findings)
{
    for (uint64_t seed = 1; seed <= property_rounds(300); seed++) {
        Random random = {seed};
        const char *flow = (seed % 2 ? random_faulty_flow : random_compliant_flow)(&random, "");
        Buffer layers = {0};
        build_random_stack(&random, &layers);
        expect_same(flow, buffer_text(&layers), seed);
        buffer_free(&layers);
    }
}

Test(carriers, other_transports_give_the_same_findings)
{
    for (uint64_t seed = 1; seed <= property_rounds(60); seed++) {
        Random random = {seed};
        const char *flow = random_faulty_flow(&random, "digest algorithm=MD5");
        Buffer layers = {0};
        buffer_append_text(&layers, seed % 2 ? "sctp " : "websocket ");
        build_random_stack(&random, &layers);
        expect_same(flow, buffer_text(&layers), seed);
        buffer_free(&layers);
    }
}

/* These hide how a message was protected, so some verdicts become inconclusive. */
Test(carriers, logs_and_probes_give_the_same_errors)
{
    static const char *const logs[] = {"hep", "modem-log", "exported-pdu"};
    for (uint64_t seed = 1; seed <= property_rounds(90); seed++) {
        Random random = {seed};
        const char *flow = random_compliant_flow(&random, "taps=gm");
        const char *log = logs[seed % COUNT_OF(logs)];
        Checked logged = check_flow(flow, log, seed);
        cr_expect(!*logged.errors && logged.sip_messages == check_flow(flow, "", seed).sip_messages,
                  "in %s:\n%sgives %lu messages\n%s", log, flow, logged.sip_messages,
                  logged.errors);
    }
    for (size_t i = 0; i < COUNT_OF(logs); i++)
        ASSERT_CONTAINS(check_flow("attach\nwait 3100s\nrefresh", logs[i], 1).errors,
                        "ue.refresh.on-time");
}
