#include "tests/net/wire.h"

TestSuite(carriers, .init = tap_open, .fini = tap_close);

typedef struct {
    const char *layer; /* as tshark names it */
    uint32_t link_type;
    Slice frame;
} Sample;

enum { MAX_SAMPLES = 64 };

typedef struct {
    Sample items[MAX_SAMPLES];
    size_t count;
} Samples;

static void add(Samples *samples, const char *layer, uint32_t link_type, Slice frame)
{
    cr_assert_lt(samples->count, MAX_SAMPLES);
    samples->items[samples->count++] = (Sample){layer, link_type, frame};
}

static Slice ethernet(Slice typed)
{
    return bytes("0200aabbcc01 0200aabbcc02 %s", typed);
}

static Slice zeros(size_t count)
{
    static const char nothing[128];
    return slice_make(nothing, count);
}

static void add_links(Samples *all, Slice ip)
{
    add(all, "eth", LINK_ETHERNET, ethernet(bytes("0800 %s 00000000", ip)));
    add(all, "ieee8021ad", LINK_ETHERNET, ethernet(bytes("88a8 0001 8100 0002 0800 %s", ip)));
    add(all, "llc", LINK_ETHERNET,
        ethernet(bytes("%2 aaaa03 000000 0800 %s", size_plus(ip, 8), ip)));
    add(all, "mpls", LINK_ETHERNET, ethernet(bytes("8847 00010040 00020140 %s", ip)));
    add(all, "pwethcw", LINK_ETHERNET,
        ethernet(bytes("8847 00020140 00000000 %s", ethernet(bytes("0800 %s", ip)))));
    add(all, "pppoes", LINK_ETHERNET,
        ethernet(bytes("8864 1100 0001 %2 0021 %s", size_plus(ip, 2), ip)));
    add(all, "sll", LINK_LINUX_COOKED, bytes("0000 0001 0006 %s 0800 %s", zeros(8), ip));
    add(all, "sll", LINK_LINUX_COOKED2, bytes("0800 0000 00000002 0001 00 06 %s %s", zeros(8), ip));
    add(all, "null", LINK_NULL, bytes("02000000 %s", ip));
    add(all, "null", LINK_LOOP, bytes("00000002 %s", ip));
    add(all, "ppp", LINK_PPP, bytes("ff03 0021 %s", ip));
    add(all, "chdlc", LINK_CISCO_HDLC, bytes("0f00 0800 %s", ip));
    add(all, "pktap", LINK_PKTAP,
        bytes("6c000000 01000000 01000000 %s %s", zeros(96), ethernet(bytes("0800 %s", ip))));

    add(all, "nflog", LINK_NFLOG,
        bytes("02000000 0005 000a 00000000 %2 0009 %s %s", size_plus(ip, 4), ip,
              zeros(-ip.len % 4)));
    add(all, "radiotap", LINK_RADIOTAP,
        bytes("0000 0800 00000000 8801 %s aaaa03 000000 0800 %s", zeros(24), ip));
}

static Slice over_udp(unsigned port, Slice payload)
{
    return ipv4(GATEWAY, GATEWAY + 1, 17, udp(40000, port, payload));
}

static Slice over_gre(Slice gre)
{
    return ipv4(GATEWAY, GATEWAY + 1, 47, gre);
}

