#include "analyzer/timeline/moment.h"

#include "analyzer/timeline/associations.h"
#include "analyzer/timeline/evidence.h"

static void link_to_history(Step *step, const Registration *registration)
{
    step->challenge = kept_place(registration->carrier->challenge);
    step->grant = kept_place(registration->grant);
    step->previous_register = kept_place(registration->previous);
}

Moment moment_at(Timeline *timeline, Ue *ue, const Place *place)
{
    return (Moment){.timeline = timeline,
                    .ue = ue,
                    .registration = ue->active,
                    .place = *place,
                    .step = {.granted = -1, .sa_lifetime = -1}};
}

/* An SA from an unseen agreement says nothing of what was lost on the known ones. */
static bool is_sequenced(const Moment *moment)
{
    const Carriage *carriage = &moment->message->carriage;
    if (carriage->protection == PROTECTION_ESP)
        return moment->step.sa_set || !moment->registration->carrier->associations.complete;
    return carriage->transport > TRANSPORT_UDP && !carriage->reported;
}

static void note_message_on_gm(Moment *moment)
{
    const Carriage *carriage = &moment->message->carriage;
    Ue *ue = moment->ue;
    ue->heard |= actor_bit(moment->step.from);
    if (moment->step.from == ACTOR_UE) {
        evidence_note_packet(ue, moment->place.time);
        ue->used_stream |= carriage->transport > TRANSPORT_UDP;
        ue->named_access |= sip_has(moment->message->sip, SIP_P_ACCESS_NETWORK_INFO);
    }
    ue->used_tls |= carriage->protection == PROTECTION_TLS;
    if (carriage->cipher) {
        ue->integrity = carriage->integrity ? carriage->integrity : ue->integrity;
        ue->cipher = carriage->cipher;
    }
    associations_note_message(moment);
    if (moment->step.from == ACTOR_UE)
        ue->subject.sequenced = is_sequenced(moment);
}

static void note_message_in_core(const Moment *moment)
{
    bool at_pcscf = moment->step.from == ACTOR_P_CSCF || moment->step.to == ACTOR_P_CSCF;
    moment->ue->seen_in_core = true;
    moment->ue->dialogs_in_core |= at_pcscf && moment->message->sip->method != SIP_REGISTER;
}

void moment_set_message(Moment *moment, const Sighting *seen, Transaction *transaction,
                        const Hop *hop)
{
    bool is_request = seen->sip->status == 0;
    Step *step = &moment->step;
    moment->message = seen;
    moment->transaction = transaction;
    moment->registration = transaction->registration;
    step->event = is_request ? "request" : "response";
    step->has_arrow = true;
    step->from = is_request ? hop->from : hop->to;
    step->to = is_request ? hop->to : hop->from;
    step->carriage = &seen->carriage;
    step->sip = seen->sip;
    link_to_history(step, moment->registration);
    moment->ue->subject.last_sip[step->from] = moment->place.time;
    if (hop_is_gm(hop))
        note_message_on_gm(moment);
    else
        note_message_in_core(moment);
}

/* The triggers that a message has for the way that it travels, whatever it says. */
static Triggers triggers_of_hop(const Moment *moment)
{
    const Step *step = &moment->step;
    if (!moment->message)
        return 0;
    if (step->retransmission)
        return ON_RETRANSMITTED;
    if (moment_is_gm(moment))
        return step->from == ACTOR_UE ? ON_FROM_UE : ON_TO_UE;
    return ON_CORE_MESSAGE;
}

static void show_step(Moment *moment)
{
    const Observer *observer = &moment->timeline->options.observer;
    Step *step = &moment->step;
    if (!observer->step || !step->event)
        return;
    const Transaction *transaction = moment->transaction;
    if (transaction && transaction->is_register) {
        const char *name = procedure_names[transaction->purpose.procedure];
        step->procedure = name ? name : "unknown";
    }
    const char *state = state_names[moment->registration->state];
    step->state = state ? state : "unknown";
    step->ue = moment->ue->subject.index;
    step->place = moment->place;
    step->registration = moment->registration->number;
    if (!moment->message)
        link_to_history(step, moment->registration);
    observer->step(observer->context, step);
}

Occurrence moment_occurrence(const Moment *moment)
{
    return (Occurrence){
        .triggers = moment->triggers,
        .place = moment->place,
        .subject = &moment->ue->subject,
        .loss = moment->timeline->loss.proves_loss ? &moment->timeline->loss : NULL,
        .scopes = {[SCOPE_UE] = moment->ue->subject.index + 1,
                   [SCOPE_REGISTRATION] = moment->registration->number,
                   [SCOPE_TRANSACTION] = moment->transaction ? moment->transaction->id : 0,
                   [SCOPE_DIALOG] = moment->dialog ? moment->dialog->id : 0},
        .facts = moment,
        .scratch = &moment->timeline->scratch,
    };
}

void moment_publish_again(const Moment *moment)
{
    if (!moment->triggers)
        return;
    Occurrence occurrence = moment_occurrence(moment);
    monitor_observe(moment->timeline->options.monitor, &occurrence);
}

void moment_publish(Moment *moment)
{
    moment->triggers |= triggers_of_hop(moment);
    /* What a P-CSCF only relays shows that the S-CSCF was there too. */
    if (moment->triggers & (ON_SCSCF_RESPONDS | ON_SCSCF_NOTIFIES))
        moment->ue->subject.last_sip[ACTOR_S_CSCF] = moment->place.time;
    show_step(moment);
    moment_publish_again(moment);
}
