#include "analyzer/timeline/purpose.h"

#include "analyzer/timeline/associations.h"
#include "analyzer/timeline/attempt.h"
#include "analyzer/timeline/evidence.h"
#include "analyzer/timeline/headers.h"
#include "analyzer/timeline/losses.h"
#include "analyzer/timeline/registration.h"

enum { UNPROTECTED_PORT = 5060, MAX_CARRIED_JUMP = 4 };

/* What one REGISTER shows by itself. */
typedef struct {
    const SipAuth *credentials;
    const SipAddress *contact;
    bool has_nonce;
    bool has_response;
    bool secured; /* it relies on an earlier security agreement */
    bool same_call_id;
} Form;

static bool is_marked_protected(const SipAuth *credentials)
{
    Slice mark = credentials ? credentials->integrity_protected : SLICE_ABSENT;
    return slice_equal_nocase(mark, SLICE("yes")) || slice_equal_nocase(mark, SLICE("tls-yes"));
}

/* An initial REGISTER of IMS AKA with a nonce left over. An answer, refresh or resynchronisation
 * would be protected, or have Security-Verify or auts. */
static bool is_stale_start(const Moment *moment, const SipAuth *credentials)
{
    const Sighting *seen = moment->message;
    return seen->carriage.protection == PROTECTION_CLEAR && credentials && credentials->nonce.len &&
           !credentials->auts.ptr && !seen->sip->cut && !moment->registration->last_register &&
           (seen->sip->cseq <= 1 ||
            (credentials->response.len && seen->carriage.destination.port == UNPROTECTED_PORT)) &&
           !sip_has(seen->sip, SIP_SECURITY_VERIFY) &&
           message_lists_mechanism(seen->sip, SIP_SECURITY_CLIENT, SLICE("ipsec-3gpp"));
}

static Form form_of(const Moment *moment)
{
    SipMessage *message = moment->message->sip;
    const SipAuth *credentials = request_credentials(message);
    bool stale_start = is_stale_start(moment, credentials);
    return (Form){
        .credentials = credentials,
        .contact = register_contact(message),
        .has_nonce = credentials && credentials->nonce.len && !stale_start,
        .has_response = credentials && credentials->response.len,
        .secured = moment->message->carriage.protection == PROTECTION_ESP ||
                   sip_has(message, SIP_SECURITY_VERIFY) ||
                   (!moment_is_gm(moment) && is_marked_protected(credentials)),
        .same_call_id = moment->registration->call_id ==
                        timeline_fingerprint(moment->timeline, message->call_id),
    };
}

static Truth asks_for_time(SipMessage *message, const Form *form)
{
    bool has_own_expiry =
        form->contact && sip_parameter(form->contact->parameters, SLICE("expires")).ptr;
    if (!form->contact && (message->unknown & SIP_PART(SIP_CONTACT)))
        return TRUTH_UNKNOWN;
    if (form->contact && !has_own_expiry && !sip_has(message, SIP_EXPIRES) &&
        (message->unknown & SIP_PART(SIP_EXPIRES)))
        return TRUTH_UNKNOWN;
    return truth_of(form->contact && !form->contact->wildcard &&
                    sip_contact_expiry(message, form->contact) != 0);
}

static const SipAuth *answered_in(const Moment *moment, const Kept *challenge, const Form *form)
{
    const Sighting *seen = kept_open(challenge, &moment->timeline->scratch);
    return seen ? challenge_answered(seen->sip, form->credentials) : NULL;
}

/* Whether the last REGISTER used this nonce too: then it tells of no challenge since. */
static bool repeats_nonce(const Moment *moment, const Form *form)
{
    const Registration *registration = moment->registration;
    const Sighting *previous = kept_open(registration->previous, &moment->timeline->scratch);
    const SipAuth *earlier = previous ? request_credentials(previous->sip) : NULL;
    return earlier && slice_equal(earlier->nonce, form->credentials->nonce);
}

static bool knows_nonce(const Moment *moment, const Form *form)
{
    const Registration *registration = moment->registration;
    return !form->has_nonce ||
           slice_equal(slice_of(registration->carrier->next_nonce), form->credentials->nonce) ||
           answered_in(moment, registration->carrier->challenge, form) ||
           repeats_nonce(moment, form);
}

