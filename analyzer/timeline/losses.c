#include "analyzer/timeline/losses.h"

#include "analyzer/timeline/associations.h"
#include "analyzer/timeline/attempt.h"
#include "analyzer/timeline/evidence.h"
#include "analyzer/timeline/headers.h"
#include "analyzer/timeline/locations.h"
#include "analyzer/timeline/registration.h"
#include "analyzer/timeline/subscription.h"
#include "analyzer/timeline/ue.h"

#include <stdlib.h>

static bool may_be_alive_unseen(const Ue *ue, const Registration *registration)
{
    const Attempt *attempt = registration->attempt;
    return registration->state == STATE_UNKNOWN ||
           (attempt && attempt->purpose.registers != TRUTH_NO && attempt->challenge_open &&
            evidence_has_gap_since(ue, attempt->start.time, ALL_ACTORS));
}

bool losses_may_hide_another(const Ue *ue, const Registration *registration)
{
    for (const Registration *each = ue->registrations; each; each = each->next)
        if (each != registration && !each->emergency && may_be_alive_unseen(ue, each))
            return true;
    /* What it has just deregistered may have been a further identity of one from before the
     * capture. */
    return !ue->seen_to_start && registration->state == STATE_DEREGISTERED &&
           strcmp(registration->ended_by, "user") == 0;
}

/* While a new contact is being registered, the old one may still be in use. */
static bool comes_from_new_contact(const Sighting *seen, const Transaction *transaction)
{
    const Registration *registration = transaction->registration;
    return registration->attempt->purpose.procedure == PROCEDURE_INITIAL &&
           seen->sip->method == SIP_SUBSCRIBE && !seen->sip->status && !transaction->in_dialog;
}

/* A UE that starts to use the network has had the 200 that it was waiting for. */
void losses_note_use(Timeline *timeline, const Sighting *seen, Transaction *transaction)
{
    Registration *registration = transaction->registration;
    const Attempt *attempt = registration->attempt;
    if (!attempt || attempt->purpose.registers == TRUTH_NO)
        return;
    const SaSet *set =
        associations_set_carrying(&registration->carrier->associations, &seen->carriage);
    bool on_new_set = set && set->status == SA_TEMPORARY;
    bool lost_response = attempt->pending && !attempt_was_really_unanswered(attempt);
    bool lost_answer = attempt->challenge_fresh && on_new_set;
    bool needs_grant = on_new_set || registration->state != STATE_REGISTERED ||
                       comes_from_new_contact(seen, transaction);
    if (!(lost_response || lost_answer) || !needs_grant ||
        (registration->state == STATE_UNKNOWN && !on_new_set && transaction->ue->progressed))
        return;
    Gap gap = {.kind = GAP_UNSEEN_MESSAGE, .since = registration->last_register};
    transaction->ue->progressed = true;
    evidence_add_gap(timeline, transaction->ue, &seen->place, &gap,
                     lost_answer ? ALL_ACTORS : NETWORK_ACTORS);
    registration->attempt->protected_sent = 0;
    kept_set(&registration->attempt->challenge, NULL);
    registration_doubt_response(registration, true);
    associations_forget(&registration->carrier->associations);
}

/* A UE that only responses have shown may be this one, at its earlier address. */
void losses_note_new_ue(Timeline *timeline, const Sighting *seen)
{
    Ue *earlier = ue_nameless_with_identity(timeline, seen->sip);
    if (!earlier || earlier->active->state != STATE_REGISTERED)
        return;
    evidence_add_gap(timeline, earlier, &seen->place, &(Gap){.kind = GAP_UNSEEN_MESSAGE},
                     ALL_ACTORS);
    registration_lose_exchange(earlier->active);
}

/* Apart from the dissector's ids, which count up, and from those of transactions. */
static uint64_t presumption_id(const Moment *moment)
{
    return (uint64_t)1 << 61 | (uint64_t)moment->ue->subject.index << 16 |
           moment->registration->number;
}

static void presume_lost_register(Moment *moment)
{
    Registration *registration = moment->registration;
    Gap gap = {GAP_SERVED, .since = registration->last_register, .id = presumption_id(moment)};
    if (!registration->presumed)
        evidence_add_gap(moment->timeline, moment->ue, &moment->place, &gap, ALL_ACTORS);
    registration->presumed = true;
}

