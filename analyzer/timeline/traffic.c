#include "analyzer/timeline/traffic.h"

#include "analyzer/timeline/associations.h"
#include "analyzer/timeline/dialogs.h"
#include "analyzer/timeline/evidence.h"
#include "analyzer/timeline/losses.h"
#include "analyzer/timeline/registration.h"
#include "analyzer/timeline/roles.h"
#include "analyzer/timeline/subscription.h"
#include "analyzer/timeline/transactions.h"

static bool has_to_tag(SipMessage *message)
{
    const SipAddress *to = sip_address(message, SIP_TO);
    return to && sip_parameter(to->parameters, SLICE("tag")).ptr;
}

static Transaction *begin_transaction(Timeline *timeline, const Sighting *seen, uint64_t key,
                                      const Leg *leg)
{
    Registration *registration = associations_registration_of(leg->ue, &seen->carriage);
    Transaction *transaction = transaction_new(timeline, key, leg->ue, registration, &seen->place);
    transaction->in_dialog = !seen->sip->status && has_to_tag(seen->sip);
    bool is_on_sa = seen->carriage.protection == PROTECTION_ESP;
    if (leg->from == ACTOR_UE || (leg->to == ACTOR_UE && is_on_sa) ||
        seen->sip->method == SIP_SUBSCRIBE)
        losses_note_use(timeline, seen, transaction);
    return transaction;
}

/* A copy in the core shows that the UE sent one too. */
static void note_missing_gm_copy(Moment *moment)
{
    if (moment->ue->heard && moment->step.from == ACTOR_P_CSCF && moment->step.to == ACTOR_S_CSCF &&
        sip_vias(moment->message->sip).count > (moment->message->sip->status ? 0U : 1U) &&
        !kept_is_message(moment->received) && moment->message->sip->status != 100)
        evidence_add_unseen_message(moment->timeline, moment->ue, &moment->place,
                                    actor_bit(ACTOR_UE));
}

static void observe_new_request(Moment *moment, Hop *hop)
{
    Transaction *transaction = moment->transaction;
    SipMessage *message = moment->message->sip;
    bool is_first = transaction->hop_count == 1;
    moment->received =
        transaction_keep_request(moment->timeline, transaction, hop, moment->message);
    note_missing_gm_copy(moment);
    if (hop_is_gm(hop))
        transaction->sa_set = (uint16_t)moment->step.sa_set;
    else if (hop->from == ACTOR_P_CSCF && sip_vias(message).count > 1)
        moment->triggers |= ON_PCSCF_FORWARDS;
    if (message->method == SIP_SUBSCRIBE)
        subscription_observe_subscribe(moment, is_first);
    else if (message->method == SIP_NOTIFY)
        subscription_observe_notify(moment, is_first);
    else
        sessions_observe(moment);
    moment_publish(moment);
    if (message->method == SIP_NOTIFY)
        subscription_finish_notify(moment);
    kept_set(&moment->received, NULL);
    /* Nothing answers an ACK, so nothing else would let go of its copies. */
    if (message->method == SIP_ACK && (hop->to == ACTOR_UE || hop->to == ACTOR_S_CSCF))
        transaction_let_go(transaction);
}

void traffic_observe_request(Timeline *timeline, const Sighting *seen)
{
    Leg leg = leg_of_other_request(timeline, seen);
    if (!leg.ue) {
        losses_note_stranger(timeline, seen);
        return;
    }
    registrations_expire(timeline, leg.ue, seen->place.time);
    uint64_t key = transaction_key(timeline, seen->sip, leg.towards_ue);
    Transaction *transaction = transaction_find(timeline, key);
    Hop *hop = transaction_find_hop(timeline, transaction, seen->sip);
    if (!transaction || transaction->ue != leg.ue ||
        (!hop && leg.from == ACTOR_UE && hop_is_gm(transaction->hops))) {
        transaction = begin_transaction(timeline, seen, key, &leg);
        hop = NULL;
    }
    if (hop && !hop->request_seen)
        evidence_note_request(timeline, transaction, &seen->place);
    hop =
        hop ? hop : transaction_add_hop(transaction, hop_of(timeline, seen->sip, leg.from, leg.to));
    if (!hop)
        return;
    Moment moment = moment_at(timeline, leg.ue, &seen->place);
    moment_set_message(&moment, seen, transaction, hop);
    if (!hop->request_seen) {
        observe_new_request(&moment, hop);
        return;
    }
    moment.step.retransmission = true;
    moment.dialog = dialog_find(&moment, DIALOG_SUBSCRIPTION);
    if (moment.dialog && seen->sip->method == SIP_SUBSCRIBE)
        moment.dialog->unanswered = false;
    transaction->retransmissions += hop_is_gm(hop);
    moment_publish(&moment);
}

void traffic_observe_response_on(Timeline *timeline, const Sighting *seen, Transaction *transaction,
                                 Hop *hop)
{
    SipMessage *message = seen->sip;
    bool is_final = message->status >= 200;
    registrations_expire(timeline, transaction->ue, seen->place.time);
    Moment moment = moment_at(timeline, transaction->ue, &seen->place);
    moment_set_message(&moment, seen, transaction, hop);
    moment.request = transaction_request_on(transaction, hop);
    moment.received = is_final && transaction->response ? transaction->response : KEPT_UNSEEN;
    if (is_final && hop->final_seen) {
        moment.step.retransmission = true;
        moment_publish(&moment);
        return;
    }
    if (is_final && moment.step.from == ACTOR_P_CSCF && moment.step.to == ACTOR_S_CSCF) {
        moment.triggers |= ON_PCSCF_FORWARDS;
        if (message->status < 300 && transaction->hop_count > 1)
            note_missing_gm_copy(&moment);
    }
    if (message->status / 100 == 2)
        losses_note_success(&moment);
    if (message->method == SIP_SUBSCRIBE || message->method == SIP_NOTIFY)
        subscription_observe_response(&moment, !transaction->any_final);
    else
        sessions_observe(&moment);
    moment_publish(&moment);
    if (is_final)
        transaction_keep_response(timeline, transaction, hop, seen);
}

/* The capture lacks the request on this hop. */
static void observe_stray_response(Timeline *timeline, const Sighting *seen)
{
    Leg leg = leg_of_other_request(timeline, seen);
    if (!leg.ue)
        return;
    uint64_t key = transaction_key(timeline, seen->sip, leg.towards_ue);
    Transaction *transaction = transaction_find(timeline, key);
    if (!transaction || transaction->ue != leg.ue)
        transaction = begin_transaction(timeline, seen, key, &leg);
    Hop *hop = transaction_add_hop(transaction, hop_of(timeline, seen->sip, leg.from, leg.to));
    if (!hop)
        return;
    evidence_add_unseen_request(timeline, transaction, &seen->place,
                                leg.towards_ue ? NETWORK_ACTORS : ALL_ACTORS);
    traffic_observe_response_on(timeline, seen, transaction, hop);
}

void traffic_observe_response(Timeline *timeline, const Sighting *seen)
{
    bool likely_towards_ue = seen->sip->method == SIP_NOTIFY;
    for (int i = 0; i < 2; i++) {
        uint64_t key = transaction_key(timeline, seen->sip, likely_towards_ue == (i == 0));
        Transaction *transaction = transaction_find(timeline, key);
        Hop *hop = transaction_find_hop(timeline, transaction, seen->sip);
        if (hop) {
            traffic_observe_response_on(timeline, seen, transaction, hop);
            return;
        }
    }
    observe_stray_response(timeline, seen);
}
