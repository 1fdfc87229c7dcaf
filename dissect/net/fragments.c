#include "dissect/net/fragments.h"

#include "dissect/net/layers.h"
#include "dissect/net/sniff.h"

#include <stdlib.h>

#define FRAGMENT_PATIENCE (3 * SECOND)

enum { UNIT = 8, MAX_DATAGRAM = 65536, MAX_FRAGMENT_MIB = 32 };

typedef struct {
    Address source;
    Address destination;
    uint32_t id;
    uint32_t protocol; /* 0 in IPv6, where only the first fragment's counts */
} DatagramKey;

typedef struct {
    DatagramKey key;
    ListLink link;
    Wait wait;     /* until it is complete */
    Packet packet; /* the latest fragment that brought something new */
    bool complete; /* then further fragments are counted afresh, as a copy */
    bool cut;      /* a fragment lacked its end */
    uint8_t protocol;
    size_t length; /* 0 until the last fragment has come */
    size_t head;   /* the bytes from the start on that were captured, as far as they were counted */
    size_t cut_at; /* where the first byte is missing that a fragment stood for */
    Buffer bytes;
    uint64_t units[MAX_DATAGRAM / UNIT / 64]; /* a bit for each unit that a fragment stood for */
} Datagram;

static bool has_unit(const Datagram *datagram, size_t unit)
{
    return datagram->units[unit / 64] >> (unit % 64) & 1;
}

static void clear_units(Datagram *datagram)
{
    memset(datagram->units, 0, sizeof datagram->units);
    datagram->head = 0;
}

/* No fragment finds it any more. No packet has the key that it is left with. */
static void detach(Fragments *fragments, Datagram *datagram)
{
    table_remove(&fragments->by_key, TABLE_KEY(datagram->key));
    datagram->key.protocol = UINT32_MAX;
}

static void forget(Network *network, Datagram *datagram)
{
    Fragments *fragments = &network->fragments;
    if (!datagram->complete)
        outbox_end_wait(&network->outbox, &datagram->wait);
    list_remove(datagram->complete ? &fragments->complete : &fragments->incomplete,
                &datagram->link);
    detach(fragments, datagram);
    fragments->bytes -= sizeof *datagram + datagram->bytes.capacity;
    buffer_free(&datagram->bytes);
    free(datagram);
}

/* Inner layers may come back here, so they get a copy that nothing can move. */
static Slice copy_head(Network *network, const Datagram *datagram)
{
    Slice head = slice_take(buffer_slice(&datagram->bytes), datagram->head);
    if (datagram->length)
        head = slice_take(head, datagram->length);
    return arena_copy(&network->arena, datagram->cut ? slice_take(head, datagram->cut_at) : head);
}

static bool headless_may_be_sip(const Network *network, const Datagram *datagram)
{
    size_t unit = 0;
    while (unit < MAX_DATAGRAM / UNIT && !has_unit(datagram, unit))
        unit++;
    Slice tail = slice_skip(buffer_slice(&datagram->bytes), unit * UNIT);
    if (sniff_has_sip_headers(tail))
        return true;
    return network_knows_either(network, &datagram->packet.carriage) &&
           (datagram->protocol == PROTOCOL_ESP || sniff_is_text(tail));
}

/* The head of a datagram is read as a cut packet, so that its own layers tell if SIP was lost. */
static void give_up(Network *network, Wait *wait)
{
    Datagram *datagram = CONTAINER_OF(wait, Datagram, wait);
    arena_reset(&network->arena);
    Slice head = copy_head(network, datagram);
    Packet packet = datagram->packet;
    packet.fragment_lost = true;
    packet.missing_is_guess = datagram->length == 0;
    packet.missing = datagram->length > head.len ? datagram->length - head.len : 1;
    detach(&network->fragments, datagram);
    if (head.len > 0)
        ip_read_payload(network, &packet, datagram->protocol, head);
    else if (headless_may_be_sip(network, datagram))
        network_report_gap(network, &packet, GAP_LOST_FRAGMENT, wait->since);
    forget(network, datagram);
}

static Datagram *add_datagram(Network *network, const Packet *packet, const DatagramKey *key)
{
    Fragments *fragments = &network->fragments;
    Datagram *datagram = MEMORY_NEW(Datagram);
    datagram->key = *key;
    datagram->packet = *packet;
    table_put(&fragments->by_key, TABLE_KEY(datagram->key), datagram);
    list_append(&fragments->incomplete, &datagram->link);
    outbox_begin_wait(&network->outbox, &datagram->wait, packet, FRAGMENT_PATIENCE, give_up);
    fragments->bytes += sizeof *datagram;
    return datagram;
}

/* Whether the fragment has other bytes than we hold for its place: then the id is in use again. */
static bool contradicts(const Datagram *datagram, const IpPayload *ip)
{
    size_t offset = ip->fragment.offset;
    if (datagram->cut || (!datagram->complete && !has_unit(datagram, offset / UNIT)))
        return false;
    Slice held = slice_skip(buffer_slice(&datagram->bytes), offset);
    size_t known = datagram->complete ? ip->payload.len : 0;
    while (known < ip->payload.len && has_unit(datagram, (offset + known) / UNIT))
        known += UNIT;
    return !slice_starts_with(held, slice_take(ip->payload, known));
}

