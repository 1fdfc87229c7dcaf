#include "analyzer/timeline/timeline.h"

#include "analyzer/timeline/evidence.h"
#include "analyzer/timeline/locations.h"
#include "analyzer/timeline/losses.h"
#include "analyzer/timeline/register.h"
#include "analyzer/timeline/registration.h"
#include "analyzer/timeline/signs.h"
#include "analyzer/timeline/third_party.h"
#include "analyzer/timeline/traffic.h"
#include "analyzer/timeline/transactions.h"
#include "analyzer/timeline/ue.h"

#include <stdlib.h>

static void choose_kept_parts(Timeline *timeline)
{
    for (unsigned slot = 1; slot < MEMORY_SLOTS; slot++)
        timeline->kept_parts[slot] = rulebook_kept_parts(timeline->options.rulebook, slot);
    /* The timeline reads these itself, to tell an answer from a refresh. */
    timeline->kept_parts[SLOT_PREVIOUS] |=
        SIP_PART(SIP_AUTHORIZATION) | SIP_PART(SIP_PROXY_AUTHORIZATION);
    timeline->kept_parts[SLOT_CHALLENGE] |=
        SIP_PART(SIP_WWW_AUTHENTICATE) | SIP_PART(SIP_PROXY_AUTHENTICATE);
    /* Until the first refresh the two are one message, which is kept once. */
    timeline->kept_parts[SLOT_BINDING_REQUEST] |= timeline->kept_parts[SLOT_PREVIOUS];
}

Timeline *timeline_new(const TimelineOptions *options)
{
    Timeline *timeline = MEMORY_NEW_APART(Timeline);
    timeline->options = *options;
    timeline->tolerance = rulebook_tolerance(options->rulebook);
    timeline->timer_f = rulebook_duration(options->rulebook, "timer_f", 128 * SECOND);
    timeline->sa_margin = rulebook_duration(options->rulebook, "sa_margin", 30 * SECOND);
    timeline->reg_await_auth = rulebook_duration(options->rulebook, "reg_await_auth", 240 * SECOND);
    timeline->reginfo_reader = reginfo_reader_new();
    timeline->seed = table_random_seed();
    choose_kept_parts(timeline);
    return timeline;
}

/* One that timed out stays for another round, since its response may yet come. */
static void retire_transactions(Timeline *timeline, Nanos now)
{
    Transaction *transaction = NULL;
    while ((transaction = transactions_take_due(timeline, now))) {
        if (transaction->is_register && !transaction->settled && !transaction->timed_out) {
            transaction->timed_out = true;
            register_time_out(timeline, transaction);
            transaction_schedule(timeline, transaction, now);
            continue;
        }
        losses_review_transaction(transaction);
        monitor_close_scope(timeline->options.monitor, &transaction->ue->subject, SCOPE_TRANSACTION,
                            transaction->id, now);
        transaction_free(timeline, transaction);
    }
}

static void observe_message(Timeline *timeline, const Sighting *seen)
{
    const SipMessage *message = seen->sip;
    if (!message->call_id.len || !sip_has(message, SIP_CSEQ)) {
        notices_add(timeline->options.notices, "message-unplaced", &seen->place,
                    "a SIP message %s, so it belongs to no transaction and was not judged",
                    message->cut ? "is cut before its Call-ID or CSeq"
                                 : "has no Call-ID or no CSeq");
        signs_observe_gap(
            timeline, &(Event){.kind = EVENT_GAP,
                               .seen = *seen,
                               .gap = {.kind = message->cut ? GAP_CUT_PACKET : GAP_UNREADABLE}});
    } else if (message->method == SIP_REGISTER) {
        (message->status ? register_observe_response : register_observe_request)(timeline, seen);
    } else {
        (message->status ? traffic_observe_response : traffic_observe_request)(timeline, seen);
    }
}

void timeline_observe(Timeline *timeline, const Event *event)
{
    retire_transactions(timeline, event->seen.place.time);
    switch (event->kind) {
    case EVENT_SIP:
        observe_message(timeline, &event->seen);
        break;
    case EVENT_CX:
        third_party_observe_cx(timeline, event);
        break;
    case EVENT_GAP:
        signs_observe_gap(timeline, event);
        break;
    case EVENT_GAP_FILLED:
        evidence_fill_gap(timeline, &event->seen.place, event->gap.id);
        break;
    case EVENT_SIGN:
        signs_observe_sign(timeline, event);
        break;
    }
    arena_reset(&timeline->scratch);
}

static void free_transactions(Timeline *timeline)
{
    for (Transaction *each; (each = transactions_take_due(timeline, INT64_MAX));) {
        if (timeline->end.time - each->place.time > EXCHANGE_TIME)
            losses_review_transaction(each);
        each->listed = false; /* the table goes as a whole */
        transaction_free(timeline, each);
    }
    table_free(&timeline->transactions, NULL);
    pool_free(&timeline->transaction_pool);
}

void timeline_finish(Timeline *timeline, const Place *last_frame)
{
    timeline->end = *last_frame;
    retire_transactions(timeline, last_frame->time);
    for (uint32_t i = 0; i < timeline->ues.count; i++) {
        lookahead_in_order(timeline, i);
        registrations_expire(timeline, timeline->ues.items[i], last_frame->time);
        losses_review_subscriptions(timeline, timeline->ues.items[i]);
        arena_reset(&timeline->scratch);
    }
    free_transactions(timeline); /* which makes room for the result */
    evidence_find_loss(timeline);
}

uint32_t timeline_ue_count(const Timeline *timeline)
{
    return timeline->ue_count;
}

const char *timeline_ue_id(const Timeline *timeline, uint32_t index)
{
    return ue_id(timeline->ues.items[index]);
}

void timeline_free(Timeline *timeline)
{
    free_transactions(timeline);
    for (uint32_t i = 0; i < timeline->ues.count; i++)
        ue_release(timeline->ues.items[i]);
    free(timeline->ues.items);
    free(timeline->core_blind_spots.items);
    table_free(&timeline->by_impi, NULL);
    table_free(&timeline->by_identity, NULL);
    table_free(&timeline->names, NULL);
    table_free(&timeline->fillable_gaps, free);
    locations_free(timeline);
    kept_store_free(&timeline->kept_store);
    reginfo_reader_free(timeline->reginfo_reader);
    arena_free(&timeline->scratch);
    arena_free(&timeline->lasting);
    free(timeline);
}
