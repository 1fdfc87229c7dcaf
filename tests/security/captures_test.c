/* Captures of real stacks through the whole dissector. */
#include "dissect/capture/source.h"
#include "tests/security/rig.h"

TestSuite(captures, .init = rig_start, .fini = rig_stop);

/* Each count is by Truth. */
typedef struct {
    unsigned icv[3], autn[3], response[3];
    unsigned troubles;
} Tally;

static void count_event(void *context, const Event *event)
{
    Tally *tally = context;
    tally->troubles +=
        event->kind == EVENT_GAP || (event->kind == EVENT_SIGN && event->sign.kind >= SIGN_BAD_ICV);
    if (event->kind == EVENT_SIP) {
        tally->autn[event->seen.proofs.autn_valid]++;
        tally->response[event->seen.proofs.response_valid]++;
    }
}

static void count_packet(void *context, const Place *place, const Carriage *carriage,
                         uint8_t protocol, Slice payload)
{
    (void)place, (void)protocol, (void)payload;
    ((Tally *)context)->icv[carriage->icv_good]++;
}

static Tally read_capture(const char *path)
{
    Tally tally = {0};
    Error error;
    CaptureSource *source = capture_source_open(&(CaptureOptions){&path, 1}, &rig.notices, &error);
    cr_assert_not_null(source, "%s", error.message);
    DissectorOptions options = {
        rig.keyring, rig.no_learn_keys, {.esp = count_packet, .context = &tally}};
    Dissector *dissector = dissector_new(&options, (EventSink){count_event, &tally}, &rig.notices);
    for (const Frame *frame; (frame = capture_source_next(source));)
        dissector_feed(dissector, frame);
    dissector_finish(dissector);
    dissector_free(dissector);
    capture_source_close(source);
    cr_assert_eq(tally.troubles, 0);
    cr_assert_eq(rig.notices.count, 0, "%s", rig.notices.count ? rig.notices.items[0].message : "");
    return tally;
}

#define SAMSUNG "real/open5gs-samsung-ipsec-reg.pcapng"

Test(captures, samsung_verifies_from_k_and_opc)
{
    give_sim("8baf473f2f8fd09487cccbd7097c6862", "8e27b6af0e692e750f32667a3b14605d", NULL);
    rig.no_learn_keys = true;
    Tally tally = read_capture(outside_capture(SAMSUNG));
    cr_assert_eq(tally.icv[TRUTH_YES], 42);
    /* The 401 and the answer are each seen on three legs. */
    cr_assert(tally.autn[TRUTH_YES] == 6 && tally.autn[TRUTH_NO] == 0);
    cr_assert(tally.response[TRUTH_YES] == 3 && tally.response[TRUTH_NO] == 0);
}

Test(captures, samsung_verifies_from_what_it_gives_away_unless_told_not_to)
{
    Tally tally = read_capture(outside_capture(SAMSUNG));
    cr_assert(tally.icv[TRUTH_YES] == 42 && tally.response[TRUTH_YES] == 3);
    rig.no_learn_keys = true;
    tally = read_capture(outside_capture(SAMSUNG));
    cr_assert(tally.icv[TRUTH_UNKNOWN] == 42 && tally.response[TRUTH_YES] == 0);
}

Test(captures, every_response_of_another_generator_verifies)
{
    give_sim(K, OPC, NULL);
    Tally tally = read_capture(outside_capture("made/aes-gcm-tcp-ipv6-clean.pcapng"));
    cr_assert_eq(tally.icv[TRUTH_YES], 28);
    cr_assert(tally.response[TRUTH_YES] >= 4 && tally.response[TRUTH_NO] == 0);
}

Test(captures, the_aka_of_sipp_verifies)
{
    give_file(file_content(PROJECT_DIR "/samples/stacks/aka-subscription.keys").ptr);
    Tally tally = read_capture(PROJECT_DIR "/samples/stacks/aka-subscription.pcap");
    cr_assert(tally.autn[TRUTH_YES] > 0 && tally.autn[TRUTH_NO] == 0);
    cr_assert(tally.response[TRUTH_YES] > 0 && tally.response[TRUTH_NO] == 0);
}
