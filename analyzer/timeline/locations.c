#include "analyzer/timeline/locations.h"

#include "analyzer/timeline/associations.h"
#include "analyzer/timeline/ue.h"

enum { DEFAULT_PORT = 5060, MAX_ADDRESSES = 64 };

typedef struct {
    Endpoint endpoint;
    Ue *ue;
} Port;

static Host *host_at(Timeline *timeline, const Address *address)
{
    Host *host = table_get(&timeline->hosts, TABLE_KEY(*address));
    if (!host) {
        host = ARENA_NEW(&timeline->lasting, Host);
        host->address = *address;
        table_put(&timeline->hosts, TABLE_KEY(host->address), host);
    }
    return host;
}

static void add_port(Timeline *timeline, Ue *ue, const Endpoint *endpoint)
{
    Port *port = table_get(&timeline->ports, TABLE_KEY(*endpoint));
    if (!port) {
        port = ARENA_NEW(&timeline->lasting, Port);
        port->endpoint = *endpoint;
        table_put(&timeline->ports, TABLE_KEY(port->endpoint), port);
    }
    port->ue = ue;
}

void locations_add_ue(Timeline *timeline, Ue *ue, const Endpoint *endpoint)
{
    if (!address_is_known(&endpoint->address))
        return;
    if (ue->addresses.count < MAX_ADDRESSES && !ue_has_address(ue, &endpoint->address))
        ARRAY_PUSH(ue->addresses, endpoint->address);
    Host *host = host_at(timeline, &endpoint->address);
    if (!host->first_ue)
        host->first_ue = ue;
    host->last_ue = ue;
    host->shared = host->shared || host->network || host->first_ue != ue;
    if (host->shared && endpoint->port)
        add_port(timeline, ue, endpoint);
}

void locations_add_network(Timeline *timeline, const Address *address)
{
    if (!address_is_known(address))
        return;
    Host *host = host_at(timeline, address);
    host->network = true;
    host->shared = host->shared || host->first_ue;
}

static bool uses_port(const Ue *ue, uint16_t port)
{
    for (const Registration *each = ue->registrations; each; each = each->next)
        if (each->source.port == port || each->contact_port == port ||
            associations_set_with_port(&each->associations, ACTOR_UE, port))
            return true;
    return false;
}

Ue *locations_ue_at(const Timeline *timeline, const Endpoint *endpoint)
{
    const Host *host = table_get(&timeline->hosts, TABLE_KEY(endpoint->address));
    if (!host || !host->shared)
        return host ? host->last_ue : NULL;
    const Port *port = table_get(&timeline->ports, TABLE_KEY(*endpoint));
    if (port)
        return port->ue;
    return endpoint->port && uses_port(host->first_ue, endpoint->port) ? host->first_ue : NULL;
}

Ue *locations_last_ue(const Timeline *timeline, const Address *address)
{
    const Host *host = table_get(&timeline->hosts, TABLE_KEY(*address));
    return host ? host->last_ue : NULL;
}

bool locations_is_network(const Timeline *timeline, const Address *address)
{
    const Host *host = table_get(&timeline->hosts, TABLE_KEY(*address));
    return host && host->network;
}

bool locations_is_shared(const Timeline *timeline, const Address *address)
{
    const Host *host = table_get(&timeline->hosts, TABLE_KEY(*address));
    return host && host->shared;
}

static Endpoint endpoint_of(Slice host, uint16_t port)
{
    Endpoint endpoint = {.port = port ? port : DEFAULT_PORT};
    if (!address_parse(host, &endpoint.address))
        endpoint.address = (Address){{0}};
    return endpoint;
}

Endpoint endpoint_of_via(const SipVia *via)
{
    return endpoint_of(via->host, via->port);
}

Endpoint endpoint_of_uri(const SipUri *uri)
{
    return endpoint_of(uri->host, uri->port);
}

void locations_free(Timeline *timeline)
{
    table_free(&timeline->hosts, NULL);
    table_free(&timeline->ports, NULL);
}
