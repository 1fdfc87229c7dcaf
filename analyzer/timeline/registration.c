#include "analyzer/timeline/registration.h"

#include "analyzer/timeline/associations.h"
#include "analyzer/timeline/attempt.h"
#include "analyzer/timeline/evidence.h"
#include "analyzer/timeline/losses.h"
#include "analyzer/timeline/purpose.h"
#include "analyzer/timeline/ue.h"

#include <stdlib.h>

enum { MAX_REGISTRATIONS = 256, WAY_FITS = 4 };

/* What tells a UE's registrations apart. */
typedef struct {
    Identity *identity;
    const SipAddress *contact; /* NULL where the message names none of the UE's own */
    const Carriage *way_back;  /* of a response; else NULL */
    uint64_t call_id;
    uint32_t reg_id;
    bool emergency;
    bool removes;
} Selector;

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

static bool was_refused_extension(const Registration *registration)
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
    return was_refused_extension(registration) || registration_was_deactivated(registration);
}

static bool is_emergency_contact(const SipAddress *contact)
{
    return sip_parameter(contact->uri.parameters, SLICE("sos")).ptr != NULL;
}

/* A 2xx lists other devices' contacts too, but a lone emergency one tells what it was for. */
static const SipAddress *own_contact_in(SipMessage *message)
{
    if (!message->status)
        return register_contact(message);
    SipAddresses listed = sip_addresses(message, SIP_CONTACT);
    return listed.count == 1 && is_emergency_contact(listed.items) ? listed.items : NULL;
}

static Selector selector_of(Timeline *timeline, Ue *ue, SipMessage *message)
{
    const SipAddress *to = sip_address(message, SIP_TO);
    const SipAddress *contact = own_contact_in(message);
    Selector selector = {.identity = to ? ue_add_identity(timeline, ue, &to->uri) : NULL,
                         .call_id = timeline_fingerprint(timeline, message->call_id)};
    if (!contact || contact->wildcard)
        return selector;
    uint64_t reg_id = 0;
    slice_to_number(sip_parameter(contact->parameters, SLICE("reg-id")), &reg_id);
    selector.contact = contact;
    selector.reg_id = (uint32_t)reg_id;
    selector.emergency = is_emergency_contact(contact);
    selector.removes = !message->status && sip_contact_expiry(message, contact) == 0;
    return selector;
}

/* A challenge whose REGISTER the capture lacks may have been for another registration. */
static bool may_take_answer(const Registration *each)
{
    const Attempt *attempt = each->attempt;
    return attempt && attempt->challenge_fresh &&
           (kept_is_message(attempt->challenged) || !each->grants);
}

/* Flows may share a Call-ID, but each has its own ends. */
static int fit_of_way(const Registration *each, const Carriage *way_back)
{
    if (!way_back)
        return 0;
    const Address *pcscf =
        each->pcscf_from_gm ? &way_back->source.address : &way_back->destination.address;
    return (associations_set_carrying(&each->associations, way_back) != NULL) +
           endpoint_equal(&each->source, &way_back->destination) +
           address_equal(&each->pcscf.address, pcscf);
}

/* How well the message fits; 0 if it belongs to another. */
static int fit(const Ue *ue, const Registration *each, const Selector *selector)
{
    bool same_call = each->call_id == selector->call_id;
    if (selector->identity && each->identity != selector->identity) {
        /* An answer that changes To is a fault of this registration, not the start of another. */
        bool challenged = each->attempt && each->attempt->challenge_fresh;
        return same_call && challenged && ue->subject.ims ? 1 : 0;
    }
    if (!selector->contact && each->emergency && !same_call && !selector->way_back)
        return 0;
    if (!selector->contact)
        return 2 + !each->emergency + 2 * same_call;
    if (each->emergency != selector->emergency)
        return same_call && may_take_answer(each) ? 1 : 0;
    if (each->reg_id && selector->reg_id && each->reg_id != selector->reg_id)
        return 0;
    bool same_contact = registration_has_contact(each, &selector->contact->uri);
    /* In IMS a new contact replaces the old one; in plain SIP it stands beside it. */
    if (!same_call && !same_contact && !ue->subject.ims && each->state == STATE_REGISTERED)
        return 0;
    return 2 + same_contact + 2 * same_call;
}

static Registration *best_fit(const Ue *ue, const Selector *selector)
{
    Registration *best = NULL;
    int highest = 0;
    for (Registration *each = ue->registrations; each; each = each->next) {
        int each_fit = WAY_FITS * fit(ue, each, selector);
        if (each_fit)
            each_fit += fit_of_way(each, selector->way_back);
        if (each_fit > highest) {
            best = each;
            highest = each_fit;
        }
    }
    return best;
}