static bool skips_cseq(Moment *moment)
{
    const Registration *registration = moment->registration;
    uint32_t last = registration_last_cseq(moment->ue, registration->call_id);
    if (moment->message->sip->cseq <= (uint64_t)last + 1) {
        losses_withdraw_presumption(moment);
        return false;
    }
    Gap gap = {.kind = GAP_CSEQ, .since = registration->last_register};
    evidence_add_gap(moment->timeline, moment->ue, &moment->place, &gap, ALL_ACTORS);
    return true;
}

/* A UE that gets no response keeps sending; one that moves on has had a response we lack. */
static bool missed_response(Moment *moment, const Form *form)
{
    const Attempt *attempt = moment->registration->attempt;
    if (!attempt || !attempt->pending)
        return false;
    bool reuses_answer = form->has_response && !attempt->retransmissions &&
                         moment->place.time - moment->registration->last_register > EXCHANGE_TIME;
    bool moved_on =
        !knows_nonce(moment, form) ||
        (attempt->purpose.answers_challenge == TRUTH_YES && (form->secured || reuses_answer));
    if (!moved_on && attempt_was_really_unanswered(attempt))
        return false;
    moment->ue->progressed |= moved_on;
    Gap gap = {.kind = GAP_UNSEEN_MESSAGE, .since = moment->registration->last_register};
    if (moved_on || attempt->answered_inside)
        evidence_add_gap(moment->timeline, moment->ue, &moment->place, &gap, NETWORK_ACTORS);
    registration_doubt_response(moment->registration, moved_on);
    return true;
}

/* Some UEs carry their CSeq over to a new Call-ID. One that starts anew is seldom this near. */
static bool counts_on_with_a_jump(const Moment *moment)
{
    uint32_t last = 0;
    for (const Registration *each = moment->ue->registrations; each; each = each->next)
        last = each->cseq > last ? each->cseq : last;
    int64_t jump = (int64_t)moment->message->sip->cseq - last;
    return jump > 1 && jump <= MAX_CARRIED_JUMP;
}

/* The first REGISTER of a new Call-ID cannot respond to a new nonce. */
static bool misses_request(Moment *moment, const Form *form)
{
    if (form->same_call_id)
        return skips_cseq(moment);
    Gap gap = {.kind = GAP_UNSEEN_MESSAGE, .since = moment->registration->last_register};
    if (evidence_has_gap_since(moment->ue, gap.since + 1, actor_bit(ACTOR_UE)))
        return true;
    if (counts_on_with_a_jump(moment)) {
        gap.kind = GAP_CSEQ;
        evidence_add_gap(moment->timeline, moment->ue, &moment->place, &gap, ALL_ACTORS);
        return true;
    }
    if (!form->has_response || knows_nonce(moment, form))
        return false;
    const Attempt *attempt = moment->registration->attempt;
    if (moment->message->sip->cseq > 1 && !(attempt && attempt->challenge_fresh))
        evidence_add_gap(moment->timeline, moment->ue, &moment->place, &gap, ALL_ACTORS);
    return true;
}

static bool has_unread_credentials(const Moment *moment, const Form *form)
{
    return !form->credentials && (moment->message->sip->unknown & SIP_PART(SIP_AUTHORIZATION));
}

/* Returns whether a REGISTER or its response may have gone unseen since the last one. */
static bool allow_for_losses(Moment *moment, const Form *form)
{
    Registration *registration = moment->registration;
    if (!registration->last_register) {
        bool relies_on_past = form->has_nonce || form->secured;
        moment->ue->joined_late |= relies_on_past && registration->number == 1;
        return relies_on_past || moment->message->sip->cseq > 1;
    }
    bool missed_request = misses_request(moment, form);
    bool missed = missed_response(moment, form) || missed_request ||
                  evidence_has_gap_since(moment->ue, registration->last_register + 1, ALL_ACTORS);
    if (missed && (has_unread_credentials(moment, form) || !knows_nonce(moment, form)))
        registration_lose_challenge(registration);
    if (missed_request)
        registration_lose_request(registration, moment->place.time);
    return missed;
}

static const SipAuth *open_challenge_answered(Moment *moment, const Form *form)
{
    Registration *registration = moment->registration;
    const SipAuth *answered = answered_in(moment, registration->attempt->challenge, form);
    if (answered)
        return answered;
    answered = answered_in(moment, registration->attempt->second_challenge, form);
    if (answered)
        registration_take_second_challenge(registration);
    return answered;
}

static bool uses_temporary_set(const Moment *moment)
{
    const SaSet *set = associations_set_carrying(&moment->registration->carrier->associations,
                                                 &moment->message->carriage);
    return set && set->status == SA_TEMPORARY;
}

