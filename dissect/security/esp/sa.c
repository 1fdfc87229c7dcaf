#include "dissect/security/esp/sa.h"

#include <stdlib.h>

enum {
    SETS_PER_OWNER = 3,
    SWEEP_ABOVE = 16384, /* so few SAs cost too little to risk dropping one that is used again */
    MOST_STRAYS = 262144,
    SPARE_SECONDS = 3600,
};

static const Address *source_of(const Sa *sa)
{
    return sa_towards_ue(sa) ? &sa_set(sa)->pcscf : &sa_set(sa)->ue;
}

static const Address *destination_of(const Sa *sa)
{
    return sa_towards_ue(sa) ? &sa_set(sa)->ue : &sa_set(sa)->pcscf;
}

static SaName name_of(SaIndex *index, const Sa *sa)
{
    return directory_name(&index->directory, source_of(sa), destination_of(sa), sa->spi);
}

static bool answers_to(const Sa *sa, const SaName *name)
{
    return sa->spi == name->spi && address_equal(source_of(sa), name->source) &&
           address_equal(destination_of(sa), name->destination);
}

/* The address of the set is known only once the SA is there, so it is guessed from the largest. */
static void prefetch_set(const Sa *sa)
{
    enum { CACHE_LINE = 64, FARTHEST = sizeof(SaSet) + (SAS_PER_SET - 1) * sizeof(Sa) };
    for (uintptr_t back = CACHE_LINE; back < FARTHEST + CACHE_LINE; back += CACHE_LINE)
        __builtin_prefetch((const void *)((uintptr_t)sa - back)); /* NOLINT(*-no-int-to-ptr) */
}

size_t sa_find(const SaIndex *index, const SaName *name, Sa **matches)
{
    size_t count = 0;
    uint32_t visited = 0;
    for (Sa *sa; count < MOST_MATCHING_SAS &&
                 (sa = directory_next(&index->directory, name->hash, &visited));) {
        prefetch_set(sa);
        if (!answers_to(sa, name))
            continue;
        for (size_t i = count++; i > 0; i--)
            matches[i] = matches[i - 1];
        matches[0] = sa;
    }
    return count;
}

static size_t shortcut_of(uint32_t spi)
{
    return (spi * 2654435761U >> 16) % SPI_SHORTCUTS;
}

Sa *sa_find_by_spi(const SaIndex *index, uint32_t spi)
{
    Sa *sa = index->by_spi[shortcut_of(spi)];
    return sa && sa->spi == spi ? sa : NULL;
}

static void unlink_sa(SaIndex *index, Sa *sa)
{
    if (index->by_spi[shortcut_of(sa->spi)] == sa)
        index->by_spi[shortcut_of(sa->spi)] = NULL;
    directory_remove(&index->directory, name_of(index, sa).hash, sa);
}

/* An SA that newer ones hide for good leaves the directory, so that no search grows long. */
static void link_sas(SaIndex *index, SaSet *set)
{
    SaName names[SAS_PER_SET];
    for (size_t i = 0; i < set->count; i++)
        names[i] = name_of(index, &set->sas[i]);
    for (size_t i = 0; i < set->count; i++) {
        Sa *matches[MOST_MATCHING_SAS];
        if (!names[i].spi)
            continue;
        if (sa_find(index, &names[i], matches) == MOST_MATCHING_SAS)
            unlink_sa(index, matches[MOST_MATCHING_SAS - 1]);
        directory_add(&index->directory, names[i].hash, &set->sas[i]);
    }
}

static void leave_owner(SaIndex *index, SaSet *set)
{
    SaSet *newer = table_get(&index->by_owner, TABLE_KEY(set->owner));
    if (newer == set && set->older) {
        table_put(&index->by_owner, TABLE_KEY(set->older->owner), set->older);
    } else if (newer == set) {
        table_remove(&index->by_owner, TABLE_KEY(set->owner));
    } else {
        while (newer->older != set)
            newer = newer->older;
        newer->older = set->older;
    }
}

static void wipe_set(SaSet *set)
{
    explicit_bzero(&set->pair, sizeof set->pair);
    free(set);
}

static void remove_set(SaIndex *index, SaSet *set)
{
    for (size_t i = 0; i < set->count; i++)
        unlink_sa(index, &set->sas[i]);
    if (sa_set_negotiated(set))
        leave_owner(index, set);
    else
        index->stray_count--;
    index->sa_count -= set->count;
    index->sets.items[set->position] = index->sets.items[--index->sets.count];
    index->sets.items[set->position]->position = set->position;
    wipe_set(set);
}

