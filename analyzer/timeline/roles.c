#include "analyzer/timeline/roles.h"

#include "analyzer/timeline/associations.h"
#include "analyzer/timeline/headers.h"
#include "analyzer/timeline/locations.h"
#include "analyzer/timeline/ue.h"

static const Endpoint *requester_of(const Sighting *seen)
{
    return seen->sip->status ? &seen->carriage.destination : &seen->carriage.source;
}

static const Endpoint *responder_of(const Sighting *seen)
{
    return seen->sip->status ? &seen->carriage.source : &seen->carriage.destination;
}

static const SipUri *uri_in(SipMessage *message, SipHeaderId header)
{
    const SipAddress *address = sip_address(message, header);
    return address ? &address->uri : NULL;
}

static Endpoint bottom_via_of(SipMessage *message)
{
    SipVias vias = sip_vias(message);
    return vias.count ? endpoint_of_via(&vias.items[vias.count - 1]) : (Endpoint){0};
}

Endpoint register_origin(const Sighting *seen, bool on_gm)
{
    if (on_gm && address_is_known(&requester_of(seen)->address))
        return *requester_of(seen);
    /* A P-CSCF that hides the UE's Via leaves only its Contact. */
    const SipUri *contact = uri_in(seen->sip, SIP_CONTACT);
    if (!on_gm && sip_vias(seen->sip).count == 1)
        return contact && !seen->sip->status ? endpoint_of_uri(contact) : (Endpoint){0};
    return bottom_via_of(seen->sip);
}

/* The S-CSCF puts itself in From and Contact, and the user in To (TS 24.229 5.4.1.7). */
static bool is_third_party(SipMessage *message)
{
    if (message->present & (SIP_PART(SIP_AUTHORIZATION) | SIP_PART(SIP_SECURITY_CLIENT) |
                            SIP_PART(SIP_WWW_AUTHENTICATE)))
        return false;
    const SipUri *from = uri_in(message, SIP_FROM);
    const SipUri *to = uri_in(message, SIP_TO);
    if (!from || !to || !from->host.len || slice_equal(from->text, to->text) ||
        sip_uri_same_target(from, to))
        return false;
    const SipUri *contact = uri_in(message, SIP_CONTACT);
    return !from->user.len || (contact && sip_uri_same_target(from, contact));
}

static bool is_protected(const Sighting *seen)
{
    return seen->carriage.protection == PROTECTION_ESP &&
           (seen->sip->present & (SIP_PART(SIP_SECURITY_CLIENT) | SIP_PART(SIP_SECURITY_VERIFY)));
}

/* With a single Via: from a P-CSCF that hides the UE's, or that speaks for itself. */
static bool comes_from_pcscf(const Timeline *timeline, const Sighting *seen, const Ue *ue)
{
    SipMessage *message = seen->sip;
    if (!message->status && !is_protected(seen) && sip_has(message, SIP_PATH))
        return true;
    const Endpoint *requester = requester_of(seen);
    return ue && locations_is_network(timeline, &requester->address) &&
           !ue_has_address(ue, &requester->address) && ue->addresses.count;
}

static Ue *ue_with_protected_port(const Timeline *timeline, const Endpoint *origin)
{
    Ue *ue = locations_ue_at(timeline, origin);
    return ue && ue->active &&
                   associations_set_with_port(&ue->active->carrier->associations, ACTOR_UE,
                                              origin->port)
               ? ue
               : NULL;
}

