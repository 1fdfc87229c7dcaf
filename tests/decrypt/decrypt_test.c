/* `imscheck decrypt`, with tshark as the judge of what it writes. */
#include "tests/builder/testing.h"

#include <sys/stat.h>

#define SIM "--k", "465b5ce8b199b49faa5f0a2ee238a6bc", "--opc", "cd63cb71954a9f4e48a5994e37a02baf"

typedef struct {
    const char *original, *plain, *table;
    CommandResult result;
} Decrypted;

static Decrypted decrypt_with(const char *capture, const char *const *keys)
{
    Decrypted files = {capture, temp_path("plain.pcapng"), temp_path("esp_sa")};
    const char *argv[24] = {IMSCHECK,    "decrypt",  capture,    "-w",
                            files.plain, "--esp-sa", files.table};
    for (size_t i = 0; keys[i]; i++)
        argv[7 + i] = keys[i];
    files.result = command_run(&(Command){.argv = argv});
    return files;
}

static Decrypted decrypt_flow(const char *flow, const char *layers)
{
    Build build = build_or_fail(flow, layers, 1);
    const char *keys[BUILD_KEY_FILES + 1] = {0};
    size_t count = 0;
    for (size_t i = 0; i < BUILD_KEY_FILES; i++)
        if (build_key_file(&build, i).len)
            keys[count++] = test_printf(
                "--keys=%s", temp_file(test_printf("keys%zu", i), build_key_file(&build, i)));
    Decrypted files = decrypt_with(build_save(&build, "original.pcap"), keys);
    build_free(&build);
    return files;
}

/* With `table`, the test's folder is Wireshark's profile, and so its esp_sa is used. */
static const char *tshark(const char *capture, bool table, const char *filter, const char *field)
{
    require_tool("tshark");
    const char *profile =
        test_printf("WIRESHARK_CONFIG_DIR=%s", table ? temp_folder() : temp_path("none"));
    CommandResult result = command_run(&(Command){
        .argv =
            ARGV("tshark", "-n", "-r", capture, "-Y", filter, "-T", "fields", "-e", field, "-o",
                 "ip.check_checksum:TRUE", "-o",
                 table ? "esp.enable_encryption_decode:TRUE" : "esp.enable_encryption_decode:FALSE",
                 "-o", "esp.enable_authentication_check:TRUE"),
        .environment = ARGV(profile)});
    ASSERT_EXIT(result, 0);
    return result.out;
}

#define REGISTERS "sip.CSeq.method == \"REGISTER\" && !_ws.malformed && !(ip.checksum.status == 0)"

Test(decrypt, both_outputs_show_sip_for_each_cipher)
{
    Decrypted files = decrypt_flow("with udp\nregister\n"
                                   "ue 2\nwith alg=hmac-md5-96 ealg=des-ede3-cbc\nregister\n"
                                   "ue 3\nwith alg=hmac-sha2-256-128 ealg=null\nregister\n"
                                   "ue 4\nwith alg=null ealg=aes-gcm-us ipv6 tcp\nregister\n",
                                   "ethernet");
    ASSERT_EXIT(files.result, 0);
    ASSERT_LACKS(files.result.out, "notice");
    const char *plain = tshark(files.plain, false, REGISTERS, "frame.time_epoch");
    cr_assert_eq(count_in(plain, "\n"), 16, "%s", plain);
    cr_assert_str_eq(tshark(files.original, true, REGISTERS " && (!esp || esp.icv_good == 1)",
                            "frame.time_epoch"),
                     plain);
    cr_assert_str_eq(tshark(files.plain, false, "!esp", "frame.time_epoch"),
                     tshark(files.original, false, "frame", "frame.time_epoch"));

    struct stat status;
    cr_assert(stat(files.plain, &status) == 0 && (status.st_mode & 0777) == 0600);
    cr_assert(stat(files.table, &status) == 0 && (status.st_mode & 0777) == 0600);
}

Test(decrypt, gmac_is_opened_but_has_no_row)
{
    Decrypted files = decrypt_flow("with alg=aes-gmac ealg=null\nregister\n", "");
    ASSERT_EXIT(files.result, 0);
    ASSERT_CONTAINS(files.result.out, "no entry for AES-GMAC");
    ASSERT_LACKS(file_content(files.table).ptr, "IPv4");
    cr_assert_eq(count_in(tshark(files.plain, false, REGISTERS, "sip.CSeq"), "\n"), 4);
}

Test(decrypt, a_tunnel_inside_a_tunnel_is_opened)
{
    Decrypted files = decrypt_flow("with nat\nregister\n", "fragment esp-in-udp ethernet");
    ASSERT_EXIT(files.result, 0);
    cr_assert_eq(count_in(tshark(files.plain, false, REGISTERS, "sip.CSeq"), "\n"), 4);
}