/* A new offer in place of the agreed SAs declines the challenge, whatever the response holds. */
static bool renews_offer(const Moment *moment, const Form *form)
{
    const SaSet *set = moment->registration->carrier->associations.sets[SA_TEMPORARY];
    if (form->secured || !set || !set->ue_known || !moment_is_gm(moment) ||
        moment->message->sip->cut || moment->message->proofs.response_valid == TRUTH_YES)
        return false;
    SaAgreement offer = request_offer(moment->message->sip);
    return offer.ue_complete && offer.ue.spi_c != set->ue.spi_c;
}

static void react_to_challenge(Moment *moment, const Form *form, Purpose *purpose)
{
    const Attempt *attempt = moment->registration->attempt;
    const SipAuth *answered = open_challenge_answered(moment, form);
    bool has_auts = form->credentials && form->credentials->auts.ptr;
    bool is_bad_challenge = attempt->challenge && attempt->challenge->proofs.autn_valid == TRUTH_NO;
    /* An answer with a wrong nonce or none is still an answer, so that a rule can say so. */
    bool meant_as_answer = attempt->challenge_fresh && form->has_response &&
                           (uses_temporary_set(moment) || !repeats_nonce(moment, form));
    if (has_auts || (answered && renews_offer(moment, form)) ||
        (form->credentials && !form->has_response &&
         (answered || (is_bad_challenge && form->same_call_id))))
        purpose->declines_challenge = TRUTH_YES;
    else if (answered || meant_as_answer ||
             (attempt->challenge_fresh && uses_temporary_set(moment)))
        purpose->answers_challenge = TRUTH_YES;
    purpose->answers_plain_digest =
        answered && !auth_is_aka(answered) && !auth_is_aka(form->credentials);
}

static void relate_to_challenge(Moment *moment, const Form *form, Purpose *purpose)
{
    const Registration *registration = moment->registration;
    const Attempt *attempt = registration->attempt;
    bool unseen = form->has_nonce && purpose->after_gap &&
                  registration->carrier->challenge == KEPT_UNSEEN && !repeats_nonce(moment, form);
    purpose->follows_challenge = attempt && attempt->challenge_fresh;
    if (has_unread_credentials(moment, form) || unseen)
        return;
    purpose->answers_challenge = purpose->declines_challenge = TRUTH_NO;
    if (attempt && attempt->challenge_open)
        react_to_challenge(moment, form, purpose);
}

static Truth has_new_contact(const Registration *registration, const Form *form)
{
    if (!form->contact || form->contact->wildcard || !registration->contact)
        return registration->followed && form->contact ? TRUTH_NO : TRUTH_UNKNOWN;
    SipUri bound;
    sip_uri_parse(slice_of(registration->contact), &bound);
    return truth_of(!sip_host_equal(bound.host, form->contact->uri.host));
}

/* With nothing before it to go by. A first CSeq is the only sign that a mechanism without
 * credentials gives. */
static uint8_t procedure_by_form(const Moment *moment, const Form *form)
{
    SipMessage *message = moment->message->sip;
    if (form->has_nonce || form->secured || message->cut)
        return PROCEDURE_UNKNOWN;
    bool invites_challenge = form->credentials || sip_has(message, SIP_SECURITY_CLIENT);
    return invites_challenge || message->cseq <= 1 ? PROCEDURE_INITIAL : PROCEDURE_UNKNOWN;
}

/* An IMS UE that carries on from the same address has not moved, whatever its Contact says. */
static bool stays_in_place(const Moment *moment, const Form *form)
{
    return moment->ue->subject.ims && moment_is_gm(moment) && form->same_call_id &&
           (form->has_response || !form->credentials) &&
           endpoint_equal(&moment->message->carriage.source, &moment->registration->source);
}

static bool continues_binding(const Moment *moment, const Form *form, const Purpose *purpose)
{
    const Registration *registration = moment->registration;
    bool was_bound =
        registration->state == STATE_REGISTERED || registration->state == STATE_EXPIRED;
    if (purpose->new_contact == TRUTH_YES && !form->secured && !stays_in_place(moment, form))
        return false;
    if (registration->carrier->mechanism == MECHANISM_IMS_AKA)
        return (form->secured && (was_bound || form->has_nonce) && registration->grants) ||
               (was_bound && form->has_response && form->same_call_id);
    /* A digest client whose refresh has failed starts over by dropping its nonce. */
    const Attempt *attempt = registration->attempt;
    bool has_failed = attempt && (attempt->failures || attempt->pending) &&
                      kept_is_message(registration->carrier->challenge);
    if (registration->state == STATE_EXPIRED || (was_bound && has_failed))
        return form->has_response;
    return was_bound && (form->same_call_id || form->has_response);
}

