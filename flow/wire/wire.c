#include "flow/wire/wire.h"

#include "dissect/link_type.h"
#include "flow/wire/noise.h"

#include <netinet/in.h>

struct WireConnection {
    Ends ends;             /* the source opened it */
    uint32_t sequences[2]; /* the opener's, then the other side's */
    SealStream streams[2];
    WireConnection *next;
};

Link wire_reversed(Link link)
{
    link.ends = ends_reversed(link.ends);
    link.role = (uint8_t)(ESP_SPI_UC - link.role);
    link.to_ue = !link.to_ue;
    link.spi = 0;
    return link;
}

static void emit_ip(Wire *wire, const Link *link, const Mishaps *mishaps, uint8_t protocol,
                    Slice payload)
{
    Buffer packet = {0};
    forge_ip(&packet, &link->ends, protocol, ++wire->next_id, payload);
    Slice data = arena_copy(&wire->capture->arena, buffer_slice(&packet));
    buffer_free(&packet);
    wire->now += MILLISECOND;
    wire->bytes += data.len;
    if (!link->to_ue) {
        wire->last_uplink = data;
        wire->last_uplink_ends = link->ends;
    }
    if (mishaps->lost || (link->to_ue ? mishaps->hide_downlink : mishaps->hide_uplink))
        return;
    Frame frame = {.place = {.time = wire->now, .frame = wire->capture->frames.count + 1},
                   .link_type = LINK_RAW,
                   .original_length = (uint32_t)data.len,
                   .data = mishaps->cut ? slice_take(data, mishaps->cut) : data};
    ARRAY_PUSH(wire->capture->frames, frame);
}

static SealSa next_in_sa(Wire *wire, const Link *link, bool replay)
{
    Protection *set = link->protection;
    const uint32_t spis[] = {[ESP_SPI_PS] = set->pcscf.spi_s,
                             [ESP_SPI_US] = set->ue.spi_s,
                             [ESP_SPI_PC] = set->pcscf.spi_c,
                             [ESP_SPI_UC] = set->ue.spi_c};
    uint32_t *sequence = &set->sequences[link->role];
    *sequence += !replay || !*sequence;
    SealSa sa = {.spi = link->spi ? link->spi : spis[link->role], .sequence = *sequence};
    EspRecipe recipe = {.integrity = set->integrity, .cipher = set->cipher, .role = link->role};
    esp_transform_expand(&set->keys, recipe, &sa.transform);
    if (!set->described[link->role])
        seal_describe_esp(&wire->capture->esp_sa, &sa, &link->ends);
    set->described[link->role] = true;
    return sa;
}

static void emit_esp(Wire *wire, const Link *link, const Mishaps *mishaps, uint8_t protocol,
                     Slice payload)
{
    Buffer inner = {0};
    if (link->protection->mode != MODE_TRANSPORT) {
        forge_ip(&inner, &link->ends, protocol, ++wire->next_id, payload);
        protocol = address_is_ipv4(&link->ends.source.address) ? IPPROTO_IPIP : IPPROTO_IPV6;
        payload = buffer_slice(&inner);
    }
    Buffer esp = {0};
    SealSa sa = next_in_sa(wire, link, mishaps->replay);
    seal_esp(&esp, &sa, protocol, payload);
    if (mishaps->bad_icv)
        esp.data[esp.len - 1] ^= 1;
    if (link->protection->mode == MODE_UDP_TUNNEL) {
        Ends outer = link->ends;
        outer.source.port = outer.destination.port = WIRE_ESP_PORT;
        (link->to_ue ? &outer.destination : &outer.source)->port += WIRE_NAT_PORT_SHIFT;
        inner.len = 0;
        forge_udp(&inner, &outer, buffer_slice(&esp));
        emit_ip(wire, link, mishaps, IPPROTO_UDP, buffer_slice(&inner));
    } else {
        emit_ip(wire, link, mishaps, IPPROTO_ESP, buffer_slice(&esp));
    }
    buffer_free(&esp);
    buffer_free(&inner);
}

/* Frees the datagram or segment. */
static void emit(Wire *wire, const Link *link, const Mishaps *mishaps, uint8_t protocol,
                 Buffer *packet)
{
    bool esp = link->protection && !link->protection->tls;
    (esp ? emit_esp : emit_ip)(wire, link, mishaps, protocol, buffer_slice(packet));
    buffer_free(packet);
}

static unsigned side_of(const WireConnection *connection, const Link *link)
{
    return !endpoint_equal(&connection->ends.source, &link->ends.source);
}

