#include "analyzer/timeline/associations.h"

#include "analyzer/timeline/headers.h"
#include "analyzer/timeline/locations.h"
#include "dissect/security/transform.h"

#include <stdlib.h>

static bool has_spi(const SaSet *set, uint32_t spi)
{
    return (set->ue_known && (set->ue.spi_c == spi || set->ue.spi_s == spi)) ||
           (set->pcscf_known && (set->pcscf.spi_c == spi || set->pcscf.spi_s == spi));
}

static bool has_port(const SaSide *side, uint16_t port)
{
    return port && (side->port_c == port || side->port_s == port);
}

static bool joins_ports(const SaSet *set, const Carriage *carriage)
{
    uint16_t source = carriage->source.port;
    uint16_t destination = carriage->destination.port;
    return (has_port(&set->ue, source) && has_port(&set->pcscf, destination)) ||
           (has_port(&set->pcscf, source) && has_port(&set->ue, destination));
}

SaSet *associations_set_carrying(const Associations *associations, const Carriage *carriage)
{
    if (carriage->protection != PROTECTION_ESP)
        return NULL;
    /* Some P-CSCFs reuse an SPI for the next set; then the ports tell the sets apart. */
    SaSet *first_match = NULL;
    for (size_t status = 0; status < SA_STATUS_COUNT; status++) {
        SaSet *set = associations->sets[status];
        if (!set || !has_spi(set, carriage->spi))
            continue;
        if (joins_ports(set, carriage))
            return set;
        first_match = first_match ? first_match : set;
    }
    return first_match;
}

SaSet *associations_set_with_port(const Associations *associations, Actor owner, uint16_t port)
{
    for (size_t status = 0; status < SA_DELETED; status++) {
        SaSet *set = associations->sets[status];
        if (set && has_port(owner == ACTOR_UE ? &set->ue : &set->pcscf, port))
            return set;
    }
    return NULL;
}

Registration *associations_registration_of(Ue *ue, const Carriage *carriage)
{
    if (ue->registration_count == 1)
        return ue->active;
    for (Registration *each = ue->registrations; each; each = each->next)
        if (associations_set_carrying(&each->associations, carriage))
            return each;
    return ue->active->carrier;
}

static void discard(Associations *associations, size_t status)
{
    SaSet *set = associations->sets[status];
    if (set)
        kept_set(&set->challenge, NULL);
    free(set);
    associations->sets[status] = NULL;
}

static void move(Associations *associations, size_t from, size_t to, Nanos now)
{
    SaSet *set = associations->sets[from];
    if (!set)
        return;
    discard(associations, to);
    associations->sets[from] = NULL;
    associations->sets[to] = set;
    set->status = (uint8_t)to;
    set->changed = now;
    if (to >= SA_OLD)
        kept_set(&set->challenge, KEPT_UNSEEN);
}

void associations_drop_temporary(Associations *associations, Nanos now)
{
    move(associations, SA_TEMPORARY, SA_DELETED, now);
}

void associations_delete_all(Associations *associations, Nanos now)
{
    move(associations, SA_OLD, SA_DELETED, now);
    move(associations, SA_TEMPORARY, SA_DELETED, now);
    move(associations, SA_CURRENT, SA_DELETED, now);
}

void associations_forget(Associations *associations)
{
    for (size_t status = 0; status < SA_STATUS_COUNT; status++)
        discard(associations, status);
    associations->complete = false;
}

static void take_offer(Moment *moment, SaSet *set, const SaAgreement *agreement)
{
    set->ue_known = agreement->ue_complete;
    if (!set->ue_known)
        return;
    set->ue = agreement->ue;
    Endpoint endpoint = {moment->registration->source.address, set->ue.port_c};
    locations_add_ue(moment->timeline, moment->ue, &endpoint);
    endpoint.port = set->ue.port_s;
    locations_add_ue(moment->timeline, moment->ue, &endpoint);
}

void associations_challenge(Moment *moment, Kept *challenge)
{
    Associations *associations = &moment->registration->carrier->associations;
    associations_drop_temporary(associations, moment->place.time);
    const Sighting *request = kept_open(moment->request, &moment->timeline->scratch);
    SipMechanisms offer = {0};
    if (request)
        offer = sip_mechanisms(request->sip, SIP_SECURITY_CLIENT);
    SipMessage *response = moment->message->sip;
    SaAgreement agreement = sip_agree(offer, sip_mechanisms(response, SIP_SECURITY_SERVER));
    if (response->unknown & SIP_PART(SIP_SECURITY_SERVER)) {
        associations_forget(associations);
        return;
    }
    if (!agreement.pcscf_complete)
        return;
    SaSet *set = MEMORY_NEW(SaSet);
    *set = (SaSet){.pcscf = agreement.pcscf,
                   .pcscf_known = true,
                   .challenge = kept_share(challenge),
                   .place = moment->place,
                   .changed = moment->place.time,
                   .number = ++moment->ue->sa_set_count,
                   .status = SA_TEMPORARY};
    take_offer(moment, set, &agreement);
    /* Without a key, no packet will prove which it is. */
    if (!moment->ue->integrity && agreement.first)
        moment->ue->integrity = esp_integrity_name(esp_integrity_parse(agreement.first->alg));
    associations->sets[SA_TEMPORARY] = set;
    moment->step.new_sa_set = set->number;
    moment->step.sa_lifetime = moment->timeline->reg_await_auth;
}

