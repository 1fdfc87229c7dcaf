/* Facts about a registration attempt that has not succeeded yet. */
#include "analyzer/facts/moment_facts.h"

static const Type type_sa_side_list = {
    .name = "list of sa_side", .kind = TYPE_LIST, .element = &type_sa_side};

static const void *attempt_member(const Moment *moment, const Field *field)
{
    return member_at(moment->registration->attempt, field);
}

GETTER(get_message, Moment)
{
    return value_of_kept(self, *(Kept *const *)attempt_member(self, field), scratch);
}

GETTER(get_count, Moment)
{
    return value_number(*(const uint32_t *)attempt_member(self, field));
}

GETTER(get_flag, Moment)
{
    return value_bool(*(const bool *)attempt_member(self, field));
}

GETTER(get_truth, Moment)
{
    return value_truth(*(const Truth *)attempt_member(self, field));
}

GETTER(get_text, Moment)
{
    return value_text(slice_of(*(const char *const *)attempt_member(self, field)));
}

GETTER(get_frame, Moment)
{
    return value_of_place(attempt_member(self, field));
}

GETTER(get_procedure, Moment)
{
    return value_of_choice(field, self->registration->attempt->purpose.procedure);
}

/* A UE neither gets a REGISTER nor refuses one, so in these two it stands for no node. */
GETTER(get_last_hop, Moment)
{
    uint8_t node = self->registration->attempt->last_hop;
    return node == ACTOR_UE ? VALUE_UNSEEN : value_of_choice(field, node);
}

GETTER(get_rejected_by, Moment)
{
    uint8_t node = self->registration->attempt->rejected_by;
    return node == ACTOR_UE ? VALUE_NONE : value_of_choice(field, node);
}

GETTER(get_since_failure, Moment)
{
    const Attempt *attempt = self->registration->attempt;
    return attempt->failures ? value_number(self->place.time - attempt->last_failure) : VALUE_NONE;
}

GETTER(get_icmp_reporter, Moment)
{
    const Attempt *attempt = self->registration->attempt;
    return attempt->icmp ? value_of_ip(&attempt->icmp_reporter) : VALUE_NONE;
}

GETTER(get_offers, Moment)
{
    const Attempt *attempt = self->registration->attempt;
    return value_of_array(attempt->offers, attempt->offer_count, sizeof *attempt->offers, scratch);
}