Leg leg_of_register(Timeline *timeline, const Sighting *seen)
{
    SipMessage *message = seen->sip;
    if (is_third_party(message))
        return (Leg){ue_last_changed(timeline, uri_in(message, SIP_TO)), ACTOR_S_CSCF, ACTOR_AS,
                     false};
    size_t vias = sip_vias(message).count;
    Endpoint origin = register_origin(seen, vias <= 1);
    Ue *ue = ue_find_registering(timeline, message, &origin.address);
    /* A response names no private identity, but only one UE can be at the end of its SA. */
    if (!ue && message->status && seen->carriage.protection == PROTECTION_ESP)
        ue = locations_ue_at(timeline, &origin);
    if (!ue && message->status && vias > 1)
        ue = ue_with_protected_port(timeline, &origin);
    if (vias <= 1 && !comes_from_pcscf(timeline, seen, ue))
        return (Leg){ue, ACTOR_UE, ACTOR_P_CSCF, false};
    /* Only a P-CSCF that hides the UE's Via puts Path beside a single one. */
    if (vias <= 2 && !(vias == 2 && ue && ue->via_hidden))
        return (Leg){ue, ACTOR_P_CSCF, ACTOR_I_CSCF, false};
    return (Leg){ue, ACTOR_I_CSCF, ACTOR_S_CSCF, false};
}

/* Any proxy may add a Path; only a P-CSCF adds these. */
static bool has_pcscf_marks(SipMessage *request)
{
    if (sip_has(request, SIP_P_VISITED_NETWORK_ID) || sip_has(request, SIP_P_CHARGING_VECTOR))
        return true;
    const SipAuth *credentials = sip_auth(request, SIP_AUTHORIZATION);
    return credentials && credentials->integrity_protected.ptr;
}

/* Whatever else it neglects, the node that takes the UE's offer of SAs for itself is the P-CSCF. */
static bool ends_agreement(const Ue *ue, SipMessage *copy)
{
    return ue->heard && ue->active && ue->active->mechanism == MECHANISM_IMS_AKA &&
           !sip_has(copy, SIP_SECURITY_CLIENT);
}

void roles_check(Ue *ue, SipMessage *request, const Hop *hop)
{
    ue->extra_hop |= sip_vias(request).count > 3;
    if (request->cut)
        return;
    if (hop->from == ACTOR_P_CSCF) {
        ue->unmarked_copy = !has_pcscf_marks(request) && !ends_agreement(ue, request);
        ue->relay_on_gm |= ue->unmarked_copy && !sip_has(request, SIP_PATH);
    } else if (ue->unmarked_copy) {
        ue->relay_on_gm |= has_pcscf_marks(request);
    }
}

static bool has_made_way(const Ue *earlier, const Ue *later)
{
    const Registration *last = earlier->active;
    return last && later->active && last->state == STATE_DEREGISTERED && !last->attempt &&
           later->active->state != STATE_REGISTERED && later->first_seen.time > last->ended.time;
}

/* One device may register several identities, and several may sit behind one NAT. */
static Ue *ue_at(const Timeline *timeline, const Endpoint *endpoint, SipMessage *message,
                 SipHeaderId naming_header)
{
    Ue *ue = locations_ue_at(timeline, endpoint);
    if (!locations_is_shared(timeline, &endpoint->address) ||
        (!ue && locations_is_network(timeline, &endpoint->address)))
        return ue;
    Ue *named = ue_by_identity(timeline, uri_in(message, naming_header), &endpoint->address);
    /* A device may have handed its address and identity on to one with another SIM. */
    if (!named || !ue_has_address(named, &endpoint->address) || (ue && has_made_way(named, ue)))
        return ue;
    return named;
}

/* A modem's log has no addresses, but it is all Gm and all of one device. */
static Leg leg_in_modem_log(const Timeline *timeline, SipMessage *message)
{
    Endpoint sender = bottom_via_of(message);
    Ue *ue = sip_vias(message).count == 1 ? locations_ue_at(timeline, &sender) : NULL;
    if (ue)
        return (Leg){ue, ACTOR_UE, ACTOR_P_CSCF, false};
    ue = ue_by_identity(timeline, uri_in(message, SIP_TO), NULL);
    if (!ue && timeline->ues.count == 1)
        ue = timeline->ues.items[0];
    return (Leg){ue, ACTOR_P_CSCF, ACTOR_UE, true};
}

