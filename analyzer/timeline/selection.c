#include "analyzer/timeline/selection.h"

#include "analyzer/timeline/associations.h"
#include "analyzer/timeline/headers.h"
#include "analyzer/timeline/registration.h"
#include "analyzer/timeline/ue.h"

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

/* A 2xx lists other devices' contacts too, but a lone emergency one tells what it was for. */
static const SipAddress *own_contact_in(SipMessage *message)
{
    if (!message->status)
        return register_contact(message);
    SipAddresses listed = sip_addresses(message, SIP_CONTACT);
    return listed.count == 1 && uri_is_emergency(&listed.items->uri) ? listed.items : NULL;
}

static Selector selector_of(Timeline *timeline, Ue *ue, SipMessage *message)
{
    const SipAddress *to = sip_address(message, SIP_TO);
    const SipAddress *contact = own_contact_in(message);
    Selector selector = {.identity = to ? ue_add_identity(timeline, ue, &to->uri) : NULL,
                         .call_id = timeline_fingerprint(timeline, message->call_id)};
    if (!contact || contact->wildcard)
        return selector;
    selector.contact = contact;
    selector.reg_id = contact_reg_id(contact);
    selector.emergency = uri_is_emergency(&contact->uri);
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
    bool falls_back = ue->subject.ims && !last->grants &&
                      registration_was_refused_extension(last) &&
                      !sip_has(message, SIP_AUTHORIZATION);
    if (!falls_back && !(last->identity_disputed && last->call_id == selector->call_id))
        return NULL;
    last->identity = selector->identity;
    last->identity->registration = last;
    return last;
}

static Registration *begin_registration(Timeline *timeline, Ue *ue, const Selector *selector)
{
    Registration *registration = registration_new(timeline, ue, selector->identity);
    registration->reg_id = selector->reg_id;
    registration->emergency = selector->emergency;
    return registration;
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
    best = best ? best : begin_registration(timeline, ue, &selector);
    learn_selector(best, &selector);
    if (!message->status)
        best->identity_disputed = !best->last_register && disputing_from(ue, message);
    if (!ue->active || !best->emergency || ue->active->emergency)
        ue->active = best;
    return best;
}
