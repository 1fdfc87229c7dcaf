/* The arithmetic, against published vectors and osmo-auc-gen. */
#include "base/encoding.h"
#include "dissect/security/digest.h"
#include "tests/security/rig.h"

TestSuite(vectors, .init = rig_start, .fini = rig_stop);

static const char *hex_of(const void *bytes, size_t size)
{
    char text[129];
    hex_encode(slice_make(bytes, size), text);
    return test_printf("%s", text);
}

static const uint8_t *raw(const char *hex)
{
    return (const uint8_t *)bytes_of(hex).ptr;
}

static AkaSim set_one(void)
{
    AkaSim sim = {0};
    memcpy(sim.k, raw(K), AKA_KEY_SIZE);
    aka_derive_opc(sim.k, raw(OP), sim.opc);
    return sim;
}

Test(vectors, milenage_gives_test_set_1_of_ts_35_208)
{
    AkaSim sim = set_one();
    AkaResult result;
    uint8_t token[AKA_AUTN_SIZE];
    uint64_t sqn = 0;
    aka_compute(&sim, raw(RAND), &result);
    cr_assert_str_eq(hex_of(sim.opc, 16), OPC);
    cr_assert_str_eq(hex_of(result.res, result.res_len), RES);
    cr_assert_str_eq(hex_of(&result.keys, sizeof result.keys), IK CK);
    aka_make_autn(&sim, raw(RAND), 0xff9bb4d0b607, 0xb9b9, token);
    cr_assert_str_eq(hex_of(token, AKA_AUTN_SIZE), AUTN);
    cr_assert(aka_check_autn(&sim, raw(RAND), token, &sqn) && sqn == 0xff9bb4d0b607);
    token[7] ^= 1;
    cr_assert_not(aka_check_autn(&sim, raw(RAND), token, &sqn));
    aka_make_auts(&sim, raw(RAND), 0, token);
    cr_assert_str_eq(hex_of(token, 6), "451e8beca43b");
}

static void compare_with_osmocom(Random *random, AkaAlgorithm algorithm)
{
    AkaSim sim = {.algorithm = algorithm};
    uint8_t op[16], rand[16], autn[16], auts[AKA_AUTS_SIZE];
    random_fill(random, sim.k, 16);
    random_fill(random, op, 16);
    random_fill(random, rand, 16);
    aka_derive_opc(sim.k, op, sim.opc);
    AkaResult result;
    aka_compute(&sim, rand, &result);
    unsigned long long sqn = random_below(random, 1U << 30) * 32;
    aka_make_auts(&sim, rand, sqn, auts);
    const char *k = hex_of(sim.k, 16);
    CommandResult theirs =
        algorithm == AKA_XOR
            ? RUN("osmo-auc-gen", "-3", "-a", "XOR", "-k", k, "-r", hex_of(rand, 16), "-f", "8000",
                  "-s", "64")
            : RUN("osmo-auc-gen", "-3", "-a", "MILENAGE", "-k", k, "-O", hex_of(op, 16), "-r",
                  hex_of(rand, 16), "-f", "8000", "-A", hex_of(auts, sizeof auts));
    /* Later versions renamed the algorithm. */
    if (theirs.status != 0 && algorithm == AKA_XOR)
        theirs = RUN("osmo-auc-gen", "-3", "-a", "XOR-3G", "-k", k, "-r", hex_of(rand, 16), "-f",
                     "8000", "-s", "64");
    ASSERT_EXIT(theirs, 0);
    ASSERT_CONTAINS(theirs.out, test_printf("IK:\t%s\n", hex_of(result.keys.ik, 16)));
    ASSERT_CONTAINS(theirs.out, test_printf("CK:\t%s\n", hex_of(result.keys.ck, 16)));
    ASSERT_CONTAINS(theirs.out, test_printf("RES:\t%s\n", hex_of(result.res, result.res_len)));
    if (algorithm == AKA_MILENAGE)
        ASSERT_CONTAINS(theirs.out, test_printf("SQN.MS:\t%llu\n", sqn));
    Slice their_autn =
        slice_take(slice_skip(slice_find(slice_of(theirs.out), SLICE("AUTN:\t")), 6), 32);
    uint64_t hidden = 0;
    cr_assert_eq(hex_decode(their_autn, autn, 16), 16);
    cr_assert(aka_check_autn(&sim, rand, autn, &hidden));
    if (algorithm == AKA_MILENAGE)
        ASSERT_CONTAINS(theirs.out, test_printf("SQN:\t%llu\n", (unsigned long long)hidden));
}

Test(vectors, milenage_and_xor_agree_with_osmo_auc_gen)
{
    require_tool("osmo-auc-gen");
    Random random = {35208};
    for (int i = 0; i < 16; i++)
        compare_with_osmocom(&random, i % 2 ? AKA_XOR : AKA_MILENAGE);
}

