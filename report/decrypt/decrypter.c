#include "report/decrypt/decrypter.h"

#include "base/reader.h"
#include "dissect/link_type.h"
#include "report/decrypt/pcapng.h"
#include "report/decrypt/plain_frame.h"
#include "report/decrypt/ports.h"
#include "report/decrypt/sa_table.h"

#include <netinet/in.h>
#include <stdlib.h>

/* Wireshark refuses a file with a larger frame. */
enum { LARGEST_FRAME = 262144 };

struct Decrypter {
    DecryptOptions options;
    Notices *notices;
    Dissector *dissector;
    PcapngWriter writer;
    SaTable table;
    DecryptSummary summary;
    uint64_t closed;
    uint32_t captures;
    bool saw_sip;

    const Frame *frame; /* the one in hand, or NULL; the rest says what is to stand in for it */
    bool opened, holds_sip;
    uint32_t link_type;
    size_t missing;
    Buffer plain;
    Buffer comment;
};

/* A cut UDP packet states its size; for others the frame's loss is the best guess. */
static size_t missing_of(const Frame *frame, uint8_t protocol, Slice payload)
{
    if (frame->original_length <= frame->data.len)
        return 0;
    Reader reader = reader_of(slice_skip(payload, 4));
    size_t size = reader_u16(&reader);
    if (protocol == IPPROTO_UDP && size >= payload.len)
        return size - payload.len;
    size_t lost = frame->original_length - frame->data.len;
    return lost + payload.len < UINT16_MAX - 20 ? lost : 0;
}

static void describe_esp(Buffer *comment, const Carriage *carriage)
{
    static const char *const icv[] = {"not checked", "not fitted by any key", "good"};
    comment->len = 0;
    buffer_printf(comment, "Was ESP: SPI 0x%08x", carriage->spi);
    if (carriage->integrity)
        buffer_printf(comment, ", alg=%s", carriage->integrity);
    if (carriage->cipher)
        buffer_printf(comment, ", ealg=%s", carriage->cipher);
    buffer_printf(comment, ", ICV %s", icv[carriage->icv_good]);
}

static void start_pdu(Decrypter *decrypter, const Carriage *carriage, bool is_sip)
{
    decrypter->link_type = LINK_EXPORTED_PDU;
    decrypter->holds_sip = is_sip;
    decrypter->missing = decrypter->plain.len = 0;
    plain_frame_pdu_header(&decrypter->plain, carriage, is_sip);
}

/* Where messages are exported whole, their earlier segments would show as a broken stream. */
static void export_segment(Decrypter *decrypter, Carriage carriage, Slice segment)
{
    Reader reader = reader_of(segment);
    carriage.transport = TRANSPORT_TCP;
    carriage.source.port = reader_u16(&reader);
    carriage.destination.port = reader_u16(&reader);
    reader_skip(&reader, 8);
    Slice data = slice_skip(segment, (size_t)(reader_u8(&reader) >> 4) * 4);
    bool is_service = carriage.source.port < 1024 || carriage.destination.port < 1024;
    if (reader.overrun || !data.len || is_service || !ports_hide_sip(&carriage))
        return;
    start_pdu(decrypter, &carriage, false);
    buffer_append(&decrypter->plain, data);
}

/* Of ESP inside ESP, the inner comes last and so takes the frame. */
static void take_esp(void *context, const Place *place, const Carriage *carriage, uint8_t protocol,
                     Slice payload)
{
    Decrypter *decrypter = context;
    const Frame *frame = decrypter->frame;
    if (!frame || place->frame != frame->place.frame || place->capture != frame->place.capture)
        return;
    decrypter->opened = true;
    decrypter->link_type = LINK_RAW;
    decrypter->missing = missing_of(frame, protocol, payload);
    decrypter->plain.len = 0;
    plain_frame_ip(&decrypter->plain, carriage, protocol, payload, decrypter->missing);
    describe_esp(&decrypter->comment, carriage);
    if (protocol == IPPROTO_TCP && decrypter->saw_sip && !decrypter->missing)
        export_segment(decrypter, *carriage, payload);
}

static void take_tls(void *context, const Place *place, const Carriage *carriage, Slice data)
{
    (void)place, (void)carriage, (void)data;
    ((Decrypter *)context)->summary.tls_records++;
}

/* Where Wireshark would not find SIP by itself, the frame names the dissector. */
static void take_sip(void *context, const Sighting *seen)
{
    Decrypter *decrypter = context;
    const Carriage *carriage = &seen->carriage;
    bool tls = carriage->protection == PROTECTION_TLS;
    bool hidden =
        carriage->protection == PROTECTION_ESP && decrypter->opened && ports_hide_sip(carriage);
    decrypter->saw_sip = true;
    if (!(tls || hidden) || !decrypter->frame || (hidden && seen->sip->cut))
        return;
    if (!decrypter->holds_sip)
        start_pdu(decrypter, carriage, true);
    buffer_append(&decrypter->plain, seen->sip->text);
    if (!decrypter->comment.len)
        buffer_append_text(&decrypter->comment, "Was TLS");
}