void associations_learn_offer(Moment *moment)
{
    SaSet *set = moment->registration->carrier->associations.sets[SA_TEMPORARY];
    if (!set || set->ue_known)
        return;
    SaAgreement agreement = request_offer(moment->message->sip);
    take_offer(moment, set, &agreement);
}

/* A set that the answer plainly passed by was never set up. */
static bool was_set_up(const SaSet *set, const Kept *answer, Arena *scratch)
{
    if (!kept_is_message(answer) || !answer->on_gm)
        return true;
    const Carriage *carriage = &kept_open(answer, scratch)->carriage;
    return carriage->protection != PROTECTION_CLEAR || joins_ports(set, carriage);
}

static void promote(Moment *moment, Associations *associations, Kept *trimmed_challenge)
{
    SaSet *set = associations->sets[SA_TEMPORARY];
    const SaSet *current = associations->sets[SA_CURRENT];
    if (!was_set_up(set, moment->request, &moment->timeline->scratch)) {
        /* The ends may go on without SAs, or with these after all. */
        associations_forget(associations);
        return;
    }
    set->binding_end = current ? current->binding_end : 0;
    kept_set(&set->challenge, kept_share(trimmed_challenge));
    move(associations, SA_CURRENT, SA_OLD, moment->place.time);
    move(associations, SA_TEMPORARY, SA_CURRENT, moment->place.time);
}

void associations_grant(Moment *moment, Kept *trimmed_challenge)
{
    const Registration *registration = moment->registration;
    Associations *associations = &registration->carrier->associations;
    if (associations->sets[SA_TEMPORARY])
        promote(moment, associations, trimmed_challenge);
    SaSet *set = associations->sets[SA_CURRENT];
    if (!set || !registration->expires_at)
        return;
    if (registration->expires_at > set->binding_end)
        set->binding_end = registration->expires_at;
    moment->step.new_sa_set = set->number;
    moment->step.sa_lifetime = set->binding_end - moment->place.time + moment->timeline->sa_margin;
}

/* If the capture lacks the UE's offer, the P-CSCF's ports are all that there is to go by. */
static bool uses_protected_ports(const Moment *moment, const SaSet *set)
{
    const Carriage *carriage = &moment->message->carriage;
    const Endpoint *pcscf =
        moment->step.from == ACTOR_UE ? &carriage->destination : &carriage->source;
    return set->ue_known ? joins_ports(set, carriage) : has_port(&set->pcscf, pcscf->port);
}

/* If it lacks the challenge too, a REGISTER's Security-Verify names them. */
static bool goes_to_verified_port(const Moment *moment)
{
    const Sighting *request = moment->message->sip->status ? kept_open(moment->transaction->first,
                                                                       &moment->timeline->scratch)
                                                           : moment->message;
    if (!request || request->carriage.protection != PROTECTION_CLEAR ||
        !sip_has(request->sip, SIP_SECURITY_VERIFY))
        return false;
    SaAgreement agreement =
        sip_agree((SipMechanisms){0}, sip_mechanisms(request->sip, SIP_SECURITY_VERIFY));
    return agreement.pcscf_complete &&
           has_port(&agreement.pcscf, request->carriage.destination.port);
}

static void note_clear_message(Moment *moment, const Associations *associations)
{
    bool on_ports = !associations->sets[SA_CURRENT] && !associations->sets[SA_TEMPORARY] &&
                    moment->transaction->is_register && goes_to_verified_port(moment);
    for (size_t status = 0; status < SA_STATUS_COUNT; status++)
        on_ports |=
            associations->sets[status] && uses_protected_ports(moment, associations->sets[status]);
    if (on_ports)
        moment->ue->clear_on_sa_ports |= actor_bit(moment->step.from);
}

void associations_note_message(Moment *moment)
{
    const Associations *associations = &moment->registration->carrier->associations;
    const Carriage *carriage = &moment->message->carriage;
    if (carriage->protection == PROTECTION_CLEAR)
        note_clear_message(moment, associations);
    if (carriage->protection != PROTECTION_ESP)
        return;
    moment->ue->seen_esp = true;
    SaSet *set = associations_set_carrying(associations, carriage);
    if (!set)
        return;
    moment->step.sa_set = set->number;
    if (set->status == SA_CURRENT && moment->step.to == ACTOR_UE &&
        moment->transaction->place.time > set->changed)
        set->pcscf_switched = true;
}
