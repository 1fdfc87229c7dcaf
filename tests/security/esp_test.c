/* Which key opens which packet, and what is said when none does. */
#include "base/encoding.h"
#include "dissect/security/digest.h"
#include "dissect/security/state.h"
#include "tests/security/rig.h"

TestSuite(esp, .init = rig_start, .fini = rig_stop);

#define LEARNT "algorithm=AKAv1-MD5,ck=\"" CK "\",ik=\"" IK "\""
#define OTHER_LEARNT "algorithm=AKAv1-MD5,ck=\"" OTHER_CK "\",ik=\"" OTHER_IK "\""

static const struct {
    const char *alg, *ealg;
} suites[] = {
    {"hmac-md5-96", "null"},
    {"hmac-md5-96", "des-ede3-cbc"},
    {"hmac-md5-96", "aes-cbc"},
    {"hmac-sha-1-96", "null"},
    {"hmac-sha-1-96", "des-ede3-cbc"},
    {"hmac-sha-1-96", "aes-cbc"},
    {"hmac-sha2-256-128", "null"},
    {"hmac-sha2-256-128", "aes-cbc"},
    {"aes-gmac", "null"},
    {"aes-gmac-us", "null"},
    {"null", "aes-gcm"},
    {"null", "aes-gcm-us"},
};

static void assert_proven(Opened opened, const char *alg, const char *ealg)
{
    cr_assert(holds_payload(opened), "%s/%s", alg, ealg);
    cr_assert_eq(opened.carriage.icv_good, TRUTH_YES);
    cr_assert_str_eq(opened.carriage.integrity, alg);
    cr_assert_str_eq(opened.carriage.cipher, ealg);
}

Test(esp, every_algorithm_opens_on_all_four_sas)
{
    for (size_t i = 0; i < COUNT_OF(suites); i++) {
        rig_restart();
        give_pair(OTHER_IK, OTHER_CK);
        give_pair(IK, CK);
        negotiate((Negotiation){.alg = suites[i].alg, .ealg = suites[i].ealg});
        for (uint8_t n = 0; n < 8; n++) {
            Sending sending = {.alg = suites[i].alg,
                               .ealg = suites[i].ealg,
                               .role = n % 4,
                               .down = n % 2,
                               .spi = 1001 + n % 4,
                               .sequence = 1 + n / 4};
            assert_proven(send_esp(sending), suites[i].alg, suites[i].ealg);
        }
        ASSERT_EVENTS("");
        ASSERT_CONTAINS(all_notices(), "key-unused: --ik and --ck pair 1 fits no");
        cr_assert_eq(rig.notices.count, 1);
    }
}

Test(esp, the_packet_and_not_the_agreement_names_the_algorithms)
{
    for (size_t i = 0; i < 2 * COUNT_OF(suites); i++) {
        rig_restart();
        give_pair(IK, CK);
        if (i % 2)
            negotiate((Negotiation){0});
        Sending sending = {
            .alg = suites[i / 2].alg, .ealg = suites[i / 2].ealg, .role = 1, .down = true};
        assert_proven(send_esp(sending), sending.alg, sending.ealg);
    }
}

Test(esp, a_key_expansion_that_is_not_standard_is_named)
{
    give_pair(IK, CK);
    negotiate((Negotiation){.ealg = "des-ede3-cbc"});
    cr_assert(holds_payload(send_esp((Sending){.ealg = "des-ede3-cbc", .zero_padded_des = true})));
    cr_assert(holds_payload(send_esp((Sending){.ealg = "des-ede3-cbc", .down = true})));

    AkaKeys keys = keys_of(IK, CK);
    AkaKeys derived = digest_akav2_keys(DIGEST_MD5, &keys);
    char ik[33], ck[33];
    hex_encode(slice_make(derived.ik, 16), ik);
    hex_encode(slice_make(derived.ck, 16), ck);
    negotiate((Negotiation){.base = 2000, .cseq = 2, .challenge = "algorithm=AKAv2-MD5"});
    cr_assert(holds_payload(send_esp((Sending){.spi = 2001, .ik = ik, .ck = ck})));
    const char *notices = all_notices();
    ASSERT_CONTAINS(notices, "CK followed by 8 zero bytes");
    ASSERT_CONTAINS(notices, "IK' and CK'");
}

