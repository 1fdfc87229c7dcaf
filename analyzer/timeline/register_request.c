/* A REGISTER, on whichever hop it is seen. */
#include "analyzer/timeline/register.h"

#include "analyzer/timeline/associations.h"
#include "analyzer/timeline/attempt.h"
#include "analyzer/timeline/evidence.h"
#include "analyzer/timeline/headers.h"
#include "analyzer/timeline/locations.h"
#include "analyzer/timeline/losses.h"
#include "analyzer/timeline/mechanism.h"
#include "analyzer/timeline/purpose.h"
#include "analyzer/timeline/registration.h"
#include "analyzer/timeline/roles.h"
#include "analyzer/timeline/selection.h"
#include "analyzer/timeline/third_party.h"
#include "analyzer/timeline/transactions.h"
#include "analyzer/timeline/ue.h"

static const char *event_name(const Purpose *purpose)
{
    if (purpose->answers_challenge == TRUTH_YES || purpose->declines_challenge == TRUTH_YES)
        return "answer";
    if (purpose->procedure == PROCEDURE_DEREGISTRATION)
        return "deregister";
    return purpose->procedure == PROCEDURE_REFRESH ? "refresh" : "register";
}

static void learn_pcscf(Moment *moment)
{
    Registration *registration = moment->registration;
    const Purpose *purpose = &moment->transaction->purpose;
    const Carriage *carriage = &moment->message->carriage;
    bool on_gm = moment_is_gm(moment);
    bool starts = purpose->procedure == PROCEDURE_INITIAL && purpose->answers_challenge == TRUTH_NO;
    if (!starts &&
        (on_gm ? registration->pcscf_from_gm : address_is_known(&registration->pcscf.address)))
        return;
    registration->pcscf = on_gm ? carriage->destination : carriage->source;
    registration->pcscf_from_gm = on_gm;
}

static void learn_addresses(Moment *moment)
{
    Timeline *timeline = moment->timeline;
    Registration *registration = moment->registration;
    const Sighting *seen = moment->message;
    bool on_gm = moment_is_gm(moment);
    Endpoint origin = register_origin(seen, on_gm);
    locations_add_network(timeline, &seen->carriage.destination.address);
    locations_add_ue(timeline, moment->ue, &origin);
    const SipAddress *contact = register_contact(seen->sip);
    if (contact && moment->transaction->purpose.registers == TRUTH_YES) {
        /* Behind a NAT, the core knows the UE by its Contact. */
        Endpoint named = endpoint_of_uri(&contact->uri);
        if (!endpoint_equal(&named, &origin) && (address_equal(&named.address, &origin.address) ||
                                                 !locations_is_network(timeline, &named.address)))
            locations_add_ue(timeline, moment->ue, &named);
        registration->contact_port = named.port;
    }
    if (on_gm)
        registration->source = origin;
    learn_pcscf(moment);
}

/* Either the capture lacks the UE's own copy, or the network is acting for itself. */
static void note_missing_gm_copy(Moment *moment)
{
    Ue *ue = moment->ue;
    Purpose *purpose = &moment->transaction->purpose;
    SipMessage *request = moment->message->sip;
    bool has_own_via = sip_vias(request).count > 1 && !ue->via_hidden;
    Endpoint origin = register_origin(moment->message, false);
    if (purpose->procedure == PROCEDURE_DEREGISTRATION && moment->registration->grants)
        purpose->from_network =
            has_own_via ? address_is_known(&origin.address) && !ue_has_address(ue, &origin.address)
                        : !ue->via_hidden || (ue->heard && !ue->closed_packets);
    if (ue->heard && !purpose->from_network)
        evidence_add_unseen_message(moment->timeline, ue, &moment->place, actor_bit(ACTOR_UE));
}

/* A GIBA UE that names another identity has made a mistake, not changed its mechanism. */
static bool uses_giba(const Ue *ue)
{
    for (const Registration *each = ue->registrations; each; each = each->next)
        if (each->mechanism == MECHANISM_GIBA && each->state == STATE_REGISTERED)
            return true;
    return false;
}

