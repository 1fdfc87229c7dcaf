/* tshark, which shares no code with the builder, confirms what its packets claim to be. */
#include "tests/builder/testing.h"

#include <stdlib.h>

#define SESSION "attach\nwait 3000s\nreauthenticate\nderegister\n"

/* Each variety has its own UE and its own section of one file, since tshark is slow to start. */
typedef struct {
    const char *settings;
    const char *layers;
    const char *protocols; /* a part of tshark's frame.protocols */
} Variety;

static const char *run_tshark(const Buffer *file, const Buffer *esp_sa, const Buffer *tls_log,
                              const char *filter)
{
    temp_file("esp_sa", buffer_slice(esp_sa));
    const char *log = temp_file("tls.log", buffer_slice(tls_log));
    CommandResult result = command_run(&(Command){
        .argv =
            ARGV("tshark", "-n", "-r", temp_file("all.pcapng", buffer_slice(file)), "-o",
                 "esp.enable_encryption_decode:TRUE", "-o", "esp.enable_authentication_check:TRUE",
                 "-o", "ip.check_checksum:TRUE", "-o", "udp.check_checksum:TRUE", "-o",
                 "tcp.check_checksum:TRUE", "-o", test_printf("tls.keylog_file:%s", log), "-o",
                 "sctp.reassembly:TRUE", "-d", "udp.port==47290,ip", "-d",
                 "mpls.label==3000,pwethcw", "-d", "tcp.port==6000,sip", "-d",
                 strstr(filter, "websocket") ? "tcp.port==5060,http" : "tcp.port==5060,sip", "-Y",
                 filter, "-T", "fields", "-e", "sip.to.user", "-e", "frame.protocols"),
        .environment = ARGV(test_printf("WIRESHARK_CONFIG_DIR=%s", temp_folder()))});
    ASSERT_EXIT(result, 0);
    return result.out;
}

static void confirm(const Variety *varieties, size_t count, const char *filter)
{
    require_tool("tshark");
    Buffer file = {0};
    Buffer esp_sa = {0};
    Buffer tls_log = {0};
    size_t *messages = calloc(count, sizeof *messages);
    for (uint32_t i = 0; i < count; i++) {
        Build build;
        Error error;
        const char *flow = test_printf("with %s\n" SESSION, varieties[i].settings);
        cr_assert(build_start(&build, slice_of(flow), &(FlowOptions){.first_ue = i}, i, &error) &&
                      build_wrap(&build, varieties[i].layers, &error),
                  "%s", error.message);
        build_append_pcapng(&build, &file);
        buffer_append(&esp_sa, buffer_slice(&build.flow.esp_sa));
        buffer_append(&esp_sa, buffer_slice(&build.outer_keys));
        buffer_append(&tls_log, buffer_slice(&build.flow.tls_log));
        messages[i] = build.flow.messages.count;
        build_free(&build);
    }
    const char *lines = run_tshark(&file, &esp_sa, &tls_log, filter);
    for (size_t i = 0; i < count; i++) {
        const char *own = "";
        for (Slice rest = slice_of(lines); rest.len;) {
            Slice line = slice_split(&rest, '\n');
            if (slice_starts_with(line, slice_of(test_printf("user%zu\t", i + 1))))
                own = test_printf("%s%.*s\n", own, SLICE_ARG(line));
        }
        const Variety *variety = &varieties[i];
        cr_expect(count_in(own, "\n") == messages[i] && strstr(own, variety->protocols),
                  "%s, %s: not %zu messages with %s:\n%s", variety->settings, variety->layers,
                  messages[i], variety->protocols, own);
    }
    free(messages);
    buffer_free(&file);
    buffer_free(&esp_sa);
    buffer_free(&tls_log);
}

#define SOUND                                                                                      \
    "!(_ws.malformed || ip.checksum.status == 0 || udp.checksum.status == 0 || "                   \
    "tcp.checksum.status == 0)"

Test(tshark, decrypts_every_cipher_with_good_icvs)
{
    static const Variety ciphers[] = {
        {"ims-aka", "", "ip:esp:udp:sip"},
        {"ealg=null", "", "ip:esp:udp:sip"},
        {"alg=hmac-md5-96 ealg=des-ede3-cbc udp", "", "ip:esp:udp:sip"},
        {"alg=hmac-sha2-256-128 tcp ipv6", "", "ipv6:esp:tcp:sip"},
        {"ealg=aes-gcm", "", "esp:udp:sip"},
        {"ealg=aes-gcm-us ipv6", "", "esp:udp:sip"},
        {"mod=tun udp", "", "ip:esp:ip:udp:sip"},
        {"nat udp", "", "ip:udp:udpencap:esp:ip:udp:sip"},
        {"tcp mss=300", "", "esp:tcp:sip"},
        {"udp", "esp-in-udp", "udpencap:esp:ip:esp:udp:sip"},
    };
    confirm(ciphers, COUNT_OF(ciphers),
            "sip && (!esp || esp.icv_good == 1) && !(esp.icv_bad == 1) && " SOUND);
}

