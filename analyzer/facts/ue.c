/* Facts about the UE as a whole. */
#include "analyzer/facts/moment_facts.h"

#include "analyzer/timeline/evidence.h"
#include "analyzer/timeline/losses.h"
#include "analyzer/timeline/ue.h"

static const Type type_mechanism_name = {
    .name = "security mechanism", .kind = TYPE_TEXT, .choices = mechanism_names};

GETTER(get_mechanism, Moment)
{
    return value_of_choice(field, self->registration->mechanism);
}

GETTER(get_flag, Moment)
{
    return value_bool(*(const bool *)member_at(self->ue, field));
}

GETTER(get_name, Moment)
{
    return value_text(slice_of(*(char *const *)member_at(self->ue, field)));
}

GETTER(get_address, Moment)
{
    return value_of_ip(&self->registration->source.address);
}

GETTER(get_has_address, Moment)
{
    return value_bool(ue_has_address(self->ue, argument.object));
}

GETTER(get_owns, Moment)
{
    return value_bool(ue_find_identity(self->timeline, self->ue, argument.object) != NULL);
}

GETTER(get_bindings, Moment)
{
    int64_t count = 0;
    for (const Registration *each = self->ue->registrations; each; each = each->next)
        count += each->state == STATE_REGISTERED && !each->emergency;
    return !count && losses_may_hide_another(self->ue, self->registration) ? VALUE_UNSEEN
                                                                           : value_number(count);
}

static const Registration *normal_registration(const Ue *ue)
{
    return ue->active->emergency ? NULL : ue->active;
}

GETTER(get_normal_contact, Moment)
{
    const Registration *normal = normal_registration(self->ue);
    return value_of_uri_text(normal ? normal->contact : NULL, scratch);
}

GETTER(get_emergency_grant, Moment)
{
    for (const Registration *each = self->ue->registrations; each; each = each->next)
        if (each->emergency && each->since.frame)
            return value_object(&each->since);
    return VALUE_NONE;
}

GETTER(get_seen_on_gm, Moment)
{
    return value_bool(self->ue->heard != 0);
}

GETTER(get_outdated_servers, Moment)
{
    int64_t count = 0;
    for (const ApplicationServer *each = self->ue->servers; each; each = each->next)
        count += each->outdated && self->place.time < each->expires_at;
    return value_number(count);
}

GETTER(get_extra_hop, Moment)
{
    return value_bool(self->ue->relay_on_gm || self->ue->extra_hop);
}

GETTER(get_blind, Moment)
{
    return value_bool(self->ue->closed_packets > 0);
}

GETTER(get_one_way, Moment)
{
    return value_bool(evidence_is_one_way(self->ue));
}

GETTER(get_looks_decrypted, Moment)
{
    return value_bool(evidence_looks_decrypted(self->ue));
}

GETTER(get_gap_since, Moment)
{
    return value_bool(evidence_has_gap_since(self->ue, argument.number, ALL_ACTORS));
}

GETTER(get_may_lack_messages, Moment)
{
    return value_bool(self->timeline->loss.proves_loss && !self->ue->subject.sequenced);
}

GETTER(get_silent_for, Moment)
{
    Nanos last = self->ue->subject.last_packet;
    return last ? value_number(self->place.time - last) : VALUE_UNSEEN;
}

GETTER(get_longest_silence, Moment)
{
    return self->ue->heard ? value_number(self->ue->longest_silence) : VALUE_UNSEEN;
}

