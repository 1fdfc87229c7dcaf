#include "analyzer/timeline/grant.h"

#include "analyzer/timeline/associations.h"
#include "analyzer/timeline/attempt.h"
#include "analyzer/timeline/headers.h"
#include "analyzer/timeline/mechanism.h"
#include "analyzer/timeline/registration.h"
#include "analyzer/timeline/ue.h"

static bool differs_in(const SipAddress *a, const SipAddress *b, Slice name)
{
    Slice first = sip_parameter(a->parameters, name);
    Slice second = sip_parameter(b->parameters, name);
    return first.ptr && second.ptr && !slice_equal_nocase(first, second);
}

/* A core may rewrite a Contact, and lists those of other devices and flows beside it. */
static int likeness(const SipAddress *listed, const SipAddress *own)
{
    if (differs_in(listed, own, SLICE("reg-id")) ||
        differs_in(listed, own, SLICE("+sip.instance")) ||
        (uri_is_emergency(&listed->uri) && !uri_is_emergency(&own->uri)))
        return 0;
    if (sip_uri_same_target(&listed->uri, &own->uri))
        return 2 + slice_equal(listed->uri.text, own->uri.text);
    return sip_parameter(listed->parameters, SLICE("+sip.instance")).ptr &&
           sip_parameter(own->parameters, SLICE("+sip.instance")).ptr;
}

static const SipAddress *listed_contact(SipMessage *response, const SipAddress *own)
{
    SipAddresses listed = sip_addresses(response, SIP_CONTACT);
    if (listed.count == 1 && slice_equal(listed.items[0].uri.text, own->uri.text))
        return listed.items;
    const SipAddress *best = NULL;
    int best_likeness = 0;
    for (size_t i = 0; i < listed.count; i++) {
        const SipAddress *each = &listed.items[i];
        int each_likeness = likeness(each, own);
        /* Among equals, the one that was just renewed has the most time left. */
        if (each_likeness > best_likeness ||
            (best && each_likeness == best_likeness &&
             sip_contact_expiry(response, each) > sip_contact_expiry(response, best))) {
            best = each;
            best_likeness = each_likeness;
        }
    }
    return best;
}

/* The Via of a REGISTER that the capture lacks tells whether it came from a new address. */
static const SipAddress *moved_contact(const Moment *moment, const SipUri *bound)
{
    SipMessage *response = moment->message->sip;
    SipVias vias = sip_vias(response);
    SipAddresses listed = sip_addresses(response, SIP_CONTACT);
    if (!vias.count || sip_host_equal(vias.items[vias.count - 1].host, bound->host))
        return NULL;
    for (size_t i = 0; i < listed.count; i++)
        if (sip_host_equal(listed.items[i].uri.host, vias.items[vias.count - 1].host))
            return &listed.items[i];
    return NULL;
}

/* The contact that the REGISTER named; if the capture lacks it, the one that is bound. */
static SipAddress own_contact(const Moment *moment, const Sighting *request)
{
    const Registration *registration = moment->registration;
    const SipAddress *named = request ? register_contact(request->sip) : NULL;
    SipAddress bound = {0};
    if (named || !registration->contact)
        return named ? *named : bound;
    sip_uri_parse(slice_of(registration->contact), &bound.uri);
    if (registration->reg_id)
        bound.parameters =
            slice_of(arena_printf(&moment->timeline->scratch, ";reg-id=%u", registration->reg_id));
    named = request ? NULL : moved_contact(moment, &bound.uri);
    return named ? *named : bound;
}

/* So the REGISTER, which the capture lacks, has removed this one. */
static bool lists_only_other_flows(const Moment *moment, const SipAddress *own)
{
    SipMessage *response = moment->message->sip;
    SipAddresses listed = sip_addresses(response, SIP_CONTACT);
    for (size_t i = 0; i < listed.count; i++)
        if (!differs_in(&listed.items[i], own, SLICE("reg-id")))
            return false;
    return !response->cut && (listed.count || !sip_has(response, SIP_CONTACT));
}

/* Seconds, or -1 if the response does not say. */
static int64_t time_granted(Moment *moment, SipAddress *own)
{
    SipMessage *response = moment->message->sip;
    SipAddresses listed = sip_addresses(response, SIP_CONTACT);
    const SipAddress *entry = own->uri.text.ptr ? listed_contact(response, own) : NULL;
    bool unread = response->unknown & SIP_PART(SIP_CONTACT);
    moment->registration->listed =
        entry || (own->uri.text.ptr && !unread) ? truth_of(entry != NULL) : TRUTH_UNKNOWN;
    moment->registration->others_listed = listed.count > 1;
    if (!entry && listed.count == 1 && !unread)
        entry = listed.items;
    if (entry && !own->uri.text.ptr)
        *own = *entry;
    return entry || !unread ? sip_contact_expiry(response, entry) : -1;
}