static void add_tunnels(Samples *all, Slice ip)
{
    Slice frame = ethernet(bytes("0800 %s", ip));
    add(all, "gtp", LINK_RAW, gtp(ip));
    add(all, "gtp", LINK_RAW,
        over_udp(2152, bytes("34ff %2 00000001 000000 85 011009 40 010868 00 %s", size_plus(ip, 12),
                             ip)));
    add(all, "gre", LINK_RAW, over_gre(bytes("b000 0800 00000000 00000007 00000001 %s", ip)));
    add(all, "gre:eth", LINK_RAW, over_gre(bytes("0000 6558 %s", frame)));
    add(all, "erspan", LINK_RAW, over_gre(bytes("0000 88be %s", frame)));
    add(all, "erspan", LINK_RAW, over_gre(bytes("1000 88be 00000001 10010001 00000000 %s", frame)));
    add(all, "erspan", LINK_RAW,
        over_gre(bytes("1000 22eb 00000001 20010001 00000000 00000001 %s %s", zeros(8), frame)));
    add(all, "vxlan", LINK_RAW, over_udp(4789, bytes("08000000 00000100 %s", frame)));
    add(all, "udp:ip", LINK_RAW, over_udp(4790, bytes("0c000001 00000100 %s", ip)));
    add(all, "geneve", LINK_RAW, over_udp(6081, bytes("0100 6558 00000100 ffff0100 %s", frame)));
    add(all, "l2tp", LINK_RAW, over_udp(1701, bytes("0002 0001 0001 ff03 0021 %s", ip)));
    add(all, "tzsp", LINK_RAW, over_udp(37008, bytes("0100 0001 00 0a01c4 01 %s", frame)));
    add(all, "ip:ip", LINK_RAW, ipv4(GATEWAY, NAT, 4, ip));
    add(all, "ipv6:ip", LINK_RAW, ipv6(GATEWAY, NAT, 4, ip));
    add(all, "vxlan:eth:ethertype:ip:gre:ip:udp:gtp", LINK_RAW,
        over_udp(4789,
                 bytes("08000000 00000100 %s",
                       ethernet(bytes("0800 %s", over_gre(bytes("0000 0800 %s", gtp(ip))))))));
}

static void add_ip_forms(Samples *all, Slice datagram)
{
    Slice ip = ipv4(UE, PCSCF, 17, datagram);
    add(all, "ip:udp", LINK_RAW, bytes("4500 0000 %s", slice_skip(ip, 4)));
    add(all, "ip:udp", LINK_RAW,
        bytes("4600 %2 %s 01010100 %s", size_plus(ip, 4), part(ip, 4, 20), datagram));
    add(all, "ipv6.hopopts:ipv6.dstopts:ipv6.fraghdr", LINK_RAW,
        ipv6(UE, PCSCF, 0,
             bytes("3c00 010400000000 2c00 010400000000 1100 0000 00000001 %s", datagram)));
    add(all, "ah", LINK_RAW,
        ipv4(UE, PCSCF, 51, bytes("1104 0000 00001000 00000001 %s %s", zeros(12), datagram)));
}

static void make_samples(Samples *samples)
{
    Slice datagram = udp(6101, 5060, request(1));
    add_links(samples, ipv4(UE, PCSCF, 17, datagram));
    add_tunnels(samples, ipv4(UE, PCSCF, 17, datagram));
    add_ip_forms(samples, datagram);
}

Test(carriers, each_gives_the_message_and_its_innermost_addresses)
{
    Samples samples = {0};
    make_samples(&samples);
    for (size_t i = 0; i < samples.count; i++) {
        const Sample *sample = &samples.items[i];
        tap_reset();
        feed_frame(sample->link_type, sample->frame, sample->frame.len);
        cr_assert_str_eq(events(), "1:REGISTER/1", "%zu, %s", i, sample->layer);
        cr_assert(slice_equal(buffer_slice(&tap.text), request(1)), "%s", sample->layer);
        cr_assert_eq(tap.carriage.source.address.bytes[15], UE);
        cr_assert_eq(tap.carriage.destination.port, 5060);
    }
}

Test(carriers, a_frame_cut_anywhere_never_gives_a_whole_message)
{
    Samples samples = {0};
    make_samples(&samples);
    for (size_t i = 0; i < samples.count; i++) {
        const Sample *sample = &samples.items[i];
        tap_reset();
        for (size_t length = 0; length + 8 < sample->frame.len; length++) {
            feed_frame(sample->link_type, slice_take(sample->frame, length), sample->frame.len);
            pass_time(SECOND);
        }
        const char *log = events();
        ASSERT_CONTAINS(log, "REGISTER/1+cut");
        ASSERT_LACKS(log, "REGISTER/1 ");
    }
}