static Leg leg_of_answered_notify(const Timeline *timeline, Ue *ue, SipMessage *response)
{
    uint64_t call_id = timeline_fingerprint(timeline, response->call_id);
    for (const Dialog *each = ue->dialogs; each; each = each->next)
        if (each->call_id == call_id && each->kind == DIALOG_SUBSCRIPTION)
            return (Leg){ue, ACTOR_S_CSCF, each->subscriber == ACTOR_AS ? ACTOR_AS : ACTOR_P_CSCF,
                         true};
    return (Leg){0};
}

/* A P-CSCF or an application server subscribes to the user's reg event for itself. */
static Leg leg_of_network_subscription(const Timeline *timeline, const Sighting *seen)
{
    SipMessage *message = seen->sip;
    bool notifies = message->method == SIP_NOTIFY;
    if ((!notifies && message->method != SIP_SUBSCRIBE) ||
        !(message->status || message_is_reg_event(message)))
        return (Leg){0};
    Ue *ue = ue_by_identity(timeline, uri_in(message, notifies ? SIP_FROM : SIP_TO), NULL);
    if (ue && notifies && message->status)
        return leg_of_answered_notify(timeline, ue, message);
    /* A NOTIFY that has passed a proxy may be on Gm, to an address from before the capture. */
    if (!ue || !ue->seen_in_core || message->status || (notifies && sip_vias(message).count > 1))
        return (Leg){0};
    const Endpoint *end = notifies ? responder_of(seen) : requester_of(seen);
    Actor subscriber =
        address_equal(&end->address, &ue->active->pcscf.address) ? ACTOR_P_CSCF : ACTOR_AS;
    return notifies ? (Leg){ue, ACTOR_S_CSCF, subscriber, true}
                    : (Leg){ue, subscriber, ACTOR_S_CSCF, false};
}

/* A response has no Request-URI to name the UE, so its dialog must. */
static Ue *ue_that_answered(const Timeline *timeline, SipMessage *response)
{
    if (response->method != SIP_BYE && response->method != SIP_NOTIFY)
        return NULL;
    Ue *ue = ue_by_identity(timeline, uri_in(response, SIP_TO), NULL);
    uint64_t call_id = timeline_fingerprint(timeline, response->call_id);
    for (const Dialog *each = ue && !ue->heard ? ue->dialogs : NULL; each; each = each->next)
        if (each->call_id == call_id && !each->terminated)
            return ue;
    return NULL;
}

static Leg leg_in_core(const Timeline *timeline, const Sighting *seen)
{
    SipMessage *message = seen->sip;
    /* The sender's leg comes first: in a call between two UEs the target is the other one. */
    Endpoint endpoint = bottom_via_of(message);
    Ue *ue = sip_vias(message).count == 2 ? ue_at(timeline, &endpoint, message, SIP_FROM) : NULL;
    if (ue)
        return (Leg){ue, ACTOR_P_CSCF, ACTOR_S_CSCF, false};
    const SipUri *target = sip_request_uri(message);
    endpoint = target ? endpoint_of_uri(target) : (Endpoint){0};
    ue = message->status ? ue_that_answered(timeline, message)
                         : ue_at(timeline, &endpoint, message, SIP_TO);
    if (ue)
        return (Leg){ue, ACTOR_S_CSCF, ACTOR_P_CSCF, true};
    return leg_of_network_subscription(timeline, seen);
}

Leg leg_of_other_request(Timeline *timeline, const Sighting *seen)
{
    SipMessage *message = seen->sip;
    if (!address_is_known(&requester_of(seen)->address))
        return leg_in_modem_log(timeline, message);
    Ue *ue = ue_at(timeline, requester_of(seen), message, SIP_FROM);
    if (ue)
        return (Leg){ue, ACTOR_UE, ACTOR_P_CSCF, false};
    ue = ue_at(timeline, responder_of(seen), message, SIP_TO);
    if (ue)
        return (Leg){ue, ACTOR_P_CSCF, ACTOR_UE, true};
    return leg_in_core(timeline, seen);
}
