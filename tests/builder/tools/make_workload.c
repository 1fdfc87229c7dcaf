/* The benchmark's captures. Each UE registers, subscribes, gets a NOTIFY, refreshes and
 * deregisters; all are registered at once; every 100th is late with its first refresh. */
#include "base/number.h"
#include "flow/draft.h"
#include "flow/script/script.h"
#include "flow/wire/forge.h"
#include "tests/builder/builder.h"

#include <netinet/in.h>
#include <pcap/pcap.h>
#include <stdlib.h>
#include <unistd.h>

enum { LATE_EVERY = 100, RTP_PER_PACKET = 19, RTP_SIZE = 172, ETHERNET_HEADER = 14 };
#define ARRIVAL_SPAN (10 * SECOND)

/* Frames are made UE by UE and written by time, so they wait in a temporary file. */
typedef struct {
    Nanos time;
    uint64_t offset;
    uint32_t len;
    uint32_t ue;
} Spooled;

typedef struct {
    void (*respell)(void *context, Draft *message);
    FILE *spool;
    uint64_t spooled;
    ARRAY(Spooled) index;
    uint64_t messages;
} Workload;

/* Brings the messages to the size of real ones. A protected REGISTER is near UDP's limit already.
 */
static void fill_out(void *context, Draft *message)
{
    (void)context;
    if (*message->body || draft_find(message, "Security-Client"))
        return;
    draft_add(message, "Allow",
              "INVITE, ACK, CANCEL, BYE, UPDATE, PRACK, INFO, REFER, NOTIFY, MESSAGE");
    draft_add(message, "Allow-Events", "reg, presence, conference, dialog, message-summary");
    draft_add(message, "Accept-Encoding", "identity, gzip");
    draft_add(message, "Date", "Tue, 14 Nov 2023 22:13:20 GMT");
    draft_add(message, "Organization", "Example Mobile Network, IMS core, region 7");
    draft_add(message, "Session-ID",
              "ab30317f1a784dc48ff824d0d3715d86;remote=47755a9de7794ba387653f2099600ef2");
    draft_add(message, "Feature-Caps",
              "*;+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel\";+g.3gpp.srvcc");
}

/* As many phones do: six pairs of algorithms, and feature tags in the Contact. */
static void offer_more(void *context, Draft *message)
{
    (void)context;
    static const char *const pairs[] = {"md5-96;ealg=null", "md5-96;ealg=des-ede3-cbc",
                                        "sha-1-96;ealg=aes-cbc", "sha-1-96;ealg=des-ede3-cbc"};
    DraftHeader *offer = draft_find(message, "Security-Client");
    DraftHeader *contact = draft_find(message, "Contact");
    const char *side = offer ? strstr(offer->value, ";spi-c=") : NULL;
    for (size_t i = 0; side && i < COUNT_OF(pairs); i++)
        offer->value = arena_printf(message->arena, "%s, ipsec-3gpp;alg=hmac-%s%.*s", offer->value,
                                    pairs[i], (int)strcspn(side, ","), side);
    if (contact && strstr(contact->value, "+sip.instance"))
        contact->value = arena_printf(message->arena,
                                      "%s;+g.3gpp.icsi-ref=\"urn%%3Aurn-7%%3A3gpp-service.ims.icsi."
                                      "mmtel\";+g.3gpp.smsip;audio",
                                      contact->value);
}

static const struct {
    const char *name;
    const char *settings;
    void (*respell)(void *context, Draft *message);
    bool rtp;
} variants[] = {
    {"null-esp", "ealg=null keys=none", fill_out, false},
    {"aes-cbc", "taps=both keys=none", fill_out, false},
    {"plain", "plain keys=none", fill_out, false},
    {"rtp", "ealg=null keys=none", fill_out, true},
    {"long-offers", "ealg=null keys=none", offer_more, false},
};

static bool add_ue(Workload *workload, Slice flow, uint32_t ue, Nanos delay, Error *error)
{
    FlowCapture capture;
    bool played = flow_play(flow, &(FlowOptions){.first_ue = ue, .respell = workload->respell},
                            &capture, error);
    for (uint32_t i = 0; played && i < capture.frames.count; i++) {
        const Frame *frame = &capture.frames.items[i];
        ARRAY_PUSH(workload->index, (Spooled){frame->place.time + delay, workload->spooled,
                                              (uint32_t)frame->data.len, ue});
        workload->spooled += fwrite(frame->data.ptr, 1, frame->data.len, workload->spool);
    }
    workload->messages += capture.messages.count;
    flow_capture_free(&capture);
    return played;
}

static bool play_all(Workload *workload, const char *settings, uint32_t ues, uint32_t refreshes,
                     Error *error)
{
    Buffer flows[2] = {0};
    for (size_t late = 0; late < 2; late++) {
        buffer_printf(&flows[late], "with udp %s\nattach\n", settings);
        for (uint32_t i = 0; i < refreshes; i++)
            buffer_printf(&flows[late], "wait %ds\nrefresh\n", late && !i ? 3100 : 3000);
        buffer_append_text(&flows[late], "wait 600s\nderegister\n");
    }
    bool played = true;
    for (uint32_t ue = 0; played && ue < ues; ue++)
        played = add_ue(workload, buffer_slice(&flows[(ue + 1) % LATE_EVERY == 0]), ue,
                        ARRIVAL_SPAN / ues * ue, error);
    buffer_free(&flows[0]);
    buffer_free(&flows[1]);
    return played && ((fflush(workload->spool) == 0 && !ferror(workload->spool)) ||
                      error_set(error, "cannot write a temporary file"));
}

