/* What secrets prove. The digests were worked out with Python's hashlib. */
#include "base/encoding.h"
#include "dissect/security/state.h"
#include "tests/security/rig.h"

TestSuite(proofs, .init = rig_start, .fini = rig_stop);

#define RESPONSE "402ab8df9f3a4d63a9f47c2f90e02938"
#define WRONG "00000000000000000000000000000000"

static Proofs challenge(unsigned cseq, const char *nonce)
{
    show_sip(UE, PCSCF, 0, cseq, "Authorization: Digest username=\"" IMPI "\",nonce=\"\"\r\n");
    return show_sip(
        PCSCF, UE, 401, cseq,
        test_printf("WWW-Authenticate: Digest algorithm=AKAv1-MD5,nonce=\"%s\"\r\n", nonce));
}

static Proofs answer_with(const char *response, const char *more)
{
    return show_sip(UE, PCSCF, 0, 2,
                    test_printf("Authorization: Digest username=\"" IMPI "\",realm=\"" DOMAIN
                                "\",uri=\"sip:" DOMAIN "\",nonce=\"" NONCE
                                "\",response=\"%s\",cnonce=\"0a4f113b\",qop=auth,%s\r\n",
                                response, more));
}

static Proofs answer(const char *response)
{
    return answer_with(response, "nc=00000001,algorithm=AKAv1-MD5");
}

static Truth accept_with(const char *rspauth)
{
    return show_sip(PCSCF, UE, 200, 2,
                    test_printf("Authentication-Info: qop=auth,rspauth=\"%s\"\r\n", rspauth))
        .rspauth_valid;
}

static AkaSim given_sim(void)
{
    return rig.keyring->sims.items[0]->sim.sim;
}

static const char *base64_of(const uint8_t *bytes, size_t size)
{
    char text[48];
    base64_encode(slice_make(bytes, size), text);
    return test_printf("%s", text);
}

static const char *nonce_with_sqn(uint64_t sqn)
{
    AkaSim sim = given_sim();
    uint8_t bytes[32];
    memcpy(bytes, bytes_of(RAND).ptr, 16);
    aka_make_autn(&sim, bytes, sqn, 0x8000, bytes + 16);
    return base64_of(bytes, 32);
}

Test(proofs, nothing_is_known_without_a_secret)
{
    Proofs nothing = {0};
    Proofs proofs[] = {challenge(1, NONCE), answer(WRONG)};
    cr_assert_arr_eq(&proofs[0], &nothing, sizeof nothing);
    cr_assert_arr_eq(&proofs[1], &nothing, sizeof nothing);
}

Test(proofs, k_checks_autn_the_response_and_rspauth)
{
    give_sim(K, NULL, OP);
    Proofs proofs = challenge(1, NONCE);
    cr_assert(proofs.autn_valid == TRUTH_YES && proofs.op_opc_swapped == TRUTH_NO);
    proofs = answer(WRONG);
    cr_assert(proofs.autn_valid == TRUTH_YES && proofs.response_valid == TRUTH_NO);
    cr_assert_eq(proofs.res_truncated, TRUTH_NO);
    cr_assert_eq(accept_with(WRONG), TRUTH_NO);
    cr_assert_eq(answer(RESPONSE).response_valid, TRUTH_YES);
    cr_assert_eq(accept_with("cae7bfcdd22912ec0ff1fb31b2a811c5"), TRUTH_YES);
    cr_assert_eq(answer_with("896c3d681f1a7099e2113252351d2ce2eec83639f3318cf0356107cfd6a3bf04",
                             "nc=00000001,algorithm=AKAv2-SHA-256")
                     .response_valid,
                 TRUTH_YES);
    cr_assert_eq(answer("").response_valid, TRUTH_UNKNOWN);
    cr_assert_str_empty(all_notices());
}

Test(proofs, a_refresh_may_repeat_the_response_under_another_count)
{
    give_sim(K, OPC, NULL);
    cr_assert_eq(answer_with(RESPONSE, "nc=00000002").response_valid, TRUTH_NO);
    cr_assert_eq(answer(RESPONSE).response_valid, TRUTH_YES);
    cr_assert_eq(answer_with(RESPONSE, "nc=00000002").response_valid, TRUTH_YES);
}

Test(proofs, a_wrong_k_accuses_nobody)
{
    give_sim(OTHER_IK, OPC, NULL);
    cr_assert_eq(challenge(1, NONCE).autn_valid, TRUTH_NO);
    cr_assert_eq(answer(RESPONSE).response_valid, TRUTH_UNKNOWN);
    cr_assert_eq(accept_with(WRONG), TRUTH_UNKNOWN);
    ASSERT_CONTAINS(all_notices(), "key-unused: --k 1 fits no challenge");
}

Test(proofs, another_subscribers_k_says_nothing)
{
    give_file("imsi,k,opc\n001010000000002," OTHER_IK "," OPC "\n");
    cr_assert_eq(challenge(1, NONCE).autn_valid, TRUTH_UNKNOWN);
}