static bool may_be_bound(const Ue *ue)
{
    for (const Registration *each = ue->registrations; each; each = each->next)
        if (each->state == STATE_REGISTERED || each->state == STATE_UNKNOWN)
            return true;
    return false;
}

/* A registrar may keep a binding for a little longer, and its news may cross with the end. */
static bool ended_long_ago(const Moment *moment)
{
    const Registration *registration = moment->registration;
    return (registration->state == STATE_EXPIRED || registration->state == STATE_DEREGISTERED) &&
           moment->place.time - registration->ended.time > EXCHANGE_TIME;
}

static bool expired_long_ago(const Moment *moment)
{
    return moment->registration->state == STATE_EXPIRED && ended_long_ago(moment);
}

/* The network holds a binding that the capture does not explain. Either it errs or a whole exchange
 * was lost, and only a sequence number could tell which. */
static void presume_registered(Moment *moment)
{
    if (moment->ue->subject.sequenced || may_be_bound(moment->ue))
        return;
    presume_lost_register(moment);
    registration_lose_exchange(moment->registration);
}

/* A UE that has a subscription makes another only after it has registered anew. */
void losses_note_subscribe(Moment *moment)
{
    Ue *ue = moment->ue;
    const Registration *registration = moment->registration;
    if (ue->subject.sequenced || ue->registration_count > 1 ||
        registration->state != STATE_REGISTERED)
        return;
    const Dialog *live = subscription_of(ue, registration, moment->place.time);
    if (live && live->established && live->start.time > registration->since.time &&
        moment->place.time - live->start.time > EXCHANGE_TIME &&
        moment->place.time - registration->last_register > EXCHANGE_TIME)
        presume_lost_register(moment);
}

void losses_note_stranger(Timeline *timeline, const Sighting *seen)
{
    SipMessage *message = seen->sip;
    const SipAddress *from =
        message->method == SIP_SUBSCRIBE ? sip_address(message, SIP_FROM) : NULL;
    Ue *ue = from ? ue_by_identity(timeline, &from->uri, NULL) : NULL;
    if (ue && ue->heard && sip_vias(message).count == 1 && message_is_reg_event(message) &&
        !locations_is_network(timeline, &seen->carriage.source.address))
        evidence_add_gap(timeline, ue, &seen->place,
                         &(Gap){GAP_SERVED, .since = seen->place.time - EXCHANGE_TIME}, ALL_ACTORS);
}

void losses_withdraw_presumption(Moment *moment)
{
    if (moment->registration->presumed)
        evidence_fill_gap(moment->timeline, &moment->place, presumption_id(moment));
}

/* A P-CSCF may answer OPTIONS by itself, and a plain SIP server may serve anyone. */
void losses_note_success(Moment *moment)
{
    bool is_for_ue = moment->step.to == ACTOR_UE || (moment->step.from == ACTOR_S_CSCF &&
                                                     sip_vias(moment->message->sip).count > 1);
    if (expired_long_ago(moment) && is_for_ue && moment->ue->subject.ims &&
        !moment->transaction->in_dialog &&
        !slice_equal(moment->message->sip->method_name, SLICE("OPTIONS")))
        presume_registered(moment);
}

static bool is_of_ue(const Moment *moment, const ReginfoContact *contact)
{
    if (moment->registration->contact)
        return registration_has_contact(moment->registration, &contact->uri);
    Endpoint named = endpoint_of_uri(&contact->uri);
    return ue_has_address(moment->ue, &named.address);
}

/* `rejected` and `deactivated` end a contact that was there until now. */
static bool shows_binding(const Moment *moment, const ReginfoContact *contact)
{
    bool cut_short = slice_equal_nocase(contact->event, SLICE("rejected")) ||
                     slice_equal_nocase(contact->event, SLICE("deactivated"));
    bool subscribed_since = moment->dialog->start.time > moment->registration->last_register &&
                            moment->dialog->start.time > moment->registration->ended.time;
    if (slice_equal_nocase(contact->state, SLICE("active")))
        return subscribed_since || ended_long_ago(moment);
    return cut_short && expired_long_ago(moment);
}

