#include "dissect/dissector.h"

#include "dissect/net/layers.h"

#include <stdlib.h>

struct Dissector {
    Network network;
    uint64_t frames;
};

/* Security's gaps and signs take their turn among the other events. */
static void post_for_security(void *context, const Event *event)
{
    Network *network = context;
    outbox_post(&network->outbox, network->order, event);
}

Dissector *dissector_new(const DissectorOptions *options, EventSink sink, Notices *notices)
{
    Dissector *dissector = MEMORY_NEW_APART(Dissector);
    Network *network = &dissector->network;
    network->notices = notices;
    network->tap = options->tap;
    network->outbox.sink = sink;
    network->prints = prints_new();
    network->security = security_new(
        options, (EventSink){.deliver = post_for_security, .context = network}, notices);
    return dissector;
}

static void let_time_pass(Network *network, Nanos now)
{
    if (network->fragments.bytes > 0)
        fragments_tidy(network, now);
    if (network->connections.by_key.count > 0)
        connections_tidy(network, now);
    if (!outbox_is_idle(&network->outbox))
        outbox_advance(&network->outbox, network, now);
}

static void note_sign_of_life(Network *network, const Packet *packet)
{
    Host *host = hosts_find(&network->hosts, &packet->carriage.source.address);
    if (!host || nanos_apart(packet->place.time, host->alive) < SECOND)
        return;
    hosts_note_alive(&network->hosts, host, packet->place.time);
    network_report_sign(network, packet, (Sign){.kind = SIGN_ALIVE});
}

void dissector_feed(Dissector *dissector, const Frame *frame)
{
    Network *network = &dissector->network;
    let_time_pass(network, frame->place.time);
    arena_reset(&network->arena);

    Packet packet = {.place = frame->place,
                     .order = ++dissector->frames,
                     .carriage.protection = PROTECTION_CLEAR};
    if (frame->original_length > frame->data.len) {
        packet.missing = frame->original_length - frame->data.len;
        network->traffic.cut_frames++;
    }
    traffic_of_capture(&network->traffic, frame->place.capture)->frames++;
    link_read(network, &packet, frame->link_type, frame->data.ptr ? frame->data : SLICE(""));
    note_sign_of_life(network, &packet);
    if (!outbox_is_idle(&network->outbox))
        outbox_advance(&network->outbox, network, frame->place.time);
}

static void report_overflows(const Network *network)
{
    if (network->hosts.overflowed)
        notices_add(network->notices, "limit", NULL,
                    "more than %d addresses sent SIP, so the longest silent were no longer watched "
                    "for signs of life",
                    MAX_HOSTS);
    if (network->cx.overflowed)
        notices_add(network->notices, "limit", NULL,
                    "more than %d Cx requests awaited an answer, so some answers may lack their "
                    "identities",
                    CX_MAX_REQUESTS);
}

void dissector_finish(Dissector *dissector)
{
    Network *network = &dissector->network;
    outbox_flush(&network->outbox, network);
    connections_finish(network);
    network->order = dissector->frames;
    security_finish(network->security);
    outbox_flush(&network->outbox, network);
    report_overflows(network);
    traffic_advise(&network->traffic, network->notices);
}

CaptureCounts dissector_counts(const Dissector *dissector, uint32_t capture)
{
    const Traffic *traffic = &dissector->network.traffic;
    return capture < traffic->captures.count ? traffic->captures.items[capture]
                                             : (CaptureCounts){0};
}

void dissector_describe_traffic(const Dissector *dissector, Buffer *text)
{
    traffic_describe(&dissector->network.traffic, text);
}

bool dissector_saw_method(const Dissector *dissector, SipMethod method)
{
    return dissector->network.traffic.methods_noted >> method & 1;
}

void dissector_free(Dissector *dissector)
{
    if (!dissector)
        return;
    Network *network = &dissector->network;
    connections_free(network);
    fragments_free(&network->fragments);
    suspects_free(&network->suspects);
    outbox_free(&network->outbox);
    hosts_free(&network->hosts);
    prints_free(&network->prints);
    cx_reader_free(&network->cx);
    traffic_free(&network->traffic);
    security_free(network->security);
    arena_free(&network->arena);
    free(dissector);
}
