#include "dissect/net/connections.h"

#include "dissect/net/network.h"
#include "dissect/net/sequence.h"

#include <stdlib.h>

#define BRIEF_LIFETIME (SECOND * 120)
#define LASTING_LIFETIME (SECOND * 24 * 3600)

enum { MAX_BRIEF = 65536, MAX_LASTING = 1000000, MAX_STREAM_MIB = 64 };

static unsigned make_key(const Carriage *carriage, ConnectionKey *key)
{
    unsigned side = memcmp(&carriage->source, &carriage->destination, sizeof(Endpoint)) > 0;
    key->ends[side] = carriage->source;
    key->ends[!side] = carriage->destination;
    key->transport = carriage->transport;
    return side;
}

Connection *connections_find(Network *network, const Carriage *carriage, unsigned *side)
{
    ConnectionKey key;
    *side = make_key(carriage, &key);
    return table_get(&network->connections.by_key, TABLE_KEY(key));
}

Connection *connections_add(Network *network, const Packet *packet)
{
    Connection *connection = MEMORY_NEW(Connection);
    make_key(&packet->carriage, &connection->key);
    connection->opened = connection->active = packet->place.time;
    table_put(&network->connections.by_key, TABLE_KEY(connection->key), connection);
    list_append(&network->connections.brief, &connection->link);
    return connection;
}

static List *list_of(Network *network, const Connection *connection)
{
    return connection->is_lasting ? &network->connections.lasting : &network->connections.brief;
}

static bool is_web_traffic(const Connection *connection)
{
    enum { PORT_HTTPS = 443 };
    const Endpoint *ends = connection->key.ends;
    return (ends[0].port == PORT_HTTPS || ends[1].port == PORT_HTTPS) &&
           stream_is_opaque(&connection->conversation);
}

void connections_touch(Network *network, Connection *connection, Nanos now)
{
    list_remove(list_of(network, connection), &connection->link);
    connection->active = now;
    connection->is_lasting = !connection->is_closed &&
                             stream_is_identified(&connection->conversation) &&
                             !is_web_traffic(connection);
    list_append(list_of(network, connection), &connection->link);
}

static void finish(Network *network, Connection *connection)
{
    for (unsigned side = 0; side < 2; side++) {
        sequence_skip_holes(network, connection, side);
        stream_end(network, &connection->conversation, side);
    }
}

static void clear(Network *network, Connection *connection)
{
    sequence_free(network, &connection->sequences[0]);
    sequence_free(network, &connection->sequences[1]);
    stream_free(network, &connection->conversation);
}

void connections_restart(Network *network, Connection *connection, Nanos now)
{
    finish(network, connection);
    clear(network, connection);
    connection->opened = now;
    connection->is_closed = false;
}

static Connection *oldest_of(const List *list)
{
    return list->first ? CONTAINER_OF(list->first, Connection, link) : NULL;
}

static void forget(Network *network, List *list, Connection *connection)
{
    clear(network, connection);
    list_remove(list, &connection->link);
    table_remove(&network->connections.by_key, TABLE_KEY(connection->key));
    free(connection);
}

static void tidy_list(Network *network, List *list, size_t max_count, Nanos lifetime, Nanos now)
{
    for (Connection *oldest; (oldest = oldest_of(list));) {
        bool is_over_cap = network->connections.bytes > (size_t)MAX_STREAM_MIB << 20;
        if (!is_over_cap && list->count <= max_count && now - oldest->active <= lifetime)
            return;
        if (is_over_cap)
            notices_add(network->notices, "limit", NULL,
                        "more than %d MiB of unfinished messages were waiting in TCP and SCTP, so "
                        "the oldest were given up",
                        MAX_STREAM_MIB);
        else if (oldest->is_lasting && list->count > max_count)
            notices_add(network->notices, "limit", NULL,
                        "more than %d connections were open at once, so the longest idle were "
                        "forgotten, and picked up again in mid-stream",
                        MAX_LASTING);
        arena_reset(&network->arena);
        finish(network, oldest);
        forget(network, list, oldest);
    }
}

void connections_tidy(Network *network, Nanos now)
{
    tidy_list(network, &network->connections.brief, MAX_BRIEF, BRIEF_LIFETIME, now);
    tidy_list(network, &network->connections.lasting, MAX_LASTING, LASTING_LIFETIME, now);
}

static void finish_list(Network *network, const List *list)
{
    for (ListLink *link = list->first; link; link = link->next) {
        arena_reset(&network->arena);
        finish(network, CONTAINER_OF(link, Connection, link));
    }
}

void connections_finish(Network *network)
{
    finish_list(network, &network->connections.brief);
    finish_list(network, &network->connections.lasting);
}

static void free_list(Network *network, List *list)
{
    for (Connection *oldest; (oldest = oldest_of(list));)
        forget(network, list, oldest);
}

void connections_free(Network *network)
{
    free_list(network, &network->connections.brief);
    free_list(network, &network->connections.lasting);
    table_free(&network->connections.by_key, NULL);
}
