#include "dissect/net/network.h"

#include "dissect/sip/framing.h"

/* Enough to take in the branch of the top Via. */
enum { HEAD_SIZE = 200 };

/* Keeps the ids of these gaps apart from those that security gives out. */
#define GAP_ID_BASE ((uint64_t)1 << 63)

static Event event_of(EventKind kind, const Packet *packet)
{
    return event_make(kind, &packet->place, &packet->carriage);
}

/* With less than a head to go by: a message of this size went the same way, cut at another length.
 * What is cut at the same length comes from the same tap. */
static bool is_copy_of_stub(Network *network, const Packet *packet, Slice text)
{
    Endpoint ends[] = {packet->carriage.source, packet->carriage.destination};
    uint32_t size = (uint32_t)(text.len + packet->missing);
    uint64_t any_tap = print_of(PRINT_STUB, size, TABLE_KEY(ends));
    uint64_t this_tap = any_tap + text.len;
    Nanos now = packet->place.time;
    if (prints_has(&network->prints, any_tap, now, COPY_WINDOW) &&
        !prints_has(&network->prints, this_tap, now, COPY_WINDOW))
        return true;
    prints_add(&network->prints, any_tap, now);
    prints_add(&network->prints, this_tap, now);
    return false;
}

typedef struct {
    uint64_t whole, head;
} MessagePrints;

/* Taps cut a packet at different lengths, so a cut message is also known by its head and size. */
static bool is_copy(Network *network, const Packet *packet, Slice text, MessagePrints prints)
{
    Nanos now = packet->place.time;
    if (prints_is_copy(&network->prints, prints.whole, now))
        return true;
    if (text.len < HEAD_SIZE)
        return packet->missing && packet->carriage.transport == TRANSPORT_UDP &&
               is_copy_of_stub(network, packet, text);
    if (packet->missing)
        return prints_is_copy(&network->prints, prints.head, now);
    prints_add(&network->prints, prints.head, now);
    return false;
}

static void note_sender(Network *network, const Sighting *seen)
{
    const Address *address = &seen->carriage.source.address;
    if (!address_is_known(address))
        return;
    const SipParts agreement = SIP_PART(SIP_SECURITY_CLIENT) | SIP_PART(SIP_SECURITY_SERVER) |
                               SIP_PART(SIP_SECURITY_VERIFY);
    Host *host = hosts_note_sender(&network->hosts, address, seen->place.time);
    host->messages++;
    host->uses_ipsec |=
        seen->carriage.protection == PROTECTION_ESP || (seen->sip->present & agreement);
}

/* The first few bytes are the same in the messages of many senders. */
static MessagePrints message_prints(const Network *network, const Packet *packet, Slice text)
{
    uint64_t print = print_of(PRINT_MESSAGE, 0, text);
    if (packet->missing && text.len < HEAD_SIZE)
        print ^= print_of(PRINT_HEAD, 0, TABLE_KEY(packet->carriage.source));
    uint64_t head =
        print_of(PRINT_HEAD, (uint32_t)(text.len + packet->missing), slice_take(text, HEAD_SIZE));
    prints_prefetch(&network->prints, print);
    prints_prefetch(&network->prints, head);
    return (MessagePrints){print, head};
}

bool network_report_sip(Network *network, const Packet *packet, Slice text)
{
    if (sip_start(slice_skip(text, sip_keepalive_length(text))) != SIP_START_YES)
        return false;
    /* Before the parse, so that what they look up arrives in the cache meanwhile. */
    hosts_prefetch(&network->hosts, &packet->carriage.source.address);
    MessagePrints prints = message_prints(network, packet, text);
    Event event = event_of(EVENT_SIP, packet);
    event.seen.sip = outbox_parse(&network->outbox, text, packet->missing > 0, &network->arena);
    if (event.seen.sip->text.len != text.len)
        prints = message_prints(network, packet, event.seen.sip->text);
    network->findings++;
    if (is_copy(network, packet, event.seen.sip->text, prints)) {
        suspects_see_copy(network, packet, prints.whole);
        return true;
    }
    if (event.seen.sip->past_limit)
        notices_add(network->notices, "limit", &packet->place,
                    "a SIP message of more than %d KiB or %d headers was read only that far",
                    SIP_MAX_MESSAGE / 1024, SIP_MAX_HEADERS);
    note_sender(network, &event.seen);
    network->order = packet->order;
    security_observe_sip(network->security, &event.seen);
    traffic_count_sip(&network->traffic, &event.seen);
    suspects_post(network, packet, &event, prints.whole);
    if (packet->missing && packet->carriage.transport == TRANSPORT_UDP)
        network_report_gap(network, packet, packet_loss_kind(packet), packet->place.time);
    return true;
}

