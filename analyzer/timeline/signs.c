#include "analyzer/timeline/signs.h"

#include "analyzer/timeline/associations.h"
#include "analyzer/timeline/attempt.h"
#include "analyzer/timeline/evidence.h"
#include "analyzer/timeline/locations.h"
#include "analyzer/timeline/ue.h"

typedef struct {
    Ue *ue; /* NULL if neither end is one */
    bool from_ue;
} End;

/* Closed ESP and fragments show no ports, so on a shared address the latest UE is the best guess.
 */
static Ue *ue_near(const Timeline *timeline, const Endpoint *endpoint)
{
    Ue *ue = locations_ue_at(timeline, endpoint);
    return ue || endpoint->port ? ue : locations_last_ue(timeline, &endpoint->address);
}

/* Where both ends share an address, the SPI tells who receives. */
static bool is_sent_to_ue(Ue *ue, const Carriage *carriage)
{
    const Registration *registration = associations_registration_of(ue, carriage);
    const SaSet *set = associations_set_carrying(&registration->associations, carriage);
    return set && (set->ue.spi_c == carriage->spi || set->ue.spi_s == carriage->spi);
}

static End end_of(const Timeline *timeline, const Carriage *carriage)
{
    Ue *sender = ue_near(timeline, &carriage->source);
    Ue *receiver = ue_near(timeline, &carriage->destination);
    if (sender && !(sender == receiver && is_sent_to_ue(sender, carriage)))
        return (End){sender, true};
    return (End){receiver, false};
}

/* The registration that is waiting for something, if any is. */
static Registration *registration_concerned(Ue *ue, const Carriage *carriage)
{
    Registration *registration = associations_registration_of(ue, carriage);
    return registration->attempt ? registration : ue->active;
}

static void note_closed_packet(const End *end, const Event *event)
{
    bool is_esp = event->gap.kind == GAP_CLOSED_ESP;
    Ue *ue = end->ue;
    if (ue->closed_packets++ == 0) {
        ue->first_closed = event->seen.place;
        text_replace(&ue->closed_remedy,
                     slice_of(event->gap.remedy ? event->gap.remedy : "no key fits"));
    }
    if (end->from_ue)
        evidence_note_packet(ue, event->seen.place.time);
    if (is_esp) {
        ue->seen_esp = true;
        attempt_note_protected_packet(registration_concerned(ue, &event->seen.carriage),
                                      &event->seen.place, end->from_ue);
    }
}

/* A registered UE's traffic moves to other SAs only through a REGISTER. */
static bool shows_unseen_agreement(Ue *ue, const Carriage *carriage)
{
    const Registration *registration = associations_registration_of(ue, carriage);
    return !ue->closed_packets && !ue->active->attempt &&
           registration->associations.sets[SA_CURRENT] &&
           !associations_set_carrying(&registration->associations, carriage);
}

void signs_observe_gap(Timeline *timeline, const Event *event)
{
    const Carriage *carriage = &event->seen.carriage;
    End end = end_of(timeline, carriage);
    if (!end.ue) {
        timeline->has_stray_cuts |= event->seen.sip && event->gap.kind == GAP_CUT_PACKET;
        if (locations_is_network(timeline, &carriage->source.address) &&
            locations_is_network(timeline, &carriage->destination.address))
            evidence_add_core_gap(timeline, &event->seen.place, &event->gap);
        return;
    }
    Gap gap = event->gap;
    if (gap.kind == GAP_CLOSED_ESP && shows_unseen_agreement(end.ue, carriage))
        gap.since = end.ue->active->last_register;
    if (gap.kind == GAP_CLOSED_ESP || gap.kind == GAP_CLOSED_TLS)
        note_closed_packet(&end, event);
    evidence_add_gap(timeline, end.ue, &event->seen.place, &gap,
                     end.from_ue ? actor_bit(ACTOR_UE) : NETWORK_ACTORS);
}

static void count_in_attempt(Attempt *attempt, const Event *event, bool from_ue)
{
    switch (event->sign.kind) {
    case SIGN_ICMP_ERROR:
        attempt->icmp = event->sign.detail;
        attempt->icmp_reporter = event->sign.reporter;
        attempt->icmp_place = event->seen.place;
        break;
    case SIGN_SYN:
        attempt->syns += from_ue;
        break;
    case SIGN_SYN_ACK:
        attempt->syn_acks += !from_ue;
        break;
    case SIGN_RESET:
        attempt->resets += !from_ue;
        break;
    case SIGN_BAD_ICV:
        attempt->bad_icvs++;
        break;
    default:
        break;
    }
}

static const char *step_name(SignKind kind)
{
    static const char *const names[] = {[SIGN_ICMP_ERROR] = "icmp-error",
                                        [SIGN_SYN] = "syn",
                                        [SIGN_RESET] = "reset",
                                        [SIGN_BAD_ICV] = "bad-icv",
                                        [SIGN_REPLAY] = "replay"};
    return names[kind];
}

static void show(Timeline *timeline, const End *end, Registration *registration, const Event *event)
{
    Moment moment = moment_at(timeline, end->ue, &event->seen.place);
    /* An ICMP error travels against the packet that it quotes. */
    bool from_ue = end->from_ue != (event->sign.kind == SIGN_ICMP_ERROR);
    moment.step.event = step_name(event->sign.kind);
    moment.step.has_arrow = true;
    moment.step.from = from_ue ? ACTOR_UE : ACTOR_P_CSCF;
    moment.step.to = from_ue ? ACTOR_P_CSCF : ACTOR_UE;
    moment.step.carriage = &event->seen.carriage;
    moment.step.detail = slice_of(event->sign.detail);
    const Attempt *attempt = registration->attempt;
    SignKind kind = event->sign.kind;
    if (from_ue && attempt && attempt->challenge_fresh &&
        (kind == SIGN_SYN || kind == SIGN_ESP || kind == SIGN_BAD_ICV)) {
        moment.registration = registration;
        moment.triggers = ON_CONNECTING;
    }
    moment_publish(&moment);
}

/* Whatever else the UE talks to is no concern of its registration. */
static bool is_with_pcscf(const Timeline *timeline, const End *end, const Carriage *carriage)
{
    const Endpoint *peer = end->from_ue ? &carriage->destination : &carriage->source;
    if (!locations_is_network(timeline, &peer->address))
        return false;
    if (!peer->port || carriage->protection == PROTECTION_ESP)
        return true;
    for (const Registration *each = end->ue->registrations; each; each = each->next)
        if (peer->port == each->pcscf.port ||
            associations_set_with_port(&each->associations, ACTOR_P_CSCF, peer->port))
            return true;
    return false;
}

void signs_observe_sign(Timeline *timeline, const Event *event)
{
    const Carriage *carriage = &event->seen.carriage;
    SignKind kind = event->sign.kind;
    if (kind == SIGN_ALIVE) {
        Ue *ue = locations_ue_at(timeline, &carriage->source);
        if (ue)
            evidence_note_packet(ue, event->seen.place.time);
        return;
    }
    End end = end_of(timeline, carriage);
    if (!end.ue || !is_with_pcscf(timeline, &end, carriage))
        return;
    Registration *registration = registration_concerned(end.ue, carriage);
    if (kind == SIGN_ESP || kind == SIGN_BAD_ICV) {
        end.ue->seen_esp = true;
        attempt_note_protected_packet(registration, &event->seen.place, end.from_ue);
    }
    if (registration->attempt)
        count_in_attempt(registration->attempt, event, end.from_ue);
    show(timeline, &end, registration, event);
}
