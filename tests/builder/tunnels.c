/* Tunnels over IP, for IP packets or Ethernet frames. */
#include "flow/wire/seal.h"
#include "tests/builder/layers.h"

#include <netinet/in.h>

enum { PORT_GTP = 2152, PORT_VXLAN = 4789, PORT_GENEVE = 6081, PORT_ESP = 4500 };
enum { PORT_L2TP = 1701, PORT_VXLAN_GPE = 4790, PORT_TZSP = 37008, PROTOCOL_ETHERIP = 97 };
enum { GRE_HAS_KEY = 0x2000, GRE_HAS_SEQUENCE = 0x1000, TYPE_ETHERNET = 0x6558 };

static void finish_in_udp(Wrapping *wrapping, uint16_t port)
{
    buffer_append(&wrapping->packet, wrapping->frame->data);
    wrapping_emit_in_udp(wrapping, port);
}

static void finish_in_ip(Wrapping *wrapping, uint8_t protocol)
{
    buffer_append(&wrapping->packet, wrapping->frame->data);
    wrapping_emit_in_ip(wrapping, protocol);
}

void wrap_gtp(Wrapping *wrapping)
{
    put(wrapping, 0x30ff0000 | wrapping->frame->data.len, 4);
    put(wrapping, 0x1001, 4);
    finish_in_udp(wrapping, PORT_GTP);
}

/* With a sequence number and a PDU session container, as on N3. */
void wrap_gtp_extended(Wrapping *wrapping)
{
    put(wrapping, 0x36ff0000 | (wrapping->frame->data.len + 8), 4);
    put(wrapping, 0x1001, 4);
    put(wrapping, wrapping->output.count << 16 | 0x85, 4);
    put(wrapping, 0x01100500, 4);
    finish_in_udp(wrapping, PORT_GTP);
}

static void put_gre(Wrapping *wrapping, uint32_t flags, uint16_t type)
{
    put(wrapping, flags << 16 | type, 4);
    put(wrapping, 77, flags & GRE_HAS_KEY ? 4 : 0);
    put(wrapping, wrapping->output.count, flags & GRE_HAS_SEQUENCE ? 4 : 0);
}

void wrap_gre(Wrapping *wrapping)
{
    put_gre(wrapping, wrapping->size % 16 ? GRE_HAS_KEY : 0, frame_ethertype(wrapping->frame));
    finish_in_ip(wrapping, IPPROTO_GRE);
}

void wrap_gre_ethernet(Wrapping *wrapping)
{
    put_gre(wrapping, GRE_HAS_KEY, TYPE_ETHERNET);
    finish_in_ip(wrapping, IPPROTO_GRE);
}

void wrap_erspan2(Wrapping *wrapping)
{
    put_gre(wrapping, GRE_HAS_SEQUENCE, 0x88be);
    put(wrapping, 0x1000000100000000, 8);
    finish_in_ip(wrapping, IPPROTO_GRE);
}

void wrap_erspan3(Wrapping *wrapping)
{
    put_gre(wrapping, GRE_HAS_SEQUENCE, 0x22eb);
    put(wrapping, 0x2000000100000000, 8);
    put(wrapping, 0, 4);
    finish_in_ip(wrapping, IPPROTO_GRE);
}

void wrap_vxlan(Wrapping *wrapping)
{
    put(wrapping, 0x0800000000002a00, 8);
    finish_in_udp(wrapping, PORT_VXLAN);
}

/* With one option of four bytes. */
void wrap_geneve(Wrapping *wrapping)
{
    put(wrapping, 0x02000000U | TYPE_ETHERNET, 4);
    put(wrapping, 0x2a00, 4);
    put(wrapping, 0xffff000100000000, 8);
    finish_in_udp(wrapping, PORT_GENEVE);
}

static uint8_t inner_protocol(const Wrapping *wrapping)
{
    return frame_is_ipv4(wrapping->frame) ? IPPROTO_IPIP : IPPROTO_IPV6;
}

void wrap_ip_in_ip(Wrapping *wrapping)
{
    finish_in_ip(wrapping, inner_protocol(wrapping));
}

void wrap_erspan1(Wrapping *wrapping)
{
    put_gre(wrapping, 0, 0x88be);
    finish_in_ip(wrapping, IPPROTO_GRE);
}

void wrap_vxlan_gpe(Wrapping *wrapping)
{
    put(wrapping, frame_is_ipv4(wrapping->frame) ? 0x0c000001 : 0x0c000002, 4);
    put(wrapping, 0x2a00, 4);
    finish_in_udp(wrapping, PORT_VXLAN_GPE);
}

void wrap_etherip(Wrapping *wrapping)
{
    put(wrapping, 0x3000, 2);
    finish_in_ip(wrapping, PROTOCOL_ETHERIP);
}

/* A data message with a length, of tunnel 7 and session 9. */
void wrap_l2tp(Wrapping *wrapping)
{
    put(wrapping, 0x40020000 | (wrapping->frame->original_length + 8), 4);
    put(wrapping, 0x00070009, 4);
    finish_in_udp(wrapping, PORT_L2TP);
}

/* With padding, and a field that counts the packets. */
void wrap_tzsp(Wrapping *wrapping)
{
    put(wrapping, 0x01000001002804, 7);
    put(wrapping, wrapping->output.count, 4);
    put(wrapping, 1, 1);
    finish_in_udp(wrapping, PORT_TZSP);
}

/* In tunnel mode, with an ICV of zeros. */
void wrap_ah(Wrapping *wrapping)
{
    put(wrapping, (uint64_t)inner_protocol(wrapping) << 56 | 4ULL << 48 | 0x2000, 8);
    put(wrapping, wrapping->output.count + 1, 4);
    put(wrapping, 0, 8);
    put(wrapping, 0, 4);
    finish_in_ip(wrapping, IPPROTO_AH);
}

/* A tunnel with its own keys, as to an ePDG. */
static void seal(Wrapping *wrapping)
{
    Build *build = wrapping->build;
    Slice ealg = slice_of(*wrapping->argument ? wrapping->argument : "hmac-sha2-256-128:aes-cbc");
    Slice alg = slice_split(&ealg, ':');
    Ends ends = wrapping_tunnel_ends(wrapping, 0);
    SealSa sa = {.spi = 0xe0000000 | build->depth << 8 | ends.source.address.bytes[15],
                 .sequence = 1};
    for (uint32_t i = 0; i < wrapping->output.count; i++) {
        const Frame *earlier = &wrapping->output.items[i];
        sa.sequence += (uint8_t)earlier->data.ptr[wrapping->ipv6 ? 23 : 15] == (uint8_t)sa.spi;
    }
    AkaKeys keys;
    random_fill(&(Random){sa.spi}, &keys, sizeof keys);
    EspRecipe recipe = {.integrity = esp_integrity_parse(alg), .cipher = esp_cipher_parse(ealg)};
    esp_transform_expand(&keys, recipe, &sa.transform);
    if (sa.sequence == 1)
        seal_describe_esp(&build->outer_keys, &sa, &ends);
    seal_esp(&wrapping->packet, &sa, inner_protocol(wrapping), wrapping->frame->data);
}

void wrap_esp(Wrapping *wrapping)
{
    seal(wrapping);
    wrapping_emit_in_ip(wrapping, IPPROTO_ESP);
}

void wrap_esp_in_udp(Wrapping *wrapping)
{
    seal(wrapping);
    wrapping_emit_in_udp(wrapping, PORT_ESP);
}