static int by_time(const void *left, const void *right)
{
    const Spooled *a = left;
    const Spooled *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return ORDER_OF(a->offset, b->offset);
}

static void dump(pcap_dumper_t *dumper, Nanos time, const Buffer *frame)
{
    struct pcap_pkthdr header = {
        {time / SECOND, time % SECOND / 1000}, (uint32_t)frame->len, (uint32_t)frame->len};
    pcap_dump((u_char *)dumper, &header, (const u_char *)frame->data);
}

/* Speech between a media gateway and the UEs after this one, which are on the air too. */
static void dump_rtp(pcap_dumper_t *dumper, const Spooled *before, uint32_t ues, Buffer *frame)
{
    Buffer udp = {0};
    for (uint32_t i = 0; i < RTP_PER_PACKET; i++) {
        uint32_t number = (before->ue + i) % ues + 1;
        uint16_t serial = (uint16_t)(before->offset + i);
        const uint8_t ue[4] = {10, (uint8_t)(64 + (number >> 16)), (uint8_t)(number >> 8),
                               (uint8_t)number};
        const uint8_t rtp[RTP_SIZE] = {0x80, 8, (uint8_t)(serial >> 8), (uint8_t)serial, [11] = 1};
        Ends ends = {
            {address_from_bytes(slice_make(ue, 4)), 30000},
            {address_from_bytes(SLICE("\xc0\0\2\x32")), (uint16_t)(20000 + number % 20000 * 2)}};
        ends = i % 2 ? ends_reversed(ends) : ends;
        udp.len = 0;
        frame->len = ETHERNET_HEADER;
        forge_udp(&udp, &ends, slice_make(rtp, sizeof rtp));
        forge_ip(frame, &ends, IPPROTO_UDP, serial, buffer_slice(&udp));
        dump(dumper, before->time, frame);
    }
    buffer_free(&udp);
}

static bool write_by_time(Workload *workload, const char *path, uint32_t rtp_ues, Error *error)
{
    pcap_t *pcap = pcap_open_dead(DLT_EN10MB, 262144);
    pcap_dumper_t *dumper = pcap_dump_open(pcap, path);
    bool written = dumper != NULL;
    if (workload->index.count)
        qsort(workload->index.items, workload->index.count, sizeof(Spooled), by_time);
    Buffer frame = {0};
    buffer_append(&frame, SLICE("\2\0\0\0\0\2\2\0\0\0\0\1\x08\0"));
    for (uint32_t i = 0; written && i < workload->index.count; i++) {
        const Spooled *packet = &workload->index.items[i];
        frame.len = ETHERNET_HEADER;
        written = pread(fileno(workload->spool), buffer_reserve(&frame, packet->len), packet->len,
                        (off_t)packet->offset) == packet->len;
        frame.len += packet->len;
        dump(dumper, packet->time, &frame);
        if (rtp_ues)
            dump_rtp(dumper, packet, rtp_ues, &frame);
    }
    buffer_free(&frame);
    written = written && pcap_dump_flush(dumper) == 0;
    if (dumper)
        pcap_dump_close(dumper);
    pcap_close(pcap);
    return written || error_set(error, "cannot write %s", path);
}

int main(int argc, char **argv)
{
    size_t variant = 0;
    while (argc > 1 && variant < COUNT_OF(variants) && strcmp(argv[1], variants[variant].name) != 0)
        variant++;
    uint32_t ues = argc == 5 ? (uint32_t)strtoul(argv[2], NULL, 10) : 0;
    if (variant == COUNT_OF(variants) || !ues || ues > SCRIPT_MAX_UE) {
        (void)fputs("usage: make_workload null-esp|aes-cbc|plain|rtp|long-offers UES REFRESHES "
                    "OUT.pcap\n",
                    stderr);
        return 2;
    }
    uint32_t refreshes = (uint32_t)strtoul(argv[3], NULL, 10);
    Error error = {"cannot open a temporary file"};
    Workload workload = {.respell = variants[variant].respell, .spool = tmpfile()};
    bool done = workload.spool &&
                play_all(&workload, variants[variant].settings, ues, refreshes, &error) &&
                write_by_time(&workload, argv[4], variants[variant].rtp ? ues : 0, &error);
    if (done)
        printf("ues=%u messages=%llu late=%u\n", ues, (unsigned long long)workload.messages,
               refreshes ? ues / LATE_EVERY : 0);
    else
        (void)fprintf(stderr, "make_workload: %s\n", error.message);
    if (workload.spool)
        (void)fclose(workload.spool);
    free(workload.index.items);
    return done ? 0 : 2;
}