void sa_sweep(SaIndex *index, Nanos now)
{
    for (int i = 0; i < 4 && index->sa_count > SWEEP_ABOVE; i++) {
        SaSet *set = index->sets.items[index->sweep++ % index->sets.count];
        bool idle =
            now - set->active > nanos_from_seconds(2 * (uint64_t)set->lifetime + SPARE_SECONDS);
        if (idle || (!sa_set_negotiated(set) && index->stray_count >= MOST_STRAYS))
            remove_set(index, set);
    }
}

static SaSet *add(SaIndex *index, const Address *ends[2], const uint32_t *spis, uint8_t count,
                  Slice impi, Nanos now)
{
    SaSet *set = memory_zeroed(1, sizeof *set + count * sizeof(Sa) + impi.len + 1);
    set->ue = *ends[0];
    set->pcscf = *ends[1];
    set->active = now;
    set->serial = ++index->serials;
    set->position = index->sets.count;
    set->integrity = ESP_INTEGRITY_UNKNOWN;
    set->cipher = ESP_CIPHER_UNKNOWN;
    set->count = count;
    if (impi.len)
        memcpy(set->sas + count, impi.ptr, impi.len);
    for (unsigned i = 0; i < count; i++)
        set->sas[i] = (Sa){.spi = spis[i], .slot = i & 3, .last_seen = now};
    link_sas(index, set);
    index->sa_count += count;
    ARRAY_PUSH(index->sets, set);
    return set;
}

/* A set that no registration was granted on goes before one that has been idle for longer. */
static void limit_owner(SaIndex *index, const SaSet *newest)
{
    SaSet *worst = newest->older;
    size_t count = 1;
    for (SaSet *set = newest->older; set; set = set->older, count++) {
        bool alike = (set->lifetime == 0) == (worst->lifetime == 0);
        if (set != newest->older &&
            (worst == newest->older || (alike ? set->active <= worst->active : set->lifetime == 0)))
            worst = set;
    }
    if (count > SETS_PER_OWNER)
        remove_set(index, worst);
}

static void join_owner(SaIndex *index, SaSet *set)
{
    set->owner = table_hash(table_hash(0, TABLE_KEY(set->ue)), slice_of(sa_set_impi(set)));
    set->older = table_put(&index->by_owner, TABLE_KEY(set->owner), set);
    for (size_t i = 0; i < SAS_PER_SET; i++)
        if (set->sas[i].spi)
            index->by_spi[shortcut_of(set->sas[i].spi)] = &set->sas[i];
    limit_owner(index, set);
}

SaSet *sa_add_set(SaIndex *index, const Address *ue, const Address *pcscf, const uint32_t *spis,
                  Slice impi, Nanos now)
{
    sa_sweep(index, now);
    SaSet *set = add(index, (const Address *[]){ue, pcscf}, spis, SAS_PER_SET, impi, now);
    join_owner(index, set);
    return set;
}

SaSet *sa_copy_set(SaIndex *index, const SaSet *set, const Address *ue, const Address *pcscf,
                   Nanos now)
{
    uint32_t spis[SAS_PER_SET];
    for (size_t i = 0; i < SAS_PER_SET; i++)
        spis[i] = set->sas[i].spi;
    SaSet *copy = add(index, (const Address *[]){ue, pcscf}, spis, SAS_PER_SET,
                      slice_of(sa_set_impi(set)), set->active);
    copy->active = now;
    copy->nonce_id = set->nonce_id;
    copy->pair = set->pair;
    copy->keys = set->keys;
    copy->integrity = set->integrity;
    copy->cipher = set->cipher;
    copy->akav2 = set->akav2;
    copy->wrong_sim = set->wrong_sim;
    join_owner(index, copy);
    return copy;
}

Sa *sa_add_stray(SaIndex *index, const Carriage *carriage, Nanos now)
{
    const Address *ends[] = {&carriage->source.address, &carriage->destination.address};
    SaSet *set = add(index, ends, &carriage->spi, 1, SLICE_ABSENT, now);
    index->stray_count++;
    return set->sas;
}

void sa_index_free(SaIndex *index)
{
    for (uint32_t i = 0; i < index->sets.count; i++)
        wipe_set(index->sets.items[i]);
    free((void *)index->sets.items);
    directory_free(&index->directory);
    table_free(&index->by_owner, NULL);
}
