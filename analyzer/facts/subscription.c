/* Facts about a reg event subscription and its NOTIFYs. */
#include "analyzer/facts/moment_facts.h"

GETTER(get_subscriber, Moment)
{
    return value_of_choice(field, self->dialog->subscriber);
}

GETTER(get_request, Moment)
{
    return value_of_kept_as_on_gm(self, self->dialog->request, scratch);
}

GETTER(get_start, Moment)
{
    return value_object(&self->dialog->start);
}

GETTER(get_flag, Moment)
{
    return value_bool(*(const bool *)member_at(self->dialog, field));
}

GETTER(get_if_known, Moment)
{
    return value_if_known(*(const int64_t *)member_at(self->dialog, field));
}

GETTER(get_remaining, Moment)
{
    Nanos expires_at = self->dialog->expires_at;
    return expires_at ? value_number(expires_at - self->place.time) : VALUE_UNSEEN;
}

GETTER(get_notifies, Moment)
{
    return self->dialog->complete ? value_number(self->dialog->notifies) : VALUE_UNSEEN;
}

static const Field subscription_fields[] = {
    FACT("subscriber", type_actor, get_subscriber, "The UE, the P-CSCF or an application server"),
    REMEMBERED_FACT("request", get_request, SLOT_SUBSCRIBE, "Its first SUBSCRIBE"),
    FACT("start", type_frame, get_start, "Its first message in the capture"),
    MEMBER_FACT("established", type_bool, get_flag, Dialog, established,
                "A 2xx or a NOTIFY has come"),
    MEMBER_FACT("terminated", type_bool, get_flag, Dialog, terminated,
                "It was refused or ended, perhaps by this message"),
    MEMBER_FACT("granted", type_duration, get_if_known, Dialog, granted,
                "The Expires of the last 2xx"),
    FACT("remaining", type_duration, get_remaining,
         "The time until it runs out, by the last 2xx or NOTIFY"),
    FACT("notifies", type_int, get_notifies,
         "How many NOTIFYs, this one included. Unknown if its start is missing or their CSeq has "
         "jumped"),
    MEMBER_FACT("previous_version", type_int, get_if_known, Dialog, previous_version,
                "The reginfo version of the NOTIFY before the last. Unknown if there was none, or "
                "one between may be missing"),
    {0},
};

const Type type_subscription = {.name = "subscription",
                                .kind = TYPE_OBJECT,
                                .about = "One dialog of the reg event package",
                                .fields = subscription_fields};

static const Field notification_fields[] = {
    MEMBER_FACT("own_contact", type_reginfo_contact, member_pointer, Moment, own_contact,
                "The <contact> that tells the state of `binding.contact`: a shortened one, else an "
                "active one, else a terminated one"),
    {0},
};

const Type type_notification = {
    .name = "notification",
    .kind = TYPE_OBJECT,
    .about =
        "A reg event NOTIFY as it concerns one registration. Its whole body is `message.reginfo`",
    .fields = notification_fields};
