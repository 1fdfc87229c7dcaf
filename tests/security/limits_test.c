/* Floods that aim at what the security layer holds, under a cap on memory and time. */
#include "dissect/security/state.h"
#include "tests/security/rig.h"

#define LEARNT "ck=\"" CK "\",ik=\"" IK "\""

static void start_under_caps(void)
{
    cap_test(200, 60);
    rig_start();
}

TestSuite(limits, .init = start_under_caps, .fini = rig_stop);

/* A flood comes within one moment, so that no timeout helps. */
static void forget_moment(void)
{
    rig.place.time -= MILLISECOND;
    rig.events.len = 0;
    arena_reset(&rig.arena);
}

static void assert_still_opens(void)
{
    negotiate(
        (Negotiation){.ue = "10.9.9.9", .cseq = 999999999, .nonce = "last", .challenge = LEARNT});
    cr_assert(holds_payload(send_esp((Sending){.ue = "10.9.9.9"})));
}

Test(limits, registers_that_are_never_challenged)
{
    for (unsigned cseq = 1; cseq <= 70000; cseq++) {
        show_sip(UE, PCSCF, 0, cseq, "Security-Client: ipsec-3gpp\r\n");
        forget_moment();
    }
    cr_assert_eq(rig.security->requests.by_id.count, 65536);
    assert_still_opens();
    ASSERT_CONTAINS(all_notices(), "limit: more than 65536 REGISTERs");
}

Test(limits, large_registers_that_are_never_challenged)
{
    const char *offer = test_printf("Security-Client: ipsec-3gpp;x=%016000d\r\n", 0);
    for (unsigned cseq = 1; cseq <= 16000; cseq++) {
        show_sip(UE, PCSCF, 0, cseq, offer);
        forget_moment();
    }
    cr_assert_lt(rig.security->requests.bytes, 65 << 20);
    assert_still_opens();
    ASSERT_CONTAINS(all_notices(), "limit: more than 65536 REGISTERs");
}

Test(limits, learnt_keys_that_never_reach_gm)
{
    for (unsigned cseq = 1; cseq <= 70000; cseq++) {
        show_sip(
            SCSCF, PCSCF, 401, cseq,
            arena_printf(&rig.arena, "WWW-Authenticate: Digest nonce=\"%u\"," LEARNT "\r\n", cseq));
        forget_moment();
    }
    cr_assert_eq(rig.security->challenges.by_id.count, 65536);
    assert_still_opens();
    ASSERT_CONTAINS(all_notices(), "limit: more than 65536 REGISTERs or learnt keys");
}

Test(limits, cx_vectors)
{
    for (uint32_t n = 0; n < 270000; n++) {
        uint32_t nonce[8] = {n};
        Slice key = slice_make(nonce, AKA_KEY_SIZE);
        CxVector vector = {.authenticate = TABLE_KEY(nonce), .xres = key, .ck = key, .ik = key};
        security_observe_vector(rig_security(), &rig.place, &vector);
        forget_moment();
    }
    cr_assert_eq(rig.security->vectors.by_id.count, 262144);
    assert_still_opens();
    ASSERT_CONTAINS(all_notices(), "limit: the capture has more than 262144 Cx vectors");
}

Test(limits, sims_whose_sqn_is_followed)
{
    require_heavy_tests();
    give_sim(K, OPC, NULL);
    for (unsigned n = 1; n <= 270000; n++) {
        show_sip(UE, PCSCF, 0, n,
                 arena_printf(&rig.arena, "Authorization: Digest username=\"%u\"\r\n", n));
        show_sip(PCSCF, UE, 401, n,
                 "WWW-Authenticate: Digest algorithm=AKAv1-MD5,nonce=\"" NONCE "\"\r\n");
        forget_moment();
    }
    cr_assert_eq(rig.security->subscribers.by_id.count, 262144);
    assert_still_opens();
    ASSERT_CONTAINS(all_notices(), "limit: the capture has more than 262144 Cx vectors or SIMs");
}

Test(limits, sas_whose_negotiation_was_not_captured)
{
    Slice packet = arena_copy(test_arena(), seal((Sending){.ealg = "null"}));
    Carriage carriage = carriage_between(UE, PCSCF);
    size_t opened = 0;
    for (uint32_t n = 0; n <= 300000; n++) {
        memcpy(carriage.source.address.bytes + 12, &(uint32_t){n % 300000}, 4);
        opened += holds_payload(show_esp(carriage, packet, 0));
        forget_moment();
    }
    cr_assert_eq(opened, 300001);
    cr_assert_leq(rig.security->sas.stray_count, 262144);
    assert_still_opens();
}

static void send_number(uint32_t sequence)
{
    send_esp((Sending){.ealg = "null", .sequence = sequence});
}

Test(limits, a_jump_too_wide_to_be_filled)
{
    send_number(1);
    for (uint32_t width = 64, last = 1; width <= 65; last += ++width) {
        send_number(last + width + 1);
        for (uint32_t late = 1; late <= width; late++)
            send_number(last + late);
        ASSERT_EVENTS(width == 64 ? "jump filled " : "jump ");
    }
}

Test(limits, more_open_jumps_than_are_remembered)
{
    for (uint32_t jumps = 0; jumps <= 257; jumps++)
        send_number(1 + 2 * jumps);
    take_events();
    send_number(2);
    ASSERT_EVENTS("");
    send_number(4);
    ASSERT_EVENTS("filled-other ");
}

Test(limits, trials_of_keys_that_name_nothing)
{
    require_heavy_tests();
    for (unsigned n = 1; n <= 2000; n++)
        give_pair(test_printf("%032x", n), CK);
    unsigned ues = 0;
    while (rig.notices.count == 0 ||
           !strstr(rig.notices.items[rig.notices.count - 1].code, "limit")) {
        cr_assert_lt(++ues, 4000);
        const char *ue = test_printf("10.1.%u.%u", ues / 256, ues % 256);
        negotiate((Negotiation){.ue = ue, .cseq = ues, .nonce = ue});
        send_esp((Sending){.ue = ue});
        forget_moment();
    }
    cr_assert_geq(rig.security->blind_trials, 4000000);
    cr_assert_lt(rig.security->blind_trials, 4100000);
    assert_still_opens();
    ASSERT_CONTAINS(all_notices(), "key-search-limit");
}

Test(limits, tls_secrets)
{
    require_heavy_tests();
    cap_test(600, 60);
    for (unsigned n = 0; n < 2000000; n++) {
        const char *line = arena_printf(&rig.arena, "CLIENT_RANDOM %064x %096x", n, n);
        keyring_add_tls_secrets(rig.keyring, slice_of(line));
        arena_reset(&rig.arena);
    }
    cr_assert_eq(rig.keyring->all.count, 1000000);
    assert_still_opens();
    ASSERT_CONTAINS(all_notices(), "later TLS secrets were skipped");
}
