/* Facts about a registration's IPsec SAs. */
#include "analyzer/facts/moment_facts.h"

#include "analyzer/timeline/associations.h"

static const Type type_sa_status = {
    .name = "SA status", .kind = TYPE_TEXT, .choices = sa_status_names};

/* The value of a set. Its plain members are read as those of a SaSet. */
typedef struct {
    SaSet set;
    const Moment *moment;
} SetView;

GETTER(get_status, SaSet)
{
    return value_of_choice(field, self->status);
}

GETTER(get_ue_side, SaSet)
{
    return self->ue_known ? value_object(&self->ue) : VALUE_UNSEEN;
}

GETTER(get_challenge, SetView)
{
    return value_of_kept(self->moment, self->set.challenge, scratch);
}

GETTER(get_binding_end, SaSet)
{
    return self->binding_end ? value_number(self->binding_end) : VALUE_NONE;
}

static const Field set_fields[] = {
    MEMBER_FACT("number", type_int, member_u16, SaSet, number, "The UE's sets are numbered from 1"),
    FACT("status", type_sa_status, get_status,
         "`temporary` from the 401, `current` from the 200, `old` once another is current, "
         "`deleted` after a failure or the last deregistration"),
    MEMBER_FACT("changed", type_duration, member_i64, SaSet, changed, "When it got that status"),
    FACT("ue", type_sa_side, get_ue_side, "The SPIs and ports from Security-Client"),
    MEMBER_FACT("pcscf", type_sa_side, member_struct, SaSet, pcscf, "Those from Security-Server"),
    REMEMBERED_FACT("challenge", get_challenge, SLOT_CHALLENGE,
                    "The 401 that made it; unknown once it is old or deleted"),
    MEMBER_FACT("made", type_frame, member_struct, SaSet, place, "Where that 401 is"),
    FACT("binding_end", type_duration, get_binding_end,
         "The latest time at which a grant for it, or for the set before it, runs out"),
    MEMBER_FACT("pcscf_switched", type_bool, member_bool, SaSet, pcscf_switched,
                "The P-CSCF has used it in a transaction begun after the 200"),
    {0},
};

static const Type type_sa_set = {.name = "sa_set",
                                 .kind = TYPE_OBJECT,
                                 .about =
                                     "The four SAs of one authentication. A 401 makes one only if "
                                     "its Security-Server has both SPIs and both ports",
                                 .fields = set_fields};

static const Associations *associations_of(const Moment *moment)
{
    return &moment->registration->carrier->associations;
}

static Value value_of_set(const Moment *moment, const SaSet *set, Arena *scratch)
{
    if (!set)
        return associations_of(moment)->complete ? VALUE_NONE : VALUE_UNSEEN;
    SetView *view = arena_alloc(scratch, sizeof *view);
    *view = (SetView){*set, moment};
    return value_object(view);
}

GETTER(get_set, Moment)
{
    return value_of_set(self, associations_of(self)->sets[field->detail], scratch);
}

static Value set_carrying(const Moment *moment, const Sighting *seen, Arena *scratch)
{
    if (!seen || (seen->carriage.protection != PROTECTION_ESP &&
                  seen->carriage.protection != PROTECTION_UNKNOWN))
        return VALUE_NONE;
    if (seen->carriage.protection == PROTECTION_UNKNOWN)
        return VALUE_UNSEEN;
    const Associations *associations = associations_of(moment);
    const SaSet *set = associations_set_carrying(associations, &seen->carriage);
    for (size_t status = 0; !set && status < SA_STATUS_COUNT; status++)
        if (associations->sets[status] && !associations->sets[status]->ue_known)
            return VALUE_UNSEEN;
    /* The SAs of a registration from before the capture may still be alive. */
    if (!set && !associations->sets[SA_CURRENT] && seen->sip->method != SIP_REGISTER)
        return VALUE_UNSEEN;
    return value_of_set(moment, set, scratch);
}

GETTER(get_used, Moment)
{
    /* A message that waited behind a hole in its stream comes after the sets have moved on. */
    const Associations *associations = associations_of(self);
    for (size_t status = 0; self->message && self->message->sip->cut && status < SA_STATUS_COUNT;
         status++)
        if (associations->sets[status] && associations->sets[status]->changed > self->place.time)
            return VALUE_UNSEEN;
    return set_carrying(self, self->message, scratch);
}

