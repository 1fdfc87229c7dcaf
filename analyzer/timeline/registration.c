#include "analyzer/timeline/registration.h"

#include "analyzer/timeline/associations.h"
#include "analyzer/timeline/attempt.h"
#include "analyzer/timeline/evidence.h"
#include "analyzer/timeline/losses.h"
#include "analyzer/timeline/ue.h"

#include <stdlib.h>

Registration *registration_new(Timeline *timeline, Ue *ue, Identity *identity)
{
    Registration *registration = arena_alloc(&timeline->lasting, sizeof *registration);
    *registration = (Registration){.carrier = registration,
                                   .identity = identity,
                                   .previous = KEPT_UNSEEN,
                                   .challenge = KEPT_UNSEEN,
                                   .grant = KEPT_UNSEEN,
                                   .request = KEPT_UNSEEN,
                                   .granted = -1,
                                   .min_expires = -1,
                                   .number = ++ue->registration_count,
                                   .state = STATE_UNKNOWN,
                                   .mechanism = MECHANISM_UNKNOWN};
    Registration **end = &ue->registrations;
    while (*end)
        end = &(*end)->next;
    *end = registration;
    if (identity && !identity->registration)
        identity->registration = registration;
    return registration;
}

void registration_release(Registration *registration)
{
    attempt_end(registration);
    associations_forget(&registration->associations);
    kept_set(&registration->previous, NULL);
    kept_set(&registration->challenge, NULL);
    kept_set(&registration->grant, NULL);
    kept_set(&registration->request, NULL);
    free(registration->contact);
    free(registration->replaced_contact);
    free(registration->next_nonce);
}

bool registration_has_contact(const Registration *registration, const SipUri *uri)
{
    if (!registration->contact)
        return false;
    if (slice_equal(slice_of(registration->contact), uri->text))
        return true;
    SipUri bound;
    sip_uri_parse(slice_of(registration->contact), &bound);
    return sip_uri_same_target(&bound, uri);
}

bool registration_was_refused_extension(const Registration *registration)
{
    const Attempt *attempt = registration->attempt;
    return attempt && !attempt->pending && attempt->status == 420;
}

bool registration_was_deactivated(const Registration *registration)
{
    return registration->state == STATE_DEREGISTERED && registration->end_event &&
           strcmp(registration->end_event, "deactivated") == 0;
}

bool registration_must_restart(const Registration *registration)
{
    return registration_was_refused_extension(registration) ||
           registration_was_deactivated(registration);
}

uint32_t registration_last_cseq(const Ue *ue, uint64_t call_id)
{
    uint32_t last = 0;
    for (const Registration *each = ue->registrations; each; each = each->next)
        if (each->call_id == call_id && each->cseq > last)
            last = each->cseq;
    return last;
}

static bool is_riding_on(const Moment *moment, const Registration *other, bool secured)
{
    const Carriage *carriage = &moment->message->carriage;
    if (other == moment->registration || other->carrier != other ||
        other->state != STATE_REGISTERED || other->emergency != moment->registration->emergency ||
        other->identity == moment->registration->identity)
        return false;
    if (carriage->protection == PROTECTION_ESP && other->associations.complete)
        return associations_set_carrying(&other->associations, carriage) != NULL;
    return secured;
}

bool registration_adopt_carrier(Moment *moment, bool secured)
{
    Registration *registration = moment->registration;
    for (Registration *other = moment->ue->registrations; other; other = other->next) {
        if (is_riding_on(moment, other, secured)) {
            registration->carrier = other;
            registration->pcscf = other->pcscf;
            registration->pcscf_from_gm = other->pcscf_from_gm;
            registration_start_afresh(registration);
            return true;
        }
    }
    return false;
}

void registration_start_afresh(Registration *registration)
{
    Kept **history[] = {&registration->previous, &registration->challenge, &registration->grant,
                        &registration->request};
    for (size_t i = 0; i < COUNT_OF(history); i++)
        if (*history[i] == KEPT_UNSEEN && !registration->last_register)
            *history[i] = NULL;
    if (registration->state == STATE_UNKNOWN)
        registration->state = STATE_UNREGISTERED;
    registration->associations.complete = true;
}

static void lose_binding(Registration *registration)
{
    registration->state = STATE_UNKNOWN;
    registration->granted = -1;
    registration->expires_at = 0;
    kept_set(&registration->grant, KEPT_UNSEEN);
}

void registration_doubt_response(Registration *registration, bool moved_on)
{
    Attempt *attempt = registration->attempt;
    registration->followed = false;
    attempt->status = 0;
    kept_set(&attempt->response, KEPT_UNSEEN);
    if (moved_on || attempt->answered_inside || attempt->purpose.procedure != PROCEDURE_INITIAL)
        lose_binding(registration);
    if (attempt->purpose.answers_challenge != TRUTH_NO)
        associations_forget(&registration->carrier->associations);
    if (moved_on)
        attempt->challenge_open = attempt->challenge_fresh = false;
}