static void pass_vectors(Network *network, const Packet *packet, CxVectors *vectors)
{
    network->order = packet->order;
    for (CxVector vector; cx_next_vector(vectors, &vector);)
        security_observe_vector(network->security, &packet->place, &vector);
}

void network_preview_diameter(Network *network, const Packet *packet, Slice bytes)
{
    CxReader reader = {0};
    CxMessage cx;
    CxVectors vectors;
    if (cx_read(&reader, bytes, packet->place.time, &network->arena, &cx, &vectors))
        pass_vectors(network, packet, &vectors);
    cx_reader_free(&reader);
}

void network_report_diameter(Network *network, const Packet *packet, Slice message)
{
    if (prints_is_copy(&network->prints, print_of(PRINT_MESSAGE, 0, message), packet->place.time))
        return;
    CxMessage cx;
    CxVectors vectors;
    if (!cx_read(&network->cx, message, packet->place.time, &network->arena, &cx, &vectors)) {
        network->traffic.other_diameter++;
        return;
    }
    network->traffic.cx_messages++;
    pass_vectors(network, packet, &vectors);
    Event event = event_of(EVENT_CX, packet);
    event.cx = &cx;
    outbox_post(&network->outbox, packet->order, &event);
}

static void advise(Network *network, const Packet *packet, GapKind kind)
{
    if (kind == GAP_CUT_PACKET)
        notices_add(network->notices, "snap-length", &packet->place,
                    "SIP was cut short by the snap length; capture whole packets (tcpdump -s 0)");
    else if (kind == GAP_LOST_FRAGMENT)
        notices_add(network->notices, "fragment-lost", &packet->place,
                    "an IP fragment of a SIP message is missing; a filter such as `sip` or `port "
                    "5060` drops fragments, so filter by address instead");
    else if (kind == GAP_STREAM_HOLE)
        notices_add(network->notices, "stream-hole", &packet->place,
                    "bytes of a SIP connection are missing; capture from before it opens, with a "
                    "larger buffer (tcpdump -B), and filter by address: `sip` drops segments");
}

uint64_t network_report_gap(Network *network, const Packet *packet, GapKind kind, Nanos since)
{
    advise(network, packet, kind);
    network->traffic.cut_sip |= kind == GAP_CUT_PACKET;
    Event event = event_of(EVENT_GAP, packet);
    event.gap = (Gap){.kind = kind,
                      .since = since < packet->place.time ? since : packet->place.time,
                      .id = kind == GAP_STREAM_HOLE ? GAP_ID_BASE + ++network->gaps : 0};
    outbox_post(&network->outbox, packet->order, &event);
    return event.gap.id;
}

void network_report_gap_filled(Network *network, const Packet *packet, GapKind kind, uint64_t id)
{
    Event event = event_of(EVENT_GAP_FILLED, packet);
    event.gap = (Gap){.kind = kind, .since = packet->place.time, .id = id};
    outbox_post(&network->outbox, packet->order, &event);
}

void network_report_unreadable(Network *network, const Packet *packet, const char *code,
                               const char *what, Slice bytes)
{
    uint64_t print = print_of(PRINT_UNREADABLE, 0, bytes);
    if (bytes.len && prints_is_copy(&network->prints, print, packet->place.time))
        return;
    notices_add(network->notices, code, &packet->place, "%s", what);
    network_report_gap(network, packet, GAP_UNREADABLE, packet->place.time);
}

void network_report_too_deep(Network *network, const Packet *packet)
{
    notices_add(network->notices, "limit", &packet->place,
                "a packet nested in more than %d layers was skipped", MAX_LAYERS);
    network_report_gap(network, packet, GAP_UNREADABLE, packet->place.time);
}

void network_report_sign(Network *network, const Packet *packet, Sign sign)
{
    Event event = event_of(EVENT_SIGN, packet);
    event.sign = sign;
    outbox_post(&network->outbox, packet->order, &event);
}

void network_report_sign_once(Network *network, const Packet *packet, Sign sign, Slice identity)
{
    uint64_t print = print_of(PRINT_SIGN, sign.kind, identity);
    if (!prints_is_copy(&network->prints, print, packet->place.time))
        network_report_sign(network, packet, sign);
}

bool network_knows_either(const Network *network, const Carriage *carriage)
{
    return hosts_find(&network->hosts, &carriage->source.address) ||
           hosts_find(&network->hosts, &carriage->destination.address);
}