static void prepare(Moment *moment)
{
    Registration *registration = moment->registration;
    Purpose *purpose = &moment->transaction->purpose;
    *purpose = purpose_of_register(moment);
    bool starts_afresh = purpose->procedure == PROCEDURE_INITIAL &&
                         purpose->answers_challenge == TRUTH_NO &&
                         purpose->declines_challenge == TRUTH_NO;
    if (starts_afresh) {
        registration->followed |= !purpose->after_gap;
        moment->ue->seen_to_start = true;
        registration->carrier = registration;
        registration->replacement_notified = false;
        registration_start_afresh(registration);
    }
    registration->mechanism =
        mechanism_after_request(registration, moment->message, purpose, moment->ue->subject.ims);
    if (registration->mechanism == MECHANISM_NONE && !registration->emergency &&
        uses_giba(moment->ue))
        registration->mechanism = MECHANISM_GIBA;
    if (!moment_is_gm(moment))
        note_missing_gm_copy(moment);
    else if (purpose->answers_challenge == TRUTH_YES)
        associations_learn_offer(moment);
    attempt_count_register(moment);
}

static void remember(Moment *moment)
{
    Registration *registration = moment->registration;
    const Transaction *transaction = moment->transaction;
    if (transaction->purpose.answers_challenge == TRUTH_NO)
        associations_drop_temporary(&registration->carrier->associations, moment->place.time);
    attempt_remember_register(moment);
    if (moment->message->carriage.protection == PROTECTION_ESP && moment_is_gm(moment))
        attempt_note_protected_packet(registration, &moment->place, true);
    if (transaction->purpose.from_network)
        return;
    learn_addresses(moment);
    registration->presumed = false;
    kept_set(&registration->previous, kept_share(transaction->first));
    registration->call_id = timeline_fingerprint(moment->timeline, moment->message->sip->call_id);
    registration->cseq = moment->message->sip->cseq;
    registration->last_register = moment->place.time ? moment->place.time : 1;
}

/* The first copy that is seen moves the registration on; only the UE's own is judged as its. */
static void observe_first_copy(Moment *moment)
{
    prepare(moment);
    moment->step.event = event_name(&moment->transaction->purpose);
    if (moment_is_gm(moment))
        moment->triggers |= ON_REGISTER;
    moment_publish(moment);
    remember(moment);
}

/* Two taps whose clocks differ can put the UE's own copy after the proxy's. */
static void observe_late_gm_copy(Moment *moment)
{
    Attempt *attempt = attempt_waiting_on(moment->transaction);
    notices_add(moment->timeline->options.notices, "clock-skew", &moment->place,
                "a REGISTER appears in the core before the UE sent it, so the UE's copy was not "
                "judged; align the captures' clocks with editcap -t");
    learn_addresses(moment);
    if (attempt && attempt->pending)
        kept_set(&moment->registration->previous, kept_share(moment->transaction->first));
    moment_publish(moment);
}

static void observe_forwarded_copy(Moment *moment)
{
    Attempt *attempt = attempt_waiting_on(moment->transaction);
    if (attempt)
        attempt->last_hop = (uint8_t)moment->step.to;
    moment_publish(moment);
}

static void observe_on_hop(Timeline *timeline, const Sighting *seen, Transaction *transaction,
                           Hop *hop)
{
    bool is_first = transaction->hop_count == 1 && !transaction->any_final;
    Moment moment = moment_at(timeline, transaction->ue, &seen->place);
    moment_set_message(&moment, seen, transaction, hop);
    moment.received = transaction_keep_request(timeline, transaction, hop, seen);
    if (hop_is_gm(hop)) {
        transaction->sa_set = (uint16_t)moment.step.sa_set;
    } else {
        locations_add_network(timeline, &seen->carriage.source.address);
        locations_add_network(timeline, &seen->carriage.destination.address);
        moment.triggers |= hop->from == ACTOR_P_CSCF ? ON_PCSCF_FORWARDS : ON_ICSCF_FORWARDS;
        roles_check(moment.ue, seen->sip, hop);
        if (sip_vias(seen->sip).count == 1 && (!is_first || !moment.registration->grants))
            moment.ue->via_hidden = true;
    }
    if (is_first)
        observe_first_copy(&moment);
    else if (hop_is_gm(hop))
        observe_late_gm_copy(&moment);
    else
        observe_forwarded_copy(&moment);
    kept_set(&moment.received, NULL);
}

static void observe_retransmission(Timeline *timeline, const Sighting *seen,
                                   Transaction *transaction, Hop *hop)
{
    Moment moment = moment_at(timeline, transaction->ue, &seen->place);
    moment_set_message(&moment, seen, transaction, hop);
    moment.step.retransmission = true;
    if (hop == transaction->hops) {
        moment.step.event = event_name(&transaction->purpose);
        losses_note_retransmission(&moment);
        transaction->retransmissions++;
    }
    Attempt *attempt = hop == transaction->hops ? attempt_waiting_on(transaction) : NULL;
    if (attempt) {
        attempt->retransmissions++;
        attempt->last_message = seen->place;
        if (seen->carriage.protection == PROTECTION_ESP && hop_is_gm(hop))
            attempt_note_protected_packet(moment.registration, &seen->place, true);
    }
    moment_publish(&moment);
}