void registration_lose_request(Registration *registration, Nanos now)
{
    const Nanos prompt_answer = 5 * SECOND;
    Attempt *attempt = registration->attempt;
    kept_set(&registration->previous, KEPT_UNSEEN);
    registration->followed = false;
    if (attempt && attempt->status == 423 && now - attempt->last_message.time >= prompt_answer)
        attempt->status = 0;
    /* Some UEs skip a CSeq in their answer. Later than that, the answer is what is missing. */
    if (!attempt || !attempt->challenge_open || now - attempt->last_message.time < prompt_answer)
        return;
    attempt->challenge_open = attempt->challenge_fresh = false;
    lose_binding(registration);
    associations_forget(&registration->carrier->associations);
}

void registration_lose_exchange(Registration *registration)
{
    attempt_end(registration);
    kept_set(&registration->previous, KEPT_UNSEEN);
    registration->followed = registration->ue_was_told = false;
    lose_binding(registration);
    registration_lose_challenge(registration);
}

void registration_lose_challenge(Registration *registration)
{
    Registration *carrier = registration->carrier;
    kept_set(&carrier->challenge, KEPT_UNSEEN);
    text_replace(&carrier->next_nonce, SLICE_ABSENT);
    associations_forget(&carrier->associations);
    if (registration->attempt)
        registration->attempt->challenge_open = registration->attempt->challenge_fresh = false;
}

void registration_take_second_challenge(Registration *registration)
{
    Attempt *attempt = registration->attempt;
    kept_set(&attempt->challenge, kept_share(attempt->second_challenge));
    kept_set(&attempt->second_challenge, NULL);
    kept_set(&registration->carrier->challenge, kept_share(attempt->challenge));
    /* The temporary set was made from the other one. */
    associations_forget(&registration->carrier->associations);
}

void registration_release_associations(Moment *moment)
{
    Registration *carrier = moment->registration->carrier;
    for (const Registration *each = moment->ue->registrations; each; each = each->next)
        if (each->carrier == carrier && each->state == STATE_REGISTERED)
            return;
    if (!carrier->emergency && losses_may_hide_another(moment->ue, moment->registration))
        associations_forget(&carrier->associations);
    else
        associations_delete_all(&carrier->associations, moment->place.time);
}

static void count_life(Registration *registration, Nanos now)
{
    if (!registration->since.frame)
        return;
    memmove(&registration->lives[1], &registration->lives[0],
            (RECENT_LIVES - 1) * sizeof *registration->lives);
    registration->lives[0] = now > registration->since.time ? now - registration->since.time : 0;
    registration->deregistrations++;
}

static const char *sign_of_end(const Moment *moment)
{
    if (!moment->message)
        return moment->cx ? "cx" : NULL;
    if (moment->message->sip->method == SIP_NOTIFY)
        return "notify";
    return moment->step.to == ACTOR_AS ? "third-party" : "register";
}

void registration_end(Moment *moment, const char *by)
{
    Registration *registration = moment->registration;
    bool by_expiry = strcmp(by, "expiry") == 0;
    if (strcmp(by, "user") == 0 && registration->state == STATE_REGISTERED)
        count_life(registration, moment->place.time);
    registration->state = by_expiry ? STATE_EXPIRED : STATE_DEREGISTERED;
    registration->ended = moment->place;
    registration->ended_by = by;
    registration->end_sign = sign_of_end(moment);
    registration->end_event = NULL;
    registration->expires_at = 0;
    moment->triggers |= by_expiry ? ON_EXPIRED | ON_UNBOUND : ON_UNBOUND;
    moment->step.granted = 0;
    for (ApplicationServer *each = moment->ue->servers; each; each = each->next)
        each->outdated |= each->knows_user && !registration->emergency;
}

static void expire(Timeline *timeline, Ue *ue, Registration *registration)
{
    Place place = kept_place(registration->grant);
    const Attempt *attempt = registration->attempt;
    bool may_be_renewed = evidence_has_gap_since(ue, place.time + 1, ALL_ACTORS) ||
                          (attempt && attempt->pending && attempt->answered_inside);
    if (may_be_renewed) {
        lose_binding(registration);
        return;
    }
    place.time = registration->expires_at;
    Moment moment = moment_at(timeline, ue, &place);
    moment.registration = registration;
    moment.step.event = "expired";
    registration_end(&moment, "expiry");
    moment_publish(&moment);
}

void registrations_expire(Timeline *timeline, Ue *ue, Nanos now)
{
    for (Registration *each = ue->registrations; each; each = each->next) {
        if (each->state != STATE_REGISTERED || !each->expires_at ||
            now <= each->expires_at + timeline->tolerance)
            continue;
        /* A refresh that left in time may still be on its way. */
        bool refreshing =
            each->attempt && each->attempt->pending && now - each->last_register < EXCHANGE_TIME;
        if (!refreshing)
            expire(timeline, ue, each);
    }
}
