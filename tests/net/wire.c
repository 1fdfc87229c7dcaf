#include "tests/net/wire.h"

#include <stdarg.h>
#include <stdlib.h>

Tap tap;
static Arena arena;

static Slice keep(Buffer *buffer)
{
    Slice kept = arena_copy(&arena, buffer_slice(buffer));
    buffer_free(buffer);
    return kept;
}

Slice bytes(const char *template, ...)
{
    Buffer out = {0};
    va_list arguments;
    va_start(arguments, template);
    for (const char *at = template; *at; at += *at == ' ' ? 1 : 2) {
        if (at[0] == '%' && at[1] == 's')
            buffer_append(&out, va_arg(arguments, Slice));
        else if (at[0] == '%')
            buffer_append_number(&out, va_arg(arguments, unsigned), (size_t)(at[1] - '0'));
        else if (at[0] != ' ')
            buffer_append_number(&out, strtoul((char[]){at[0], at[1], 0}, NULL, 16), 1);
    }
    va_end(arguments);
    return keep(&out);
}

Slice part(Slice whole, size_t from, size_t to)
{
    return slice_skip(slice_take(whole, to), from);
}

unsigned size_plus(Slice slice, size_t more)
{
    return (unsigned)(slice.len + more);
}

static Slice message(const char *start_line, unsigned cseq)
{
    Buffer out = {0};
    buffer_printf(&out,
                  "%s\r\nCall-ID: call@ue\r\nCSeq: %u REGISTER\r\n"
                  "Via: SIP/2.0/UDP 192.0.2.5:6101;branch=z9hG4bK%u\r\n"
                  "From: <sip:user@ims.example>;tag=1\r\nTo: <sip:user@ims.example>\r\n"
                  "Contact: <sip:user@192.0.2.5:6101>;expires=600000\r\n"
                  "Max-Forwards: 70\r\nContent-Length: 0\r\n\r\n",
                  start_line, cseq, cseq);
    return keep(&out);
}

Slice request(unsigned cseq)
{
    return message("REGISTER sip:ims.example SIP/2.0", cseq);
}

Slice response(unsigned cseq)
{
    return message("SIP/2.0 200 OK", cseq);
}

Slice ipv4(unsigned from, unsigned to, unsigned protocol, Slice payload)
{
    return bytes("4500 %2 0000 0000 40 %1 0000 c00002%1 c00002%1 %s", size_plus(payload, 20),
                 protocol, from, to, payload);
}

Slice ipv6(unsigned from, unsigned to, unsigned protocol, Slice payload)
{
    Slice prefix = bytes("20010db8 00000000 00000000");
    return bytes("60000000 %2 %1 40 %s%4 %s%4 %s", size_plus(payload, 0), protocol, prefix, from,
                 prefix, to, payload);
}

Slice fragment(Slice packet, unsigned id, size_t from, size_t to)
{
    Slice payload = slice_skip(packet, 20);
    Slice piece = part(payload, from, to);
    unsigned position = (unsigned)from / 8 | (to < payload.len ? 0x2000 : 0);
    return bytes("4500 %2 %2 %2 %s %s", size_plus(piece, 20), id, position, part(packet, 8, 20),
                 piece);
}

Slice udp(unsigned from, unsigned to, Slice payload)
{
    return bytes("%2 %2 %2 0000 %s", from, to, size_plus(payload, 8), payload);
}

Slice tcp(unsigned from, unsigned to, unsigned number, unsigned acknowledged, unsigned flags,
          Slice payload)
{
    return bytes("%2 %2 %4 %4 50 %1 ffff 0000 0000 %s", from, to, number, acknowledged, flags,
                 payload);
}

Slice esp(unsigned sequence, unsigned protocol, Slice payload)
{
    Slice padding = slice_take(SLICE("\1\2\3"), -(payload.len + 2) % 4);
    return bytes("00001000 %4 %s %s %1 %1 a1a2a3a4 a5a6a7a8 %4", sequence, payload, padding,
                 size_plus(padding, 0), protocol, ~sequence);
}

Slice gtp(Slice packet)
{
    Slice data = bytes("30ff %2 00000001 %s", size_plus(packet, 0), packet);
    return ipv4(GATEWAY, GATEWAY + 1, 17, udp(2152, 2152, data));
}

Slice udp_up(Slice payload)
{
    return ipv4(UE, PCSCF, 17, udp(6101, 6100, payload));
}

Slice udp_down(Slice payload)
{
    return ipv4(PCSCF, UE, 17, udp(6100, 6101, payload));
}

