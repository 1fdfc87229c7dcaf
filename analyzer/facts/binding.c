/* Facts about one registration. */
#include "analyzer/facts/moment_facts.h"

#include "analyzer/timeline/dialogs.h"
#include "analyzer/timeline/subscription.h"
#include "analyzer/timeline/ue.h"

static const char *const endings[] = {"user", "network", "expiry", NULL};
static const Type type_ending = {.name = "ending", .kind = TYPE_TEXT, .choices = endings};
static const Type type_state = {
    .name = "registration state", .kind = TYPE_TEXT, .choices = state_names};
static const Type type_duration_list = {
    .name = "list of duration", .kind = TYPE_LIST, .element = &type_duration};

GETTER(get_state, Moment)
{
    return value_of_choice(field, self->registration->state);
}

static const char *const end_signs[] = {"register", "notify", "third-party", "cx", NULL};
static const Type type_end_sign = {.name = "end sign", .kind = TYPE_TEXT, .choices = end_signs};

GETTER(get_flag, Moment)
{
    return value_bool(*(const bool *)member_at(self->registration, field));
}

GETTER(get_count, Moment)
{
    return value_number(*(const uint32_t *)member_at(self->registration, field));
}

GETTER(get_text, Moment)
{
    return value_text(slice_of(*(const char *const *)member_at(self->registration, field)));
}

GETTER(get_frame, Moment)
{
    return value_of_place(member_at(self->registration, field));
}

/* What a registration has no value for is absent only if there has been no grant unseen. */
static Value no_value(const Registration *registration)
{
    return registration->grant == KEPT_UNSEEN ? VALUE_UNSEEN : VALUE_NONE;
}

GETTER(get_granted, Moment)
{
    const Registration *registration = self->registration;
    return registration->grant ? value_if_known(registration->granted) : VALUE_NONE;
}

GETTER(get_remaining, Moment)
{
    const Registration *registration = self->registration;
    if (registration->expires_at)
        return value_number(registration->expires_at - self->place.time);
    return registration->state == STATE_REGISTERED ? VALUE_UNSEEN : no_value(registration);
}

GETTER(get_listed, Moment)
{
    return value_truth(self->registration->listed);
}

GETTER(get_identity, Moment)
{
    const Identity *identity = self->registration->identity;
    return identity ? value_of_uri_text(identity->uri, scratch) : VALUE_UNSEEN;
}

static bool grant_is_read(const Registration *registration)
{
    return kept_is_message(registration->grant) && registration->identities_read;
}

GETTER(get_default_identity, Moment)
{
    const Registration *registration = self->registration;
    if (!grant_is_read(registration))
        return registration->grant ? VALUE_UNSEEN : VALUE_NONE;
    const Identity *identity = registration->default_identity;
    return value_of_uri_text(identity ? identity->uri : NULL, scratch);
}

GETTER(get_is_associated, Moment)
{
    if (!grant_is_read(self->registration))
        return VALUE_UNSEEN;
    const Identity *identity = ue_find_identity(self->timeline, self->ue, argument.object);
    return value_bool(identity && identity->associated);
}

GETTER(get_contact, Moment)
{
    const Registration *registration = self->registration;
    return registration->contact ? value_of_uri_text(registration->contact, scratch)
                                 : no_value(registration);
}

GETTER(get_replaced_contact, Moment)
{
    return value_of_uri_text(self->registration->replaced_contact, scratch);
}

GETTER(get_request, Moment)
{
    return value_of_kept_as_on_gm(self, self->registration->request, scratch);
}

GETTER(get_pcscf, Moment)
{
    const Registration *registration = self->registration;
    return registration->pcscf_from_gm ? value_of_endpoint(&registration->pcscf) : VALUE_UNSEEN;
}

GETTER(get_min_expires, Moment)
{
    const Registration *registration = self->registration;
    if (registration->min_expires >= 0)
        return value_number(registration->min_expires);
    return registration->followed ? VALUE_NONE : VALUE_UNSEEN;
}

GETTER(get_next_nonce, Moment)
{
    const Registration *carrier = self->registration->carrier;
    return carrier->next_nonce ? value_text(slice_of(carrier->next_nonce)) : no_value(carrier);
}

GETTER(get_subscribed, Moment)
{
    if (subscription_of(self->ue, self->registration, self->place.time))
        return value_bool(true);
    return self->ue->joined_late ? VALUE_UNSEEN : value_bool(false);
}

GETTER(get_sessions, Moment)
{
    return value_if_known(sessions_count(self->ue, self->registration, false));
}