Test(proofs, op_given_as_opc_is_revealed_and_so_is_the_reverse)
{
    for (int reverse = 0; reverse < 2; reverse++) {
        rig_restart();
        give_sim(K, reverse ? NULL : OP, reverse ? OPC : NULL);
        Proofs proofs = challenge(1, NONCE);
        cr_assert(proofs.autn_valid == TRUTH_NO && proofs.op_opc_swapped == TRUTH_YES);
        cr_assert_eq(answer(WRONG).response_valid, TRUTH_UNKNOWN);
        negotiate((Negotiation){.cseq = 3});
        cr_assert(holds_payload(send_esp((Sending){0})));
        ASSERT_CONTAINS(all_notices(),
                        reverse ? "given as OP is taken for OPc" : "given as OPc is taken for OP,");
    }
}

Test(proofs, sqn_must_rise_except_after_a_resynchronisation)
{
    give_sim(K, OPC, NULL);
    cr_assert_eq(challenge(1, nonce_with_sqn(64)).sqn_fresh, TRUTH_UNKNOWN);
    cr_assert_eq(challenge(3, nonce_with_sqn(96)).sqn_fresh, TRUTH_YES);
    cr_assert_eq(challenge(3, nonce_with_sqn(96)).sqn_fresh, TRUTH_YES, "a retransmission");
    cr_assert_eq(challenge(4, nonce_with_sqn(96)).sqn_fresh, TRUTH_NO);
    cr_assert_eq(challenge(5, nonce_with_sqn(32)).sqn_fresh, TRUTH_NO);

    AkaSim sim = given_sim();
    uint8_t auts[AKA_AUTS_SIZE];
    aka_make_auts(&sim, (const uint8_t *)bytes_of(RAND).ptr, 16, auts);
    Proofs proofs =
        answer_with("da492ad7b08bb89514f214f8c2fdb82b",
                    test_printf("nc=00000001,auts=\"%s\"", base64_of(auts, sizeof auts)));
    cr_assert(proofs.auts_valid == TRUTH_YES && proofs.response_valid == TRUTH_YES);
    cr_assert_eq(challenge(6, nonce_with_sqn(32)).sqn_fresh, TRUTH_YES);
    auts[9] ^= 1;
    cr_assert_eq(
        answer_with("", test_printf("auts=\"%s\"", base64_of(auts, sizeof auts))).auts_valid,
        TRUTH_NO);
}

Test(proofs, a_test_card_may_use_a_short_res)
{
    /* The response is from the first 8 bytes of K xor RAND. */
    give_sim("000102030405060708090a0b0c0d0e0f", NULL, NULL);
    const char *nonce = nonce_with_sqn(1);
    cr_assert_eq(challenge(1, nonce).autn_valid, TRUTH_YES);
    const char *header =
        test_printf("Authorization: Digest username=\"u\",realm=\"r\",uri=\"sip:r\",nonce=\"%s\","
                    "algorithm=AKAv1-MD5,response=\"34d406ce0c24e7f62a43eede8474a7e5\"\r\n",
                    nonce);
    cr_assert_eq(show_sip(UE, PCSCF, 0, 2, header).response_valid, TRUTH_YES);
}

Test(proofs, xres_from_cx_checks_the_response_and_finds_res_cut_at_a_zero)
{
    CxVector vector = {.authenticate = bytes_of(RAND AUTN), .xres = bytes_of(RES)};
    security_observe_vector(rig_security(), &rig.place, &vector);
    Proofs proofs = answer(RESPONSE);
    cr_assert(proofs.response_valid == TRUTH_YES && proofs.autn_valid == TRUTH_UNKNOWN);

    rig_restart();
    vector = (CxVector){.authenticate = bytes_of(RAND AUTN), .xres = bytes_of(RES "0001")};
    security_observe_vector(rig_security(), &rig.place, &vector);
    proofs = answer(RESPONSE);
    cr_assert(proofs.response_valid == TRUTH_NO && proofs.res_truncated == TRUTH_YES);
}

Test(proofs, a_password_checks_plain_digest_only)
{
    give_sim(OTHER_IK, OPC, NULL);
    give_file("user;password\n001010000000001;\"a\"\"; b\"\n");
    Proofs proofs = answer_with("d542b42ddd06f825e5967be0d1a4250f", "nc=00000001");
    cr_assert(proofs.response_valid == TRUTH_YES && proofs.autn_valid == TRUTH_UNKNOWN);
    cr_assert_eq(accept_with(WRONG), TRUTH_NO);
    cr_assert_eq(answer_with(WRONG, "nc=00000001,algorithm=MD5").response_valid, TRUTH_NO);
    cr_assert_eq(accept_with(WRONG), TRUTH_UNKNOWN, "the password may be the wrong one");
    cr_assert_eq(answer(WRONG).response_valid, TRUTH_UNKNOWN);
}

Test(proofs, a_sim_under_another_name_is_searched_for_once)
{
    const char *table = "imsi,k,opc\n";
    for (int i = 0; i < 40; i++)
        table = test_printf("%s%d,%s," OPC "\n", table, i, i == 39 ? K : OTHER_IK);
    give_file(table);
    cr_assert_eq(challenge(1, NONCE).autn_valid, TRUTH_YES);
    uint64_t trials = rig.security->blind_trials;
    cr_assert_eq(answer(RESPONSE).response_valid, TRUTH_YES);
    cr_assert_eq(rig.security->blind_trials, trials);
}
