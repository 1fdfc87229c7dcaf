/* Facts about the exchange that an event is part of: its hop, its transaction, its purpose. */
#include "analyzer/facts/moment_facts.h"

#include "analyzer/timeline/headers.h"

GETTER(get_from, Moment)
{
    return value_of_choice(field, self->step.from);
}

GETTER(get_to, Moment)
{
    return value_of_choice(field, self->step.to);
}

GETTER(get_gm, Moment)
{
    return value_bool(moment_is_gm(self));
}

static const Field hop_fields[] = {
    FACT("from", type_actor, get_from, "The sender"),
    FACT("to", type_actor, get_to, "The receiver"),
    FACT("gm", type_bool, get_gm, "One of them is the UE"),
    {0},
};

const Type type_hop = {
    .name = "hop",
    .kind = TYPE_OBJECT,
    .about = "One leg of a message's way. The roles come from Via and Path, not from addresses",
    .fields = hop_fields};

GETTER(get_transaction_flag, Moment)
{
    return value_bool(*(const bool *)member_at(self->transaction, field));
}

GETTER(get_retransmissions, Moment)
{
    return value_number(self->transaction->retransmissions);
}

GETTER(get_start, Moment)
{
    return value_object(&self->transaction->place);
}

GETTER(get_sa_set, Moment)
{
    return self->transaction->sa_set ? value_number(self->transaction->sa_set) : VALUE_NONE;
}

GETTER(get_original, Moment)
{
    const Kept *first = self->transaction->first;
    return first ? value_of_kept(self, first, scratch) : VALUE_UNSEEN;
}

static const Field transaction_fields[] = {
    FACT("start", type_frame, get_start, "Its first sighting"),
    FACT("original", type_message, get_original,
         "The request on the captured hop nearest to its sender"),
    MEMBER_FACT("in_dialog", type_bool, get_transaction_flag, Transaction, in_dialog,
                "The request has a To tag"),
    MEMBER_FACT(
        "answered", type_bool, get_transaction_flag, Transaction, any_final,
        "A final response has been seen before this event; for a request, that means reordering"),
    FACT("retransmissions", type_int, get_retransmissions,
         "How often the request has been sent again on Gm; for a REGISTER, on its outermost hop"),
    MEMBER_FACT("overtaken", type_bool, get_transaction_flag, Transaction, overtaken,
                "On the final response to a REGISTER: the UE had sent another before it came"),
    FACT("sa_set", type_int, get_sa_set, "The number of the SA set that carried the request on Gm"),
    {0},
};

const Type type_transaction = {.name = "transaction",
                               .kind = TYPE_OBJECT,
                               .about = "A request and its responses",
                               .fields = transaction_fields};

GETTER(get_procedure, Moment)
{
    return value_of_choice(field, self->transaction->purpose.procedure);
}

GETTER(get_is_procedure, Moment)
{
    const Purpose *purpose = &self->transaction->purpose;
    if (purpose->procedure != PROCEDURE_UNKNOWN)
        return value_bool(purpose->procedure == field->detail);
    bool is_ruled_out =
        purpose->registers == TRUTH_YES && field->detail >= PROCEDURE_DEREGISTRATION;
    return is_ruled_out ? value_bool(false) : VALUE_UNSEEN;
}

GETTER(get_purpose_truth, Moment)
{
    return value_truth(*(const Truth *)member_at(&self->transaction->purpose, field));
}

GETTER(get_purpose_flag, Moment)
{
    return value_bool(*(const bool *)member_at(&self->transaction->purpose, field));
}

static bool is_request(const Moment *moment)
{
    return moment->message && !moment->message->sip->status;
}

GETTER(get_answered, Moment)
{
    const Kept *kept = self->registration->carrier->challenge;
    if (!is_request(self) || !kept_is_message(kept))
        return is_request(self) && kept ? VALUE_UNSEEN : VALUE_NONE;
    return value_object(
        challenge_answered(kept_open(kept, scratch)->sip, request_credentials(self->message->sip)));
}

