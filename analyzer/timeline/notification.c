#include "analyzer/timeline/notification.h"

#include "analyzer/timeline/headers.h"
#include "analyzer/timeline/locations.h"
#include "analyzer/timeline/registration.h"
#include "analyzer/timeline/ue.h"

typedef struct {
    const ReginfoContact *active, *shortened, *terminated;
    bool main_identity_ended; /* the registered or the default one, so the whole implicit set */
    bool any_ended;
    bool other_active;      /* a normal contact that is not this registration's */
    bool any_contact_ended; /* the UE's or not */
} News;

static bool says(Slice attribute, const char *value)
{
    return slice_equal_nocase(attribute, slice_of(value));
}

static bool is_of_same_ue(const Registration *registration, const ReginfoContact *contact)
{
    Endpoint named = endpoint_of_uri(&contact->uri);
    return !registration->identity || !address_is_known(&named.address) ||
           ue_has_address(registration->identity->ue, &named.address);
}

static bool is_own(const Registration *registration, const ReginfoContact *contact)
{
    uint64_t reg_id = 0;
    if (registration->reg_id && slice_to_number(contact->reg_id, &reg_id) &&
        reg_id != registration->reg_id)
        return false;
    return uri_is_emergency(&contact->uri) == registration->emergency &&
           registration_has_contact(registration, &contact->uri);
}

static void read_element(News *news, const Registration *registration,
                         const ReginfoRegistration *element, bool is_main)
{
    bool all_ended = says(element->state, "terminated");
    bool ended = all_ended && element->contacts.count == 0;
    for (size_t i = 0; i < element->contacts.count; i++) {
        const ReginfoContact *contact = &element->contacts.items[i];
        news->any_contact_ended |= says(contact->state, "terminated");
        if (!is_own(registration, contact)) {
            news->other_active |= !all_ended && says(contact->state, "active") &&
                                  !uri_is_emergency(&contact->uri) &&
                                  !is_of_same_ue(registration, contact);
            continue;
        }
        if (all_ended || says(contact->state, "terminated")) {
            news->terminated = news->terminated ? news->terminated : contact;
            ended = true;
            continue;
        }
        news->active = news->active ? news->active : contact;
        if (says(contact->event, "shortened") && contact->expires >= 0)
            news->shortened = contact;
    }
    news->any_ended |= ended;
    news->main_identity_ended |= ended && is_main;
}

static News read_news(const Moment *moment, const Reginfo *reginfo)
{
    const Registration *registration = moment->registration;
    News news = {0};
    for (size_t i = 0; i < reginfo->registrations.count; i++) {
        const ReginfoRegistration *element = &reginfo->registrations.items[i];
        const Identity *identity = ue_find_identity(moment->timeline, moment->ue, &element->aor);
        bool is_main = identity && (identity == registration->identity ||
                                    identity == registration->default_identity);
        /* Flows of one identity share its implicit set; another identity has its own. */
        if (is_main || !identity || !identity->registration ||
            identity->registration->identity == registration->identity)
            read_element(&news, registration, element, is_main);
    }
    return news;
}

/* A literal, so that it outlives the message. */
static const char *ending_event(const ReginfoContact *contact)
{
    static const char *const events[] = {"unregistered", "rejected", "deactivated", "expired",
                                         "probation"};
    for (size_t i = 0; contact && i < COUNT_OF(events); i++)
        if (says(contact->event, events[i]))
            return events[i];
    return NULL;
}

/* The echo of the UE's own deregistration, or news of the life before this one. */
static bool is_old_news(const Moment *moment)
{
    const Registration *registration = moment->registration;
    const Attempt *attempt = registration->attempt;
    if (registration->ue_was_told ||
        (attempt && attempt->purpose.procedure == PROCEDURE_DEREGISTRATION &&
         !attempt->purpose.from_network))
        return true;
    /* The S-CSCF may remove the old contact before its 200 for the new one has come through. */
    if (attempt && attempt->pending && attempt->purpose.procedure == PROCEDURE_INITIAL &&
        attempt->purpose.answers_challenge == TRUTH_YES)
        return true;
    return moment->dialog->start.time < registration->since.time &&
           moment->place.time - registration->since.time < EXCHANGE_TIME;
}

/* With most of its time left a binding has not run out, whatever the NOTIFY calls it. */
static bool has_most_time_left(const Registration *registration, Nanos now)
{
    return registration->expires_at && registration->expires_at - now > registration->granted / 2;
}

static void apply_ending(Moment *moment, const ReginfoContact *contact)
{
    Registration *registration = moment->registration;
    const char *event = ending_event(contact);
    bool expired = event && strcmp(event, "expired") == 0;
    if (is_old_news(moment))
        return;
    bool ran_out = expired && !has_most_time_left(registration, moment->place.time);
    if (registration->state != STATE_DEREGISTERED && registration->state != STATE_EXPIRED)
        registration_end(moment, ran_out ? "expiry" : "network");
    registration->end_event = event;
    moment->step.event = expired ? "expired" : "network-deregistered";
    if (moment_is_gm(moment) && !expired) {
        registration->ue_was_told = true;
        moment->triggers |= ON_DEREGISTERED | ON_NETWORK_DEREGISTERED;
    }
}

static void apply_shortening(Moment *moment, const ReginfoContact *contact)
{
    Registration *registration = moment->registration;
    if (registration->state != STATE_REGISTERED)
        return;
    registration->shortened = true;
    registration->granted = nanos_from_seconds((uint64_t)contact->expires);
    registration->expires_at = moment->place.time + registration->granted;
    moment->step.event = "shortened";
    moment->step.granted = registration->granted;
    if (moment_is_gm(moment))
        moment->triggers |= ON_SHORTENED;
}

void notification_apply(Moment *moment)
{
    const Reginfo *reginfo = sip_reginfo(moment->message->sip);
    if (!reginfo || reginfo->problem)
        return;
    News news = read_news(moment, reginfo);
    moment->registration->replacement_notified |= news.any_contact_ended;
    if (news.other_active || says(reginfo->state, "full"))
        moment->registration->other_device = news.other_active;
    bool is_whole = news.main_identity_ended || says(reginfo->state, "full");
    if (news.any_ended && !news.active && is_whole) {
        moment->own_contact = news.terminated;
        apply_ending(moment, news.terminated);
    } else if (news.shortened) {
        moment->own_contact = news.shortened;
        apply_shortening(moment, news.shortened);
    } else {
        moment->own_contact = news.active ? news.active : news.terminated;
    }
}
