/* Each file holds the keys of one registration, and must open its ESP. */
#include "tests/security/rig.h"

TestSuite(keyfile, .init = rig_start, .fini = rig_stop);

#define IMSI "001010000000001"
#define ESP_SA_KEYS                                                                                \
    "\"AES-CBC [RFC3602]\",\"0x" CK "\",\"HMAC-SHA-1-96 [RFC2404]\",\"0x" IK "00000000\""
#define XFRM_HEAD "src " UE " dst " PCSCF "\n\tproto esp spi 0x000003e9 reqid 1 mode transport\n"

static void assert_opens(Sending sending)
{
    negotiate((Negotiation){.alg = sending.alg, .ealg = sending.ealg});
    Opened opened = send_esp(sending);
    cr_assert(holds_payload(opened) && opened.carriage.icv_good == TRUTH_YES, "%s",
              buffer_text(&rig.remedy));
}

static void assert_each_opens(const char *const *files, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        rig_restart();
        give_file(files[i]);
        cr_assert_eq(rig.keyring->all.count, 1, "%s", files[i]);
        cr_assert_eq(rig.keyring->unnamed_pairs + rig.keyring->unnamed_sims, 0, "%s", files[i]);
        assert_opens((Sending){0});
        const char *notices = all_notices();
        cr_assert_str_empty(notices, "%s%s", notices, files[i]);
    }
}

Test(keyfile, tables_of_subscribers)
{
    static const char *const files[] = {
        "imsi,k,opc\n" IMSI "," K "," OPC,
        "\xef\xbb\xbfIMSI;Ki;OP\r\n\r\n;;\r\n1010000000001;0x" K ";" OP "\r\n",
        "sep=,\nLab SIMs: IMSI, K and OPc\n\nICCID,OPc (hex),Subscriber Key (K),\"IMSI "
        "no.\"\n89," OPC "," K ",=\"" IMSI "\"\n",
        "Note\tIMSI\tK\tOPc\n\"two\nlines\"\t'" IMSI
        "\t46 5B 5C E8 B1 99 B4 9F AA 5F 0A 2E E2 38 A6 BC\t" OPC "\n",
        "# Name,Auth,IMSI,Key,OP_Type,OP/OPc,AMF\n# a remark\nue1,mil," IMSI "," K ",op," OP
        ",8000\n",
        "| imsi | ki | opc |\n"
        "| 1010000000001.0 | " K " | " OPC " |\n",
        "IMSI   K   OPc\n" IMSI "   " K "   " OPC "\n",
        IMSI "," K "," OPC "\n",
        "IMPI,Cipher key,Integrity key\n" IMPI "," CK "," IK "\n",
    };
    assert_each_opens(files, COUNT_OF(files));
}

Test(keyfile, an_imsi_without_its_zeros_finds_its_row)
{
    give_file("imsi,k,opc\n1010000000001," K "," OPC "\n1010000000002," OTHER_IK "," OPC "\n");
    cr_assert_eq(store_find_user(rig.keyring, SLICE(IMPI))->line, 2);
    cr_assert_null(store_find_user(rig.keyring, SLICE("101010000000001")));
}

Test(keyfile, logs)
{
    static const char *const files[] = {
        "Jan 1 pcscf[7]: WWW-Authenticate: Digest nonce=\"" NONCE "\", ck=\"" CK "\", ik=\"" IK
        "\"\nack=5 back=\"x\"\n",
        "{\"log\":\"\\u001b[32mik=\\\"" IK "\\\",ck=\\u0022" CK
        "\\u0022,cnonce=\\\"x\\\",nonce=\\\"I1U8vpY3qJ0hiuZNrke\\/NVXzKLQ1d7m5Sp\\/"
        "6w1Tfr7M=\\\"\\n\"}",
        "\033[1;32mnonce\033[0m=" NONCE " \033[1mck\033[0m=" CK " #033[1mik=" IK "\n",
        "{\n \"nonce\": \"" NONCE "\",\n \"CK\": \"" CK "\",\n \"IK\": \"" IK "\"\n}\n",
        "user key lookup\nnonce: [" NONCE "] ck: [" CK "] ik: [" IK "]\nnonce=\"" NONCE
        "\",ck=\"" CK "\",ik=\"" IK "\"\n",
    };
    assert_each_opens(files, COUNT_OF(files));
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        rig_restart();
        give_file(files[i]);
        cr_assert_eq(rig.keyring->all.items[0]->nonce_id, nonce_id_of(SLICE(NONCE)), "%s",
                     files[i]);
    }
}

Test(keyfile, a_cut_line_in_a_log_is_a_notice)
{
    give_file("ck=\"" CK "\" ik=\"" IK "\"\nck=\"b40ba9");
    assert_opens((Sending){0});
    ASSERT_CONTAINS(all_notices(), "key-skipped: keys:2: ck has 6 hex digits");
}

