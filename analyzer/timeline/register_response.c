/* A response to a REGISTER, on whichever hop it is seen. */
#include "analyzer/timeline/register.h"

#include "analyzer/timeline/associations.h"
#include "analyzer/timeline/attempt.h"
#include "analyzer/timeline/evidence.h"
#include "analyzer/timeline/grant.h"
#include "analyzer/timeline/headers.h"
#include "analyzer/timeline/locations.h"
#include "analyzer/timeline/mechanism.h"
#include "analyzer/timeline/registration.h"
#include "analyzer/timeline/roles.h"
#include "analyzer/timeline/selection.h"
#include "analyzer/timeline/traffic.h"
#include "analyzer/timeline/transactions.h"
#include "analyzer/timeline/ue.h"

static bool is_challenge(uint16_t status)
{
    return status == 401 || status == 407;
}

static void take_challenge(Moment *moment, Kept *challenge)
{
    Registration *carrier = moment->registration->carrier;
    kept_set(&carrier->challenge, kept_share(challenge));
    text_replace(&carrier->next_nonce, SLICE_ABSENT);
    if (moment_is_gm(moment))
        associations_challenge(moment, challenge);
    else
        associations_forget(&carrier->associations);
}

static Triggers apply_challenge(Moment *moment, Attempt *attempt, Kept *response)
{
    Registration *registration = moment->registration;
    registration->mechanism =
        mechanism_after_challenge(registration->mechanism, moment->message->sip);
    attempt_note_challenge(attempt, moment, response);
    take_challenge(moment, response);
    moment->step.event = "challenge";
    return ON_CHALLENGED;
}

/* After these a UE starts over (TS 24.229 5.1.1.4.1); after others its binding runs on. */
static bool ends_reregistration(uint16_t status)
{
    return status == 305 || status == 403 || status == 408 || status == 500 || status == 504;
}

/* SAs from before the capture belong to a registration from before it. */
static bool may_be_bound_unseen(const Moment *moment)
{
    const Purpose *purpose = &moment->transaction->purpose;
    return moment->registration->state == STATE_UNKNOWN &&
           purpose->procedure != PROCEDURE_INITIAL && purpose->answers_challenge != TRUTH_YES &&
           moment->message->carriage.protection == PROTECTION_ESP;
}

static Triggers apply_rejection(Moment *moment, Attempt *attempt, Kept *response)
{
    Registration *registration = moment->registration;
    SipMessage *message = moment->message->sip;
    moment->step.event = "rejected";
    if (message->status == 423) {
        int64_t seconds = sip_header_number(message, SIP_MIN_EXPIRES);
        registration->min_expires = seconds < 0 ? -1 : nanos_from_seconds((uint64_t)seconds);
        registration->followed &= !message->cut;
        attempt->too_brief++;
        return ON_REJECTED;
    }
    attempt_note_rejection(attempt, moment, response);
    bool is_bound = registration->state == STATE_REGISTERED || may_be_bound_unseen(moment);
    if (moment->transaction->purpose.registers != TRUTH_NO &&
        (!is_bound || ends_reregistration(message->status)))
        registration->state = STATE_FAILED;
    return ON_REJECTED;
}

/* Returns the triggers that the response has once it reaches the UE. */
static Triggers apply(Moment *moment)
{
    uint16_t status = moment->message->sip->status;
    if (status < 300)
        return grant_apply(moment);
    Attempt *attempt = attempt_of(moment->registration, &moment->place);
    kept_set(&attempt->response,
             kept_new(&moment->timeline->kept_store, moment->message, moment_is_gm(moment)));
    attempt->status = status;
    attempt->pending = false;
    attempt->last_message = moment->place;
    return is_challenge(status) ? apply_challenge(moment, attempt, attempt->response)
                                : apply_rejection(moment, attempt, attempt->response);
}

/* The capture lacks the UE's REGISTER, so a copy in the core has already been applied. */
static void take_gm_copy(Moment *moment)
{
    Attempt *attempt = attempt_waiting_on(moment->transaction);
    grant_take_gm_copy(moment);
    if (attempt && (moment->transaction->effect & ON_CHALLENGED)) {
        kept_set(&attempt->challenge,
                 kept_new(&moment->timeline->kept_store, moment->message, true));
        take_challenge(moment, attempt->challenge);
    }
}

/* The rules have seen the response with the state that led to it; now that state goes. */
static void clean_up(Moment *moment)
{
    Registration *registration = moment->registration;
    const Transaction *transaction = moment->transaction;
    uint16_t status = moment->message->sip->status;
    if ((transaction->effect & ON_DEREGISTERED) && !transaction->purpose.from_network)
        registration_release_associations(moment);
    if (status < 300)
        attempt_end(registration);
    else if (!is_challenge(status) && status != 423)
        associations_drop_temporary(&registration->carrier->associations, moment->place.time);
}