static const Field ue_fields[] = {
    FACT("mechanism", type_mechanism_name, get_mechanism,
         "That of this registration. Until the network has answered it is what the UE asks for, so "
         "NASS-IMS bundled starts as `none` or `digest`"),
    MEMBER_FACT("ims", type_bool, get_flag, Ue, subject.ims,
                "It has shown a sign of IMS, or --assume-ims was given"),
    MEMBER_FACT("impi", type_text, get_name, Ue, impi,
                "The first Authorization user name of the form user@realm, or the first since the "
                "network deactivated it"),
    MEMBER_FACT("user_agent", type_text, get_name, Ue, user_agent,
                "From its first REGISTER that has one"),
    MEMBER_FACT("instance", type_text, get_name, Ue, instance,
                "The first +sip.instance that it registered, with its angle brackets"),
    FACT("address", type_ip, get_address,
         "The IP source of the registration's last REGISTER on Gm before this event"),
    METHOD_FACT("has_address", type_bool, get_has_address, type_ip,
                "An earlier REGISTER came from this address, or named it in Contact"),
    METHOD_FACT("owns", type_bool, get_owns, type_uri,
                "It has registered this identity, or a grant has listed it"),
    FACT("bindings", type_int, get_bindings,
         "How many of its registrations are alive, emergency ones left out; unknown in place of 0 "
         "if another may be"),
    FACT("normal_contact", type_uri, get_normal_contact,
         "The contact of its latest registration that is no emergency one"),
    FACT("emergency_grant", type_frame, get_emergency_grant,
         "The 2xx that began its emergency registration"),
    FACT("seen_on_gm", type_bool, get_seen_on_gm,
         "A message between it and the P-CSCF has been read"),
    MEMBER_FACT("seen_in_core", type_bool, get_flag, Ue, seen_in_core,
                "One of its messages has been read between network nodes"),
    MEMBER_FACT("dialogs_in_core", type_bool, get_flag, Ue, dialogs_in_core,
                "The P-CSCF's core side has shown more of its messages than REGISTER"),
    MEMBER_FACT("known_to_as", type_bool, get_flag, Ue, known_to_as,
                "The last third-party REGISTER told an application server that it is registered"),
    FACT("outdated_servers", type_int, get_outdated_servers,
         "How many application servers know it as registered, and have been sent nothing since one "
         "of its registrations ended"),
    MEMBER_FACT(
        "relay_before_pcscf", type_bool, get_flag, Ue, relay_on_gm,
        "Its first proxy, which the timeline calls the P-CSCF, adds nothing that one would, or "
        "leaves that to the next node"),
    FACT("extra_hop", type_bool, get_extra_hop,
         "Its REGISTERs pass more proxies than a P-CSCF and an I-CSCF"),
    MEMBER_FACT("used_stream", type_bool, get_flag, Ue, used_stream,
                "It has sent SIP over TCP, SCTP or WebSocket"),
    MEMBER_FACT("named_access", type_bool, get_flag, Ue, named_access,
                "One of its messages so far has had P-Access-Network-Info"),
    MEMBER_FACT(
        "subscribed_too_brief", type_bool, get_flag, Ue, subscribed_too_brief,
        "One of its SUBSCRIBEs for the reg event has had a 423, or no response that the capture "
        "shows"),
    MEMBER_FACT("subscribed_unseen", type_bool, get_flag, Ue, subscribed_unseen,
                "It has had a reg event subscription whose first SUBSCRIBE the capture lacks"),
    FACT("blind", type_bool, get_blind, "Some of its ESP or TLS has stayed closed"),
    FACT("one_way", type_bool, get_one_way,
         "So far the capture holds one direction of Gm only, though the exchange went on"),
    FACT("looks_decrypted", type_bool, get_looks_decrypted,
         "Both ends use the protected ports in clear and there is no ESP at all, as in a decrypted "
         "capture"),
    METHOD_FACT("gap_since", type_bool, get_gap_since, type_duration,
                "A gap that is known so far ends at or after this time"),
    FACT("may_lack_messages", type_bool, get_may_lack_messages,
         "At the end of the capture: that has lost frames of this UE or of two others, and no ESP "
         "or "
         "TCP sequence would show a further loss"),
    FACT("silent_for", type_duration, get_silent_for,
         "The time since the last packet of any kind from its address"),
    FACT("longest_silence", type_duration, get_longest_silence,
         "The longest time between two of its packets since the last grant"),
    {0},
};

const Type type_ue = {.name = "ue",
                      .kind = TYPE_OBJECT,
                      .about = "One device, with all its identities and addresses",
                      .fields = ue_fields};
