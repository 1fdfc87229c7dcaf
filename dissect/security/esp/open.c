/* The way of one ESP packet: find its SA, open it if anything can, and say what that showed. */
#include "base/reader.h"
#include "dissect/security/esp/remedy.h"

enum { EAGER_SEARCHES = 4, MOST_DOUBTED = 3, FIRST_PACKETS = 8 };

#define DOUBT_ID_BASE ((uint64_t)1 << 62)

static Event event_for(const Binding *binding, EventKind kind)
{
    return event_make(kind, binding->place, binding->carriage);
}

static void deliver(const Binding *binding, const Event *event)
{
    binding->security->sink.deliver(binding->security->sink.context, event);
}

static bool set_is_unused(const SaSet *set)
{
    for (size_t i = 0; i < set->count; i++)
        if (set->sas[i].started)
            return false;
    return true;
}

/* A fresh set whose packets come with one address changed is set up again for those addresses. */
static Sa *follow_nat(Security *security, const Carriage *carriage, uint32_t sequence, Nanos now)
{
    const Sa *namesake = sa_find_by_spi(&security->sas, carriage->spi);
    if (!namesake || sequence > FIRST_PACKETS || !set_is_unused(sa_set(namesake)))
        return NULL;
    const SaSet *set = sa_set(namesake);
    bool down = sa_towards_ue(namesake);
    const Address *ue = down ? &carriage->destination.address : &carriage->source.address;
    const Address *pcscf = down ? &carriage->source.address : &carriage->destination.address;
    if (!address_equal(ue, &set->ue) && !address_equal(pcscf, &set->pcscf))
        return NULL;
    unsigned slot = namesake->slot;
    return &sa_copy_set(&security->sas, set, ue, pcscf, now)->sas[slot];
}

static size_t find_sas(const Binding *binding, const SaName *name, Sa **matches)
{
    Security *security = binding->security;
    const Carriage *carriage = binding->carriage;
    Nanos now = binding->place->time;
    size_t count = sa_find(&security->sas, name, matches);
    if (count)
        return count;
    sa_sweep(&security->sas, now);
    matches[0] = follow_nat(security, carriage, binding->opening.packet->sequence, now);
    if (!matches[0])
        matches[0] = sa_add_stray(&security->sas, carriage, now);
    return 1;
}

/* A wide search is repeated ever more rarely, so that it adds nothing to the cost of a packet. */
static bool search_is_due(Sa *sa)
{
    sa->failures = sa->failures == UINT8_MAX ? 128 : (uint8_t)(sa->failures + 1);
    return sa->failures <= EAGER_SEARCHES || (sa->failures & (sa->failures - 1)) == 0;
}

static bool open_with_keys(Binding *binding, Sa **matches, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        binding->sa = matches[i];
        if (binding_open(binding) || binding_try_own_keys(binding))
            return true;
    }
    binding->sa = matches[0];
    bool pointless = binding->sa->state == SA_CLEAR && binding->opening.packet->missing;
    if (!pointless && search_is_due(binding->sa) && binding_try_other_keys(binding))
        return true;
    if (binding->misfit > binding->sa->misfit)
        binding->sa->misfit = binding->misfit & 15;
    return false;
}

static bool key_is_known(const Sa *sa)
{
    return sa->state == SA_PROVEN || sa_set(sa)->keys == SET_KEYS_PROVEN;
}

static bool read_clear_text(Binding *binding, EspLayout *layout)
{
    Slice body;
    size_t size = 0;
    const EspOpening *opening = &binding->opening;
    if (binding->sa->state == SA_CLEAR) {
        *layout = binding->sa->layout;
        if (esp_body(opening->packet, *layout, &body, &size) &&
            esp_read_body(body, size, EVIDENCE_WEAK, opening->payload))
            return true;
    }
    return esp_find_clear_text(opening->packet, layout, opening->payload);
}

static void notice_once(const Binding *binding, const char *code, const char *text)
{
    if (!binding->sa->noticed)
        notices_add(binding->security->notices, code, binding->place, "%s", text);
    binding->sa->noticed = true;
}

static void describe_null_cipher(Binding *binding, EspLayout layout)
{
    Sa *sa = binding->sa;
    Carriage *carriage = binding->carriage;
    bool agreed = sa_set(sa)->cipher == ESP_CIPHER_NULL;
    carriage->cipher = agreed || layout.iv_size == 0 ? esp_cipher_name(ESP_CIPHER_NULL) : NULL;
    if (sa->misfit < MISFIT_WRONG_KEY || binding->opening.packet->missing)
        return;
    carriage->icv_good = TRUTH_NO;
    if (!sa->noticed)
        notices_add(binding->security->notices, "esp-unverified", binding->place,
                    "ESP that is not encrypted was read without its integrity check: %s",
                    remedy_for(binding).text);
    sa->noticed = true;
}

