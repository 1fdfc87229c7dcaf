#include "tests/properties/subjects.h"

#include "dissect/security/keyring.h"
#include "tests/builder/built_in_rules.h"

#include <stdlib.h>

#define PICK(random, ...) pick(random, ARGV(__VA_ARGS__))

static const char *pick(Random *random, const char *const *choices)
{
    size_t count = 0;
    while (choices[count])
        count++;
    return choices[random_below(random, count)];
}

static const char *random_settings(Random *random, const char *settings)
{
    const char *mechanism =
        PICK(random, "ims-aka", "ims-aka", "ims-aka imsi", "ealg=null", "ealg=null keys=none",
             "alg=hmac-md5-96 ealg=des-ede3-cbc", "ealg=aes-gcm keys=session", "alg=aes-gmac-us",
             "alg=hmac-sha2-256-128 keys=op", "algorithm=AKAv2-SHA-256", "nat", "digest",
             "digest nextnonce algorithm=SHA-256", "digest-tls", "giba", "nass-bundled", "plain");
    const char *transport = PICK(random, "", "", "tcp", "tcp mss=400");
    const char *family = PICK(random, "ipv4", "ipv6");
    const char *taps =
        PICK(random, "", "", "taps=both", "taps=both cx as", "taps=both one-address");
    const char *extras = PICK(random, "", "", "gruu", "outbound", "icsi keep", "mediasec");
    return test_printf("with %s %s %s %s %s %s\n", mechanism, transport, family, taps,
                       strcmp(mechanism, "plain") == 0 ? "" : extras, settings);
}

/* Each leaves the UE just registered for 3600 s. */
static const char *random_episode(Random *random)
{
    return PICK(random, "wait 3000s\nrefresh\n", "wait 3000s\nrefresh\n", "wait 900s\nrefresh\n",
                "wait 3000s\nreauthenticate\n",
                "wait 100s\nnotify shortened expires=60\nwait 30s\nreauthenticate\n",
                "wait 50s\ncall\nwait 50s\nhangup\nwait 2900s\nrefresh\n",
                "wait 200s\nderegister\nwait 100s\nattach\n",
                "wait 200s\nnotify deactivated\nwait 1s\nattach\n",
                "wait 3000s\nREGISTER\n500\nwait 1s\nattach\n",
                "wait 100s\nOPTIONS network\n200\nwait 2900s\nrefresh\n");
}

const char *random_compliant_flow(Random *random, const char *settings)
{
    const char *flow = test_printf("%sattach\n", random_settings(random, settings));
    for (size_t count = 1 + random_below(random, 3); count--;)
        flow = test_printf("%s%s", flow, random_episode(random));
    return test_printf("%s%s", flow,
                       PICK(random, "", "wait 100s\n", "wait 100s\nderegister\nwait 200s\n",
                            "wait 100s\nnotify rejected\nwait 200s\n"));
}

static const char *random_event(Random *random, const char *settings)
{
    bool aka = !strstr(settings, "digest") && !strstr(settings, "giba") &&
               !strstr(settings, "nass") && !strstr(settings, "plain");
    if (aka && random_percent(random, 35))
        return PICK(random, "REGISTER\n401 sqn=behind\nREGISTER\n401\nREGISTER\n200\n",
                    "REGISTER\n401 mac=bad\nREGISTER\n401\nREGISTER\n200\n",
                    "REGISTER deregister\n401\nREGISTER\n200\nattach\n",
                    "register sos\ncall sos\nhangup sos\n",
                    "register identity=2\nwait 10s\nderegister identity=2\n",
                    "REGISTER\n401\nREGISTER\n403\nattach\n");
    return PICK(random, "REGISTER fetch\n200\n", "REGISTER star\n200\nattach\n",
                "REGISTER\nwait 2s\nretransmit\n200\nretransmit\n", "REGISTER\n100\n200\n",
                "REGISTER\n423 min-expires=3600\nREGISTER\n200\n", "REGISTER\n305\nattach\n",
                "REGISTER\n503 retry-after=20\nwait 20s\nREGISTER\n200\n",
                "REGISTER\ntimeout\nwait 60s\nattach\n", "attach new-address\n", "subscribe\n",
                "SUBSCRIBE\n481\nsubscribe\n", "notify refreshed partial multipart\n",
                "call network\nwait 30s\nderegister\nattach\n", "MESSAGE\n202\nkeepalive\n",
                "call\nnotify deactivated\nattach\n", "reauthenticate\nnotify\n");
}

