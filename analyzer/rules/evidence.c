/* Keeps a broken wait from becoming an accusation that the capture cannot support. */
#include "analyzer/rules/monitor_state.h"

static const char *const actor_phrases[] = {"the UE", "the P-CSCF", "the I-CSCF", "the S-CSCF"};

const BlindSpot *subject_blind_spot(const Subject *subject, Nanos from, Nanos until,
                                    unsigned senders)
{
    for (uint32_t i = subject->blind_spots.count; i-- > 0;) {
        const BlindSpot *spot = &subject->blind_spots.items[i];
        if (spot->senders & senders && spot->since < until && spot->until > from)
            return spot;
    }
    return NULL;
}

/* A lost message excuses a rule if it could be the awaited one, which comes from the actor, or the
 * one that lifts the obligation, which may come from anyone whom the actor hears. */
static unsigned excusing_senders(const Rule *rule)
{
    if (rule->release && rule->release->needs)
        return rule->info.about.actor == ACTOR_UE ? 1U << ACTOR_UE | 1U << ACTOR_P_CSCF : ~0U;
    return rule->obligation == OBLIGATION_NEVER ? 0 : 1U << rule->info.about.actor;
}

static void excuse_by_gap(Buffer *text, const BlindSpot *spot, Finding *finding)
{
    finding->verdict = VERDICT_INCONCLUSIVE;
    buffer_printf(text, ", but the capture may lack a message from that time: %s", spot->what);
    if (spot->place.frame)
        buffer_printf(text, " (frame %u)", spot->place.frame);
    if (spot->remedy)
        buffer_printf(text, "; %s", spot->remedy);
    finding_add_related(finding, spot->place);
}

bool may_be_retransmission(const Moment *moment, const Rule *rule, Nanos due)
{
    const Nanos timer_drift = 250 * MILLISECOND;
    if (rule->info.about.actor != ACTOR_UE || moment->subject->sequenced)
        return false;
    Nanos first = moment->place.time - rulebook_duration(moment->monitor->book, "timer_t1", 0);
    return first >= due - timer_drift && first <= due + timer_drift;
}

static void excuse_as_repeat(Buffer *text, Finding *finding)
{
    finding->verdict = VERDICT_INCONCLUSIVE;
    buffer_append_text(text, ", but that is when a request sent in time is first retransmitted, "
                             "and UDP does not show whether the capture lacks the first copy");
}

/* Nothing but its absence tells against the actor: no later sequence number shows that nothing was
 * lost. */
static bool is_bare_absence(const Rule *rule, const Subject *subject, const Record *record)
{
    return record->breach == BREACH_MISSED &&
           !(rule->info.about.actor == ACTOR_UE && subject->sequenced &&
             subject->last_sip[ACTOR_UE] > record->until);
}

static void excuse_by_loss(Buffer *text, const BlindSpot *loss, Finding *finding)
{
    finding->verdict = VERDICT_INCONCLUSIVE;
    buffer_printf(text,
                  ", but this capture loses frames, and may have lost that too: %s (frame %u); %s",
                  loss->what, loss->place.frame, loss->remedy);
    finding_add_related(finding, loss->place);
}

static void weigh_silence(Buffer *text, const Rule *rule, const Subject *subject, Nanos deadline,
                          Finding *finding)
{
    Actor actor = rule->info.about.actor;
    bool sent_sip = subject->last_sip[actor] > deadline;
    if (!sent_sip && rule->silence_warns) {
        if (finding->severity > SEVERITY_WARNING)
            finding->severity = SEVERITY_WARNING;
        buffer_printf(text, "; %s sent no more SIP, so it may have been cut off or have given up",
                      actor_phrases[actor]);
    } else if (!sent_sip && !(actor == ACTOR_UE && subject->last_packet > deadline)) {
        finding->verdict = VERDICT_INCONCLUSIVE;
        buffer_printf(text, ", but nothing shows that %s was still there; a later %s from it would",
                      actor_phrases[actor], actor == ACTOR_UE ? "packet" : "message");
    }
}

void weigh_evidence(Monitor *monitor, const Subject *subject, const Record *record,
                    Finding *finding)
{
    if (record->breach == BREACH_NONE)
        return;
    const Rule *rule = monitor_rule(monitor, record->rule);
    Buffer *text = &monitor->text;
    finding->verdict = VERDICT_FAIL;
    finding->severity = rule->info.about.severity;
    finding->related_count = record->related_count;
    buffer_append_text(text, record->accusation);
    size_t plain = text->len;
    const BlindSpot *spot =
        subject_blind_spot(subject, record->from, record->until, excusing_senders(rule));
    if (spot)
        excuse_by_gap(text, spot, finding);
    else if (record->may_be_repeat)
        excuse_as_repeat(text, finding);
    else if (monitor->loss && is_bare_absence(rule, subject, record))
        excuse_by_loss(text, monitor->loss, finding);
    else if (record->breach == BREACH_MISSED)
        weigh_silence(text, rule, subject, record->until, finding);
    finding->message = text->len > plain ? monitor_keep_text(monitor) : record->accusation;
    text->len = 0;
}