Test(keyfile, tables_of_sas)
{
    static const char *const files[] = {
        "# made by Wireshark\n\"IPv4\",\"" UE "\",\"" PCSCF "\",\"0x3e9\"," ESP_SA_KEYS "\n",
        "\"IPv4\",\"*\",\"192.0.2.0/24\",\"1001\"," ESP_SA_KEYS ",\"32-bit\",\"0x0\"\r\n",
        "\"Any\",\"*\",\"*\",\"*\"," ESP_SA_KEYS,
        "IPv4;*;198.51.100.1;1001;AES-CBC [RFC3602];" CK ";HMAC-SHA-1-96 [RFC2404];" IK "\n",
        "$ ip xfrm state\n" XFRM_HEAD "\tauth-trunc hmac(sha1) 0x" IK
        "00000000 96\n\tenc cbc(aes) 0x" CK "\n\tsel src 10.0.0.1/32 dst 192.0.2.9/32 proto udp\n",
        "src " UE " dst " PCSCF
        "\n\tproto esp spi 0x000003e9(1001) reqid 1(0x1)\n\tauth-trunc hmac(sha1) 0x" IK
        " (128 bits) 96\n\tenc cbc(aes) 0x" CK " (128 bits)\n",
        "src \033[35m" UE "\033[0m dst \033[35m" PCSCF "\033[0m\n\xc2\xa0proto\xc2\xa0"
        "esp spi 0x3e9\n auth sha1 0x" IK "\n enc aes 0x" CK,
        "\" IPv4 \",\"*\",\"*\",\" 1001 \"," ESP_SA_KEYS "\n\"\",\"\"\n",
        "ip xfrm state add src " UE " dst " PCSCF " proto esp spi 1001 auth sha1 0x" IK
        " enc 'cbc(aes)' 0x" CK,
    };
    assert_each_opens(files, COUNT_OF(files));
}

Test(keyfile, the_other_algorithms_of_xfrm)
{
    static const struct {
        const char *lines, *alg, *ealg;
    } cases[] = {
        {"\taead rfc4106(gcm(aes)) 0x" CK "89273db6 128\n", "null", "aes-gcm"},
        {"\taead rfc4543(gcm(aes)) 0x" IK "dbc2b1c2 128\n", "aes-gmac", "null"},
        {"\tauth-trunc hmac(md5) 0x" IK " 96\n\tenc ecb(cipher_null) \n", "hmac-md5-96", "null"},
        {"\tauth hmac(md5) 0x" IK "\n\tenc cbc(des3_ede) 0x" CK "b40ba9a3c58b2a05\n", "hmac-md5-96",
         "des-ede3-cbc"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        rig_restart();
        give_file(test_printf(XFRM_HEAD "%s", cases[i].lines));
        assert_opens((Sending){.alg = cases[i].alg, .ealg = cases[i].ealg});
    }
}

Test(keyfile, keys_that_fit_nothing_are_counted_for_each_file)
{
    give_file("imsi,ik,ck\n" IMSI "," IK "," CK "\n001010000000002," OTHER_IK "," OTHER_CK "\n");
    assert_opens((Sending){0});
    ASSERT_CONTAINS(all_notices(),
                    "keys: 1 of 2 keys fit nothing in the capture, the first in line 3");
}

Test(keyfile, utf16_is_read)
{
    Buffer wide = {0};
    Error error;
    buffer_append(&wide, SLICE("\xff\xfe"));
    for (const char *c = "IMSI\tK\tOPc\r\n" IMSI "\t" K "\t" OPC "\r\n"; *c; c++)
        buffer_append_number(&wide, (uint64_t)*c << 8, 2);
    cr_assert(keyring_add_file(rig.keyring, temp_file("keys.txt", buffer_slice(&wide)), &error));
    assert_opens((Sending){0});
    buffer_free(&wide);
}

Test(keyfile, a_bad_line_is_named_and_never_repeated)
{
    static const struct {
        const char *text, *message;
    } cases[] = {
        {"", "keys: no keys in it"},
        {"imsi,k,opc\n", "keys: no keys in it"},
        {"imsi,k,opc\n\n1.01E+12," K "," OPC "\n",
         "keys:3: a spreadsheet has turned the IMSI into scientific"},
        {"imsi;k;opc\n1,01E+12;" K ";" OPC "\n", "keys:2: a spreadsheet has turned the IMSI"},
        {"imsi,k,opc\n1," K "," OPC "\n2," K "00," OPC "\n", "keys:3: K has 34 hex digits"},
        {"imsi,k,opc\n1," K ",z" OPC "\n", "keys:2: OPc is not 32 hex digits"},
        {"imsi,k,opc\n1," K "\n", "keys:2: the row ends before its OPc"},
        {"imsi,k,opc\n1,\"" K "," OPC "\n", "keys:2: a quote is not closed"},
        {"imsi,k,opz\n1," K "," OPC "\n", "keys:2: column 3 holds a key"},
        {"\"IPv4\",\"*\",\"*\",\"1\",\"0x" K "\"\n", "keys:1: a row of esp_sa has 8 or 10 columns"},
        {"\"IPv4\",\"*\",\"*\",\"0x" K "\"," ESP_SA_KEYS, "keys:1: the SPI is not"},
        {XFRM_HEAD "\tenc cbc(aes) 0x" K "00\n", "keys:3: the aes-cbc key has 17 bytes"},
        {XFRM_HEAD "\tenc cbc(aes) <<Keys hidden>>\n", "keys:3: the keys are hidden"},
        {"# log\nCLIENT_RANDOM " K K " " K "\n", "keys:2: the secret is not"},
        {"x\nck=\"" K "0\"\n", "keys:2: ck is not 32 hex digits"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Error error;
        cr_assert_not(keyring_add_text(rig.keyring, "keys", slice_of(cases[i].text), &error), "%s",
                      cases[i].text);
        ASSERT_CONTAINS(error.message, cases[i].message);
        ASSERT_LACKS(error.message, "465b5c");
    }
}