static void bind_as_clear(const Binding *binding, EspLayout layout)
{
    const PlaintextTap *tap = &binding->security->tap;
    Sa *sa = binding->sa;
    if (sa->state == SA_CLOSED && tap->sa) {
        EspTransform null = {.integrity = ESP_INTEGRITY_UNKNOWN, .icv_size = layout.icv_size};
        tap->sa(tap->context, binding->carriage, layout.iv_size ? NULL : &null);
    }
    sa->state = SA_CLEAR;
    sa->layout = layout;
}

static bool open_without_key(Binding *binding)
{
    Sa *sa = binding->sa;
    uint8_t cipher = sa->state >= SA_KEYED ? sa->recipe.cipher : sa_set(sa)->cipher;
    bool should_be_encrypted = cipher != ESP_CIPHER_NULL && cipher != ESP_CIPHER_UNKNOWN;
    EspLayout layout;
    if (key_is_known(sa) && !should_be_encrypted && !binding->opening.packet->missing)
        return false;
    if (!read_clear_text(binding, &layout))
        return false;
    if (sa->state <= SA_CLEAR)
        bind_as_clear(binding, layout);
    if (!should_be_encrypted) {
        describe_null_cipher(binding, layout);
        return true;
    }
    sa->inexact = true;
    notice_once(binding, "esp-clear-text",
                "ESP that was agreed as encrypted holds clear text, and was read as it is; either "
                "a probe decrypted it in place, or the sender did not encrypt");
    return true;
}

static uint64_t doubt_id(const SaSet *set, unsigned number)
{
    return DOUBT_ID_BASE | (uint64_t)set->serial << 8 | number;
}

/* Packets that seemed to refute a key turn out to have been damaged once that key is proven. */
static void retract_doubts(const Binding *binding)
{
    SaSet *set = sa_set(binding->sa);
    for (; set->doubted > 0 && set->doubted <= MOST_DOUBTED; set->doubted--) {
        Event event = event_for(binding, EVENT_GAP_FILLED);
        event.gap =
            (Gap){GAP_CLOSED_ESP, .since = binding->place->time, .id = doubt_id(set, set->doubted)};
        deliver(binding, &event);
        notices_add(binding->security->notices, "esp-bad-icv", binding->place,
                    "an ESP packet had a bad ICV before this one proved the key to be right");
    }
}

static void report_bad_icv(Binding *binding)
{
    Event event = event_for(binding, EVENT_SIGN);
    event.sign = (Sign){.kind = SIGN_BAD_ICV};
    deliver(binding, &event);
    if (!binding->sa->noticed && binding_fits_previous_keys(binding))
        notice_once(binding, "esp-previous-keys",
                    "ESP on a new SA is protected with the keys of the challenge before, so its "
                    "receiver will discard it");
}

static bool is_between_strangers(Security *security, const SaSet *set)
{
    return !sa_set_negotiated(set) &&
           !address_equal(security_ue_slot(security, &set->ue), &set->ue) &&
           !address_equal(security_ue_slot(security, &set->pcscf), &set->pcscf);
}

static void report_closed(Binding *binding)
{
    Sa *sa = binding->sa;
    SaSet *set = sa_set(sa);
    Remedy remedy = remedy_for(binding);
    Event event = event_for(binding, EVENT_GAP);
    event.gap = (Gap){GAP_CLOSED_ESP, .since = binding->place->time, .remedy = remedy.text};
    bool cut = binding->opening.packet->missing;
    if (cut && (sa->state != SA_CLOSED || set->cipher == ESP_CIPHER_NULL)) {
        event.gap = (Gap){GAP_CUT_PACKET, .since = binding->place->time};
        deliver(binding, &event);
        return;
    }
    bool refutes = sa->misfit == MISFIT_WRONG_KEY || sa->misfit == MISFIT_WRONG_CAPTURED_KEY;
    if (refutes && !cut && set->doubted <= MOST_DOUBTED && ++set->doubted <= MOST_DOUBTED)
        event.gap.id = doubt_id(set, set->doubted);
    deliver(binding, &event);
    if (binding->unsupported)
        notices_add(binding->security->notices, "esp-unsupported", binding->place,
                    "ESP with %s stays closed, as IMS does not use that cipher",
                    binding->unsupported->sa.unsupported);
    else if (!sa->noticed && is_between_strangers(binding->security, set))
        notices_add(binding->security->notices, "esp-unknown-sa", binding->place,
                    "ESP from %s to %s, whose negotiation is not in the capture, stayed closed: %s",
                    address_text(&set->ue).text, address_text(&set->pcscf).text, remedy.text);
    sa->noticed |= !sa_set_negotiated(set);
}

