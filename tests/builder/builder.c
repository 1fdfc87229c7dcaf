#include "dissect/link_type.h"
#include "tests/builder/layers.h"

#include <netinet/in.h>
#include <stdlib.h>

enum { TAKES_MESSAGES = 0x10000, ANY_LINK };

typedef struct {
    const char *name;
    Wrap *wrap;
    uint32_t takes, gives; /* link types */
} Layer;

static const Layer layers[] = {
    {"ethernet", wrap_ethernet, LINK_RAW, LINK_ETHERNET},
    {"vlan", wrap_vlan, LINK_RAW, LINK_ETHERNET},
    {"qinq", wrap_qinq, LINK_RAW, LINK_ETHERNET},
    {"mpls", wrap_mpls, LINK_RAW, LINK_ETHERNET},
    {"pppoe", wrap_pppoe, LINK_RAW, LINK_ETHERNET},
    {"cooked", wrap_cooked, LINK_RAW, LINK_LINUX_COOKED},
    {"cooked2", wrap_cooked2, LINK_RAW, LINK_LINUX_COOKED2},
    {"loopback", wrap_loopback, LINK_RAW, LINK_NULL},
    {"pktap", wrap_pktap, LINK_RAW, LINK_PKTAP},
    {"nflog", wrap_nflog, LINK_RAW, LINK_NFLOG},
    {"pseudowire", wrap_pseudowire, LINK_ETHERNET, LINK_ETHERNET},
    {"snap", wrap_snap, LINK_RAW, LINK_ETHERNET},
    {"ppp", wrap_ppp, LINK_RAW, LINK_PPP},
    {"cisco-hdlc", wrap_cisco_hdlc, LINK_RAW, LINK_CISCO_HDLC},
    {"pflog", wrap_pflog, LINK_RAW, LINK_PFLOG},
    {"enc", wrap_enc, LINK_RAW, LINK_ENC},
    {"wifi", wrap_wifi, LINK_RAW, LINK_WIFI},
    {"radiotap", wrap_radiotap, LINK_WIFI, LINK_RADIOTAP},
    {"ppi", wrap_ppi, LINK_ETHERNET, LINK_PPI},
    {"ppi-wifi", wrap_ppi, LINK_WIFI, LINK_PPI},
    {"gtp-u", wrap_gtp, LINK_RAW, LINK_RAW},
    {"gtp-u-extended", wrap_gtp_extended, LINK_RAW, LINK_RAW},
    {"gre", wrap_gre, LINK_RAW, LINK_RAW},
    {"ip-in-ip", wrap_ip_in_ip, LINK_RAW, LINK_RAW},
    {"esp", wrap_esp, LINK_RAW, LINK_RAW},
    {"esp-in-udp", wrap_esp_in_udp, LINK_RAW, LINK_RAW},
    {"gre-ethernet", wrap_gre_ethernet, LINK_ETHERNET, LINK_RAW},
    {"erspan2", wrap_erspan2, LINK_ETHERNET, LINK_RAW},
    {"erspan3", wrap_erspan3, LINK_ETHERNET, LINK_RAW},
    {"vxlan", wrap_vxlan, LINK_ETHERNET, LINK_RAW},
    {"geneve", wrap_geneve, LINK_ETHERNET, LINK_RAW},
    {"erspan1", wrap_erspan1, LINK_ETHERNET, LINK_RAW},
    {"vxlan-gpe", wrap_vxlan_gpe, LINK_RAW, LINK_RAW},
    {"etherip", wrap_etherip, LINK_ETHERNET, LINK_RAW},
    {"l2tp", wrap_l2tp, LINK_PPP, LINK_RAW},
    {"tzsp", wrap_tzsp, LINK_ETHERNET, LINK_RAW},
    {"ah", wrap_ah, LINK_RAW, LINK_RAW},
    {"fragment", wrap_fragment, LINK_RAW, LINK_RAW},
    {"split", wrap_split, LINK_RAW, LINK_RAW},
    {"ipv6-options", wrap_ipv6_options, LINK_RAW, LINK_RAW},
    {"offload", wrap_offload, LINK_RAW, LINK_RAW},
    {"bad-checksum", wrap_bad_checksum, LINK_RAW, LINK_RAW},
    {"duplicate", wrap_duplicate, ANY_LINK, ANY_LINK},
    {"reorder", wrap_reorder, ANY_LINK, ANY_LINK},
    {"hep", wrap_hep, TAKES_MESSAGES, LINK_RAW},
    {"modem-log", wrap_modem_log, TAKES_MESSAGES, LINK_RAW},
    {"exported-pdu", wrap_exported_pdu, TAKES_MESSAGES, LINK_EXPORTED_PDU},
    {"sctp", wrap_sctp, TAKES_MESSAGES, LINK_RAW},
    {"websocket", wrap_websocket, TAKES_MESSAGES, LINK_RAW},
};

bool build_start(Build *build, Slice flow, const FlowOptions *options, uint64_t seed, Error *error)
{
    *build = (Build){.random = {seed}};
    if (!flow_play(flow, options ? options : &(FlowOptions){0}, &build->flow, error))
        return false;
    for (uint32_t i = 0; i < build->flow.frames.count; i++)
        ARRAY_PUSH(build->frames, build->flow.frames.items[i]);
    return true;
}

void build_free(Build *build)
{
    flow_capture_free(&build->flow);
    free(build->frames.items);
    buffer_free(&build->outer_keys);
}

Slice build_key_file(const Build *build, size_t index)
{
    return buffer_slice(index < FLOW_KEY_FILES ? &build->flow.key_files[index]
                                               : &build->outer_keys);
}