Slice tcp_up(unsigned number, unsigned flags, Slice payload)
{
    return ipv4(UE, PCSCF, 6, tcp(6101, 6100, number, 0, flags, payload));
}

Slice tcp_down(unsigned number, unsigned acknowledged, unsigned flags, Slice payload)
{
    return ipv4(PCSCF, UE, 6, tcp(6100, 6101, number, acknowledged, flags, payload));
}

static void log_sip(const Sighting *seen)
{
    static const char *const protections[] = {"+unknown", "", "+esp", "+tls"};
    const SipMessage *sip = seen->sip;
    if (sip->status)
        buffer_printf(&tap.log, "%u", sip->status);
    else
        buffer_append(&tap.log, sip->method_name);
    buffer_printf(&tap.log, "/%u%s%s", sip->cseq, protections[seen->carriage.protection],
                  sip->cut ? "+cut" : "");
    if (tap.sends_only_requests && !sip->cut && !slice_equal(sip->text, request(sip->cseq)))
        cr_assert_fail("never sent: %.*s", SLICE_ARG(sip->text));
    tap.text.len = 0;
    buffer_append(&tap.text, sip->text);
}

static void log_cx(const CxMessage *cx)
{
    buffer_printf(&tap.log, "%s(%.*s,%.*s,%s,%s)", cx->name, SLICE_ARG(cx->impi),
                  SLICE_ARG(cx->impu), cx->detail ? cx->detail : "",
                  cx->result_name ? cx->result_name : "");
}

static void log_event(void *context, const Event *event)
{
    (void)context;
    static const char *const gaps[] = {"esp",      "tls", "sequence",  "hole",
                                       "fragment", "cut", "unreadable"};
    static const char *const signs[] = {"alive", "icmp", "syn",     "syn-ack",
                                        "reset", "esp",  "bad-icv", "replay"};
    if (event->kind == EVENT_SIGN && !tap.logs_signs)
        return;
    buffer_printf(&tap.log, "%s%u:", tap.log.len ? " " : "", event->seen.place.frame);
    tap.carriage = event->seen.carriage;
    if (event->kind == EVENT_SIP) {
        log_sip(&event->seen);
    } else if (event->kind == EVENT_CX) {
        log_cx(event->cx);
    } else if (event->kind == EVENT_SIGN) {
        buffer_append_text(&tap.log, signs[event->sign.kind]);
        if (event->sign.detail)
            buffer_printf(&tap.log, "(%s)", event->sign.detail);
    } else if (event->kind == EVENT_GAP_FILLED) {
        cr_expect(event->gap.id != 0 && (event->gap.id == tap.gap.id || tap.sends_only_requests));
        buffer_append_text(&tap.log, "filled");
    } else {
        tap.gap = event->gap;
        buffer_printf(&tap.log, "gap-%s", gaps[event->gap.kind]);
    }
}

void tap_open(void)
{
    tap = (Tap){.place.time = 1000 * SECOND};
    tap.dissector =
        dissector_new(&(DissectorOptions){0}, (EventSink){log_event, NULL}, &tap.notices);
}

static void free_tap(void)
{
    dissector_free(tap.dissector);
    notices_free(&tap.notices);
    buffer_free(&tap.log);
    buffer_free(&tap.text);
}

void tap_close(void)
{
    free_tap();
    wire_release();
}

void tap_reset(void)
{
    free_tap();
    tap_open();
}

void wire_release(void)
{
    arena_free(&arena);
}

/* The frame gets a block of its own, so that ASan sees a read past its end or its life. */
void feed_frame(uint32_t link_type, Slice data, size_t original_length)
{
    tap.place.frame++;
    tap.place.time += MILLISECOND;
    char *copy = memcpy(memory_alloc(data.len), data.ptr, data.len);
    dissector_feed(tap.dissector,
                   &(Frame){tap.place, link_type, (uint32_t)original_length, {copy, data.len}});
    free(copy);
}

void feed(Slice ip_packet)
{
    feed_frame(LINK_RAW, ip_packet, ip_packet.len);
}

void feed_cut(Slice ip_packet, size_t snap_length)
{
    feed_frame(LINK_RAW, slice_take(ip_packet, snap_length), ip_packet.len);
}

void pass_time(Nanos duration)
{
    tap.place.time += duration;
}

const char *events(void)
{
    dissector_finish(tap.dissector);
    return buffer_text(&tap.log);
}

bool has_notice(const char *code)
{
    for (uint32_t i = 0; i < tap.notices.count; i++)
        if (strcmp(tap.notices.items[i].code, code) == 0)
            return true;
    return false;
}