GETTER(get_of, Moment)
{
    return set_carrying(self, argument.object, scratch);
}

GETTER(get_has_port, Moment)
{
    bool is_port = argument.number > 0 && argument.number <= UINT16_MAX;
    for (const Registration *each = self->ue->registrations; is_port && each; each = each->next)
        if (associations_set_with_port(&each->associations, (Actor)field->detail,
                                       (uint16_t)argument.number))
            return value_bool(true);
    return value_bool(false);
}

/* The two lists of the last challenge, matched. */
static const SaAgreement *agreement_of(const Moment *moment, Arena *scratch)
{
    const Attempt *attempt = moment->registration->attempt;
    const Sighting *request = moment_open_kept(moment, attempt->challenged, scratch);
    const Sighting *response = moment_open_kept(moment, attempt->challenge, scratch);
    if (!request || !response || !attempt->challenge->on_gm || !attempt->challenged->on_gm ||
        (request->sip->unknown & SIP_PART(SIP_SECURITY_CLIENT)) ||
        (response->sip->unknown & SIP_PART(SIP_SECURITY_SERVER)))
        return NULL;
    SaAgreement *agreement = ARENA_NEW(scratch, SaAgreement);
    *agreement = sip_agree(sip_mechanisms(request->sip, SIP_SECURITY_CLIENT),
                           sip_mechanisms(response->sip, SIP_SECURITY_SERVER));
    return agreement;
}

GETTER(get_agreement, Moment)
{
    const Attempt *attempt = self->registration->attempt;
    if (!attempt || !attempt->challenge)
        return VALUE_NONE;
    const SaAgreement *agreement = agreement_of(self, scratch);
    return agreement ? value_object(agreement) : VALUE_UNSEEN;
}

static const Field agreement_fields[] = {
    MEMBER_FACT("ue_complete", type_bool, member_bool, SaAgreement, ue_complete,
                "Security-Client gives both SPIs and both ports"),
    MEMBER_FACT("pcscf_complete", type_bool, member_bool, SaAgreement, pcscf_complete,
                "Security-Server does"),
    MEMBER_FACT(
        "first", type_mechanism, member_pointer, SaAgreement, first,
        "The first entry of Security-Server that the UE offered; absent if they share none"),
    MEMBER_FACT("preferred", type_mechanism, member_pointer, SaAgreement, preferred,
                "Of the shared entries, the one with the highest q"),
    {0},
};

static const Type type_agreement = {
    .name = "agreement",
    .kind = TYPE_OBJECT,
    .about = "What Security-Client and Security-Server agree on for ipsec-3gpp",
    .fields = agreement_fields};

#define SET_FACT(fact_name, status, text)                                                          \
    {                                                                                              \
        .name = (fact_name), .type = &type_sa_set, .get = get_set, .detail = (status),             \
        .about = (text)                                                                            \
    }
#define PORT_FACT(fact_name, owner, text)                                                          \
    {                                                                                              \
        .name = (fact_name), .type = &type_bool, .get = get_has_port, .detail = (owner),           \
        .parameter = &type_int, .about = (text)                                                    \
    }

static const Field security_fields[] = {
    FACT("used", type_sa_set, get_used,
         "The set that has the SPI of this event's message. Absent if it was not in ESP, or if no "
         "set has that SPI"),
    METHOD_FACT("of", type_sa_set, get_of, type_message,
                "The same for another message, such as `received`"),
    SET_FACT("temporary", SA_TEMPORARY, "The set of the open challenge"),
    SET_FACT("current", SA_CURRENT, "The set of the last successful authentication"),
    SET_FACT("old", SA_OLD, "The one before that"),
    SET_FACT("deleted", SA_DELETED, "The last that had to be deleted"),
    PORT_FACT("is_ue_port", ACTOR_UE,
              "This is a protected port of the UE in a set that is known and not deleted"),
    PORT_FACT("is_pcscf_port", ACTOR_P_CSCF, "The same for the P-CSCF"),
    FACT("agreement", type_agreement, get_agreement, "That of the attempt's last challenge, on Gm"),
    {0},
};

const Type type_security = {
    .name = "security",
    .kind = TYPE_OBJECT,
    .about = "A registration's SA sets. One that may have been made or changed unseen is unknown",
    .fields = security_fields};
