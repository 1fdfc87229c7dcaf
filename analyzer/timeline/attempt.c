#include "analyzer/timeline/attempt.h"

#include "analyzer/timeline/headers.h"

#include <stdlib.h>

Attempt *attempt_of(Registration *registration, const Place *place)
{
    if (!registration->attempt) {
        registration->attempt = MEMORY_NEW(Attempt);
        registration->attempt->start = *place;
        registration->attempt->purpose.procedure = PROCEDURE_UNKNOWN;
    }
    return registration->attempt;
}

void attempt_end(Registration *registration)
{
    Attempt *attempt = registration->attempt;
    if (!attempt)
        return;
    Kept **held[] = {&attempt->request,         &attempt->response,  &attempt->rejection,
                     &attempt->answer,          &attempt->challenge, &attempt->challenged,
                     &attempt->second_challenge};
    for (size_t i = 0; i < COUNT_OF(held); i++)
        kept_set(held[i], NULL);
    free(attempt);
    registration->attempt = NULL;
}

Attempt *attempt_waiting_on(const Transaction *transaction)
{
    Attempt *attempt = transaction->registration->attempt;
    return attempt && attempt->transaction == transaction->id ? attempt : NULL;
}

bool attempt_was_really_unanswered(const Attempt *attempt)
{
    return !attempt->answered_inside && (attempt->retransmissions >= 2 || attempt->icmp);
}

static void count_reaction(Attempt *attempt, const Purpose *purpose, SipMessage *request)
{
    attempt->chained_declines =
        purpose->declines_challenge == TRUTH_YES ? attempt->chained_declines + 1 : 0;
    if (purpose->declines_challenge == TRUTH_YES) {
        const SipAuth *credentials = request_credentials(request);
        bool has_auts = credentials && credentials->auts.ptr;
        attempt->declines++;
        attempt->resyncs = has_auts ? attempt->resyncs + 1 : 0;
        attempt->empty_responses = has_auts ? 0 : attempt->empty_responses + 1;
    } else if (purpose->answers_challenge == TRUTH_YES) {
        attempt->answers++;
        attempt->declines = attempt->resyncs = attempt->empty_responses = attempt->restarts = 0;
    } else if (purpose->answers_challenge == TRUTH_NO && purpose->follows_challenge) {
        attempt->restarts++;
    }
}

void attempt_count_register(Moment *moment)
{
    Attempt *attempt = attempt_of(moment->registration, &moment->place);
    attempt->registers++;
    attempt->began_after_gap |= moment->transaction->purpose.after_gap ||
                                moment->transaction->purpose.procedure == PROCEDURE_UNKNOWN;
    attempt->unanswered += attempt->pending;
    /* The UE's own timer F may run out before ours does. */
    if (attempt->pending && attempt_was_really_unanswered(attempt) &&
        attempt->last_failure < moment->registration->last_register) {
        attempt->timeouts++;
        attempt->unguided_failures++;
    }
    count_reaction(attempt, &moment->transaction->purpose, moment->message->sip);
}

static void remember_offer(Attempt *attempt, SipMessage *request)
{
    SaAgreement agreement = request_offer(request);
    if (!agreement.ue_complete)
        return;
    if (attempt->offer_count < MAX_EARLIER_OFFERS)
        attempt->offer_count++;
    memmove(&attempt->offers[1], &attempt->offers[0],
            (attempt->offer_count - 1) * sizeof *attempt->offers);
    attempt->offers[0] = agreement.ue;
}

void attempt_remember_register(Moment *moment)
{
    const Transaction *transaction = moment->transaction;
    const Purpose *purpose = &transaction->purpose;
    Attempt *attempt = attempt_of(moment->registration, &moment->place);
    bool answers = purpose->answers_challenge == TRUTH_YES;
    if (answers || purpose->declines_challenge == TRUTH_YES)
        kept_set(&attempt->answer, kept_share(transaction->first));
    if (!answers)
        remember_offer(attempt, moment->message->sip);
    kept_set(&attempt->request, kept_share(transaction->first));
    attempt->purpose = *purpose;
    attempt->transaction = transaction->id;
    attempt->last_message = moment->place;
    attempt->last_hop = (uint8_t)moment->step.to;
    attempt->retransmissions = 0;
    attempt->pending = true;
    attempt->provisional = attempt->answered_inside = attempt->challenge_fresh = false;
    attempt->challenge_open = attempt->challenge_open && answers;
}

void attempt_note_challenge(Attempt *attempt, const Moment *moment, Kept *challenge)
{
    attempt->challenges++;
    attempt->refused_answers += moment->transaction->purpose.answers_challenge == TRUTH_YES;
    attempt->challenge_open = attempt->challenge_fresh = true;
    attempt->unanswered = attempt->protected_received = 0;
    kept_set(&attempt->challenge, kept_share(challenge));
    kept_set(&attempt->second_challenge, NULL);
    kept_set(&attempt->challenged, kept_share(moment->request));
}

void attempt_note_rejection(Attempt *attempt, const Moment *moment, Kept *response)
{
    attempt->answer_rejected = moment->transaction->purpose.answers_challenge == TRUTH_YES;
    attempt->failures++;
    attempt->unguided_failures =
        sip_has(moment->message->sip, SIP_RETRY_AFTER) ? 0 : attempt->unguided_failures + 1;
    attempt->last_failure = moment->place.time;
    attempt->unanswered = 0;
    attempt->challenge_open = false;
    kept_set(&attempt->rejection, kept_share(response));
}

void attempt_note_timeout(Attempt *attempt, Nanos time)
{
    attempt->failures++;
    attempt->timeouts++;
    attempt->unguided_failures++;
    attempt->last_failure = time;
}

void attempt_note_protected_packet(Registration *registration, const Place *place, bool from_ue)
{
    Attempt *attempt = registration->attempt;
    if (!attempt)
        return;
    if (!from_ue) {
        attempt->protected_received++;
        attempt->protected_sent = 0;
    } else if (attempt->protected_sent++ == 0) {
        attempt->first_protected = *place;
    }
}
