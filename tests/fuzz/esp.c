/* The input is a series of steps: a byte of flags, a length of two bytes, and that much data, which
 * is a SIP message or an ESP packet. On request the packet is sealed first, as a fuzzer cannot
 * guess an ICV. */
#include "base/reader.h"
#include "dissect/security/keyring.h"
#include "dissect/security/security.h"
#include "flow/wire/seal.h"

#include <stdlib.h>

enum { DOWN = 1, IS_SIP = 2, SEALED = 4, CUT = 8, LATER = 16, OTHER_UE = 32, OTHER_KEYS = 64 };

#define KEY "00000000000000000000000000000000"

typedef struct {
    Security *security;
    Arena arena;
    Place place;
} Run;

static void check_event(void *context, const Event *event)
{
    (void)context;
    if (event->kind == EVENT_GAP && event->gap.kind == GAP_CLOSED_ESP && !*event->gap.remedy)
        abort();
}

static void seal_step(uint8_t flags, Slice data, Buffer *packet)
{
    Reader reader = reader_of(data);
    SealSa sa = {.spi = reader_u8(&reader)};
    sa.sequence = reader_u8(&reader);
    uint8_t choice = reader_u8(&reader);
    uint8_t protocol = reader_u8(&reader);
    EspRecipe recipe = {(choice & 7) % ESP_INTEGRITY_UNKNOWN,
                        (choice >> 3 & 7) % ESP_CIPHER_UNKNOWN, choice >> 6};
    if (esp_is_gmac(recipe.integrity))
        recipe.cipher = ESP_CIPHER_NULL;
    AkaKeys keys = {.ik[0] = (flags & OTHER_KEYS) != 0};
    esp_transform_expand(&keys, recipe, &sa.transform);
    seal_esp(packet, &sa, protocol, reader.rest);
}

static void take_step(Run *run, uint8_t flags, Slice data)
{
    Address ue = {{(flags & OTHER_UE) ? 2 : 1}};
    Address pcscf = {{9}};
    Carriage carriage = {.source.address = (flags & DOWN) ? pcscf : ue,
                         .destination.address = (flags & DOWN) ? ue : pcscf};
    run->place.time += (flags & LATER) ? 400 * SECOND : 1;
    if (flags & IS_SIP) {
        Sighting seen = {run->place, carriage, .sip = sip_parse(data, flags & CUT, &run->arena)};
        if (seen.sip)
            security_observe_sip(run->security, &seen);
        return;
    }
    Buffer packet = {0};
    if (flags & SEALED)
        seal_step(flags, data, &packet);
    else
        buffer_append(&packet, data);
    /* An exact copy, so that a read past its end shows. */
    size_t kept = (flags & CUT) ? packet.len * 2 / 3 : packet.len;
    char *bytes = memcpy(memory_alloc(kept), buffer_slice(&packet).ptr, kept);
    EspPayload payload;
    if (security_open_esp(run->security, &run->place, &carriage, slice_make(bytes, kept),
                          packet.len - kept, &run->arena, &payload) == ESP_OPENED)
        arena_copy(&run->arena, payload.bytes);
    free(bytes);
    buffer_free(&packet);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Keyring *keyring = keyring_new();
    Error error;
    Notices notices = {0};
    keyring_add_pair(keyring, KEY, KEY, &error);
    keyring_add_sim(keyring, KEY, NULL, NULL, &error);
    keyring_add_password(keyring, SLICE("u"), SLICE("p"));
    Run run = {security_new(&(DissectorOptions){keyring}, (EventSink){check_event}, &notices)};
    for (Reader reader = reader_of(slice_make(data, size)); reader.rest.len > 3;) {
        uint8_t flags = reader_u8(&reader);
        size_t length = reader_u16(&reader);
        take_step(&run, flags, reader_bytes(&reader, slice_take(reader.rest, length).len));
    }
    security_finish(run.security);
    security_free(run.security);
    arena_free(&run.arena);
    notices_free(&notices);
    keyring_free(keyring);
    return 0;
}