static Slice pcapng_block(unsigned type, Slice body)
{
    body = bytes("%s %s", body, zeros(-body.len % 4));
    return bytes("%4 %4 %s %4", type, size_plus(body, 12), body, size_plus(body, 12));
}

Test(carriers, tshark_sees_the_same_layers)
{
    require_tool("tshark");
    Samples samples = {0};
    make_samples(&samples);
    Slice file = pcapng_block(0x0a0d0d0a, bytes("1a2b3c4d 0001 0000 ffffffffffffffff"));
    for (unsigned i = 0; i < samples.count; i++) {
        Slice frame = samples.items[i].frame;
        unsigned length = size_plus(frame, 0);
        file = bytes("%s %s %s", file,
                     pcapng_block(1, bytes("%2 0000 00000000", samples.items[i].link_type)),
                     pcapng_block(6, bytes("%4 %4 %4 %4 %4 %s", i, 0, i, length, length, frame)));
    }
    CommandResult result = RUN("tshark", "-n", "-r", temp_file("carriers.pcapng", file), "-T",
                               "fields", "-e", "frame.protocols");
    ASSERT_EXIT(result, 0);
    Slice lines = slice_of(result.out);
    for (size_t i = 0; i < samples.count; i++) {
        const char *line = bytes("%s", slice_split(&lines, '\n')).ptr;
        cr_expect(strstr(line, samples.items[i].layer) && strstr(line, "udp:sip"), "%zu, %s: %s", i,
                  samples.items[i].layer, line);
    }
}

static Slice hep(Slice payload)
{
    Slice chunks = bytes("0000 0002 0007 11  0000 0003 000a c0000205  0000 0004 000a c000020a"
                         "0000 0007 0008 17d5  0000 0008 0008 17d4  0001 000f 0007 00"
                         "0000 000f %2 %s",
                         size_plus(payload, 6), payload);
    return bytes("%s %2 %s", SLICE("HEP3"), size_plus(chunks, 6), chunks);
}

static void assert_reported_by_ue(void)
{
    cr_assert(tap.carriage.reported);
    cr_assert_eq(tap.carriage.transport, TRANSPORT_UDP);
    cr_assert_str_eq(endpoint_text(&tap.carriage.source).text, "192.0.2.5:6101");
    cr_assert_str_eq(endpoint_text(&tap.carriage.destination).text, "192.0.2.10:6100");
}

Test(carriers, hep_over_udp_and_tcp)
{
    feed(over_udp(9060, hep(request(1))));
    Slice two = bytes("%s %s", hep(request(2)), hep(request(3)));
    feed(ipv4(GATEWAY, NAT, 6, tcp(40000, 9060, 0, 0, 0, slice_take(two, 100))));
    feed(ipv4(GATEWAY, NAT, 6, tcp(40000, 9060, 100, 0, 0, slice_skip(two, 100))));
    ASSERT_EVENTS("1:REGISTER/1+unknown 3:REGISTER/2+unknown 3:REGISTER/3+unknown");
    assert_reported_by_ue();
}

Test(carriers, the_wire_corrects_what_a_probe_reported)
{
    feed(udp_up(request(1)));
    feed(over_udp(9060, hep(request(2))));
    feed(ipv4(UE, PCSCF, 50, esp(1, 17, udp(6101, 6100, request(2)))));
    ASSERT_EVENTS("1:REGISTER/1 2:REGISTER/2+esp");
    cr_assert_not(tap.carriage.reported);
}

Test(carriers, nflog_of_a_little_endian_machine)
{
    Slice ip = udp_up(request(1));
    unsigned length = size_plus(ip, 4);
    Slice frame = bytes("02000000 0500 0a00 00000000 %1%1 0900 %s", length, length >> 8, ip);
    feed_frame(LINK_NFLOG, frame, frame.len);
    ASSERT_EVENTS("1:REGISTER/1");
}