GETTER(get_placed_sessions, Moment)
{
    return value_if_known(sessions_count(self->ue, self->registration, true));
}

GETTER(get_shared, Moment)
{
    return value_bool(ue_shares_identity(self->timeline, self->registration));
}

GETTER(get_lives, Moment)
{
    const Registration *registration = self->registration;
    size_t count =
        registration->deregistrations < RECENT_LIVES ? registration->deregistrations : RECENT_LIVES;
    Value *lives = ARENA_ARRAY(scratch, Value, count);
    for (size_t i = 0; i < count; i++)
        lives[i] = value_number(registration->lives[i]);
    return value_list(lives, count);
}

static const Field binding_fields[] = {
    FACT("state", type_state, get_state,
         "`failed` after a refused registration, or a refresh refused with 305, 403, 408, 500 or "
         "504"),
    MEMBER_FACT("emergency", type_bool, get_flag, Registration, emergency,
                "Its Contact URI has `sos`"),
    FACT("identity", type_uri, get_identity, "The To of its first REGISTER"),
    FACT("default_identity", type_uri, get_default_identity,
         "The first P-Associated-URI of the last grant"),
    METHOD_FACT(
        "is_associated", type_bool, get_is_associated, type_uri,
        "The last grant of one of the UE's registrations has this identity in P-Associated-URI"),
    FACT("contact", type_uri, get_contact,
         "The Contact URI that was last granted time, as the UE wrote it"),
    FACT("replaced_contact", type_uri, get_replaced_contact,
         "The contact that was still bound when an initial registration put this one in its place"),
    MEMBER_FACT("replacement_notified", type_bool, get_flag, Registration, replacement_notified,
                "Since the last initial REGISTER, a NOTIFY has shown one of the user's contacts as "
                "terminated"),
    REMEMBERED_FACT("request", get_request, SLOT_BINDING_REQUEST,
                    "The REGISTER whose 2xx began the binding"),
    MEMBER_FACT("since", type_frame, get_frame, Registration, since, "That 2xx"),
    FACT("pcscf", type_endpoint, get_pcscf,
         "Where the last initial REGISTER before this event went"),
    FACT("granted", type_duration, get_granted,
         "The time that the last grant, or a later shortening, gave"),
    FACT("remaining", type_duration, get_remaining, "The time until it runs out"),
    FACT("listed", type_bool, get_listed, "The last grant lists the UE's own contact"),
    MEMBER_FACT("shortened", type_bool, get_flag, Registration, shortened,
                "A NOTIFY has shortened it since the last grant"),
    FACT("min_expires", type_duration, get_min_expires,
         "The Min-Expires of the last 423, however long ago"),
    FACT("next_nonce", type_text, get_next_nonce,
         "The last nextnonce, unless a challenge has come since"),
    FACT("subscribed", type_bool, get_subscribed,
         "The UE has a reg event subscription for it, or is setting one up"),
    FACT("sessions", type_int, get_sessions,
         "How many INVITE sessions are up, emergency calls left out. Unknown if a gap may hide a "
         "BYE"),
    FACT("placed_sessions", type_int, get_placed_sessions, "How many of those the UE began"),
    FACT("shared", type_bool, get_shared,
         "Another UE is, or may be, registered with its default identity"),
    MEMBER_FACT("grants", type_int, get_count, Registration, grants,
                "How many 2xx have granted it time"),
    MEMBER_FACT("refreshes", type_int, get_count, Registration, refreshes,
                "How many of those were for a refresh"),
    MEMBER_FACT("deregistrations", type_int, get_count, Registration, deregistrations,
                "How often the user has deregistered it"),
    FACT("recent_lives", type_duration_list, get_lives,
         "For the last three of those, the time from the first grant to the deregistration; the "
         "latest first"),
    MEMBER_FACT("ended", type_frame, get_frame, Registration, ended,
                "Where it last ended; for an expiry, the grant that ran out"),
    MEMBER_FACT("ended_by", type_ending, get_text, Registration, ended_by, "Who ended it then"),
    MEMBER_FACT("end_sign", type_end_sign, get_text, Registration, end_sign,
                "The kind of message that first showed that end; absent if it just ran out"),
    MEMBER_FACT("end_event", type_token, get_text, Registration, end_event,
                "The contact's event, if a NOTIFY reported that end"),
    {0},
};

const Type type_binding = {.name = "binding",
                           .kind = TYPE_OBJECT,
                           .about = "The registration of one identity at one contact or flow. An "
                                    "emergency registration is a binding of its own",
                           .fields = binding_fields};