static void take_sa(void *context, const Carriage *carriage, const EspTransform *transform)
{
    Decrypter *decrypter = context;
    if (decrypter->options.sa_table)
        sa_table_add(&decrypter->table, carriage, transform,
                     decrypter->frame ? &decrypter->frame->place : NULL, decrypter->notices);
}

static void take_event(void *context, const Event *event)
{
    Decrypter *decrypter = context;
    const Place *place = &event->seen.place;
    if (event->kind == EVENT_SIGN && event->sign.kind == SIGN_BAD_ICV)
        notices_add(decrypter->notices, "esp-bad-icv", place,
                    "ESP with a bad ICV on SPI 0x%08x was left as it is", event->seen.carriage.spi);
    if (event->kind == EVENT_GAP_FILLED && event->gap.kind == GAP_CLOSED_ESP)
        decrypter->closed--;
    if (event->kind != EVENT_GAP ||
        (event->gap.kind != GAP_CLOSED_ESP && event->gap.kind != GAP_CLOSED_TLS))
        return;
    if (event->gap.kind == GAP_CLOSED_ESP && event->gap.remedy)
        notices_add(decrypter->notices, "esp-closed", place, "ESP stayed closed: %s",
                    event->gap.remedy);
    decrypter->closed++;
}

Decrypter *decrypter_new(const DecryptOptions *options, Notices *notices)
{
    Decrypter *decrypter = MEMORY_NEW(Decrypter);
    decrypter->options = *options;
    decrypter->notices = notices;
    DissectorOptions dissecting = {
        .keyring = options->keyring,
        .no_learn_keys = options->no_learn_keys,
        .tap = {.esp = take_esp,
                .tls = take_tls,
                .sip = take_sip,
                .sa = take_sa,
                .context = decrypter},
    };
    decrypter->dissector = dissector_new(
        &dissecting, (EventSink){.deliver = take_event, .context = decrypter}, notices);
    if (options->capture)
        pcapng_begin(&decrypter->writer, options->capture);
    return decrypter;
}

void decrypter_feed(Decrypter *decrypter, const Frame *frame)
{
    decrypter->frame = frame;
    decrypter->opened = decrypter->holds_sip = false;
    decrypter->link_type = LINK_RAW;
    decrypter->plain.len = decrypter->comment.len = 0;
    dissector_feed(decrypter->dissector, frame);
    decrypter->frame = NULL;
    decrypter->summary.frames++;
    if (frame->place.capture >= decrypter->captures)
        decrypter->captures = frame->place.capture + 1;

    Frame written = *frame;
    if (decrypter->plain.len) {
        written.link_type = decrypter->link_type;
        written.data = slice_take(buffer_slice(&decrypter->plain), LARGEST_FRAME);
        written.original_length = (uint32_t)(decrypter->plain.len + decrypter->missing);
    }
    if (decrypter->options.capture)
        pcapng_write_frame(&decrypter->writer, &written, buffer_slice(&decrypter->comment));
}

/* No key would open these packets. */
static uint64_t count_unsupported(const Notices *notices)
{
    uint64_t count = 0;
    for (uint32_t i = 0; i < notices->count; i++)
        if (strcmp(notices->items[i].code, "esp-unsupported") == 0)
            count += notices->items[i].count + notices->items[i].more;
    return count;
}

DecryptSummary decrypter_finish(Decrypter *decrypter)
{
    DecryptSummary *summary = &decrypter->summary;
    dissector_finish(decrypter->dissector);
    for (uint32_t i = 0; i < decrypter->captures; i++) {
        CaptureCounts counts = dissector_counts(decrypter->dissector, i);
        summary->esp_packets += counts.esp_packets;
        summary->esp_opened += counts.esp_opened;
    }
    if (decrypter->options.sa_table)
        sa_table_write(&decrypter->table, decrypter->options.sa_table);
    summary->table_rows = decrypter->table.rows.count;
    summary->left_closed = decrypter->closed > count_unsupported(decrypter->notices);
    return *summary;
}

void decrypter_free(Decrypter *decrypter)
{
    if (!decrypter)
        return;
    dissector_free(decrypter->dissector);
    pcapng_free(&decrypter->writer);
    sa_table_free(&decrypter->table);
    buffer_free(&decrypter->plain);
    buffer_free(&decrypter->comment);
    free(decrypter);
}
