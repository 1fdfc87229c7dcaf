/* With thousands of UEs, a message finds none of its UE's state in the cache, and each pointer on
 * the way there would stall. So the state is fetched while earlier events are worked on, one link
 * further with each event. Nothing here changes a result. */
#include "analyzer/timeline/transactions.h"
#include "base/prefetch.h"

enum { USUAL_KEPT_SIZE = 256, USUAL_NAME_SIZE = 32 };

static void fetch_registration(const Timeline *timeline, const Ue *ue)
{
    prefetch(ue->active, sizeof *ue->active);
    prefetch(ue->identities, sizeof *ue->identities);
    prefetch(ue->dialogs, sizeof *ue->dialogs);
    prefetch(ue->addresses.items, sizeof *ue->addresses.items);
    prefetch(ue->impi, USUAL_NAME_SIZE);
    monitor_prefetch_ue(timeline->options.monitor, &ue->subject);
}

static void fetch_history(const Timeline *timeline, const Ue *ue)
{
    const Registration *registration = ue->active;
    const Kept *kept[] = {registration->previous, registration->challenge, registration->grant,
                          registration->request};
    for (size_t i = 0; i < COUNT_OF(kept); i++)
        prefetch(kept[i], USUAL_KEPT_SIZE);
    prefetch(registration->contact, USUAL_NAME_SIZE);
    prefetch(registration->associations.sets[SA_CURRENT], sizeof(SaSet));
    monitor_prefetch_waits(timeline->options.monitor, &ue->subject);
    if (ue->impi)
        table_prefetch(&timeline->by_impi, slice_of(ue->impi));
}

static void follow_sender(Timeline *timeline, const Address *sender)
{
    Lookahead *ahead = &timeline->lookahead;
    if (ahead->nearest_ue && ahead->nearest_ue->active)
        fetch_history(timeline, ahead->nearest_ue);
    if ((ahead->nearest_ue = ahead->ue))
        fetch_registration(timeline, ahead->ue);
    const Ue *ue = ahead->host ? ahead->host->last_ue : NULL;
    ahead->ue = ue == ahead->last_fetched ? NULL : ue;
    ahead->last_fetched = ue ? ue : ahead->last_fetched;
    prefetch(ahead->ue, sizeof *ahead->ue);
    ahead->host = table_guess(&timeline->hosts, ahead->address_hash);
    prefetch(ahead->host, sizeof *ahead->host);
    ahead->address_hash = table_prefetch(&timeline->hosts, TABLE_KEY(*sender));
}

void lookahead_in_order(const Timeline *timeline, uint32_t index)
{
    Ue *const *ues = timeline->ues.items + index;
    uint32_t left = timeline->ues.count - index;
    if (left > 3)
        prefetch(ues[3], sizeof(Ue));
    if (left > 2)
        fetch_registration(timeline, ues[2]);
    if (left > 1)
        monitor_prefetch_waits(timeline->options.monitor, &ues[1]->subject);
}

void timeline_foresee(Timeline *timeline, const Event *next, const Event *later)
{
    follow_sender(timeline, &later->seen.carriage.source.address);
    if (next->kind != EVENT_SIP || next->seen.sip->status)
        return;
    bool likely_towards_ue = next->seen.sip->method == SIP_NOTIFY;
    uint64_t key = transaction_key(timeline, next->seen.sip, likely_towards_ue);
    table_prefetch(&timeline->transactions, TABLE_KEY(key));
}