static Transaction *begin_transaction(Timeline *timeline, const Sighting *seen, uint64_t key,
                                      const Leg *leg)
{
    if (!leg->ue)
        losses_note_new_ue(timeline, seen);
    Ue *ue = leg->ue ? leg->ue : ue_new(timeline, &seen->place);
    ue_learn_names(timeline, ue, seen->sip);
    /* What a proxy adds says nothing of a client whose own messages are in the capture. */
    if (!ue->subject.ims && (leg->from == ACTOR_UE || !ue->heard))
        ue->subject.ims = request_shows_ims(seen->sip);
    registrations_expire(timeline, ue, seen->place.time);
    Registration *registration = registration_for(timeline, ue, seen);
    if (!registration)
        return NULL;
    Transaction *transaction = transaction_new(timeline, key, ue, registration, &seen->place);
    transaction->is_register = true;
    return transaction;
}

/* A relay that rewrites the REGISTER, Via and all, shows itself by sending from where the UE's
 * copy went. */
static bool is_relayed(Timeline *timeline, const Transaction *transaction, const Sighting *seen)
{
    const Sighting *first = kept_open(transaction->first, &timeline->scratch);
    const Address *source = &seen->carriage.source.address;
    return first && transaction->first->on_gm && address_is_known(source) &&
           address_equal(source, &first->carriage.destination.address) &&
           !address_equal(source, &first->carriage.source.address);
}

/* The same Call-ID and CSeq with a new branch from the same sender is a new request. */
static bool is_another_copy(const Transaction *transaction, const Leg *leg)
{
    return transaction && transaction->is_register &&
           (leg->from != transaction->hops[0].from || leg->from == ACTOR_I_CSCF);
}

/* The start of a message whose rest was lost may be given up only after the UE has moved on. The
 * hole in its stream stands for it. */
static bool is_outdated(const Sighting *seen, const Ue *ue)
{
    return seen->sip->cut && ue && seen->place.time < ue->subject.last_sip[ACTOR_UE];
}

void register_observe_request(Timeline *timeline, const Sighting *seen)
{
    uint64_t key = transaction_key(timeline, seen->sip, false);
    Transaction *transaction = transaction_find(timeline, key);
    Hop *hop = transaction_find_hop(timeline, transaction, seen->sip);
    if (hop && transaction->is_register) {
        if (hop->request_seen)
            observe_retransmission(timeline, seen, transaction, hop);
        else
            observe_on_hop(timeline, seen, transaction, hop);
        return;
    }
    Leg leg = leg_of_register(timeline, seen);
    if (leg.to == ACTOR_AS) {
        third_party_observe_request(timeline, seen, &leg);
        return;
    }
    if (!transaction && is_outdated(seen, leg.ue))
        return;
    if (leg.from == ACTOR_UE && transaction && is_relayed(timeline, transaction, seen))
        leg = (Leg){transaction->ue, ACTOR_P_CSCF, ACTOR_I_CSCF, false};
    if (!is_another_copy(transaction, &leg))
        transaction = begin_transaction(timeline, seen, key, &leg);
    if (transaction)
        hop = transaction_add_hop(transaction, hop_of(timeline, seen->sip, leg.from, leg.to));
    if (transaction && hop)
        observe_on_hop(timeline, seen, transaction, hop);
}

void register_time_out(Timeline *timeline, Transaction *transaction)
{
    Attempt *attempt = attempt_waiting_on(transaction);
    if (!attempt || attempt->answered_inside)
        return;
    Place place = transaction->place;
    place.time += timeline->timer_f;
    /* The response may be inside what could not be read. */
    if (evidence_has_gap_since(transaction->ue, transaction->place.time + 1, NETWORK_ACTORS))
        return;
    registrations_expire(timeline, transaction->ue, place.time);
    attempt_note_timeout(attempt, place.time);
    Moment moment = moment_at(timeline, transaction->ue, &place);
    moment.registration = transaction->registration;
    moment.transaction = transaction;
    moment.request = transaction->first;
    moment.triggers = ON_TIMEOUT;
    moment.step.event = "timeout";
    moment_publish(&moment);
}
