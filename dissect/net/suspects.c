#include "dissect/net/suspects.h"

#include "dissect/net/network.h"

#include <stdlib.h>

#define DECRYPTION_DELAY (50 * MILLISECOND)

enum { MAX_COMPARED = 256, MESSAGES_TO_TELL = 8 };

typedef struct {
    Address source;
    Address destination;
} AddressPair;

typedef struct {
    AddressPair addresses;
    List suspects; /* the oldest first */
} Route;

typedef struct {
    Wait wait;
    ListLink link;
    Route *route;
    uint64_t print;
    Event *event; /* NULL once delivered: a message read late may go out before its wait ends */
} Suspect;

static AddressPair addresses_of(const Carriage *carriage)
{
    return (AddressPair){carriage->source.address, carriage->destination.address};
}

static uint64_t closed_esp_print(const Carriage *carriage)
{
    AddressPair addresses = addresses_of(carriage);
    return print_of(PRINT_CLOSED_ESP, 0, TABLE_KEY(addresses));
}

/* Holding costs a copy, which the servers of a core are soon spared. */
static bool may_use_ipsec(const Network *network, const Address *address)
{
    const Host *host = hosts_find(&network->hosts, address);
    return !host || host->uses_ipsec || host->messages <= MESSAGES_TO_TELL;
}

static bool is_suspect(const Network *network, const Sighting *seen)
{
    const Carriage *carriage = &seen->carriage;
    if (carriage->reported)
        return network->traffic.wire_messages > 0;
    if (carriage->protection != PROTECTION_CLEAR)
        return false;
    if (sip_has(seen->sip, SIP_SECURITY_VERIFY))
        return true;
    return !carriage_has_port(carriage, PORT_SIP) &&
           may_use_ipsec(network, &carriage->source.address) &&
           may_use_ipsec(network, &carriage->destination.address);
}

static void release(Network *network, Wait *wait)
{
    Suspect *suspect = CONTAINER_OF(wait, Suspect, wait);
    Route *route = suspect->route;
    outbox_watch(suspect->event, NULL);
    outbox_end_wait(&network->outbox, wait);
    list_remove(&route->suspects, &suspect->link);
    free(suspect);
    if (route->suspects.count == 0)
        free(table_remove(&network->suspects.by_addresses, TABLE_KEY(route->addresses)));
}

static Route *find_route(const Network *network, const Carriage *carriage)
{
    AddressPair addresses = addresses_of(carriage);
    return table_get(&network->suspects.by_addresses, TABLE_KEY(addresses));
}

void suspects_post(Network *network, const Packet *packet, Event *event, uint64_t print)
{
    Carriage *carriage = &event->seen.carriage;
    if (!is_suspect(network, &event->seen)) {
        outbox_post(&network->outbox, packet->order, event);
        return;
    }
    if (prints_has(&network->prints, closed_esp_print(carriage), packet->place.time,
                   DECRYPTION_DELAY))
        carriage->protection = PROTECTION_UNKNOWN;

    Route *route = find_route(network, carriage);
    if (!route) {
        route = MEMORY_NEW(Route);
        route->addresses = addresses_of(carriage);
        table_put(&network->suspects.by_addresses, TABLE_KEY(route->addresses), route);
    }
    Suspect *suspect = MEMORY_NEW(Suspect);
    suspect->route = route;
    suspect->print = print;
    list_append(&route->suspects, &suspect->link);
    outbox_begin_wait(&network->outbox, &suspect->wait, packet, COPY_WINDOW, release);
    suspect->event = outbox_post(&network->outbox, packet->order, event);
    outbox_watch(suspect->event, &suspect->event);
}

static bool is_better(const Carriage *sighting, const Carriage *held)
{
    if (sighting->reported)
        return false;
    return held->reported ||
           (sighting->protection == PROTECTION_ESP && held->protection != PROTECTION_ESP);
}

typedef void Amend(const Suspect *suspect, const Packet *packet, uint64_t print);

static void amend_route(const Network *network, const Packet *packet, Amend *amend, uint64_t print)
{
    const Route *route = find_route(network, &packet->carriage);
    ListLink *link = route ? route->suspects.last : NULL;
    for (int i = 0; link && i < MAX_COMPARED; link = link->previous, i++) {
        const Suspect *suspect = CONTAINER_OF(link, Suspect, link);
        if (suspect->event)
            amend(suspect, packet, print);
    }
}

static void amend_copy(const Suspect *suspect, const Packet *packet, uint64_t print)
{
    Carriage *held = &suspect->event->seen.carriage;
    if (suspect->print == print && is_better(&packet->carriage, held))
        *held = packet->carriage;
}

static void amend_stream(const Suspect *suspect, const Packet *packet, uint64_t print)
{
    (void)print;
    Carriage *held = &suspect->event->seen.carriage;
    uint8_t transport = held->transport;
    if (transport != TRANSPORT_UDP && endpoint_equal(&held->source, &packet->carriage.source) &&
        endpoint_equal(&held->destination, &packet->carriage.destination) &&
        is_better(&packet->carriage, held)) {
        *held = packet->carriage;
        held->transport = transport;
    }
}

static void amend_beside_closed_esp(const Suspect *suspect, const Packet *packet, uint64_t print)
{
    (void)print;
    Sighting *held = &suspect->event->seen;
    if (held->carriage.protection == PROTECTION_CLEAR &&
        nanos_apart(packet->place.time, held->place.time) <= DECRYPTION_DELAY)
        held->carriage.protection = PROTECTION_UNKNOWN;
}

void suspects_see_copy(Network *network, const Packet *packet, uint64_t print)
{
    amend_route(network, packet, amend_copy, print);
}

void suspects_see_repeat(Network *network, const Packet *packet)
{
    if (packet->carriage.protection == PROTECTION_ESP)
        amend_route(network, packet, amend_stream, 0);
}

void suspects_see_closed_esp(Network *network, const Packet *packet)
{
    prints_add(&network->prints, closed_esp_print(&packet->carriage), packet->place.time);
    amend_route(network, packet, amend_beside_closed_esp, 0);
}

static void free_route(void *value)
{
    Route *route = value;
    for (ListLink *link = route->suspects.first, *next; link; link = next) {
        next = link->next;
        free(CONTAINER_OF(link, Suspect, link));
    }
    free(route);
}

void suspects_free(Suspects *suspects)
{
    table_free(&suspects->by_addresses, free_route);
}