/* With no challenge to go by, a refresh looks like an initial REGISTER, and one that the capture
 * lacks may have renewed the binding or made it anew. */
static bool may_refresh_unseen_grant(const Registration *registration, const Form *form,
                                     const Purpose *purpose)
{
    return purpose->after_gap && registration->previous == KEPT_UNSEEN && registration->grants &&
           form->same_call_id && registration->mechanism != MECHANISM_IMS_AKA &&
           (!form->credentials || registration->mechanism == MECHANISM_NASS_BUNDLED);
}

static uint8_t registering_procedure(Moment *moment, const Form *form, const Purpose *purpose)
{
    Registration *registration = moment->registration;
    if (!registration->last_register && registration_adopt_carrier(moment, form->secured))
        return PROCEDURE_ADDITIONAL;
    if (!registration->last_register || registration->state == STATE_UNKNOWN ||
        (moment->message->sip->cut && !form->credentials))
        return procedure_by_form(moment, form);
    /* Empty credentials invite a challenge: the UE may have been told, unseen, to start over. */
    if (purpose->after_gap && form->credentials && !form->has_nonce && !form->secured &&
        registration->state == STATE_REGISTERED && registration->mechanism != MECHANISM_IMS_AKA)
        return PROCEDURE_UNKNOWN;
    /* So does an IMS AKA UE that leaves its SAs, whatever nonce it has left over. */
    if (registration->previous == KEPT_UNSEEN && registration->mechanism == MECHANISM_IMS_AKA &&
        form->has_nonce && !form->secured)
        return PROCEDURE_UNKNOWN;
    /* The capture lacks the first REGISTER from the new address. */
    if (purpose->answers_challenge == TRUTH_YES && purpose->new_contact == TRUTH_YES &&
        !kept_is_message(registration->attempt->challenged))
        return PROCEDURE_INITIAL;
    if (continues_binding(moment, form, purpose))
        return PROCEDURE_REFRESH;
    bool has_unseen_past = form->secured && !registration->followed && !registration->grants;
    bool may_follow_unseen_grant = has_unseen_past ||
                                   (purpose->after_gap && (form->has_nonce || form->secured)) ||
                                   may_refresh_unseen_grant(registration, form, purpose);
    return may_follow_unseen_grant ? PROCEDURE_UNKNOWN : PROCEDURE_INITIAL;
}

/* An answer, or a second try after 423, belongs to the procedure that was under way. */
static bool continues_procedure(const Attempt *attempt, const Purpose *purpose)
{
    if (!attempt || attempt->purpose.registers != TRUTH_YES)
        return false;
    return purpose->answers_challenge == TRUTH_YES || purpose->declines_challenge == TRUTH_YES ||
           (!attempt->pending && attempt->status == 423);
}

static uint8_t procedure_of(Moment *moment, const Form *form, const Purpose *purpose)
{
    const Attempt *attempt = moment->registration->attempt;
    if (purpose->registers == TRUTH_UNKNOWN)
        return PROCEDURE_UNKNOWN;
    if (purpose->registers == TRUTH_NO)
        return form->contact ? PROCEDURE_DEREGISTRATION : PROCEDURE_FETCH;
    if (continues_procedure(attempt, purpose))
        return attempt->purpose.procedure;
    if (purpose->answers_challenge != TRUTH_NO && attempt &&
        attempt->purpose.registers == TRUTH_YES && attempt->purpose.answers_challenge == TRUTH_NO &&
        attempt->pending &&
        moment->place.time - moment->registration->last_register < EXCHANGE_TIME)
        return attempt->purpose.procedure; /* the capture lacks the 401 between the two */
    return registering_procedure(moment, form, purpose);
}

Purpose purpose_of_register(Moment *moment)
{
    Form form = form_of(moment);
    const Attempt *attempt = moment->registration->attempt;
    Purpose purpose = {.registers = asks_for_time(moment->message->sip, &form),
                       .new_contact = has_new_contact(moment->registration, &form),
                       .follows_420 = attempt && attempt->status == 420};
    purpose.after_gap = allow_for_losses(moment, &form);
    relate_to_challenge(moment, &form, &purpose);
    purpose.procedure = procedure_of(moment, &form, &purpose);
    return purpose;
}
