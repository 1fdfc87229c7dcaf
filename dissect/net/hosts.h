/* The addresses that have sent SIP. */
#pragma once

#include "base/address.h"
#include "base/list.h"
#include "base/place.h"
#include "base/pool.h"
#include "base/table.h"

enum { MAX_HOSTS = 4000000 };

typedef struct {
    Address address;
    ListLink link;
    Nanos alive; /* when it last sent SIP, or gave a sign of life */
    uint32_t messages;
    bool uses_ipsec; /* it offered or agreed to it, or sent SIP in ESP */
} Host;

/* Zeroed, there are none. */
typedef struct {
    Table by_address;
    List by_age; /* the longest silent first */
    Pool pool;
    bool overflowed; /* one was forgotten for want of room */
} Hosts;

static inline Host *hosts_find(const Hosts *hosts, const Address *address)
{
    /* A sender is asked for again while its packet is read. */
    Host *latest = hosts->by_age.last ? CONTAINER_OF(hosts->by_age.last, Host, link) : NULL;
    if (latest && address_equal(&latest->address, address))
        return latest;
    return table_get(&hosts->by_address, TABLE_KEY(*address));
}

static inline void hosts_prefetch(const Hosts *hosts, const Address *address)
{
    table_prefetch(&hosts->by_address, TABLE_KEY(*address));
}

/* Finds or adds it, and notes that it is alive. Other hosts may be forgotten. */
Host *hosts_note_sender(Hosts *hosts, const Address *address, Nanos now);
void hosts_note_alive(Hosts *hosts, Host *host, Nanos now);
void hosts_free(Hosts *hosts);
