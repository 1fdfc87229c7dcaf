#include "analyzer/timeline/transactions.h"

#include "base/prefetch.h"

uint64_t transaction_key(const Timeline *timeline, SipMessage *message, bool towards_ue)
{
    uint64_t method = message->method == SIP_OTHER_METHOD
                          ? timeline_fingerprint(timeline, message->method_name)
                          : message->method;
    return timeline_fingerprint(timeline, message->call_id) +
           (method << 33 | (uint64_t)message->cseq << 1 | towards_ue);
}

Transaction *transaction_find(const Timeline *timeline, uint64_t key)
{
    return table_get(&timeline->transactions, TABLE_KEY(key));
}

void transaction_schedule(Timeline *timeline, Transaction *transaction, Nanos now)
{
    transaction->due = now + timeline->timer_f + timeline->tolerance;
    transaction->next = NULL;
    if (timeline->first_due)
        timeline->last_due->next = transaction;
    else
        timeline->first_due = transaction;
    timeline->last_due = transaction;
}

Transaction *transaction_new(Timeline *timeline, uint64_t key, Ue *ue, Registration *registration,
                             const Place *place)
{
    Transaction *transaction = pool_take(&timeline->transaction_pool, sizeof *transaction);
    *transaction = (Transaction){.key = key,
                                 .ue = ue,
                                 .registration = registration,
                                 .place = *place,
                                 .id = timeline_new_id(timeline),
                                 .listed = true};
    Transaction *replaced =
        table_put(&timeline->transactions, TABLE_KEY(transaction->key), transaction);
    if (replaced)
        replaced->listed = false;
    transaction_schedule(timeline, transaction, place->time);
    return transaction;
}

/* Proxies add to a Via on its way, so only its branch names the hop; without one, its host. */
static uint32_t branch_of(const Timeline *timeline, SipMessage *message)
{
    SipVias vias = sip_vias(message);
    if (vias.count == 0)
        return 0;
    const SipVia *top = &vias.items[0];
    return (uint32_t)timeline_fingerprint(timeline, top->branch.len ? top->branch : top->host);
}

Hop hop_of(const Timeline *timeline, SipMessage *message, Actor from, Actor to)
{
    return (Hop){.branch = branch_of(timeline, message), .from = (uint8_t)from, .to = to & 0x3fU};
}

Hop *transaction_find_hop(const Timeline *timeline, Transaction *transaction, SipMessage *message)
{
    uint32_t branch = transaction ? branch_of(timeline, message) : 0;
    for (size_t i = 0; transaction && i < transaction->hop_count; i++)
        if (transaction->hops[i].branch == branch)
            return &transaction->hops[i];
    return NULL;
}

Hop *transaction_add_hop(Transaction *transaction, Hop hop)
{
    if (transaction->hop_count == MAX_HOPS)
        return NULL;
    size_t at = hop.from == ACTOR_UE ? 0 : transaction->hop_count;
    memmove(&transaction->hops[at + 1], &transaction->hops[at],
            (transaction->hop_count++ - at) * sizeof hop);
    transaction->hops[at] = hop;
    if (at == 0)
        kept_set(&transaction->first, KEPT_UNSEEN);
    return &transaction->hops[at];
}

Kept *transaction_keep_request(Timeline *timeline, Transaction *transaction, Hop *hop,
                               const Sighting *seen)
{
    bool is_first = hop == transaction->hops;
    Kept *before = is_first || !transaction->last ? KEPT_UNSEEN : kept_share(transaction->last);
    hop->request_seen = true;
    if (hop->final_seen || transaction->hops[0].final_seen)
        return before;
    Kept *kept = kept_new(&timeline->kept_store, seen, hop_is_gm(hop));
    if (is_first)
        kept_set(&transaction->first, kept_share(kept));
    if (hop == &transaction->hops[transaction->hop_count - 1])
        kept_set(&transaction->last, kept_share(kept));
    kept_set(&kept, NULL);
    return before;
}

Kept *transaction_request_on(const Transaction *transaction, const Hop *hop)
{
    Kept *request = NULL;
    if (hop == transaction->hops)
        request = transaction->first;
    else if (hop == &transaction->hops[transaction->hop_count - 1])
        request = transaction->last;
    return request && hop->request_seen ? request : KEPT_UNSEEN;
}

void transaction_let_go(Transaction *transaction)
{
    kept_set(&transaction->first, NULL);
    kept_set(&transaction->last, NULL);
    kept_set(&transaction->response, NULL);
}

void transaction_keep_response(Timeline *timeline, Transaction *transaction, Hop *hop,
                               const Sighting *seen)
{
    hop->final_seen = transaction->any_final = true;
    if (transaction->hops[0].final_seen)
        transaction_let_go(transaction);
    else
        kept_set(&transaction->response, kept_new(&timeline->kept_store, seen, hop_is_gm(hop)));
}

/* After a burst, thousands fall due in a row. */
static void fetch_for_retirement(const Timeline *timeline, const Transaction *transaction)
{
    prefetch(transaction->next, sizeof *transaction);
    prefetch(transaction->ue, 1);
    table_prefetch(&timeline->transactions, TABLE_KEY(transaction->key));
}

Transaction *transactions_take_due(Timeline *timeline, Nanos now)
{
    Transaction *transaction = timeline->first_due;
    if (!transaction || transaction->due > now)
        return NULL;
    timeline->first_due = transaction->next;
    if (transaction->next)
        fetch_for_retirement(timeline, transaction->next);
    return transaction;
}

void transaction_free(Timeline *timeline, Transaction *transaction)
{
    if (transaction->listed)
        table_remove(&timeline->transactions, TABLE_KEY(transaction->key));
    transaction_let_go(transaction);
    pool_give_back(&timeline->transaction_pool, transaction);
}