/* An ICV that fails after a pause, on a count that has begun again, is no damage: the SPI serves a
 * new SA, whose negotiation the capture lacks. */
static bool spi_was_reused(const Binding *binding)
{
    const Sa *sa = binding->sa;
    const EspPacket *packet = binding->opening.packet;
    return sa->state == SA_PROVEN && !packet->missing && packet->sequence <= FIRST_PACKETS &&
           packet->sequence <= sa->highest_sequence &&
           binding->place->time - sa->last_seen > 2 * SECOND;
}

static EspStatus open_packet(Binding *binding, Sa **matches, size_t count)
{
    if (open_with_keys(binding, matches, count) || open_without_key(binding))
        return ESP_OPENED;
    if (spi_was_reused(binding)) {
        binding->sa =
            sa_add_stray(&binding->security->sas, binding->carriage, binding->place->time);
        return open_without_key(binding) ? ESP_OPENED : ESP_CLOSED;
    }
    if (!key_is_known(binding->sa) || binding->opening.packet->missing ||
        binding->misfit >= MISFIT_NO_CK)
        return ESP_CLOSED;
    binding->carriage->icv_good = TRUTH_NO;
    return ESP_BAD_ICV;
}

static void follow_sequence(const Binding *binding, EspStatus status)
{
    Sa *sa = binding->sa;
    const EspPacket *packet = binding->opening.packet;
    sa->inexact |= packet->missing > 0;
    if (status == ESP_BAD_ICV) {
        sequence_excuse(sa, packet->sequence);
        return;
    }
    Event event;
    if (sequence_follow(&binding->security->sequences, sa, packet->sequence, &event)) {
        event.seen = (Sighting){.place = *binding->place, .carriage = *binding->carriage};
        deliver(binding, &event);
    }
    sa_set(sa)->active = binding->place->time;
}

static EspStatus report_runt(Binding *binding)
{
    Event event = event_for(binding, EVENT_GAP);
    event.gap = (Gap){binding->opening.packet->missing ? GAP_CUT_PACKET : GAP_UNREADABLE,
                      .since = binding->place->time};
    deliver(binding, &event);
    return ESP_CLOSED;
}

EspStatus security_open_esp(Security *security, const Place *place, Carriage *carriage,
                            Slice packet, size_t missing, Arena *arena, EspPayload *payload)
{
    Reader reader = reader_of(packet);
    EspPacket esp = {.bytes = packet, .missing = missing, .spi = reader_u32(&reader)};
    esp.sequence = reader_u32(&reader);
    carriage->protection = PROTECTION_ESP;
    carriage->spi = esp.spi;
    carriage->icv_good = TRUTH_UNKNOWN;
    carriage->integrity = carriage->cipher = NULL;
    *payload = (EspPayload){0};
    Binding binding = {security, place, carriage, .opening = {&esp, arena, NULL, payload}};
    if (reader.overrun || esp.spi == 0)
        return report_runt(&binding);

    Sa *matches[MOST_MATCHING_SAS];
    SaName name = sa_name_of(&security->sas, carriage);
    sequence_note(&security->sequences, &esp, place->time);
    size_t count = find_sas(&binding, &name, matches);
    sequence_rank(&security->sequences, matches, count, esp.sequence);
    EspStatus status = open_packet(&binding, matches, count);
    follow_sequence(&binding, status);
    payload->negotiated =
        sa_set_negotiated(sa_set(binding.sa)) || sa_set(binding.sa)->keys != SET_KEYS_NONE;
    if (carriage->icv_good == TRUTH_YES)
        retract_doubts(&binding);
    if (status == ESP_OPENED && security->tap.esp)
        security->tap.esp(security->tap.context, place, carriage, payload->protocol,
                          payload->bytes);
    if (status == ESP_OPENED || sequence_novelty(&security->sequences) == PACKET_COPY)
        return status;
    if (status == ESP_BAD_ICV)
        report_bad_icv(&binding);
    else
        report_closed(&binding);
    return status;
}

bool security_esp_was_seen_before(Security *security)
{
    Novelty novelty = sequence_novelty(&security->sequences);
    return novelty == PACKET_COPY || novelty == PACKET_REPEATED;
}