/* Proxies refuse requests too, but only the registrar challenges, grants and sets a minimum. */
static bool comes_from_registrar(const Moment *moment)
{
    uint16_t status = moment->message->sip->status;
    if (status == 423)
        return !moment_is_gm(moment) || !moment->ue->seen_in_core;
    return moment->step.from == ACTOR_S_CSCF || status < 300 || status == 401;
}

static void note_first_final(Moment *moment)
{
    Attempt *attempt = attempt_waiting_on(moment->transaction);
    if (comes_from_registrar(moment))
        moment->triggers |= ON_SCSCF_RESPONDS;
    if (!attempt)
        return;
    attempt->answered_inside = !moment_is_gm(moment);
    if (moment->message->sip->status >= 300 && !is_challenge(moment->message->sip->status))
        attempt->rejected_by = (uint8_t)moment->step.from;
}

/* The capture began at an S-CSCF that refused, and the I-CSCF has since tried another. */
static bool corrects_refusal(const Moment *moment)
{
    uint16_t status = moment->message->sip->status;
    return (moment->transaction->effect & ON_REJECTED) && attempt_waiting_on(moment->transaction) &&
           (status < 300 || is_challenge(status));
}

/* Another REGISTER has taken its place, and may even have ended the attempt by succeeding. */
static bool is_overtaken(const Transaction *transaction)
{
    const Registration *registration = transaction->registration;
    if (transaction->settled)
        return false;
    return registration->attempt ? !attempt_waiting_on(transaction)
                                 : registration->last_register > transaction->place.time;
}

/* A late refusal says nothing of the REGISTER that has taken this one's place. A late 2xx holds,
 * unless a later REGISTER has already succeeded in doing the opposite. */
static bool is_void(const Transaction *transaction, uint16_t status)
{
    const Registration *registration = transaction->registration;
    if (!transaction->overtaken)
        return false;
    if (status >= 300)
        return true;
    if (transaction->purpose.procedure == PROCEDURE_DEREGISTRATION)
        return registration->state == STATE_REGISTERED && !registration->attempt &&
               kept_place(registration->grant).time > transaction->place.time;
    return registration->state == STATE_DEREGISTERED &&
           strcmp(registration->ended_by, "user") == 0 &&
           registration->ended.time > transaction->place.time;
}

static void observe_final(Moment *moment, Hop *hop)
{
    Transaction *transaction = moment->transaction;
    bool settles = transaction->settled ? corrects_refusal(moment) : hop == transaction->hops;
    moment->request = kept_share(transaction_request_on(transaction, hop));
    moment->received = transaction->response ? transaction->response : KEPT_UNSEEN;
    if (!transaction->any_final)
        note_first_final(moment);
    transaction->overtaken = is_overtaken(transaction);
    bool counts = !is_void(transaction, moment->message->sip->status);
    if (settles && counts)
        transaction->effect = (uint8_t)apply(moment);
    else if (hop_is_gm(hop) && counts)
        take_gm_copy(moment);
    transaction->settled |= settles;
    if (hop_is_gm(hop))
        moment->triggers |= ON_REGISTER_RESPONSE | transaction->effect;
    moment_publish(moment);
    if (settles && !transaction->overtaken)
        clean_up(moment);
    transaction_keep_response(moment->timeline, transaction, hop, moment->message);
    kept_set(&moment->request, NULL);
}

/* A stateless registrar challenges each retransmission anew, and the UE may answer either. */
static void note_repeated_challenge(Moment *moment)
{
    Attempt *attempt = attempt_waiting_on(moment->transaction);
    const Sighting *first = attempt && attempt->challenge_fresh
                                ? kept_open(attempt->challenge, &moment->timeline->scratch)
                                : NULL;
    SipMessage *second = moment->message->sip;
    if (!first || slice_equal(first->sip->text, second->text))
        return;
    kept_set(&attempt->second_challenge,
             kept_new(&moment->timeline->kept_store, moment->message, moment_is_gm(moment)));
}

static void observe_on_hop(Timeline *timeline, const Sighting *seen, Transaction *transaction,
                           Hop *hop)
{
    registrations_expire(timeline, transaction->ue, seen->place.time);
    Moment moment = moment_at(timeline, transaction->ue, &seen->place);
    moment_set_message(&moment, seen, transaction, hop);
    if (seen->carriage.protection == PROTECTION_ESP && hop_is_gm(hop))
        attempt_note_protected_packet(moment.registration, &seen->place, false);
    if (seen->sip->status >= 200 && !hop->final_seen) {
        observe_final(&moment, hop);
        return;
    }
    Attempt *attempt = attempt_waiting_on(transaction);
    if (seen->sip->status < 200 && attempt)
        attempt->provisional = true;
    if (is_challenge(seen->sip->status) && hop == transaction->hops)
        note_repeated_challenge(&moment);
    moment.request = transaction_request_on(transaction, hop);
    moment.received = KEPT_UNSEEN;
    moment.step.retransmission = seen->sip->status >= 200;
    moment_publish(&moment);
}