GETTER(get_offer, Moment)
{
    if (!is_request(self))
        return VALUE_NONE;
    SipMessage *request = self->message->sip;
    if (request->unknown & SIP_PART(SIP_SECURITY_CLIENT))
        return VALUE_UNSEEN;
    SaAgreement *agreement = ARENA_NEW(scratch, SaAgreement);
    *agreement = request_offer(request);
    return agreement->ue_complete ? value_object(&agreement->ue) : VALUE_NONE;
}

#define PROCEDURE_FACT(fact_name, procedure, text)                                                 \
    {                                                                                              \
        .name = (fact_name), .type = &type_bool, .get = get_is_procedure, .detail = (procedure),   \
        .about = (text)                                                                            \
    }

static const Field register_fields[] = {
    FACT("procedure", type_procedure, get_procedure,
         "An answer, or a second try after 423, has that of the REGISTER before it. Unknown if the "
         "capture starts or resumes in mid-registration"),
    PROCEDURE_FACT("initial", PROCEDURE_INITIAL, "It does not build on an existing registration"),
    PROCEDURE_FACT("refresh", PROCEDURE_REFRESH,
                   "It builds on this registration's last grant, even if that is no longer valid"),
    PROCEDURE_FACT("additional", PROCEDURE_ADDITIONAL,
                   "It registers a further identity over the SAs of a registered one"),
    PROCEDURE_FACT("deregisters", PROCEDURE_DEREGISTRATION,
                   "All its contacts have expiry 0, or it has `Contact: *`"),
    PROCEDURE_FACT("fetches", PROCEDURE_FETCH, "It has no Contact"),
    MEMBER_FACT("registers", type_bool, get_purpose_truth, Purpose, registers,
                "It asks for time: it is initial, a refresh or additional, even if unknown which"),
    MEMBER_FACT("answers_challenge", type_bool, get_purpose_truth, Purpose, answers_challenge,
                "It carries a response to the open challenge, or uses its temporary SAs"),
    MEMBER_FACT(
        "declines_challenge", type_bool, get_purpose_truth, Purpose, declines_challenge,
        "It reports the challenge as invalid: with `auts`, or with its nonce and no response"),
    MEMBER_FACT("follows_challenge", type_bool, get_purpose_flag, Purpose, follows_challenge,
                "It is the first REGISTER since a 401 or 407, whatever it makes of that"),
    MEMBER_FACT("new_contact", type_bool, get_purpose_truth, Purpose, new_contact,
                "Its Contact has another host than the one last bound"),
    MEMBER_FACT("after_gap", type_bool, get_purpose_flag, Purpose, after_gap,
                "An earlier REGISTER or its response may be missing from the capture"),
    MEMBER_FACT("from_network", type_bool, get_purpose_flag, Purpose, from_network,
                "It is a deregistration that a network node made, not the UE"),
    FACT("answered", type_auth, get_answered,
         "On the request: the header of `challenge` that has its nonce, with its algorithm if "
         "several do"),
    FACT("offer", type_sa_side, get_offer,
         "On the request: the SPIs and ports in its Security-Client"),
    {0},
};

const Type type_register = {.name = "register",
                            .kind = TYPE_OBJECT,
                            .about = "What a REGISTER is for",
                            .fields = register_fields};

static const Field cx_fields[] = {
    MEMBER_FACT("name", type_text, member_string, CxMessage, name,
                "UAR, UAA, MAR, MAA, SAR, SAA, RTR and so on"),
    MEMBER_FACT("is_request", type_bool, member_bool, CxMessage, is_request, "It is no answer"),
    MEMBER_FACT("result", type_int, member_u32, CxMessage, result,
                "The result code; 0 in a request"),
    MEMBER_FACT("result_name", type_text, member_string, CxMessage, result_name,
                "Such as DIAMETER_ERROR_USER_UNKNOWN"),
    MEMBER_FACT("detail", type_text, member_string, CxMessage, detail,
                "The assignment type or the reason for a deregistration"),
    MEMBER_FACT("server_name", type_text, member_slice, CxMessage, server_name, "The S-CSCF's URI"),
    {0},
};

const Type type_cx = {
    .name = "cx", .kind = TYPE_OBJECT, .about = "A Diameter Cx message", .fields = cx_fields};
