#include "tests/security/rig.h"

#include "base/encoding.h"
#include "flow/wire/seal.h"

#include <netinet/in.h>

#define OR(value, otherwise) ((value) ? (value) : (otherwise))

Rig rig;

void rig_start(void)
{
    rig = (Rig){.keyring = keyring_new(), .place.time = 1000 * SECOND};
}

void rig_stop(void)
{
    security_free(rig.security);
    keyring_free(rig.keyring);
    notices_free(&rig.notices);
    arena_free(&rig.arena);
    buffer_free(&rig.events);
    buffer_free(&rig.remedy);
}

void rig_restart(void)
{
    rig_stop();
    rig_start();
}

static void record(void *context, const Event *event)
{
    static const char *const gaps[] = {[GAP_CLOSED_ESP] = "closed",
                                       [GAP_CLOSED_TLS] = "closed-tls",
                                       [GAP_ESP_SEQUENCE] = "jump",
                                       [GAP_CUT_PACKET] = "cut",
                                       [GAP_UNREADABLE] = "unreadable"};
    (void)context;
    if (event->kind == EVENT_SIGN) {
        buffer_append_text(&rig.events, event->sign.kind == SIGN_REPLAY ? "replay " : "bad-icv ");
    } else if (event->kind == EVENT_GAP_FILLED) {
        buffer_append_text(&rig.events, event->gap.id == rig.gap.id ? "filled " : "filled-other ");
    } else {
        buffer_printf(&rig.events, "%s ", gaps[event->gap.kind]);
        rig.gap = event->gap;
        rig.remedy.len = 0;
        buffer_append_text(&rig.remedy, event->gap.remedy);
    }
}

Security *rig_security(void)
{
    DissectorOptions options = {.keyring = rig.keyring, .no_learn_keys = rig.no_learn_keys};
    if (!rig.security)
        rig.security = security_new(&options, (EventSink){record, NULL}, &rig.notices);
    rig.place.frame++;
    rig.place.time += MILLISECOND;
    return rig.security;
}

void give_pair(const char *ik, const char *ck)
{
    Error error;
    cr_assert(keyring_add_pair(rig.keyring, ik, ck, &error), "%s", error.message);
}

void give_sim(const char *k, const char *opc, const char *op)
{
    Error error;
    cr_assert(keyring_add_sim(rig.keyring, k, opc, op, &error), "%s", error.message);
}

void give_file(const char *text)
{
    Error error;
    cr_assert(keyring_add_text(rig.keyring, "keys", slice_of(text), &error), "%s\n%s",
              error.message, text);
}

Slice bytes_of(const char *hex)
{
    size_t size = strlen(hex) / 2;
    uint8_t *bytes = arena_alloc(&rig.arena, size);
    if (hex_decode(slice_of(hex), bytes, size) != (int)size)
        cr_assert_fail("not hex: %s", hex);
    return slice_make(bytes, size);
}

AkaKeys keys_of(const char *ik, const char *ck)
{
    AkaKeys keys;
    memcpy(keys.ik, bytes_of(ik).ptr, AKA_KEY_SIZE);
    memcpy(keys.ck, bytes_of(ck).ptr, AKA_KEY_SIZE);
    return keys;
}

Carriage carriage_between(const char *source, const char *destination)
{
    Carriage carriage = {.protection = PROTECTION_CLEAR};
    address_parse(slice_of(source), &carriage.source.address);
    address_parse(slice_of(destination), &carriage.destination.address);
    return carriage;
}

Proofs show_sip(const char *source, const char *destination, unsigned status, unsigned cseq,
                const char *headers)
{
    const char *start = status ? arena_printf(&rig.arena, "SIP/2.0 %u Reason", status)
                               : "REGISTER sip:" DOMAIN " SIP/2.0";
    bool core = strcmp(source, SCSCF) == 0 || strcmp(destination, SCSCF) == 0;
    const char *text = arena_printf(
        &rig.arena,
        "%s\r\n%sVia: SIP/2.0/UDP ue;branch=z9hG4bK1\r\nTo: <sip:" IMPI ">\r\n"
        "Call-ID: call\r\nCSeq: %u REGISTER\r\n%sContent-Length: 0\r\n\r\n",
        start, core ? "Via: SIP/2.0/UDP proxy;branch=z9hG4bK2\r\n" : "", cseq, headers);
    Security *security = rig_security();
    Sighting seen = {rig.place, carriage_between(source, destination),
                     .sip = sip_parse(slice_of(text), false, &rig.arena)};
    security_observe_sip(security, &seen);
    return seen.proofs;
}