Test(decrypt, sip_shows_on_a_port_that_wireshark_gives_to_another_protocol)
{
    Decrypted files = decrypt_flow(
        "with tcp mss=400\nregister\n  in 401 at gm set Security-Server.port-s: 7000\n", "");
    cr_assert_eq(count_in(tshark(files.plain, false, REGISTERS, "sip.CSeq"), "\n"), 4);
    cr_assert_eq(
        count_in(tshark(files.plain, false, "sip && exported_pdu.dst_port == 7000", "sip.CSeq"),
                 "\n"),
        1);
    CommandResult again = RUN(IMSCHECK, "timeline", files.plain);
    ASSERT_CONTAINS(again.out, " 4 SIP messages");
}

Test(decrypt, real_tls_becomes_the_sip_that_tshark_finds_with_the_key_log)
{
    for (int version = 12; version <= 13; version++) {
        const char *stem = test_printf(PROJECT_DIR "/samples/stacks/digest-tls%d", version);
        const char *capture = test_printf("%s.pcap", stem);
        const char *keys = test_printf("%s.keys", stem);
        require_tool("editcap");
        const char *embedded = temp_path("embedded.pcapng");
        ASSERT_EXIT(
            RUN("editcap", "--inject-secrets", test_printf("tls,%s", keys), capture, embedded), 0);
        Decrypted files = version == 12 ? decrypt_with(capture, ARGV("--keys", keys))
                                        : decrypt_with(embedded, ARGV(NULL));
        ASSERT_EXIT(files.result, 0);
        const char *ours = tshark(files.plain, false, "sip && !tls", "sip.msg_hdr");
        cr_assert_eq(count_in(ours, "\n"), 12);
        cr_assert_str_eq(ours, tshark(embedded, false, "sip", "sip.msg_hdr"));
    }
}

Test(decrypt, what_stays_closed_is_copied_and_exits_3)
{
    Decrypted files = decrypt_flow("with udp keys=none\nregister\n", "");
    ASSERT_EXIT(files.result, 3);
    ASSERT_CONTAINS(files.result.out, "0 of 2 ESP packets opened");
    ASSERT_CONTAINS(files.result.out, "no key for SPI");
    cr_assert_str_eq(tshark(files.plain, false, "esp", "frame.number"), "3\n4\n");
}

Test(decrypt, the_capture_can_go_to_a_pipe_but_not_over_its_input)
{
    const char *original = decrypt_flow("with ealg=null\nregister\n", "").original;
    CommandResult piped = RUN(IMSCHECK, "decrypt", original, "-w", "-");
    ASSERT_EXIT(piped, 0);
    ASSERT_CONTAINS(piped.err, "ESP packets opened");
    cr_assert(slice_starts_with(slice_make(piped.out, piped.out_len), SLICE("\n\r\r\n")));
    CommandResult over = RUN(IMSCHECK, "decrypt", original, "-w", original);
    ASSERT_EXIT(over, 2);
    CommandResult nowhere = RUN(IMSCHECK, "decrypt", original);
    ASSERT_EXIT(nowhere, 2);
}

Test(outside, tables_open_every_ims_cipher_and_name_the_others)
{
    static const struct {
        const char *name, *suffix, *opened, *notice;
        size_t pings;
    } cases[] = {
        {"tcpdump-3des-udp4500", "pcap", "8 of 8 ESP", "", 8},
        {"ws-gcm-ctr-cbc", "pcapng", "16 of 24 ESP", "AES-CTR", 16},
        {"ws-transport-v4v6", "pcap", "180 of 240 ESP", "DES-CBC", 180},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *stem = test_printf("esp/%s.", cases[i].name);
        Decrypted files =
            decrypt_with(outside_capture(test_printf("%s%s", stem, cases[i].suffix)),
                         ARGV("--keys", outside_capture(test_printf("%sesp_sa", stem))));
        ASSERT_EXIT(files.result, 0);
        ASSERT_CONTAINS(files.result.out, cases[i].opened);
        ASSERT_CONTAINS(files.result.out, cases[i].notice);
        const char *pings =
            tshark(files.plain, false, "frame.comment && (icmp || icmpv6)", "frame.number");
        cr_assert_eq(count_in(pings, "\n"), cases[i].pings);
    }
}

Test(outside, k_and_opc_open_what_another_generator_wrote)
{
    static const struct {
        const char *name;
        size_t messages;
    } cases[] = {{"made/aes-cbc-late-refresh.pcap", 12},
                 {"made/3des-md5-bad-verify.pcap", 8},
                 {"made/aes-gcm-tcp-ipv6-clean.pcapng", 16},
                 {"made/aes-cbc-core-leg-clean.pcap", 28}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Decrypted files =
            decrypt_with(outside_capture(cases[i].name), ARGV(SIM, "--no-learn-keys"));
        ASSERT_EXIT(files.result, 0);
        ASSERT_LACKS(files.result.out, "notice");
        cr_assert_eq(count_in(tshark(files.plain, false, "sip", "frame.number"), "\n"),
                     cases[i].messages, "%s", cases[i].name);
    }
}
