#include "analyzer/facts/root.h"

#include "analyzer/facts/moment_facts.h"

/* In the order of the ON_ bits. */
static const TriggerInfo trigger_infos[] = {
    {"register", "The UE sends a REGISTER of any kind. `binding` and `previous` are as before it"},
    {"register_response", "A final response to a REGISTER reaches the UE"},
    {"challenged", "That response is a 401 or 407"},
    {"registered",
     "That response is a 2xx that grants time. `binding` and `grant` are the new ones"},
    {"deregistered",
     "The UE learns that its binding is gone: by the 2xx to its deregistration, or by NOTIFY"},
    {"rejected", "The final response to the UE's REGISTER is 300 or above, and no challenge"},
    {"subscribe", "The UE sends a SUBSCRIBE for the reg event: a first one, a refresh or an end"},
    {"subscribe_response", "A final response to that SUBSCRIBE reaches the UE"},
    {"subscribed", "That response is a 2xx, and the subscription goes on"},
    {"notify", "A reg event NOTIFY reaches the UE"},
    {"shortened", "That NOTIFY shortens the UE's own contact. `binding.granted` is the new time"},
    {"network_deregistered",
     "That NOTIFY ends the UE's own contact, and the UE had not asked for it"},
    {"from_ue", "The UE sends any request or response, for the first time"},
    {"to_ue", "The P-CSCF sends the UE any request or response, for the first time"},
    {"retransmitted", "A request or final response is sent again, on any hop"},
    {"pcscf_forwards", "The P-CSCF passes a request or final response from the UE into the core"},
    {"icscf_forwards", "The I-CSCF passes a REGISTER on"},
    {"scscf_responds", "The first sighting, on whichever hop, of the S-CSCF's final response to a "
                       "REGISTER or reg SUBSCRIBE. Outside its own hop only a 2xx or a 401 is "
                       "taken to be its. `binding` may not have changed yet"},
    {"scscf_notifies",
     "The first sighting, on whichever hop, of a reg event NOTIFY to any subscriber"},
    {"third_party_register", "The S-CSCF sends an application server a REGISTER for the user"},
    {"core_message", "Any request or response between network nodes, for the first time"},
    {"cx", "A Diameter Cx request or answer about the user"},
    {"bound", "A 2xx grants time, on the outermost hop that was captured"},
    {"unbound", "The binding ends, for whatever reason and on whichever hop that shows first"},
    {"session_started", "The first sighting of the 2xx to an INVITE that is no emergency call"},
    {"session_ended", "The first sighting of its BYE, from either side"},
    {"timeout",
     "Timer F runs out on a REGISTER with no final response. `request` is that REGISTER"},
    {"expired", "The binding runs out"},
    {"end", "The capture ends. Diagnoses are made here"},
    {"connecting", "With a challenge to answer, the UE sends a TCP SYN, or ESP that holds no SIP"},
    {0},
};

GETTER(get_hop, Moment)
{
    return self->step.has_arrow ? value_object(self) : VALUE_NONE;
}

GETTER(get_register, Moment)
{
    return self->transaction && self->transaction->is_register ? value_object(self) : VALUE_NONE;
}

GETTER(get_transaction, Moment)
{
    return self->transaction ? value_object(self) : VALUE_NONE;
}

GETTER(get_attempt, Moment)
{
    return self->registration->attempt ? value_object(self) : VALUE_NONE;
}

GETTER(get_subscription, Moment)
{
    return self->dialog && self->dialog->kind == DIALOG_SUBSCRIPTION ? value_object(self)
                                                                     : VALUE_NONE;
}

GETTER(get_notify, Moment)
{
    bool is_notify =
        self->message && self->message->sip->method == SIP_NOTIFY && !self->message->sip->status;
    return is_notify && self->dialog ? value_object(self) : VALUE_NONE;
}

GETTER(get_request, Moment)
{
    if (self->message && !self->message->sip->status)
        return value_object(self->message);
    return value_of_kept(self, self->request, scratch);
}

GETTER(get_received, Moment)
{
    if (self->step.has_arrow && self->step.from == ACTOR_UE)
        return VALUE_NONE;
    return value_of_kept(self, self->received, scratch);
}

GETTER(get_previous, Moment)
{
    return value_of_kept_as_on_gm(self, self->registration->previous, scratch);
}

GETTER(get_challenge, Moment)
{
    return value_of_kept_as_on_gm(self, self->registration->carrier->challenge, scratch);
}

GETTER(get_grant, Moment)
{
    return value_of_kept_as_on_gm(self, self->registration->grant, scratch);
}

GETTER(get_now, Moment)
{
    return value_number(self->place.time);
}

static const Field root_fields[] = {
    MEMBER_FACT("message", type_message, member_pointer, Moment, message,
                "The SIP message of this event, as seen on this hop"),
    FACT("request", type_message, get_request,
         "For a response, the request that it answers on this hop; for a request, itself"),
    FACT("received", type_message, get_received,
         "For a message that a proxy passes on, the copy that it got. Unknown if that hop was not "
         "captured, or if the proxy made the message itself"),
    REMEMBERED_FACT("previous", get_previous, SLOT_PREVIOUS,
                    "The registration's last REGISTER before this event; for an answer, the one "
                    "that was challenged"),
    REMEMBERED_FACT("challenge", get_challenge, SLOT_CHALLENGE,
                    "The last 401 or 407 to a REGISTER"),
    REMEMBERED_FACT("grant", get_grant, SLOT_GRANT, "The last 2xx that granted time"),
    FACT("now", type_duration, get_now, "The time of this event, since 1970"),
    FACT("ue", type_ue, member_struct, "The UE"),
    FACT("hop", type_hop, get_hop, "Who sends the message to whom"),
    FACT("register", type_register, get_register,
         "What the REGISTER is for; also on its copies, its responses and its timeout"),
    FACT("binding", type_binding, member_struct, "The registration that this event belongs to"),
    FACT("attempt", type_attempt, get_attempt,
         "What has happened since the registration's last 2xx. Absent if no REGISTER has followed "
         "that"),
    FACT("sa", type_security, member_struct, "The registration's IPsec security associations"),
    FACT("transaction", type_transaction, get_transaction,
         "The request and its responses, across their hops"),
    FACT("subscription", type_subscription, get_subscription,
         "The reg event subscription that the message belongs to"),
    FACT("notify", type_notification, get_notify,
         "What a reg event NOTIFY says about this registration"),
    MEMBER_FACT("cx", type_cx, member_pointer, Moment, cx, "The Cx message of this event"),
    {0},
};

static const Type type_root = {.name = "event", .kind = TYPE_OBJECT, .fields = root_fields};

const Schema facts_schema = {&type_root, trigger_infos};