static const char *digest_of(const char *algorithm, DigestInput input)
{
    cr_assert(digest_algorithm_parse(slice_of(algorithm), &input.algorithm));
    return test_printf("%s", digest_response(&input).text);
}

Test(vectors, digests_match_the_example_of_rfc_7616)
{
    DigestInput input = {.username = SLICE("Mufasa"),
                         .realm = SLICE("http-auth@example.org"),
                         .password = SLICE("Circle of Life"),
                         .nonce = SLICE("7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v"),
                         .nc = SLICE("00000001"),
                         .cnonce = SLICE("f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ"),
                         .qop = SLICE("auth"),
                         .method = SLICE("GET"),
                         .uri = SLICE("/dir/index.html")};
    cr_assert_str_eq(digest_of("MD5", input), "8ca523f5e9506fed4657c9700eebdbec");
    cr_assert_str_eq(digest_of("sha-256", input),
                     "753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1");
    /* The rest were worked out with Python's hashlib. */
    cr_assert_str_eq(digest_of("SHA-512-256", input),
                     "430d05014cecc49cab6fbe03176d41a1da86cbfe24a16580e22aaad928d960d0");
    cr_assert_str_eq(digest_of("MD5-sess", input), "e783283f46242139c486a698fec7211d");
    input.qop = SLICE("auth-int");
    input.body = SLICE("body");
    cr_assert_str_eq(digest_of("MD5", input), "9aaa3cbaec2406853a7cb784c6813d11");
    input.qop = SLICE_ABSENT;
    cr_assert_str_eq(digest_of(NULL, input), "7b2cc3b30e75b4777ea31027084363fd");
    cr_assert_not(digest_algorithm_parse(SLICE("SHA-1"), &input.algorithm));
}

/* Worked out with Python's hmac from the formulas of RFC 4169 and TS 33.203 Annex I. */
Test(vectors, derived_keys_and_passwords)
{
    AkaSim sim = set_one();
    AkaResult result;
    aka_compute(&sim, raw(RAND), &result);
    DigestPassword md5 = digest_aka_password((DigestAlgorithm){DIGEST_MD5, 2}, &result);
    DigestPassword sha = digest_aka_password((DigestAlgorithm){DIGEST_SHA_256, 2}, &result);
    ASSERT_SLICE(slice_make(md5.bytes, md5.len), "shzt3q8CWaZnCAWqs3WmEQ==");
    ASSERT_SLICE(slice_make(sha.bytes, sha.len), "wpC+5dv/7kC35JEI2hluv8XcBd+vf8XcfedJBan1buk=");
    AkaKeys derived = digest_akav2_keys(DIGEST_MD5, &result.keys);
    cr_assert_str_eq(hex_of(&derived, sizeof derived),
                     "81905d9d7ab8cce8b7884d599d5e6a18235bedbfc6b418b8f04a63a41d31ac62");

    EspTransform transform;
    esp_transform_expand(&result.keys, (EspRecipe){ESP_AES_GMAC, ESP_CIPHER_NULL}, &transform);
    cr_assert_str_eq(hex_of(transform.salt, 4), "dbc2b1c2");
    esp_transform_expand(&result.keys, (EspRecipe){0, ESP_AES_GCM_US, ESP_SPI_UC}, &transform);
    cr_assert_str_eq(hex_of(transform.salt, 4), "89273db5");
    esp_transform_expand(&result.keys, (EspRecipe){ESP_HMAC_SHA256_128, ESP_3DES_CBC}, &transform);
    cr_assert_str_eq(hex_of(transform.integrity_key, transform.integrity_key_size),
                     "9e98fd635ce304d820de064bea152b645b2fa171ba99416e3a3e90f5f9687c9e");
    cr_assert_str_eq(hex_of(transform.cipher_key, transform.cipher_key_size),
                     CK "b40ba9a3c58b2a05");
}

Test(vectors, hex_comes_in_any_spelling)
{
    static const char *const good[] = {"0aff10",     "0x0AFF10",         "0a:ff:10",
                                       " 0a ff-10 ", "0x0a, 0xff, 0x10", "\\x0a\\xff\\x10"};
    static const char *const bad[] = {"0aff1", "0aff1g", "0 aff10", "0aff1000"};
    uint8_t bytes[3];
    for (size_t i = 0; i < COUNT_OF(good); i++)
        cr_assert(hex_decode(slice_of(good[i]), bytes, 3) == 3 && !memcmp(bytes, "\x0a\xff\x10", 3),
                  "%s", good[i]);
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        cr_assert_eq(hex_decode(slice_of(bad[i]), bytes, 3), -1, "%s", bad[i]);
}