static void learn_identities(Moment *moment)
{
    Registration *registration = moment->registration;
    SipMessage *response = moment->message->sip;
    if (registration->emergency && moment->ue->registration_count > 1)
        return;
    for (Identity *each = moment->ue->identities; each; each = each->next)
        if (each->registration == registration)
            each->associated = false;
    registration->default_identity = NULL;
    registration->identities_read = !(response->unknown & SIP_PART(SIP_P_ASSOCIATED_URI));
    SipAddresses associated = sip_addresses(response, SIP_P_ASSOCIATED_URI);
    for (size_t i = 0; i < associated.count; i++) {
        Identity *identity =
            ue_add_identity(moment->timeline, moment->ue, &associated.items[i].uri);
        if (i == 0)
            registration->default_identity = identity;
        if (identity) {
            identity->associated = true;
            identity->registration = registration;
        }
    }
}

static void begin_life(Moment *moment, const SipAddress *own, const Sighting *request)
{
    Registration *registration = moment->registration;
    bool replaces = registration->state == STATE_REGISTERED && own->uri.text.ptr &&
                    !registration_has_contact(registration, &own->uri);
    text_replace(&registration->replaced_contact,
                 replaces ? slice_of(registration->contact) : SLICE_ABSENT);
    registration->since = moment->place;
    registration->ue_was_told = false;
    kept_set(&registration->request, request ? timeline_keep(moment->timeline, SLOT_BINDING_REQUEST,
                                                             request, moment->request->on_gm)
                                             : KEPT_UNSEEN);
}

static void count_grant(Moment *moment)
{
    Ue *ue = moment->ue;
    Registration *registration = moment->registration;
    const Attempt *attempt = registration->attempt;
    uint8_t procedure = moment->transaction->purpose.procedure;
    if (procedure == PROCEDURE_REFRESH) {
        registration->refreshes++;
        ue->reauthentications += attempt && attempt->challenges;
    }
    registration->grants++;
    if (ue->registered.frame)
        return;
    ue->registered = moment->place;
    ue->granted = registration->granted;
    if (attempt && procedure == PROCEDURE_INITIAL && moment->place.time >= attempt->start.time)
        ue->time_to_register = moment->place.time - attempt->start.time;
}

static void keep_grant(Moment *moment)
{
    Registration *registration = moment->registration;
    kept_set(&registration->grant,
             timeline_keep(moment->timeline, SLOT_GRANT, moment->message, moment_is_gm(moment)));
    moment->step.granted = registration->granted;
}

/* From here on the messages may be held for hours, so they shrink to what will be read. */
static void trim_history(Moment *moment, const Sighting *request, bool began_life)
{
    Timeline *timeline = moment->timeline;
    Registration *registration = moment->registration;
    Kept **challenge = &registration->carrier->challenge;
    if (registration->attempt && registration->attempt->challenges && kept_is_message(*challenge))
        kept_set(challenge,
                 timeline_keep(timeline, SLOT_CHALLENGE, kept_open(*challenge, &timeline->scratch),
                               (*challenge)->on_gm));
    if (!request || registration->previous != moment->request)
        return;
    kept_set(&registration->previous,
             began_life ? kept_share(registration->request)
                        : timeline_keep(timeline, SLOT_PREVIOUS, request, moment->request->on_gm));
}

/* What the REGISTER would have told. */
static void learn_from_listed(Moment *moment, const SipAddress *own)
{
    ue_learn_instance(moment->timeline, moment->ue, own);
    if (!moment->registration->reg_id)
        moment->registration->reg_id = contact_reg_id(own);
}

static Triggers bind(Moment *moment, SipAddress *own, const Sighting *request, int64_t seconds)
{
    Registration *registration = moment->registration;
    const Purpose *purpose = &moment->transaction->purpose;
    const Attempt *attempt = registration->attempt;
    if (purpose->procedure == PROCEDURE_INITIAL && attempt && !attempt->challenges &&
        purpose->answers_challenge == TRUTH_NO && !purpose->after_gap && request &&
        !(request_credentials(request->sip) && request_credentials(request->sip)->response.len))
        registration->mechanism = mechanism_after_unchallenged_grant(
            registration->mechanism, request->sip, moment->ue->subject.ims);
    bool begins_life =
        purpose->procedure != PROCEDURE_REFRESH &&
        (purpose->procedure != PROCEDURE_UNKNOWN || registration->state != STATE_REGISTERED);
    if (begins_life)
        begin_life(moment, own, request);
    if (own->uri.text.ptr != registration->contact)
        text_replace(&registration->contact, own->uri.text);
    registration->state = STATE_REGISTERED;
    registration->shortened = false;
    registration->granted = seconds < 0 ? -1 : nanos_from_seconds((uint64_t)seconds);
    registration->expires_at = seconds < 0 ? 0 : moment->place.time + registration->granted;
    moment->ue->longest_silence = 0;
    if (!request)
        learn_from_listed(moment, own);
    count_grant(moment);
    learn_identities(moment);
    keep_grant(moment);
    trim_history(moment, request, begins_life);
    associations_grant(moment, registration->carrier->challenge);
    moment->triggers |= ON_BOUND;
    moment->step.event = purpose->procedure == PROCEDURE_REFRESH ? "refreshed" : "registered";
    return ON_REGISTERED;
}