/* What the REGISTER that the capture lacks may have changed is no longer known. */
static void stand_in_for_request(Timeline *timeline, const Sighting *seen, Transaction *transaction)
{
    Registration *registration = transaction->registration;
    Attempt *attempt = attempt_of(registration, &seen->place);
    uint64_t call_id = timeline_fingerprint(timeline, seen->sip->call_id);
    bool skips = registration->call_id != call_id || seen->sip->cseq != registration->cseq + 1;
    /* A response that was lost may have been a challenge. */
    if (attempt->pending)
        registration_doubt_response(registration, true);
    if (skips || attempt->pending)
        registration_lose_challenge(registration);
    registration->followed &= !skips;
    transaction->purpose = (Purpose){.procedure = PROCEDURE_UNKNOWN, .after_gap = true};
    if (attempt->challenge_fresh) {
        transaction->purpose.procedure = attempt->purpose.procedure;
        transaction->purpose.registers = attempt->purpose.registers;
    }
    attempt->purpose = transaction->purpose;
    attempt->began_after_gap |= !attempt->registers;
    attempt->transaction = transaction->id;
    attempt->challenge_fresh = false;
    kept_set(&attempt->request, KEPT_UNSEEN);
    kept_set(&registration->previous, KEPT_UNSEEN);
    Gap gap = {.kind = GAP_UNSEEN_MESSAGE,
               .since = skips ? registration->last_register : seen->place.time - EXCHANGE_TIME};
    evidence_add_gap(timeline, transaction->ue, &seen->place, &gap,
                     skips ? ALL_ACTORS : actor_bit(ACTOR_UE));
    registration->call_id = call_id;
    registration->cseq = seen->sip->cseq;
    registration->last_register = seen->place.time ? seen->place.time : 1;
}

/* The SA tells that the REGISTER which the capture lacks was for a further identity. */
static void look_for_carrier(Timeline *timeline, const Sighting *seen, Transaction *transaction)
{
    Moment moment = moment_at(timeline, transaction->ue, &seen->place);
    moment.message = seen;
    moment.registration = transaction->registration;
    if (registration_adopt_carrier(&moment, false))
        registration_lose_exchange(moment.registration);
}

static Transaction *begin_from_response(Timeline *timeline, const Sighting *seen, uint64_t key,
                                        const Leg *leg)
{
    Ue *ue = leg->ue ? leg->ue : ue_new(timeline, &seen->place);
    registrations_expire(timeline, ue, seen->place.time - EXCHANGE_TIME);
    Registration *registration = registration_for(timeline, ue, seen);
    if (!registration)
        return NULL;
    if (!ue->subject.ims)
        ue->subject.ims =
            request_shows_ims(seen->sip) ||
            message_lists_mechanism(seen->sip, SIP_SECURITY_SERVER, SLICE("ipsec-3gpp"));
    Endpoint origin = register_origin(seen, leg->from == ACTOR_UE);
    locations_add_network(timeline, &seen->carriage.source.address);
    locations_add_ue(timeline, ue, &origin);
    if (leg->from == ACTOR_UE && !address_is_known(&registration->source.address))
        registration->source = origin;
    Transaction *transaction = transaction_new(timeline, key, ue, registration, &seen->place);
    transaction->is_register = true;
    if (!registration->last_register && seen->carriage.protection == PROTECTION_ESP)
        look_for_carrier(timeline, seen, transaction);
    stand_in_for_request(timeline, seen, transaction);
    return transaction;
}

/* Some relays put a branch of their own in the response. */
static Hop *hop_between(Transaction *transaction, const Leg *leg)
{
    for (size_t i = transaction->hop_count; i-- > 0;)
        if (transaction->hops[i].from == leg->from)
            return &transaction->hops[i];
    return NULL;
}

void register_observe_response(Timeline *timeline, const Sighting *seen)
{
    uint64_t key = transaction_key(timeline, seen->sip, false);
    Transaction *transaction = transaction_find(timeline, key);
    Hop *hop = transaction_find_hop(timeline, transaction, seen->sip);
    if (transaction && !transaction->is_register) {
        if (hop)
            traffic_observe_response_on(timeline, seen, transaction, hop);
        return;
    }
    if (!hop) {
        Leg leg = leg_of_register(timeline, seen);
        if (leg.to == ACTOR_AS && leg.ue)
            evidence_add_unseen_message(timeline, leg.ue, &seen->place, actor_bit(ACTOR_S_CSCF));
        if (leg.to == ACTOR_AS || (!transaction && !sip_has(seen->sip, SIP_TO)))
            return;
        transaction = transaction ? transaction : begin_from_response(timeline, seen, key, &leg);
        hop = transaction ? hop_between(transaction, &leg) : NULL;
        if (transaction && !hop)
            hop = transaction_add_hop(transaction, hop_of(timeline, seen->sip, leg.from, leg.to));
    }
    if (transaction && hop)
        observe_on_hop(timeline, seen, transaction, hop);
}