static const char *mechanism(const Negotiation *negotiation, unsigned spi_c, unsigned spi_s)
{
    return arena_printf(
        &rig.arena, "ipsec-3gpp;alg=%s;ealg=%s;spi-c=%u;spi-s=%u;port-c=6001;port-s=6002",
        OR(negotiation->alg, "hmac-sha-1-96"), OR(negotiation->ealg, "aes-cbc"), spi_c, spi_s);
}

void negotiate(Negotiation negotiation)
{
    unsigned base = OR(negotiation.base, 1000);
    unsigned cseq = OR(negotiation.cseq, 1);
    const char *ue = OR(negotiation.ue, UE);
    show_sip(ue, PCSCF, 0, cseq,
             arena_printf(&rig.arena,
                          "Authorization: Digest username=\"" IMPI "\"\r\nSecurity-Client: %s\r\n",
                          mechanism(&negotiation, base + 4, base + 2)));
    show_sip(PCSCF, ue, 401, cseq,
             arena_printf(
                 &rig.arena, "WWW-Authenticate: Digest nonce=\"%s\",%s\r\nSecurity-Server: %s\r\n",
                 OR(negotiation.nonce, NONCE), OR(negotiation.challenge, "algorithm=AKAv1-MD5"),
                 OR(negotiation.server, mechanism(&negotiation, base + 3, base + 1))));
}

Slice seal(Sending sending)
{
    AkaKeys keys = keys_of(OR(sending.ik, IK), OR(sending.ck, CK));
    EspRecipe recipe = {esp_integrity_parse(slice_of(OR(sending.alg, "hmac-sha-1-96"))),
                        esp_cipher_parse(slice_of(OR(sending.ealg, "aes-cbc"))), sending.role,
                        sending.zero_padded_des};
    SealSa sa = {.spi = OR(sending.spi, sending.down ? 1002 : 1001),
                 .sequence = OR(sending.sequence, 1)};
    esp_transform_expand(&keys, recipe, &sa.transform);
    Slice text = slice_of(OR(sending.text, PAYLOAD));
    Buffer udp = {0};
    Buffer packet = {0};
    buffer_append_number(&udp, 0x17711772, 4);
    buffer_append_number(&udp, (text.len + 8) << 16, 4);
    buffer_append(&udp, text);
    seal_esp(&packet, &sa, IPPROTO_UDP, buffer_slice(&udp));
    if (sending.damaged)
        packet.data[packet.len - 1] ^= 1;
    Slice sealed = arena_copy(&rig.arena, buffer_slice(&packet));
    buffer_free(&udp);
    buffer_free(&packet);
    return sealed;
}

Opened show_esp(Carriage carriage, Slice packet, size_t missing)
{
    Opened opened = {.carriage = carriage};
    Security *security = rig_security();
    opened.status = security_open_esp(security, &rig.place, &opened.carriage,
                                      slice_take(packet, packet.len - missing), missing, &rig.arena,
                                      &opened.payload);
    opened.seen_before = security_esp_was_seen_before(security);
    return opened;
}

Opened send_esp(Sending sending)
{
    const char *ue = OR(sending.ue, UE);
    return show_esp(sending.down ? carriage_between(PCSCF, ue) : carriage_between(ue, PCSCF),
                    seal(sending), sending.cut);
}

bool holds_payload(Opened opened)
{
    return opened.status == ESP_OPENED && opened.payload.protocol == IPPROTO_UDP &&
           slice_equal(slice_skip(opened.payload.bytes, 8), SLICE(PAYLOAD));
}

const char *take_events(void)
{
    const char *events = test_printf("%s", buffer_text(&rig.events));
    rig.events.len = 0;
    return events;
}

const char *all_notices(void)
{
    const char *text = "";
    security_finish(rig_security());
    for (uint32_t i = 0; i < rig.notices.count; i++)
        text = test_printf("%s%s: %s\n", text, rig.notices.items[i].code,
                           rig.notices.items[i].message);
    return text;
}