/* A UE may also remove a contact that it left behind at another address. */
static bool removes_own_contact(const Registration *registration, const Sighting *request)
{
    SipAddresses named = request ? sip_addresses(request->sip, SIP_CONTACT) : (SipAddresses){0};
    if (!named.count || !registration->contact)
        return true;
    SipUri bound;
    sip_uri_parse(slice_of(registration->contact), &bound);
    for (size_t i = 0; i < named.count; i++)
        if (named.items[i].wildcard || sip_host_equal(named.items[i].uri.host, bound.host))
            return true;
    return false;
}

/* `Contact: *`, or a Contact without reg-id, also ends the identity's other flows. */
static void unbind_other_flows(Moment *moment, const SipAddress *named)
{
    if (!named->wildcard && sip_parameter(named->parameters, SLICE("reg-id")).ptr)
        return;
    for (Registration *each = moment->ue->registrations; each; each = each->next) {
        if (each->state != STATE_REGISTERED || each->emergency ||
            each->identity != moment->registration->identity ||
            !(named->wildcard || (each->reg_id && moment->registration->reg_id)))
            continue;
        Moment other = *moment;
        other.registration = each;
        registration_end(&other, "user");
        registration_release_associations(&other);
        other.triggers = moment_is_gm(moment) ? ON_DEREGISTERED : 0;
        moment_publish_again(&other);
    }
}

/* The NOTIFY about a deregistration may overtake its 200, and the capture lack the REGISTER. */
static bool was_thrown_off(const Moment *moment, const Sighting *request)
{
    const Registration *registration = moment->registration;
    return registration->state == STATE_DEREGISTERED && registration->ended_by &&
           strcmp(registration->ended_by, "network") == 0 &&
           (request || moment->place.time - registration->ended.time > EXCHANGE_TIME ||
            (registration->end_event && strcmp(registration->end_event, "unregistered") != 0));
}

static Triggers unbind(Moment *moment, const SipAddress *named, const Sighting *request)
{
    Registration *registration = moment->registration;
    bool from_network = moment->transaction->purpose.from_network;
    if (!removes_own_contact(registration, request))
        return 0;
    if (!was_thrown_off(moment, request))
        registration_end(moment, from_network ? "network" : "user");
    registration->ue_was_told = !from_network;
    moment->step.event = from_network ? "network-deregistered" : "deregistered";
    trim_history(moment, request, false);
    if (!from_network)
        unbind_other_flows(moment, named);
    return ON_DEREGISTERED;
}

static void learn_next_nonce(const Moment *moment)
{
    const SipAuth *info = sip_auth(moment->message->sip, SIP_AUTHENTICATION_INFO);
    if (info && info->nextnonce.ptr)
        text_replace(&moment->registration->carrier->next_nonce, info->nextnonce);
}

Triggers grant_apply(Moment *moment)
{
    learn_next_nonce(moment);
    const Sighting *request = kept_open(moment->request, &moment->timeline->scratch);
    const Purpose *purpose = &moment->transaction->purpose;
    SipAddress own = own_contact(moment, request);
    if (purpose->procedure == PROCEDURE_DEREGISTRATION)
        return unbind(moment, &own, request);
    if (purpose->procedure == PROCEDURE_FETCH) {
        trim_history(moment, request, false);
        associations_grant(moment, moment->registration->carrier->challenge);
        return 0;
    }
    int64_t seconds = time_granted(moment, &own);
    if (seconds == 0 || (purpose->registers != TRUTH_YES && lists_only_other_flows(moment, &own)))
        return unbind(moment, &own, request);
    return bind(moment, &own, request, seconds);
}

void grant_take_gm_copy(Moment *moment)
{
    if (!(moment->transaction->effect & ON_REGISTERED))
        return;
    keep_grant(moment);
    associations_grant(moment, moment->registration->carrier->challenge);
}