Test(esp, the_remedy_says_whether_the_key_is_missing_or_wrong)
{
    static const struct {
        const char *ik, *ck, *k, *start, *advice;
    } cases[] = {
        {NULL, NULL, NULL, "no key for SPI 1001 (0x000003e9) of " IMPI, "pass --ik and --ck"},
        {OTHER_IK, OTHER_CK, NULL, "wrong key for SPI 1001", "fit the ICV"},
        {OTHER_IK, CK, NULL, "wrong key", "fit the ICV"},
        {IK, OTHER_CK, NULL, "wrong key", "IK fits but CK does not"},
        {CK, IK, NULL, "wrong key", "the other way round"},
        {IK, NULL, NULL, "no cipher key", "pass --ck"},
        {NULL, NULL, OTHER_IK, "wrong key", "does not fit the AUTN"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        rig_restart();
        give_pair(cases[i].ik, cases[i].ck);
        if (cases[i].k)
            give_sim(cases[i].k, OPC, NULL);
        negotiate((Negotiation){0});
        for (uint32_t n = 1; n <= 6; n++)
            cr_assert_eq(send_esp((Sending){.sequence = n}).status, ESP_CLOSED);
        ASSERT_EVENTS("closed closed closed closed closed closed ");
        ASSERT_CONTAINS(buffer_text(&rig.remedy), cases[i].start);
        ASSERT_CONTAINS(buffer_text(&rig.remedy), cases[i].advice);
    }
}

Test(esp, closed_esp_of_strangers_gets_a_notice)
{
    send_esp((Sending){0});
    negotiate((Negotiation){.ue = "10.0.0.2"});
    send_esp((Sending){.ue = "10.0.0.2", .down = true, .spi = 7});
    ASSERT_CONTAINS(all_notices(), "esp-unknown-sa: ESP from " UE " to " PCSCF);
    cr_assert_eq(rig.notices.count, 1);
}

Test(esp, ck_alone_decrypts_but_proves_nothing)
{
    give_pair(NULL, CK);
    negotiate((Negotiation){0});
    Opened opened = send_esp((Sending){0});
    cr_assert(holds_payload(opened));
    cr_assert(opened.carriage.icv_good == TRUTH_UNKNOWN && !opened.carriage.integrity);
}

Test(esp, a_null_cipher_needs_no_key_and_no_negotiation)
{
    static const char *const algs[] = {"hmac-md5-96", "hmac-sha2-256-128", "aes-gmac", "null"};
    for (uint32_t i = 0; i < COUNT_OF(algs); i++) {
        Opened opened =
            send_esp((Sending){.alg = algs[i], .ealg = "null", .spi = 7 + i, .sequence = 90});
        cr_assert(holds_payload(opened), "%s", algs[i]);
        cr_assert_eq(opened.carriage.icv_good, TRUTH_UNKNOWN);
    }
    ASSERT_EVENTS("");
    cr_assert_str_empty(all_notices());
}

Test(esp, a_null_cipher_is_read_despite_a_wrong_key)
{
    give_pair(OTHER_IK, OTHER_CK);
    negotiate((Negotiation){.ealg = "null"});
    for (uint32_t n = 1; n < 8; n++) {
        Opened opened = send_esp((Sending){.ealg = "null", .sequence = n});
        cr_assert(holds_payload(opened) && opened.carriage.icv_good == TRUTH_NO);
    }
    ASSERT_EVENTS("");
    ASSERT_CONTAINS(all_notices(), "esp-unverified");
}

Test(esp, noise_never_passes_as_clear_text)
{
    Random random = {4303};
    char bytes[160];
    size_t opened = 0;
    for (int i = 0; i < 200000; i++) {
        EspPacket packet = {slice_make(bytes, 32 + 4 * random_below(&random, 32))};
        EspLayout layout;
        EspPayload payload;
        for (size_t at = 0; at < sizeof bytes; at += 8)
            memcpy(bytes + at, &(uint64_t){random_next(&random)}, 8);
        /* A trailer that is right by chance, which is the hard case. */
        bytes[packet.bytes.len - 14] = 0;
        bytes[packet.bytes.len - 13] = i % 2 ? 6 : 17;
        packet.missing = i % 3 ? 0 : 500;
        opened += esp_find_clear_text(&packet, &layout, &payload);
    }
    /* A UDP length fits once in 65,536 times, and the trailer would as rarely. */
    cr_assert_leq(opened, 3);
}

Test(esp, clear_text_in_an_encrypted_sa_is_read_with_a_notice)
{
    give_pair(IK, CK);
    negotiate((Negotiation){0});
    Slice null = seal((Sending){.ealg = "null", .damaged = true});
    Buffer in_place = {0};
    buffer_append(&in_place, slice_take(null, 8));
    buffer_append(&in_place, bytes_of(RAND));
    buffer_append(&in_place, slice_skip(null, 8));
    Opened opened = show_esp(carriage_between(UE, PCSCF), buffer_slice(&in_place), 0);
    cr_assert(holds_payload(opened));
    cr_assert(opened.carriage.icv_good == TRUTH_UNKNOWN && !opened.carriage.cipher);
    ASSERT_CONTAINS(all_notices(), "esp-clear-text");
    buffer_free(&in_place);
}

Test(esp, keys_are_learnt_before_or_after_the_challenge_on_gm)
{
    const char *core = "WWW-Authenticate: Digest nonce=\"" NONCE "\"," LEARNT "\r\n";
    for (int order = 0; order < 3; order++) {
        rig_restart();
        rig.no_learn_keys = order == 2;
        if (order != 1)
            show_sip(SCSCF, PCSCF, 401, 1, core);
        negotiate((Negotiation){0});
        if (order == 1)
            show_sip(SCSCF, PCSCF, 401, 1, core);
        cr_assert_eq(holds_payload(send_esp((Sending){.sequence = 100})), !rig.no_learn_keys);
    }
}

Test(esp, keys_are_learnt_from_cx_whatever_follows_in_the_nonce)
{
    CxVector vector = {.authenticate = bytes_of(RAND AUTN), .ck = bytes_of(CK), .ik = bytes_of(IK)};
    security_observe_vector(rig_security(), &rig.place, &vector);
    negotiate((Negotiation){.nonce = "I1U8vpY3qJ0hiuZNrke/NVXzKLQ1d7m5Sp/6w1Tfr7Ntb3Jl"});
    cr_assert(holds_payload(send_esp((Sending){.sequence = 100})));
}

Test(esp, a_given_key_that_the_capture_also_holds_is_not_called_unused)
{
    give_pair(IK, CK);
    negotiate((Negotiation){.challenge = LEARNT});
    cr_assert(holds_payload(send_esp((Sending){0})));
    cr_assert_str_empty(all_notices());
}

Test(esp, ues_may_share_their_spis)
{
    negotiate((Negotiation){.challenge = LEARNT});
    negotiate((Negotiation){.ue = "10.0.0.2", .nonce = "other", .challenge = OTHER_LEARNT});
    for (int down = 0; down < 2; down++) {
        cr_assert(holds_payload(send_esp((Sending){.down = down})));
        cr_assert(holds_payload(
            send_esp((Sending){.down = down, .ue = "10.0.0.2", .ik = OTHER_IK, .ck = OTHER_CK})));
    }
    ASSERT_EVENTS("");
}

Test(esp, a_retransmitted_challenge_keeps_its_sas)
{
    negotiate((Negotiation){.challenge = LEARNT});
    cr_assert(holds_payload(send_esp((Sending){0})));
    negotiate((Negotiation){0});
    cr_assert(holds_payload(send_esp((Sending){.sequence = 2})));
    ASSERT_EVENTS("");
    cr_assert_eq(rig.security->sas.sets.count, 1);
}

Test(esp, reused_spis_serve_the_old_and_the_new_keys)
{
    negotiate((Negotiation){.challenge = LEARNT});
    for (uint32_t n = 1; n <= 3; n++)
        send_esp((Sending){.sequence = n});
    negotiate((Negotiation){.cseq = 2, .nonce = "other", .challenge = OTHER_LEARNT});
    for (uint32_t n = 1; n <= 5; n++) {
        cr_assert(
            holds_payload(send_esp((Sending){.sequence = n, .ik = OTHER_IK, .ck = OTHER_CK})));
        cr_assert(n > 1 || holds_payload(send_esp((Sending){.sequence = 4})));
    }
    ASSERT_EVENTS("");
}

Test(esp, given_pairs_follow_spis_that_are_reused)
{
    give_pair(IK, CK);
    give_pair(OTHER_IK, OTHER_CK);
    for (int negotiated = 0; negotiated < 2; negotiated++) {
        const char *ue = negotiated ? "10.0.0.2" : UE;
        negotiate((Negotiation){.ue = ue});
        cr_assert(holds_payload(send_esp((Sending){.ue = ue})));
        if (negotiated)
            negotiate((Negotiation){.ue = ue, .cseq = 2, .nonce = "other"});
        for (uint32_t n = 1; n <= 3; n++)
            cr_assert(holds_payload(
                send_esp((Sending){.ue = ue, .sequence = n, .ik = OTHER_IK, .ck = OTHER_CK})));
    }
    ASSERT_EVENTS("");
}

Test(esp, the_first_of_two_challenges_may_be_the_one_answered)
{
    negotiate((Negotiation){.challenge = LEARNT});
    negotiate((Negotiation){.cseq = 2, .nonce = "other", .challenge = OTHER_LEARNT});
    cr_assert(holds_payload(send_esp((Sending){0})));
    cr_assert(holds_payload(send_esp((Sending){.down = true})));
    cr_assert(holds_payload(send_esp((Sending){.ik = OTHER_IK, .ck = OTHER_CK})));
    ASSERT_EVENTS("");
}

Test(esp, old_sets_are_freed)
{
    cap_test(256, 20);
    for (unsigned n = 1; n <= 50; n++) {
        negotiate((Negotiation){
            .base = 10 * n, .cseq = n, .nonce = test_printf("%u", n), .challenge = LEARNT});
        cr_assert(holds_payload(send_esp((Sending){.spi = 10 * n + 1})));
        cr_assert(n == 1 || holds_payload(send_esp((Sending){.spi = 10 * n - 9, .sequence = 2})));
    }
    cr_assert_leq(rig.security->sas.sets.count, 3);
    cr_assert_eq(rig.security->requests.by_id.count + rig.security->challenges.by_id.count, 0);
    ASSERT_EVENTS("");
}

Test(esp, sas_that_lie_idle_are_freed_once_there_are_many)
{
    cap_test(256, 20);
    Slice packet = seal((Sending){.ealg = "null"});
    Carriage carriage = carriage_between(UE, PCSCF);
    size_t opened = 0;
    for (uint32_t n = 0; n < 40000; n++) {
        memcpy(carriage.source.address.bytes + 12, &n, 4);
        rig.place.time += SECOND;
        opened += holds_payload(show_esp(carriage, packet, 0));
    }
    cr_assert_eq(opened, 40000);
    cr_assert_lt(rig.security->sas.sets.count, 17000);
}

Test(esp, an_incomplete_security_server_does_not_close_the_sas)
{
    give_sim(K, OPC, NULL);
    negotiate((Negotiation){.server = "ipsec-3gpp;alg=hmac-sha-1-96;spi-c=1003;sip-s=1001"});
    cr_assert(holds_payload(send_esp((Sending){0})));
    cr_assert(holds_payload(send_esp((Sending){.down = true})));
    ASSERT_EVENTS("");
}

Test(esp, a_nat_may_change_the_address)
{
    negotiate((Negotiation){.challenge = LEARNT});
    rig.place.time += SECOND;
    cr_assert(holds_payload(send_esp((Sending){.ue = "198.51.100.7"})));
    cr_assert(holds_payload(send_esp((Sending){.ue = "198.51.100.7", .down = true})));
    Opened copy = send_esp((Sending){0});
    cr_assert(holds_payload(copy) && copy.seen_before);
    ASSERT_EVENTS("");
}

Test(esp, a_bad_icv_is_a_sign_once_the_key_is_known)
{
    for (int encrypted = 0; encrypted < 2; encrypted++) {
        const char *ealg = encrypted ? "aes-cbc" : "null";
        rig_restart();
        give_pair(IK, CK);
        negotiate((Negotiation){.ealg = ealg});
        send_esp((Sending){.ealg = ealg});
        cr_assert_eq(send_esp((Sending){.ealg = ealg, .sequence = 2, .damaged = true}).status,
                     ESP_BAD_ICV);
        cr_assert_eq(send_esp((Sending){.ealg = ealg, .down = true, .damaged = true}).status,
                     ESP_BAD_ICV);
        cr_assert(holds_payload(send_esp((Sending){.ealg = ealg, .sequence = 3})));
        cr_assert(holds_payload(send_esp((Sending){.ealg = ealg, .down = true})));
        ASSERT_EVENTS("bad-icv bad-icv ");
    }
}

Test(esp, a_damaged_first_packet_is_no_gap_once_the_key_is_proven)
{
    give_pair(IK, CK);
    negotiate((Negotiation){0});
    send_esp((Sending){.damaged = true});
    cr_assert(holds_payload(send_esp((Sending){.sequence = 2})));
    ASSERT_EVENTS("closed filled ");
}

Test(esp, new_sas_on_the_previous_keys_are_named)
{
    negotiate((Negotiation){.challenge = LEARNT});
    send_esp((Sending){0});
    negotiate((Negotiation){.base = 2000, .cseq = 2, .nonce = "other", .challenge = OTHER_LEARNT});
    send_esp((Sending){.spi = 2001, .ik = OTHER_IK, .ck = OTHER_CK});
    cr_assert_eq(send_esp((Sending){.spi = 2002, .down = true}).status, ESP_BAD_ICV);
    ASSERT_CONTAINS(all_notices(), "esp-previous-keys");
}

Test(esp, a_cut_packet_gives_what_it_has)
{
    for (size_t i = 0; i < COUNT_OF(suites); i++) {
        rig_restart();
        give_pair(IK, CK);
        negotiate((Negotiation){.alg = suites[i].alg, .ealg = suites[i].ealg});
        Sending sending = {.alg = suites[i].alg, .ealg = suites[i].ealg, .cut = 50};
        Opened opened = send_esp(sending);
        Slice text = slice_skip(opened.payload.bytes, 8);
        cr_assert(opened.status == ESP_OPENED && opened.payload.cut, "%s", sending.ealg);
        cr_assert(text.len >= 24 && slice_starts_with(SLICE(PAYLOAD), text));
        cr_assert_eq(opened.carriage.icv_good, TRUTH_UNKNOWN);
        sending.cut = 4;
        cr_assert(holds_payload(send_esp(sending)));
        sending.cut = 0;
        assert_proven(send_esp(sending), sending.alg, sending.ealg);
        sending.sequence = 2;
        sending.cut = seal(sending).len - 10;
        cr_assert_eq(send_esp(sending).status, ESP_CLOSED);
        ASSERT_EVENTS("cut ");
    }
}

Test(esp, an_spi_reused_with_unknown_keys_is_closed_and_not_damaged)
{
    give_pair(IK, CK);
    negotiate((Negotiation){0});
    send_esp((Sending){0});
    send_esp((Sending){.sequence = 2});
    rig.place.time += 600 * SECOND;
    for (uint32_t n = 1; n <= 4; n++)
        send_esp((Sending){.sequence = n, .ik = OTHER_IK, .ck = OTHER_CK});
    ASSERT_EVENTS("closed closed closed closed ");
}

Test(esp, a_packet_cut_too_short_does_not_refute_the_key)
{
    give_pair(IK, CK);
    negotiate((Negotiation){0});
    send_esp((Sending){.cut = seal((Sending){0}).len - 30});
    ASSERT_CONTAINS(buffer_text(&rig.remedy), "cut too short to tell");
    cr_assert(holds_payload(send_esp((Sending){.sequence = 2})));
}

Test(esp, named_keys_are_found_without_trying_the_others)
{
    Buffer log = {0};
    for (unsigned n = 0; n < 500; n++)
        buffer_printf(&log, "nonce=\"n%u\" ck=\"" CK "\" ik=\"%032x\"\n", n, n);
    give_file(buffer_text(&log));
    buffer_free(&log);
    negotiate((Negotiation){.nonce = "n400"});
    for (uint32_t n = 1; n <= 20; n++)
        cr_assert(
            holds_payload(send_esp((Sending){.sequence = n, .ik = test_printf("%032x", 400)})));
    cr_assert_eq(rig.security->blind_trials, 1);

    negotiate((Negotiation){.ue = "10.0.0.2", .base = 2000});
    cr_assert_eq(send_esp((Sending){.ue = "10.0.0.2", .spi = 2001}).status, ESP_CLOSED);
    ASSERT_CONTAINS(buffer_text(&rig.remedy), "no key for");
    cr_assert_eq(rig.security->blind_trials, 1);
}