Test(tshark, confirms_every_carrier)
{
    static const Variety carriers[] = {
        {"digest", "ethernet", "eth:ethertype:ip:udp:sip"},
        {"digest", "vlan", "ethertype:vlan:ethertype:ip"},
        {"digest", "qinq", "ieee8021ad:ethertype:vlan:ethertype:ip"},
        {"digest ipv6", "mpls", "mpls:ipv6"},
        {"digest", "pppoe", "pppoes:ppp:ip"},
        {"digest", "cooked", "sll:ethertype:ip"},
        {"digest ipv6", "cooked2", "sll:ethertype:ipv6"},
        {"digest ipv6", "loopback", "null:ipv6"},
        {"digest", "pktap", "pktap:pcap_pktdata:raw:ip"},
        {"digest", "nflog", "nflog:ip"},
        {"digest", "ethernet pseudowire", "mpls:eth"},
        {"digest", "snap", "eth:llc:ip"},
        {"digest ipv6", "ppp", "ppp:ipv6"},
        {"digest", "cisco-hdlc", "chdlc:ip"},
        {"digest", "pflog", "pflog:ip"},
        {"digest ipv6", "pflog", "pflog:ipv6"},
        {"digest", "enc", "enc:ip"},
        {"digest", "wifi", "wlan:llc:ip"},
        {"digest", "wifi radiotap", "radiotap:wlan_radio:wlan:llc:ip"},
        {"digest", "ethernet ppi", "ppi:pcap_pktdata:eth"},
        {"digest", "wifi ppi-wifi", "ppi:wlan_radio:wlan:llc:ip"},
        {"digest", "ethernet erspan1", "gre:erspan:eth"},
        {"digest ipv6", "vxlan-gpe", "ip:udp:ipv6"},
        {"digest", "ethernet etherip", "ip:etherip:eth"},
        {"digest", "ppp l2tp", "udp:l2tp:ppp:ip"},
        {"digest", "ethernet tzsp", "udp:tzsp:eth"},
        {"digest", "ah", "ip:ah:ip"},
        {"digest", "gtp-u", "udp:gtp:ip"},
        {"digest", "gtp-u-extended/6", "ipv6:udp:gtp:ip"},
        {"digest", "gre", "gre:ip"},
        {"digest ipv6", "ip-in-ip ip-in-ip/6", "ipv6:ip:ipv6"},
        {"digest", "esp", "ip:esp:ip"},
        {"digest", "ethernet gre-ethernet", "gre:eth"},
        {"digest", "ethernet erspan2", "gre:erspan:eth"},
        {"digest", "ethernet erspan3", "gre:erspan:eth"},
        {"digest", "vlan vxlan", "udp:vxlan:eth"},
        {"digest", "ethernet geneve", "udp:geneve:eth"},
        {"digest", "fragment reorder", "ip:udp:sip"},
        {"digest ipv6", "fragment", "ipv6.fraghdr:udp:sip"},
        {"digest ipv6", "ipv6-options", "ipv6.hopopts:ipv6.dstopts:udp"},
        {"digest tcp", "split", "tcp:sip"},
        {"digest", "modem-log", "udp:ip:udp:sip"},
        {"digest", "exported-pdu", "exported_pdu:sip"},
        {"digest", "sctp", "sctp:sip"},
        {"digest-tls", "", "tcp:tls:sip"},

    };
    confirm(carriers, COUNT_OF(carriers), "sip && " SOUND);
}

Test(tshark, confirms_websocket)
{
    confirm(&(Variety){"digest", "websocket", "websocket:sip"}, 1, "sip && websocket && " SOUND);
}

Test(tshark, sees_offloading_and_bad_checksums)
{
    static const Variety offloaded[] = {{"digest tcp", "offload ethernet", "tcp:sip"}};
    static const Variety damaged[] = {{"digest", "bad-checksum", "udp:sip"}};
    confirm(offloaded, 1, "sip && frame[16:2] == 00:00");
    confirm(damaged, 1, "sip && udp.checksum.status == 0");
}

static size_t count_frames(const char *flow, const char *filter)
{
    require_tool("tshark");
    Build build = build_or_fail(flow, "", 1);
    Buffer file = {0};
    build_append_pcapng(&build, &file);
    size_t count =
        count_in(run_tshark(&file, &build.flow.esp_sa, &build.flow.tls_log, filter), "\n");
    buffer_free(&file);
    build_free(&build);
    return count;
}

Test(tshark, finds_the_one_bad_icv)
{
    cr_assert_eq(count_frames("register\nrefresh\n  send bad-icv\n", "esp.icv_bad == 1"), 1);
}

Test(tshark, reads_cx)
{
    /* Two UARs, a MAR, a SAR and an RTR, each with its answer. */
    cr_assert_eq(
        count_frames("with taps=core cx\nregister\nRTR\n",
                     "diameter.applicationId == 16777216 && (diameter.User-Name || "
                     "diameter.Result-Code || diameter.Experimental-Result-Code) && " SOUND),
        10);
}

Test(tshark, reads_icmp_errors)
{
    cr_assert_eq(count_frames("REGISTER\nicmp port\nue 2\nwith ipv6\nREGISTER\nicmp port\n",
                              "(icmp.code == 3 && icmp.checksum.status == 1) || "
                              "(icmpv6.code == 4 && icmpv6.checksum.status == 1)"),
                 2);
}

/* Wireshark has no dissector for HEP, so sngrep unwraps it first. */
Test(tshark, reads_what_sngrep_takes_out_of_hep)
{
    require_tool("sngrep");
    require_tool("tshark");
    Build build = build_or_fail("with digest\nregister\n", "hep ethernet", 1);
    CommandResult result =
        RUN("sngrep", "-F", "-f", temp_file("rc", SLICE("set capture.eep on\n")), "-N", "-q", "-I",
            build_save(&build, "hep.pcap"), "-O", temp_path("sip.pcap"));
    build_free(&build);
    ASSERT_EXIT(result, 0);
    result = RUN("tshark", "-n", "-r", temp_path("sip.pcap"), "-T", "fields", "-e", "ip.src", "-e",
                 "udp.srcport", "-e", "sip.CSeq");
    ASSERT_CONTAINS(result.out, "10.64.0.1\t5060\t1 REGISTER");
    ASSERT_CONTAINS(result.out, "192.0.2.1\t5060\t2 REGISTER");
}
