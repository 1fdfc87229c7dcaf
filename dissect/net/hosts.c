#include "dissect/net/hosts.h"

#include "base/memory.h"

#include <stdlib.h>

enum { MAX_HOSTS = 4000000 };

/* Longer than the 600000 s that a UE asks to stay registered. */
#define HOST_LIFETIME (SECOND * 8 * 24 * 3600)

static void forget_old(Hosts *hosts, Nanos now)
{
    while (hosts->by_age.first) {
        Host *oldest = CONTAINER_OF(hosts->by_age.first, Host, link);
        if (hosts->by_age.count < MAX_HOSTS && now - oldest->alive < HOST_LIFETIME)
            return;
        list_remove(&hosts->by_age, &oldest->link);
        table_remove(&hosts->by_address, TABLE_KEY(oldest->address));
        free(oldest);
    }
}

void hosts_note_alive(Hosts *hosts, Host *host, Nanos now)
{
    host->alive = now;
    list_move_to_end(&hosts->by_age, &host->link);
}

Host *hosts_note_sender(Hosts *hosts, const Address *address, Nanos now)
{
    Host *host = hosts_find(hosts, address);
    if (host) {
        hosts_note_alive(hosts, host, now);
        return host;
    }
    forget_old(hosts, now);
    host = MEMORY_NEW(Host);
    *host = (Host){.address = *address, .alive = now};
    table_put(&hosts->by_address, TABLE_KEY(host->address), host);
    list_append(&hosts->by_age, &host->link);
    return host;
}

void hosts_free(Hosts *hosts)
{
    table_free(&hosts->by_address, free);
}