Test(carriers, exported_pdu)
{
    Slice frame = bytes("000c 0004 73697000  0014 0004 c0000205  0015 0004 c000020a"
                        "0018 0004 00000003  0019 0004 000017d5  001a 0004 000017d4  0000 0000 %s",
                        request(1));
    feed_frame(LINK_EXPORTED_PDU, frame, frame.len);
    ASSERT_EVENTS("1:REGISTER/1+unknown");
    assert_reported_by_ue();
}

Test(carriers, a_reported_first_segment_never_passes_for_a_whole_message)
{
    Slice tags = bytes("0018 0004 00000002  0022 0004 00000000  0000 0000");
    Slice frames[] = {bytes("%s %s", tags, slice_take(request(1), 250)),
                      bytes("%s %s", tags, request(1)),
                      bytes("0018 0004 00000002  0000 0000 %s", slice_take(request(2), 250))};
    for (size_t i = 0; i < COUNT_OF(frames); i++)
        feed_frame(LINK_EXPORTED_PDU, frames[i], frames[i].len);
    ASSERT_EVENTS("2:REGISTER/1+unknown 3:REGISTER/2+unknown+cut 3:gap-fragment");
}

Test(carriers, modem_log_hides_addresses_only_of_invented_packets)
{
    feed(over_udp(47290, udp_up(request(1))));
    Slice datagram = udp(50600, 5060, request(2));
    feed(over_udp(47290, bytes("4500 %2 00000000 4011 0000 0a000002 0a000001 %s",
                               size_plus(datagram, 20), datagram)));
    ASSERT_EVENTS("1:REGISTER/1 2:REGISTER/2+unknown");
    cr_assert(tap.carriage.reported);
    cr_assert_not(address_is_known(&tap.carriage.source.address));
    cr_assert_eq(tap.carriage.destination.port, 0);
}

Test(carriers, esp_protects_only_what_it_carries_between_the_sip_ends)
{
    feed(ipv4(NAT, PCSCF, 17, udp(4500, 4500, SLICE("\xff"))));
    feed(ipv4(NAT, PCSCF, 17, udp(4500, 4500, esp(1, 4, udp_up(request(1))))));
    feed(ipv4(GATEWAY, NAT, 50, esp(1, 4, udp_up(request(2)))));
    feed(ipv4(NAT, GATEWAY, 50, esp(1, 17, slice_skip(gtp(udp_up(request(3))), 20))));
    ASSERT_EVENTS("2:REGISTER/1+esp 3:REGISTER/2 4:REGISTER/3");
}

Test(carriers, what_cannot_be_opened_is_a_notice)
{
    feed(ipv4(UE, PCSCF, 17, udp(5060, 5060, bytes("f800a1 1c0186 0922"))));
    feed(ipv4(NAT, GATEWAY, 17, udp(40000, 443, bytes("f800a1 1c0186 0923"))));
    feed_frame(147, request(1), request(1).len);
    ASSERT_EVENTS("1:gap-unreadable");
    cr_assert(has_notice("sigcomp"));
    cr_assert(has_notice("link-type-unsupported"));
}

Test(carriers, a_filter_is_suspected_only_if_the_ue_is_not_seen_to_go_on)
{
    for (int goes_on = 0; goes_on < 2; goes_on++) {
        tap_reset();
        feed(udp_up(request(1)));
        feed(udp_down(SLICE("SIP/2.0 401 Unauthorized\r\nSecurity-Server: ipsec-3gpp\r\n\r\n")));
        if (goes_on)
            feed(udp_up(request(2)));
        ASSERT_CONTAINS(events(), "2:401");
        cr_assert_eq(has_notice("capture-filtered"), !goes_on);
    }
}

Test(carriers, other_traffic_is_described)
{
    feed(udp_up(request(1)));
    feed(udp_up(bytes("8008 0001 00000000 00000001 d5d5")));
    feed(over_udp(53, zeros(12)));
    feed(over_udp(53, zeros(12)));
    Buffer text = {0};
    dissector_describe_traffic(tap.dissector, &text);
    cr_assert_str_eq(buffer_text(&text),
                     "1 SIP message (REGISTER), 1 RTP or RTCP packet, 2 DNS packets");
    buffer_free(&text);
}
