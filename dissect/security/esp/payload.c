#include "dissect/security/esp/payload.h"

#include "base/reader.h"

#include <netinet/in.h>

enum { TRAILER_SIZE = 2, USUAL_MOST_PADDING = 15, TEXT_SAMPLE = 24, UDP_HEADER_SIZE = 8 };

/* The sizes that a payload may have: one size, unless the trailer was cut off. */
typedef struct {
    size_t least, most;
} Sizes;

static bool within(Sizes sizes, size_t size)
{
    return size >= sizes.least && size <= sizes.most;
}

static size_t number_at(Slice bytes, size_t offset, size_t size)
{
    Reader reader = reader_of(slice_skip(bytes, offset));
    return (size_t)reader_number(&reader, size);
}

/* The size of the TCP header that `bytes` starts with, or 0. */
static size_t tcp_header_size(Slice bytes, Sizes sizes)
{
    enum { FIN = 1, SYN = 2, RST = 4, ACK = 16, URG = 32, RESERVED = 0x0e00 };
    size_t flags = number_at(bytes, 12, 2);
    size_t size = (flags >> 12) * 4;
    bool sane = !(flags & (RESERVED | URG)) && (flags & (SYN | RST | ACK)) &&
                !((flags & SYN) && (flags & (FIN | RST))) && number_at(bytes, 18, 2) == 0;
    return sane && bytes.len >= 20 && size >= 20 && size <= sizes.most ? size : 0;
}

/* The size that a UDP or IP header claims for its packet, or 0. */
static size_t claimed_size(uint8_t protocol, Slice bytes)
{
    size_t first = number_at(bytes, 0, 1);
    if (protocol == IPPROTO_UDP && bytes.len >= UDP_HEADER_SIZE)
        return number_at(bytes, 4, 2);
    if (protocol == IPPROTO_IPIP && bytes.len >= 20 && first >= 0x45 && first <= 0x4f)
        return number_at(bytes, 2, 2);
    if (protocol == IPPROTO_IPV6 && bytes.len >= 40 && first >> 4 == 6)
        return number_at(bytes, 4, 2) + 40;
    return 0;
}

static bool header_fits(uint8_t protocol, Slice bytes)
{
    size_t type_and_code = bytes.len >= 8 ? number_at(bytes, 0, 2) : 1;
    switch (protocol) {
    case IPPROTO_TCP:
        return tcp_header_size(bytes, (Sizes){bytes.len, bytes.len}) > 0;
    case IPPROTO_ICMP: /* an echo or its reply */
        return type_and_code == 0x0800 || type_and_code == 0;
    case IPPROTO_ICMPV6:
        return type_and_code == 0x8000 || type_and_code == 0x8100;
    default:
        return bytes.len > 0 && claimed_size(protocol, bytes) == bytes.len;
    }
}

static bool is_usual_protocol(uint8_t protocol)
{
    static const uint8_t usual[] = {IPPROTO_UDP,      IPPROTO_TCP,     IPPROTO_IPIP, IPPROTO_IPV6,
                                    IPPROTO_ICMP,     IPPROTO_ICMPV6,  IPPROTO_SCTP, IPPROTO_ESP,
                                    IPPROTO_FRAGMENT, IPPROTO_DSTOPTS, IPPROTO_GRE,  IPPROTO_NONE};
    return memchr(usual, protocol, sizeof usual) != NULL;
}

/* RFC 4303 asks for 1, 2, 3 and so on; some stacks write zeros. */
static bool padding_fits(Slice padding)
{
    bool counts = true;
    bool zeros = true;
    for (size_t i = 0; i < padding.len; i++) {
        counts &= (uint8_t)padding.ptr[i] == i + 1;
        zeros &= padding.ptr[i] == 0;
    }
    return counts || zeros;
}

static bool is_text(Slice bytes, size_t least)
{
    bytes = slice_take(bytes, TEXT_SAMPLE);
    for (size_t i = 0; bytes.ptr && i < bytes.len; i++)
        if ((bytes.ptr[i] < ' ' || bytes.ptr[i] > '~') && !ascii_is_space(bytes.ptr[i]))
            return false;
    return bytes.len >= least;
}

