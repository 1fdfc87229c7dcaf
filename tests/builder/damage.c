/* What networks and taps do to packets without losing anything. */
#include "base/ip_header.h"
#include "base/reader.h"
#include "tests/builder/layers.h"

#include <netinet/in.h>

enum { IPV4_HEADER = 20, TCP_HEADER = 20, MORE_FRAGMENTS = 0x2000 };

typedef struct {
    Ends ends;
    uint8_t protocol;
    uint16_t id;
    bool fragment;
    Slice payload;
} Datagram;

static Datagram read_datagram(const Frame *frame)
{
    Reader reader = reader_of(frame->data);
    Datagram datagram = {0};
    bool ipv4 = frame_is_ipv4(frame);
    reader_skip(&reader, 4);
    datagram.id = reader_u16(&reader);
    if (ipv4) {
        datagram.fragment = reader_u16(&reader) != 0;
        datagram.protocol = (uint8_t)(reader_u32(&reader) >> 16);
    } else {
        datagram.protocol = (uint8_t)(reader_u16(&reader) >> 8);
        datagram.fragment = datagram.protocol == IPPROTO_FRAGMENT;
    }
    datagram.ends.source.address = address_from_bytes(reader_bytes(&reader, ipv4 ? 4 : 16));
    datagram.ends.destination.address = address_from_bytes(reader_bytes(&reader, ipv4 ? 4 : 16));
    datagram.payload = reader.rest;
    return datagram;
}

static void emit_fragment(Wrapping *wrapping, const Datagram *whole, size_t offset, uint32_t id)
{
    Slice piece = slice_take(slice_skip(whole->payload, offset), wrapping->size);
    bool more = offset + piece.len < whole->payload.len;
    if (frame_is_ipv4(wrapping->frame)) {
        forge_ip(&wrapping->packet, &whole->ends, whole->protocol, whole->id, piece);
        size_t field = offset / 8 | (more ? MORE_FRAGMENTS : 0);
        wrapping->packet.data[6] = (char)(field >> 8);
        wrapping->packet.data[7] = (char)field;
        checksum_renew(wrapping->packet.data, IPV4_HEADER, 10);
    } else {
        Buffer payload = {0};
        buffer_append_number(&payload, (uint64_t)whole->protocol << 24 | offset | more, 4);
        buffer_append_number(&payload, id, 4);
        buffer_append(&payload, piece);
        forge_ip(&wrapping->packet, &whole->ends, IPPROTO_FRAGMENT, 0, buffer_slice(&payload));
        buffer_free(&payload);
    }
    wrapping_emit(wrapping);
}

void wrap_fragment(Wrapping *wrapping)
{
    Datagram whole = read_datagram(wrapping->frame);
    if (whole.fragment || whole.protocol == IPPROTO_HOPOPTS ||
        whole.payload.len <= wrapping->size) {
        wrapping_pass(wrapping);
        return;
    }
    uint32_t id = ++wrapping->build->serial;
    for (size_t offset = 0; offset < whole.payload.len; offset += wrapping->size)
        emit_fragment(wrapping, &whole, offset, id);
}

/* Cuts clear TCP data at random places. A flow's `mss` does the like inside ESP. */
void wrap_split(Wrapping *wrapping)
{
    Datagram whole = read_datagram(wrapping->frame);
    if (whole.fragment || whole.protocol != IPPROTO_TCP || whole.payload.len <= TCP_HEADER) {
        wrapping_pass(wrapping);
        return;
    }
    Reader reader = reader_of(whole.payload);
    whole.ends.source.port = reader_u16(&reader);
    whole.ends.destination.port = reader_u16(&reader);
    ForgeSegment segment = {.sequence = reader_u32(&reader), .flags = FORGE_ACK};
    segment.acknowledgement = reader_u32(&reader);
    for (Slice rest = slice_skip(whole.payload, TCP_HEADER); rest.len;) {
        Slice piece = slice_take(rest, 1 + random_below(&wrapping->build->random, wrapping->size));
        Buffer tcp = {0};
        forge_tcp(&tcp, &whole.ends, segment, piece);
        forge_ip(&wrapping->packet, &whole.ends, IPPROTO_TCP,
                 (uint16_t)(0x8000 | ++wrapping->build->serial), buffer_slice(&tcp));
        buffer_free(&tcp);
        wrapping_emit(wrapping);
        segment.sequence += (uint32_t)piece.len;
        rest = slice_skip(rest, piece.len);
    }
}

/* Hop-by-hop and destination options, both of padding. */
void wrap_ipv6_options(Wrapping *wrapping)
{
    Datagram whole = read_datagram(wrapping->frame);
    if (frame_is_ipv4(wrapping->frame) || whole.protocol == IPPROTO_HOPOPTS) {
        wrapping_pass(wrapping);
        return;
    }
    Buffer payload = {0};
    buffer_append_number(&payload, (uint64_t)IPPROTO_DSTOPTS << 56 | 0x010400000000, 8);
    buffer_append_number(&payload, (uint64_t)whole.protocol << 56 | 0x010400000000, 8);
    buffer_append(&payload, whole.payload);
    forge_ip(&wrapping->packet, &whole.ends, IPPROTO_HOPOPTS, 0, buffer_slice(&payload));
    buffer_free(&payload);
    wrapping_emit(wrapping);
}

/* The zero IP length of a segment that the network card will cut up. */
void wrap_offload(Wrapping *wrapping)
{
    Datagram whole = read_datagram(wrapping->frame);
    buffer_append(&wrapping->packet, wrapping->frame->data);
    if (frame_is_ipv4(wrapping->frame) && whole.protocol == IPPROTO_TCP && !whole.fragment)
        memset(wrapping->packet.data + 2, 0, 2);
    wrapping_emit(wrapping);
}

void wrap_bad_checksum(Wrapping *wrapping)
{
    Datagram whole = read_datagram(wrapping->frame);
    buffer_append(&wrapping->packet, wrapping->frame->data);
    size_t offset = (size_t)(whole.payload.ptr - wrapping->frame->data.ptr) +
                    (whole.protocol == IPPROTO_TCP ? 16 : 6);
    if (!whole.fragment && (whole.protocol == IPPROTO_TCP || whole.protocol == IPPROTO_UDP) &&
        offset < wrapping->packet.len)
        wrapping->packet.data[offset] ^= 0x55;
    wrapping_emit(wrapping);
}

/* As from several taps. */
void wrap_duplicate(Wrapping *wrapping)
{
    for (size_t copies = 1 + random_below(&wrapping->build->random, 3); copies--;)
        wrapping_pass(wrapping);
}

/* Shuffles the frames of one instant, which are the pieces and copies of one sending. */
void wrap_reorder(Wrapping *wrapping)
{
    wrapping_pass(wrapping);
    Frame *last = &wrapping->output.items[wrapping->output.count - 1];
    size_t peers = 1;
    while (peers < wrapping->output.count && (last - peers)->place.time == last->place.time)
        peers++;
    Frame *other = last - random_below(&wrapping->build->random, peers);
    *last = *other;
    *other = *wrapping->frame;
}