const char *random_eventful_flow(Random *random)
{
    const char *settings = random_settings(random, "");
    const char *flow = test_printf("%sattach\n", settings);
    for (size_t count = 1 + random_below(random, 3); count--;)
        flow = test_printf("%swait 100s\n%s", flow, random_event(random, settings));
    return test_printf("%swait 100s\nrefresh\nwait 200s\n", flow);
}

const char *random_faulty_flow(Random *random, const char *settings)
{
    const char *start = random_settings(random, settings);
    const char *episode = random_episode(random);
    return test_printf("%sattach\n%s%s", start, episode,
                       PICK(random, "wait 3100s\nrefresh\n", "wait 900s\nrefresh expires=3600\n",
                            "wait 900s\nrefresh\n  set uri: sip:elsewhere.example\n",
                            "wait 900s\nREGISTER\n423\nREGISTER expires=600000\n200\n"));
}

static Checked summarise(const Result *result)
{
    Checked checked = {"", "", "", result->captures[0].counts.sip_messages, ""};
    for (uint32_t i = 0; i < result->notices.count; i++) {
        const Notice *notice = &result->notices.items[i];
        if (strcmp(notice->code, "plain-sip") != 0)
            checked.notices = test_printf("%s%s in frame %u\n", checked.notices, notice->code,
                                          notice->place.frame);
    }
    for (uint32_t i = 0; i < result->finding_count; i++) {
        const Finding *finding = &result->findings[i];
        /* A note may be about size or transport, which are what the properties vary. */
        if (finding->severity != SEVERITY_NOTE)
            checked.findings = test_printf("%s%s %s\n", checked.findings, finding->rule->id,
                                           verdict_names[finding->verdict]);
        if (finding->verdict == VERDICT_FAIL && finding->severity == SEVERITY_ERROR)
            checked.errors = test_printf("%s%s in frame %u: %s\n", checked.errors,
                                         finding->rule->id, finding->place.frame, finding->message);
    }
    for (uint32_t i = 0; i < result->ue_count; i++) {
        const UeResult *ue = &result->ues[i];
        checked.ues =
            test_printf("%s%s %s %s %s\n", checked.ues, ue->id, ue->mechanism,
                        outcome_names[ue->outcome], ue->diagnosis ? ue->diagnosis->code : "-");
    }
    return checked;
}

Checked check_build(const Build *build)
{
    Error error;
    Keyring *keyring = flow_keyring(&build->flow, &error);
    cr_assert(keyring &&
                  (!build->outer_keys.len ||
                   keyring_add_text(keyring, "outer", buffer_slice(&build->outer_keys), &error)),
              "%s", error.message);
    Engine *engine =
        flow_feed_engine(build->frames.items, build->frames.count, built_in_rules(), keyring);
    Checked checked = summarise(engine_finish(engine));
    engine_free(engine);
    keyring_free(keyring);
    return checked;
}

uint64_t property_rounds(uint64_t usual)
{
    const char *scale = getenv("PROPERTY_SCALE");
    return scale ? usual * strtoull(scale, NULL, 10) : usual;
}

const char *property_keep(Build *build, uint64_t seed)
{
    const char *folder = getenv("PROPERTY_KEEP");
    if (!folder)
        return "PROPERTY_KEEP=FOLDER keeps the capture";
    Error error;
    const char *path = test_printf("%s/%lu.pcap", folder, seed);
    cr_assert(build_write(build, path, &error), "%s", error.message);
    return path;
}
