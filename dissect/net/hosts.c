#include "dissect/net/hosts.h"

/* Longer than the 600000 s that a UE asks to stay registered. */
#define HOST_LIFETIME (SECOND * 8 * 24 * 3600)

static void forget_old(Hosts *hosts, Nanos now)
{
    while (hosts->by_age.first) {
        Host *oldest = CONTAINER_OF(hosts->by_age.first, Host, link);
        bool is_recent = now - oldest->alive < HOST_LIFETIME;
        if (hosts->by_age.count < MAX_HOSTS && is_recent)
            return;
        hosts->overflowed |= is_recent;
        list_remove(&hosts->by_age, &oldest->link);
        table_remove(&hosts->by_address, TABLE_KEY(oldest->address));
        pool_give_back(&hosts->pool, oldest);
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
    host = pool_take(&hosts->pool, sizeof *host);
    *host = (Host){.address = *address, .alive = now};
    table_put(&hosts->by_address, TABLE_KEY(host->address), host);
    list_append(&hosts->by_age, &host->link);
    return host;
}

void hosts_free(Hosts *hosts)
{
    for (ListLink *link = hosts->by_age.first, *next; link; link = next) {
        next = link->next;
        pool_give_back(&hosts->pool, CONTAINER_OF(link, Host, link));
    }
    table_free(&hosts->by_address, NULL);
    pool_free(&hosts->pool);
}