#define ATTEMPT_FACT(member, type, getter, text)                                                   \
    MEMBER_FACT(#member, type, getter, Attempt, member, text)

static const Field attempt_fields[] = {
    ATTEMPT_FACT(start, type_frame, get_frame, "Its first REGISTER"),
    ATTEMPT_FACT(
        began_after_gap, type_bool, get_flag,
        "It may have begun unseen: one of its REGISTERs follows a gap, or is not in the capture"),
    ATTEMPT_FACT(last_message, type_frame, get_frame,
                 "Its last REGISTER, retransmission or final response"),
    ATTEMPT_FACT(request, type_message, get_message,
                 "Its last REGISTER before this event, on the outermost hop"),
    FACT("procedure", type_procedure, get_procedure, "What that REGISTER was for"),
    MEMBER_FACT("is_answer", type_bool, get_truth, Attempt, purpose.answers_challenge,
                "That REGISTER answered a challenge"),
    ATTEMPT_FACT(pending, type_bool, get_flag,
                 "That REGISTER has no final response on its outermost hop"),
    ATTEMPT_FACT(provisional, type_bool, get_flag, "It has a provisional one, on some hop"),
    ATTEMPT_FACT(answered_inside, type_bool, get_flag,
                 "Its final response was first seen in the core"),
    ATTEMPT_FACT(retransmissions, type_int, get_count, "How often it was sent again"),
    FACT("last_hop", type_actor, get_last_hop, "The last node that it was seen to be sent to"),
    ATTEMPT_FACT(response, type_message, get_message, "The last final response"),
    ATTEMPT_FACT(challenge, type_message, get_message, "The last 401 or 407"),
    ATTEMPT_FACT(challenged, type_message, get_message, "The REGISTER that drew it"),
    MEMBER_FACT("awaits_answer", type_bool, get_flag, Attempt, challenge_fresh,
                "No REGISTER has followed that challenge before this event"),
    ATTEMPT_FACT(answer, type_message, get_message,
                 "The last REGISTER that answered or declined a challenge"),
    ATTEMPT_FACT(rejection, type_message, get_message,
                 "The last final response that is no challenge and no 423"),
    FACT("rejected_by", type_actor, get_rejected_by,
         "The innermost node that the last refusal was seen to come from"),
    ATTEMPT_FACT(answer_rejected, type_bool, get_flag,
                 "That rejection was of an answer to a challenge"),
    ATTEMPT_FACT(registers, type_int, get_count, "How many REGISTERs, this one included"),
    ATTEMPT_FACT(challenges, type_int, get_count, "How many challenges"),
    ATTEMPT_FACT(answers, type_int, get_count, "How many answers to them"),
    ATTEMPT_FACT(refused_answers, type_int, get_count, "How many answers drew another challenge"),
    ATTEMPT_FACT(
        restarts, type_int, get_count,
        "How often since the last answer a challenge was followed by a REGISTER that ignores it"),
    ATTEMPT_FACT(declines, type_int, get_count,
                 "How many challenges were declined since the last answer, this one included"),
    ATTEMPT_FACT(
        chained_declines, type_int, get_count,
        "How many of its last REGISTERs in a row declined one, with no fresh start between"),
    ATTEMPT_FACT(resyncs, type_int, get_count, "How many of the last of those in a row had `auts`"),
    ATTEMPT_FACT(empty_responses, type_int, get_count,
                 "How many of the last of those in a row had none"),
    ATTEMPT_FACT(too_brief, type_int, get_count, "How many 423s"),
    ATTEMPT_FACT(unanswered, type_int, get_count,
                 "How many REGISTERs since the last response were given up for another"),
    ATTEMPT_FACT(failures, type_int, get_count, "How many rejections and timeouts"),
    FACT("since_failure", type_duration, get_since_failure, "The time since the last of those"),
    ATTEMPT_FACT(unguided_failures, type_int, get_count,
                 "How many rejections and `timeouts` since the last Retry-After"),
    ATTEMPT_FACT(timeouts, type_int, get_count,
                 "How many REGISTERs timed out, or were given up after retransmissions"),
    FACT("earlier_offers", type_sa_side_list, get_offers,
         "The SPIs and ports of its last four REGISTERs before this event, answers left out"),
    ATTEMPT_FACT(protected_sent, type_int, get_count,
                 "ESP packets from the UE, open or closed, since the last that it was sent"),
    ATTEMPT_FACT(first_protected, type_frame, get_frame, "The first of those"),
    ATTEMPT_FACT(protected_received, type_int, get_count,
                 "ESP packets to the UE since the last challenge"),
    ATTEMPT_FACT(bad_icvs, type_int, get_count, "ESP packets whose ICV is wrong"),
    ATTEMPT_FACT(syns, type_int, get_count, "TCP SYNs from the UE to the P-CSCF"),
    ATTEMPT_FACT(syn_acks, type_int, get_count, "SYN-ACKs that came back"),
    ATTEMPT_FACT(resets, type_int, get_count, "TCP resets that came back"),
    ATTEMPT_FACT(
        icmp, type_text, get_text,
        "The last ICMP error about a packet between UE and P-CSCF, such as `port unreachable`"),
    MEMBER_FACT("icmp_at", type_frame, get_frame, Attempt, icmp_place, "Where it is"),
    FACT("icmp_reporter", type_ip, get_icmp_reporter, "Who sent it"),
    ATTEMPT_FACT(cx_error, type_text, get_text, "The name of the last Cx result that is an error"),
    ATTEMPT_FACT(cx_result, type_int, get_count, "Its code, or 0"),
    ATTEMPT_FACT(cx_command, type_text, get_text, "The answer that had it, such as UAA"),
    MEMBER_FACT("cx_at", type_frame, get_frame, Attempt, cx_place, "Where it is"),
    ATTEMPT_FACT(cx_waiting, type_text, get_text, "The last Cx request, if it has no answer"),
    {0},
};

const Type type_attempt = {
    .name = "attempt",
    .kind = TYPE_OBJECT,
    .about = "All that has happened since a registration's last 2xx. Its messages are whole",
    .fields = attempt_fields};