static Registration *registration_new(Ue *ue, const Selector *selector)
{
    Registration *registration = memory_alloc(sizeof *registration);
    *registration = (Registration){.carrier = registration,
                                   .identity = selector->identity,
                                   .previous = KEPT_UNSEEN,
                                   .challenge = KEPT_UNSEEN,
                                   .grant = KEPT_UNSEEN,
                                   .request = KEPT_UNSEEN,
                                   .granted = -1,
                                   .min_expires = -1,
                                   .reg_id = selector->reg_id,
                                   .number = ++ue->registration_count,
                                   .state = STATE_UNKNOWN,
                                   .mechanism = MECHANISM_UNKNOWN,
                                   .emergency = selector->emergency};
    Registration **end = &ue->registrations;
    while (*end)
        end = &(*end)->next;
    *end = registration;
    if (selector->identity && !selector->identity->registration)
        selector->identity->registration = registration;
    return registration;
}

/* Removing the contact under any identity of an implicit set removes it for the whole set. */
static Registration *implicit_registration(const Selector *selector)
{
    const Identity *identity = selector->identity;
    if (!selector->removes || !identity || !identity->associated)
        return NULL;
    Registration *registration = identity->registration;
    return registration && registration_has_contact(registration, &selector->contact->uri)
               ? registration
               : NULL;
}

/* The From of an IMS UE's request, if that is not the identity in To. */
static const SipUri *disputing_from(const Ue *ue, SipMessage *message)
{
    if (message->status || !ue->subject.ims)
        return NULL;
    const SipAddress *from = sip_address(message, SIP_FROM);
    const SipAddress *to = sip_address(message, SIP_TO);
    return from && to && !sip_uri_same_target(&from->uri, &to->uri) ? &from->uri : NULL;
}

/* With a wrong To, From and the Call-ID still tell which registration is meant. */
static Registration *registration_by_from(const Timeline *timeline, const Ue *ue,
                                          SipMessage *message, const Selector *selector)
{
    const SipUri *from = ue->registrations ? disputing_from(ue, message) : NULL;
    const Identity *identity = from ? ue_find_identity(timeline, ue, from) : NULL;
    Registration *named = identity ? identity->registration : NULL;
    return named && named->call_id == selector->call_id ? named : NULL;
}

/* The UE goes on under another identity: it falls back to GIBA, or puts a wrong To right. */
static Registration *rename_registration(const Ue *ue, SipMessage *message,
                                         const Selector *selector)
{
    Registration *last = ue->active;
    const Identity *identity = selector->identity;
    if (!last || message->status || !identity || identity == last->identity ||
        (identity->registration && identity->registration != last))
        return NULL;
    bool falls_back = ue->subject.ims && !last->grants && was_refused_extension(last) &&
                      !sip_has(message, SIP_AUTHORIZATION);
    if (!falls_back && !(last->identity_disputed && last->call_id == selector->call_id))
        return NULL;
    last->identity = selector->identity;
    last->identity->registration = last;
    return last;
}

/* One that began with a response learns from its first REGISTER what tells it apart. */
static void learn_selector(Registration *registration, const Selector *selector)
{
    if (!selector->contact || registration->previous != KEPT_UNSEEN)
        return;
    if (!registration->reg_id)
        registration->reg_id = selector->reg_id;
    if (!registration->grants)
        registration->emergency = selector->emergency;
}

Registration *registration_for(Timeline *timeline, Ue *ue, const Sighting *seen)
{
    SipMessage *message = seen->sip;
    Selector selector = selector_of(timeline, ue, message);
    selector.way_back = message->status ? &seen->carriage : NULL;
    Registration *renamed = rename_registration(ue, message, &selector);
    Registration *best = renamed ? renamed : best_fit(ue, &selector);
    best = best ? best : implicit_registration(&selector);
    best = best ? best : registration_by_from(timeline, ue, message, &selector);
    if (!best && ue->registration_count == MAX_REGISTRATIONS) {
        notices_add(timeline->options.notices, "limit", NULL,
                    "%s has over %d registrations; the rest were not followed", ue_id(ue),
                    MAX_REGISTRATIONS);
        return NULL;
    }
    best = best ? best : registration_new(ue, &selector);
    learn_selector(best, &selector);
    if (!message->status)
        best->identity_disputed = !best->last_register && disputing_from(ue, message);
    if (!ue->active || !best->emergency || ue->active->emergency)
        ue->active = best;
    return best;
}

void registration_free(Registration *registration)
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
    free(registration);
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
