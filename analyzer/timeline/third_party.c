#include "analyzer/timeline/third_party.h"

#include "analyzer/timeline/evidence.h"
#include "analyzer/timeline/losses.h"
#include "analyzer/timeline/registration.h"
#include "analyzer/timeline/transactions.h"
#include "analyzer/timeline/ue.h"
#include "dissect/diameter/names.h"

enum { DIAMETER_FIRST_ERROR = 3000, MAX_SERVERS = 16 };

/* Soon after a grant, such news is about the contact that the new one replaced. */
static void end_on_network_word(Moment *moment)
{
    const Registration *registration = moment->registration;
    Nanos now = moment->place.time;
    if (registration->state != STATE_REGISTERED || registration->attempt ||
        (registration->replaced_contact && now - registration->since.time < EXCHANGE_TIME))
        return;
    /* A 200 that was cut short may have been for the UE's own deregistration. */
    if (registration->granted < 0 && now - registration->last_register < EXCHANGE_TIME) {
        registration_lose_exchange(moment->registration);
        return;
    }
    bool ran_out =
        registration->expires_at && now + moment->timeline->tolerance >= registration->expires_at;
    registration_end(moment, ran_out ? "expiry" : "network");
}

/* The S-CSCF does not say which registration it means, but it acts on the one that just changed. */
static Registration *registration_reported(const Ue *ue)
{
    Registration *latest = ue->active;
    for (Registration *each = ue->registrations; each; each = each->next)
        if (each->last_register > latest->last_register)
            latest = each;
    return latest;
}

/* Past the limit, the last one stands for the rest. */
static ApplicationServer *server_addressed(const Timeline *timeline, Ue *ue, SipMessage *request)
{
    const SipUri *uri = sip_request_uri(request);
    Slice text = uri ? uri->text : SLICE("");
    uint64_t target = timeline_fingerprint(timeline, slice_split(&text, ';'));
    ApplicationServer **link = &ue->servers;
    for (unsigned count = 1; *link && (*link)->target != target && count < MAX_SERVERS; count++)
        link = &(*link)->next;
    if (!*link) {
        *link = MEMORY_NEW(ApplicationServer);
        (*link)->target = target;
    }
    return *link;
}

/* News of the normal registration may be overtaken by an emergency one that follows at once. */
static Registration *registration_told_of(const Ue *ue, const ApplicationServer *server, Nanos now)
{
    Registration *latest = registration_reported(ue);
    const Registration *normal = ue->active;
    bool is_overdue = server->told < normal->last_register &&
                      latest->last_register - normal->last_register < EXCHANGE_TIME;
    return is_overdue || now - latest->last_register > EXCHANGE_TIME ? ue->active : latest;
}

static void note_told(Moment *moment, ApplicationServer *server, bool deregisters)
{
    SipMessage *request = moment->message->sip;
    uint64_t call_id = timeline_fingerprint(moment->timeline, request->call_id);
    uint32_t last = 0;
    for (const ApplicationServer *each = moment->ue->servers; each; each = each->next)
        last = each->call_id == call_id && each->cseq > last ? each->cseq : last;
    if (server->call_id == call_id && request->cseq > (uint64_t)last + 1)
        evidence_add_gap(moment->timeline, moment->ue, &moment->place,
                         &(Gap){.kind = GAP_CSEQ, .since = server->told}, actor_bit(ACTOR_S_CSCF));
    server->call_id = call_id;
    server->cseq = request->cseq;
    server->told = moment->place.time;
    int64_t seconds = sip_contact_expiry(request, sip_address(request, SIP_CONTACT));
    server->expires_at = seconds > 0 ? server->told + nanos_from_seconds((uint64_t)seconds) : 0;
    server->knows_user = !deregisters;
    server->outdated = false;
}

static void apply_report(Moment *moment, ApplicationServer *server, bool deregisters)
{
    note_told(moment, server, deregisters);
    moment->ue->known_to_as = !deregisters;
    moment->triggers = ON_THIRD_PARTY_REGISTER;
    /* It does not say which of a user's contacts has gone. */
    if (!deregisters)
        losses_note_report(moment);
    else if (!moment->registration->others_listed &&
             !ue_shares_identity(moment->timeline, moment->registration))
        end_on_network_word(moment);
}