static void send_segment(Wire *wire, WireConnection *connection, const Link *link,
                         const Mishaps *mishaps, uint8_t flags, Slice data)
{
    unsigned side = side_of(connection, link);
    ForgeSegment segment = {connection->sequences[side],
                            flags & FORGE_ACK ? connection->sequences[!side] : 0, flags};
    connection->sequences[side] += (uint32_t)data.len + ((flags & FORGE_SYN) != 0);
    Buffer packet = {0};
    forge_tcp(&packet, &link->ends, segment, data);
    emit(wire, link, mishaps, IPPROTO_TCP, &packet);
}

static void send_stream(Wire *wire, WireConnection *connection, const Link *link,
                        const Mishaps *mishaps, Slice data)
{
    size_t mss = mishaps->mss && mishaps->mss < WIRE_MAX_PAYLOAD ? mishaps->mss : WIRE_MAX_PAYLOAD;
    /* They go at once, so that the segment size changes no message's time. */
    for (Nanos start = wire->now; data.len; data = slice_skip(data, mss)) {
        wire->now = start;
        send_segment(wire, connection, link, mishaps, FORGE_ACK | FORGE_PUSH,
                     slice_take(data, mss));
    }
}

static bool uses_tls(const Link *link)
{
    return link->protection && link->protection->tls;
}

static void shake_hands(Wire *wire, WireConnection *connection, const Link *link, Mishaps mishaps)
{
    mishaps.lost = mishaps.replay = false;
    const Link ways[] = {*link, wire_reversed(*link)};
    send_segment(wire, connection, &ways[0], &mishaps, FORGE_SYN, SLICE(""));
    send_segment(wire, connection, &ways[1], &mishaps, FORGE_SYN | FORGE_ACK, SLICE(""));
    send_segment(wire, connection, &ways[0], &mishaps, FORGE_ACK, SLICE(""));
    if (!uses_tls(link))
        return;
    Buffer flights[SEAL_TLS_FLIGHTS] = {0};
    seal_tls_handshake(&wire->noise, connection->streams, flights, &wire->capture->tls_log);
    for (size_t i = 0; i < SEAL_TLS_FLIGHTS; i++) {
        send_stream(wire, connection, &ways[i % 2], &mishaps, buffer_slice(&flights[i]));
        buffer_free(&flights[i]);
    }
}

static bool ends_equal(Ends a, Ends b)
{
    return endpoint_equal(&a.source, &b.source) && endpoint_equal(&a.destination, &b.destination);
}

/* The place in the list that holds it, or the list's end. */
static WireConnection **find_connection(Wire *wire, Ends ends)
{
    WireConnection **place = &wire->connections;
    while (*place && !ends_equal((*place)->ends, ends) &&
           !ends_equal((*place)->ends, ends_reversed(ends)))
        place = &(*place)->next;
    return place;
}

static WireConnection new_connection(Wire *wire, Ends ends)
{
    uint64_t noise = noise_next(&wire->noise);
    return (WireConnection){.ends = ends, .sequences = {(uint32_t)noise, (uint32_t)(noise >> 32)}};
}

void wire_send(Wire *wire, const Link *link, const Mishaps *mishaps, Slice payload)
{
    Buffer packet = {0};
    if (!link->tcp) {
        forge_udp(&packet, &link->ends, payload);
        emit(wire, link, mishaps, IPPROTO_UDP, &packet);
        return;
    }
    WireConnection **place = find_connection(wire, link->ends);
    if (!*place) {
        *place = ARENA_NEW(&wire->capture->arena, WireConnection);
        **place = new_connection(wire, link->ends);
        shake_hands(wire, *place, link, *mishaps);
    }
    if (uses_tls(link)) {
        seal_tls_data(&packet, &(*place)->streams[side_of(*place, link)], payload);
        payload = buffer_slice(&packet);
    }
    send_stream(wire, *place, link, mishaps, payload);
    buffer_free(&packet);
}

void wire_send_flags(Wire *wire, const Link *link, const Mishaps *mishaps, uint8_t flags)
{
    WireConnection **place = find_connection(wire, link->ends);
    WireConnection connection = new_connection(wire, link->ends);
    if (*place) {
        connection = flags & FORGE_SYN ? connection : **place;
        *place = (*place)->next;
    }
    send_segment(wire, &connection, link, mishaps, flags, SLICE(""));
}

bool wire_send_unreachable(Wire *wire, const Mishaps *mishaps, Unreachable what)
{
    if (!wire->last_uplink.ptr)
        return false;
    Link link = {.ends = ends_reversed(wire->last_uplink_ends), .to_ue = true};
    Buffer packet = {0};
    uint8_t protocol = forge_unreachable(&packet, &link.ends, what, wire->last_uplink);
    emit(wire, &link, mishaps, protocol, &packet);
    return true;
}