static bool tells_of_binding(const Moment *moment, const Reginfo *reginfo)
{
    for (size_t i = 0; i < reginfo->registrations.count; i++) {
        const ReginfoRegistration *element = &reginfo->registrations.items[i];
        for (size_t j = 0; j < element->contacts.count; j++)
            if (shows_binding(moment, &element->contacts.items[j]) &&
                is_of_ue(moment, &element->contacts.items[j]))
                return true;
    }
    return false;
}

/* Some notifiers count CSeq across dialogs, and some get the version wrong; both at once is a loss.
 */
static bool skips_notify(const Moment *moment, const Reginfo *reginfo)
{
    const Dialog *dialog = moment->dialog;
    return dialog->notifies && moment->message->sip->cseq > (uint64_t)dialog->notify_cseq + 1 &&
           reginfo && dialog->version >= 0 && reginfo->version - 1 > dialog->version;
}

void losses_note_notify(Moment *moment, const Reginfo *reginfo)
{
    Gap gap = {.kind = GAP_UNSEEN_MESSAGE, .since = moment->dialog->notified};
    if (skips_notify(moment, reginfo))
        evidence_add_gap(moment->timeline, moment->ue, &moment->place, &gap, NETWORK_ACTORS);
    /* What it said of the contacts is as unknown as if it had been lost. */
    if (moment->message->sip->cut)
        evidence_add_gap(moment->timeline, moment->ue, &moment->place,
                         &(Gap){.kind = GAP_CUT_PACKET}, actor_bit(ACTOR_S_CSCF));
    else if (reginfo && !reginfo->problem && !may_be_bound(moment->ue) &&
             tells_of_binding(moment, reginfo))
        presume_registered(moment);
}

void losses_note_report(Moment *moment)
{
    if (ended_long_ago(moment) && !moment->registration->attempt)
        presume_registered(moment);
}

/* Timer E starts at T1, which is 2 s at most, and doubles: a first interval of 4, 8 or 16 s is a
 * later one. */
void losses_note_retransmission(Moment *moment)
{
    const Transaction *transaction = moment->transaction;
    const Carriage *carriage = &moment->message->carriage;
    if (transaction->retransmissions || !moment_is_gm(moment) ||
        carriage->transport != TRANSPORT_UDP || carriage->protection == PROTECTION_ESP)
        return;
    Nanos interval = moment->place.time - transaction->place.time;
    for (Nanos step = 4 * SECOND; step <= 16 * SECOND; step *= 2) {
        Gap gap = {.kind = GAP_EARLIER_COPY, .since = transaction->place.time - step};
        if (llabs(interval - step) < step / 16)
            evidence_add_gap(moment->timeline, moment->ue, &transaction->place, &gap,
                             actor_bit(ACTOR_UE));
    }
}

/* An I-CSCF may have turned to another S-CSCF, so any response to that node will do. */
static bool was_answered(const Transaction *transaction, uint8_t sender)
{
    for (size_t i = 0; i < transaction->hop_count; i++)
        if (transaction->hops[i].from == sender && transaction->hops[i].final_seen)
            return true;
    return false;
}

/* A grant or a challenge comes from the registrar, and so has passed every hop. */
void losses_review_transaction(const Transaction *transaction)
{
    if (!(transaction->effect & (ON_REGISTERED | ON_DEREGISTERED | ON_CHALLENGED)))
        return;
    for (size_t i = 1; i < transaction->hop_count; i++) {
        const Hop *first = transaction->hops;
        const Hop *hop = &transaction->hops[i];
        bool lacks_request = !hop->request_seen && first->request_seen && hop->from > first->from;
        if (lacks_request || !was_answered(transaction, hop->from)) {
            evidence_add_proof_of_loss(transaction->ue, &transaction->place);
            return;
        }
    }
}

/* The NOTIFY shows that the SUBSCRIBE was accepted, and a UE without the 200 would have repeated
 * it.
 */
void losses_review_subscriptions(const Timeline *timeline, Ue *ue)
{
    for (const Dialog *each = ue->dialogs; each; each = each->next)
        if (each->unanswered && each->notifies &&
            timeline->end.time - each->start.time > EXCHANGE_TIME)
            evidence_add_proof_of_loss(ue, &each->start);
}