void third_party_observe_request(Timeline *timeline, const Sighting *seen, const Leg *leg)
{
    if (!leg->ue) {
        notices_add(
            timeline->options.notices, "third-party-register", &seen->place,
            "a third-party REGISTER names a user whose own registration is not in the capture");
        return;
    }
    registrations_expire(timeline, leg->ue, seen->place.time);
    uint64_t key = transaction_key(timeline, seen->sip, false);
    Transaction *transaction = transaction_find(timeline, key);
    Hop *hop = transaction_find_hop(timeline, transaction, seen->sip);
    bool is_new = !hop;
    bool deregisters = sip_contact_expiry(seen->sip, sip_address(seen->sip, SIP_CONTACT)) == 0;
    ApplicationServer *server = server_addressed(timeline, leg->ue, seen->sip);
    if (is_new) {
        Registration *registration =
            deregisters ? leg->ue->active : registration_told_of(leg->ue, server, seen->place.time);
        transaction = transaction_new(timeline, key, leg->ue, registration, &seen->place);
        hop = transaction_add_hop(transaction, hop_of(timeline, seen->sip, leg->from, leg->to));
        transaction_keep_request(timeline, transaction, hop, seen);
    }
    Moment moment = moment_at(timeline, leg->ue, &seen->place);
    moment_set_message(&moment, seen, transaction, hop);
    moment.step.event = "third-party-register";
    moment.step.retransmission = !is_new;
    if (is_new)
        apply_report(&moment, server, deregisters);
    moment_publish(&moment);
}

static Ue *ue_of_cx(const Timeline *timeline, const CxMessage *cx)
{
    Ue *ue = cx->impi.len ? ue_by_impi(timeline, cx->impi) : NULL;
    if (ue || !cx->impu.len)
        return ue;
    SipUri uri;
    sip_uri_parse(cx->impu, &uri);
    ue = ue_by_identity(timeline, &uri, NULL);
    /* Another private identity is another of the user's devices. */
    return ue && cx->impi.len && (ue->impi || (ue->active && ue->active->other_device)) ? NULL : ue;
}

static void note_in_attempt(Attempt *attempt, const CxMessage *cx, const Place *place)
{
    attempt->cx_waiting = cx->is_request ? cx->name : NULL;
    if (cx->is_request || cx->result < DIAMETER_FIRST_ERROR)
        return;
    attempt->cx_result = cx->result;
    attempt->cx_error = cx->result_name ? cx->result_name : "an error";
    attempt->cx_command = cx->name;
    attempt->cx_place = *place;
}

static void set_arrow(Step *step, const CxMessage *cx)
{
    bool of_icscf = cx->command == CX_UAR || cx->command == CX_LIR;
    bool from_hss = (cx->command >= CX_RTR) == cx->is_request;
    Actor cscf = of_icscf ? ACTOR_I_CSCF : ACTOR_S_CSCF;
    step->has_arrow = true;
    step->from = from_hss ? ACTOR_HSS : cscf;
    step->to = from_hss ? cscf : ACTOR_HSS;
}

void third_party_observe_cx(Timeline *timeline, const Event *event)
{
    const CxMessage *cx = event->cx;
    Ue *ue = ue_of_cx(timeline, cx);
    if (!ue)
        return;
    registrations_expire(timeline, ue, event->seen.place.time);
    Moment moment = moment_at(timeline, ue, &event->seen.place);
    moment.registration = cx->command == CX_RTR ? ue->active : registration_reported(ue);
    moment.cx = moment.step.cx = cx;
    moment.triggers = ON_CX;
    moment.step.event = "cx";
    moment.step.carriage = &event->seen.carriage;
    set_arrow(&moment.step, cx);
    ue->subject.last_sip[moment.step.from] = moment.place.time;
    if (moment.registration->attempt && cx->command != CX_LIR)
        note_in_attempt(moment.registration->attempt, cx, &moment.place);
    if (cx->command == CX_RTR && cx->is_request)
        end_on_network_word(&moment);
    moment_publish(&moment);
}