static bool read_whole_body(Slice body, Evidence wanted, EspPayload *payload)
{
    if (body.len < TRAILER_SIZE)
        return false;
    size_t padding = (uint8_t)body.ptr[body.len - 2];
    if (padding + TRAILER_SIZE > body.len)
        return false;
    payload->bytes = slice_take(body, body.len - TRAILER_SIZE - padding);
    payload->protocol = (uint8_t)body.ptr[body.len - 1];
    payload->cut = false;
    if (wanted == EVIDENCE_NONE)
        return true;
    bool padded = padding_fits(slice_make(body.ptr + payload->bytes.len, padding));
    if (wanted == EVIDENCE_WEAK && padded && is_usual_protocol(payload->protocol))
        return true;
    return header_fits(payload->protocol, payload->bytes) &&
           (wanted == EVIDENCE_WEAK || padded ||
            is_text(slice_skip(payload->bytes, 32), TEXT_SAMPLE));
}

/* Without the trailer a header alone is thin evidence, so what follows it must fit as well. */
static bool content_fits(uint8_t protocol, Slice body)
{
    if (protocol == IPPROTO_UDP)
        return is_text(slice_skip(body, UDP_HEADER_SIZE), 12);
    uint8_t inner = (uint8_t)number_at(body, protocol == IPPROTO_IPIP ? 9 : 6, 1);
    size_t header = protocol == IPPROTO_IPIP ? 20 : 40;
    if (inner == IPPROTO_TCP)
        return tcp_header_size(slice_skip(body, header), (Sizes){0, SIZE_MAX}) > 0;
    return inner == IPPROTO_UDP &&
           claimed_size(inner, slice_skip(body, header)) + header == claimed_size(protocol, body);
}

static bool read_cut_body(Slice body, Sizes sizes, Evidence wanted, EspPayload *payload)
{
    static const uint8_t sized[] = {IPPROTO_UDP, IPPROTO_IPIP, IPPROTO_IPV6};
    size_t tcp_header = tcp_header_size(body, sizes);
    Slice certain = slice_take(body, sizes.least > tcp_header ? sizes.least : tcp_header);
    if (tcp_header && (wanted != EVIDENCE_STRONG || is_text(slice_skip(certain, tcp_header), 0))) {
        *payload = (EspPayload){certain, IPPROTO_TCP, .cut = true};
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(sized); i++) {
        size_t size = claimed_size(sized[i], body);
        if (size && within(sizes, size) &&
            (wanted != EVIDENCE_STRONG || content_fits(sized[i], body))) {
            *payload = (EspPayload){slice_take(body, size), sized[i], .cut = size > body.len};
            return true;
        }
    }
    return false;
}

bool esp_read_body(Slice body, size_t size, Evidence wanted, EspPayload *payload)
{
    if (!body.ptr)
        return false;
    if (body.len == size)
        return read_whole_body(body, wanted, payload);
    size_t most = size - TRAILER_SIZE;
    Sizes sizes = {most > USUAL_MOST_PADDING ? most - USUAL_MOST_PADDING : 0, most};
    return read_cut_body(body, sizes, wanted, payload);
}

bool esp_body(const EspPacket *packet, EspLayout layout, Slice *body, size_t *size)
{
    size_t start = (size_t)ESP_HEADER_SIZE + layout.iv_size;
    size_t whole = packet->bytes.len + packet->missing;
    if (packet->bytes.len < start || whole < start + TRAILER_SIZE + layout.icv_size)
        return false;
    *size = whole - start - layout.icv_size;
    *body = slice_take(slice_skip(packet->bytes, start), *size);
    return true;
}

bool esp_find_clear_text(const EspPacket *packet, EspLayout *layout, EspPayload *payload)
{
    /* GMAC has an IV before its clear text, and so has a packet that was decrypted in place. */
    static const EspLayout layouts[] = {{0, 12}, {0, 16}, {8, 16}, {16, 12}, {8, 12}, {16, 16},
                                        {0, 0},  {16, 0}, {8, 0},  {0, 24},  {0, 32}};
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        Slice body;
        size_t size = 0;
        if (esp_body(packet, layouts[i], &body, &size) &&
            esp_read_body(body, size, EVIDENCE_STRONG, payload)) {
            *layout = layouts[i];
            return true;
        }
    }
    return false;
}