static Datagram *find_datagram(Network *network, const Packet *packet, const IpPayload *ip)
{
    const Carriage *carriage = &packet->carriage;
    DatagramKey key = {carriage->source.address, carriage->destination.address, ip->fragment.id,
                       address_is_ipv4(&carriage->source.address) ? ip->protocol : 0};
    Datagram *datagram = table_get(&network->fragments.by_key, TABLE_KEY(key));
    if (datagram && contradicts(datagram, ip)) {
        detach(&network->fragments, datagram);
        datagram = NULL;
    }
    return datagram ? datagram : add_datagram(network, packet, &key);
}

static void store(Fragments *fragments, Datagram *datagram, size_t offset, Slice bytes)
{
    Buffer *buffer = &datagram->bytes;
    size_t end = offset + bytes.len;
    if (end > buffer->len) {
        fragments->bytes -= buffer->capacity;
        size_t added = end - buffer->len;
        memset(buffer_reserve(buffer, added), 0, added);
        buffer->len = end;
        fragments->bytes += buffer->capacity;
    }
    if (bytes.len)
        memcpy(buffer->data + offset, bytes.ptr, bytes.len);
}

static void add_fragment(Network *network, Datagram *datagram, const Packet *packet,
                         const IpPayload *ip)
{
    size_t offset = ip->fragment.offset;
    size_t captured_end = offset + ip->payload.len;
    size_t end = captured_end + packet->missing;
    store(&network->fragments, datagram, offset, ip->payload);
    if (!has_unit(datagram, offset / UNIT))
        datagram->packet = *packet;
    if (offset == 0 || datagram->head == 0)
        datagram->protocol = ip->protocol;
    if (packet->missing && !datagram->complete &&
        (!datagram->cut || captured_end < datagram->cut_at)) {
        datagram->cut = true;
        datagram->cut_at = captured_end;
    }
    if (!ip->fragment.more)
        datagram->length = end;
    size_t last_unit = (ip->fragment.more ? end : end + UNIT - 1) / UNIT;
    for (size_t unit = offset / UNIT; unit < last_unit; unit++)
        datagram->units[unit / 64] |= (uint64_t)1 << (unit % 64);
    while (datagram->head < MAX_DATAGRAM && has_unit(datagram, datagram->head / UNIT))
        datagram->head += UNIT;
}

static void mark_complete(Network *network, Datagram *datagram)
{
    if (!datagram->complete) {
        outbox_end_wait(&network->outbox, &datagram->wait);
        list_remove(&network->fragments.incomplete, &datagram->link);
        list_append(&network->fragments.complete, &datagram->link);
        datagram->complete = true;
    }
    clear_units(datagram);
}

void fragment_read(Network *network, Packet *packet, const IpPayload *ip)
{
    if (ip->fragment.offset + ip->payload.len + packet->missing > MAX_DATAGRAM) {
        notices_add(network->notices, "limit", &packet->place,
                    "an IP fragment that ends beyond 64 KiB was skipped");
        return;
    }
    Datagram *datagram = find_datagram(network, packet, ip);
    add_fragment(network, datagram, packet, ip);
    if (!datagram->length || datagram->head < datagram->length)
        return;
    Slice whole = copy_head(network, datagram);
    packet->missing = datagram->length - whole.len;
    mark_complete(network, datagram);
    ip_read_payload(network, packet, datagram->protocol, whole);
}

static bool is_over_cap(const Fragments *fragments)
{
    return fragments->bytes > (size_t)MAX_FRAGMENT_MIB << 20;
}

void fragments_tidy(Network *network, Nanos now)
{
    Fragments *fragments = &network->fragments;
    while (fragments->complete.first) {
        Datagram *oldest = CONTAINER_OF(fragments->complete.first, Datagram, link);
        if (!is_over_cap(fragments) && nanos_apart(now, oldest->wait.since) <= COPY_WINDOW)
            break;
        forget(network, oldest);
    }
    while (is_over_cap(fragments) && fragments->incomplete.first) {
        Datagram *oldest = CONTAINER_OF(fragments->incomplete.first, Datagram, link);
        notices_add(network->notices, "limit", &oldest->packet.place,
                    "more than %d MiB of IP fragments were waiting, so the oldest were given up",
                    MAX_FRAGMENT_MIB);
        give_up(network, &oldest->wait);
    }
}

static void free_list(const List *list)
{
    for (ListLink *link = list->first, *next; link; link = next) {
        next = link->next;
        Datagram *datagram = CONTAINER_OF(link, Datagram, link);
        buffer_free(&datagram->bytes);
        free(datagram);
    }
}

void fragments_free(Fragments *fragments)
{
    free_list(&fragments->incomplete);
    free_list(&fragments->complete);
    table_free(&fragments->by_key, NULL);
}