void wrapping_emit(Wrapping *wrapping)
{
    const Frame *inner = wrapping->frame;
    Slice data = arena_copy(&wrapping->build->flow.arena, buffer_slice(&wrapping->packet));
    wrapping->packet.len = 0;
    Frame frame = {.place.time = inner->place.time,
                   .link_type = wrapping->link_type,
                   .original_length =
                       (uint32_t)(data.len + inner->original_length - inner->data.len),
                   .data = data};
    ARRAY_PUSH(wrapping->output, frame);
}

void wrapping_pass(Wrapping *wrapping)
{
    ARRAY_PUSH(wrapping->output, *wrapping->frame);
}

/* Whether the packet inside goes from the lower address to the higher. */
static bool goes_up(const Frame *frame)
{
    if (frame->link_type != LINK_RAW || frame->data.len < 40)
        return true;
    const char *source = frame->data.ptr + (frame_is_ipv4(frame) ? 12 : 8);
    size_t size = frame_is_ipv4(frame) ? 4 : 16;
    return memcmp(source, source + size, size) < 0;
}

Ends wrapping_tunnel_ends(const Wrapping *wrapping, uint16_t port)
{
    Endpoint ends[2];
    for (uint8_t i = 0; i < 2; i++) {
        const uint8_t bytes[16] = {0xfd, [12] = 172, 16, (uint8_t)wrapping->build->depth, i + 1};
        ends[i].address =
            address_from_bytes(slice_skip(slice_make(bytes, 16), wrapping->ipv6 ? 0 : 12));
        ends[i].port = port;
    }
    bool up = goes_up(wrapping->frame);
    return (Ends){ends[!up], ends[up]};
}

void wrapping_emit_in_ip(Wrapping *wrapping, uint8_t protocol)
{
    Buffer payload = wrapping->packet;
    Ends ends = wrapping_tunnel_ends(wrapping, 0);
    wrapping->packet = (Buffer){0};
    forge_ip(&wrapping->packet, &ends, protocol, (uint16_t)++wrapping->build->serial,
             buffer_slice(&payload));
    buffer_free(&payload);
    wrapping_emit(wrapping);
}

void wrapping_emit_in_udp(Wrapping *wrapping, uint16_t port)
{
    Buffer payload = wrapping->packet;
    Ends ends = wrapping_tunnel_ends(wrapping, port);
    wrapping->packet = (Buffer){0};
    forge_udp(&wrapping->packet, &ends, buffer_slice(&payload));
    buffer_free(&payload);
    wrapping_emit_in_ip(wrapping, IPPROTO_UDP);
}

static void apply(Wrapping *wrapping, const Layer *layer)
{
    Build *build = wrapping->build;
    build->depth++;
    wrapping->size = 8 * (8 + random_below(&build->random, 100));
    if (layer->takes == TAKES_MESSAGES)
        layer->wrap(wrapping);
    for (uint32_t i = 0; layer->takes != TAKES_MESSAGES && i < build->frames.count; i++) {
        wrapping->frame = &build->frames.items[i];
        wrapping->link_type = layer->gives == ANY_LINK ? wrapping->frame->link_type : layer->gives;
        layer->wrap(wrapping);
    }
    buffer_free(&wrapping->packet);
    free(build->frames.items);
    build->frames = wrapping->output;
    for (uint32_t i = 0; i < build->frames.count; i++)
        build->frames.items[i].place.frame = i + 1;
}

static bool fits(const Layer *layer, const Build *build)
{
    if (layer->takes == TAKES_MESSAGES)
        return build->depth == 0;
    return layer->takes == ANY_LINK || !build->frames.count ||
           layer->takes == build->frames.items[0].link_type;
}

bool build_wrap(Build *build, const char *names, Error *error)
{
    for (Slice rest = slice_trim(slice_of(names)); rest.len;) {
        Slice family = slice_split(&rest, ' ');
        Slice argument = slice_split(&family, '/');
        Slice name = slice_split(&argument, ':');
        const Layer *layer = layers;
        while (layer < layers + COUNT_OF(layers) && !slice_equal(name, slice_of(layer->name)))
            layer++;
        if (layer == layers + COUNT_OF(layers))
            return error_set(error, "there is no layer '%.*s'", SLICE_ARG(name));
        if (!fits(layer, build))
            return error_set(error, "%s cannot carry the layer before it", layer->name);
        Wrapping wrapping = {.build = build,
                             .argument =
                                 arena_printf(&build->flow.arena, "%.*s", SLICE_ARG(argument)),
                             .ipv6 = family.ptr != NULL,
                             .link_type = layer->gives};
        apply(&wrapping, layer);
    }
    return true;
}

void build_list_layers(Buffer *text)
{
    for (size_t i = 0; i < COUNT_OF(layers); i++)
        buffer_printf(text, i ? " %s" : "%s", layers[i].name);
}

void build_random_stack(Random *random, Buffer *names)
{
    uint32_t link_type = LINK_RAW;
    for (size_t left = 1 + random_below(random, 7); left;) {
        const Layer *layer = &layers[random_below(random, COUNT_OF(layers))];
        if (layer->takes != link_type && layer->takes != ANY_LINK)
            continue;
        /* Only what a host itself captures is offloaded, so nothing is wrapped around that. */
        if (layer->wrap == wrap_offload && left > 1)
            continue;
        /* enc hides whether its packets were protected, unless a tunnel lies between. */
        if (layer->wrap == wrap_enc && !strstr(buffer_text(names), "gtp-u"))
            continue;
        buffer_printf(names, "%s%s ", layer->name, random_percent(random, 30) ? "/6" : "");
        link_type = layer->gives == ANY_LINK ? link_type : layer->gives;
        left--;
    }
}
