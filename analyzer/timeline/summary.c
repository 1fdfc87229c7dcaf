/* Describes a UE as the capture leaves it. */
#include "analyzer/timeline/timeline.h"

#include "analyzer/timeline/evidence.h"
#include "analyzer/timeline/moment.h"
#include "analyzer/timeline/ue.h"

bool timeline_ue_matches(const Timeline *timeline, uint32_t index, const char *text)
{
    const Ue *ue = timeline->ues.items[index];
    Address address;
    if (address_parse(slice_of(text), &address))
        return ue_has_address(ue, &address);
    for (const Identity *each = ue->identities; each; each = each->next)
        if (strcasestr(each->uri, text))
            return true;
    return (ue->impi && strcasestr(ue->impi, text)) ||
           (ue->instance && strcasestr(ue->instance, text));
}

/* A UE is registered if any normal registration is; else its latest tells how it ended. */
static Registration *deciding_registration(const Ue *ue)
{
    if (ue->active->state == STATE_REGISTERED)
        return ue->active;
    for (Registration *each = ue->registrations; each; each = each->next)
        if (each->state == STATE_REGISTERED && !each->emergency)
            return each;
    return ue->active;
}

/* Beside a sound normal registration, an emergency one may have failed. */
static Registration *registration_to_diagnose(const Ue *ue, Registration *deciding)
{
    if (deciding->state != STATE_REGISTERED || deciding->attempt)
        return deciding;
    for (Registration *each = ue->registrations; each; each = each->next)
        if (each->emergency && each->attempt)
            return each;
    return deciding;
}

static Outcome outcome_of(const Registration *registration)
{
    switch (registration->state) {
    case STATE_REGISTERED:
        return OUTCOME_REGISTERED;
    case STATE_DEREGISTERED:
        return OUTCOME_DEREGISTERED;
    case STATE_EXPIRED:
        return OUTCOME_EXPIRED;
    case STATE_FAILED:
        return OUTCOME_FAILED;
    default:
        return OUTCOME_UNKNOWN;
    }
}

/* Whether an attempt that has stalled has failed is a judgement, so the diagnoses make it. */
static Outcome outcome_after_diagnosis(const Registration *registration, const UeResult *result)
{
    const Attempt *attempt = registration->attempt;
    bool starts_over = attempt && attempt->purpose.procedure == PROCEDURE_INITIAL;
    bool has_failed =
        attempt && result->diagnosis && result->diagnosis->place.time >= attempt->start.time;
    if (has_failed && (starts_over || result->outcome == OUTCOME_UNKNOWN))
        return OUTCOME_FAILED;
    /* The capture ends in the midst of a new attempt. */
    bool is_under_way = starts_over && (attempt->pending || attempt->challenge_open);
    return is_under_way && result->outcome != OUTCOME_REGISTERED ? OUTCOME_UNKNOWN
                                                                 : result->outcome;
}

static const char *const *identities_of(Timeline *timeline, const Ue *ue)
{
    const char **uris = ARENA_ARRAY(&timeline->lasting, const char *, ue->identity_count);
    size_t count = 0;
    for (const Identity *each = ue->identities; each; each = each->next)
        uris[count++] = each->uri;
    return uris;
}

static UeResult describe(Timeline *timeline, const Ue *ue, const Registration *registration)
{
    const char *mechanism = mechanism_names[registration->mechanism];
    UeResult result = {.id = ue_id(ue),
                       .impi = ue->impi,
                       .user_agent = ue->user_agent,
                       .instance = ue->instance,
                       .integrity = ue->cipher ? ue->integrity : NULL,
                       .cipher = ue->cipher,
                       .mechanism = mechanism ? mechanism : "unknown",
                       .impus = identities_of(timeline, ue),
                       .impu_count = ue->identity_count,
                       .addresses = ue->addresses.items,
                       .address_count = ue->addresses.count,
                       .ims = ue->subject.ims,
                       .blind = ue->closed_packets > 0,
                       .outcome = outcome_of(registration),
                       .first_seen = ue->first_seen,
                       .registered = ue->registered,
                       .ended = registration->ended,
                       .granted = ue->granted,
                       .time_to_register = ue->time_to_register,
                       .reauthentications = ue->reauthentications};
    for (const Registration *each = ue->registrations; each; each = each->next)
        result.refreshes += each->refreshes;
    return result;
}

static void add_notices(Notices *notices, const Ue *ue)
{
    if (!ue->subject.ims)
        notices_add(notices, "plain-sip", &ue->first_seen,
                    "%s shows no sign of IMS, so only the rules of RFC 3261 apply to it; "
                    "--assume-ims applies all",
                    ue_id(ue));
    if (ue->joined_late)
        notices_add(notices, "started-late", &ue->first_seen,
                    "%s: the capture starts in the midst of its registration; to see all of it, "
                    "start capturing before the UE attaches",
                    ue_id(ue));
}

void timeline_conclude_ue(Timeline *timeline, uint32_t index, UeResult *result)
{
    Ue *ue = timeline->ues.items[index];
    lookahead_in_order(timeline, index);
    Moment moment = moment_at(timeline, ue, &timeline->end);
    Registration *deciding = deciding_registration(ue);
    moment.registration = registration_to_diagnose(ue, deciding);
    moment.triggers = ON_END;
    add_notices(timeline->options.notices, ue);
    evidence_conclude(timeline, ue);
    *result = describe(timeline, ue, deciding);
    Occurrence last = moment_occurrence(&moment);
    monitor_conclude_ue(timeline->options.monitor, &last, result);
    result->outcome = outcome_after_diagnosis(deciding, result);
    arena_reset(&timeline->scratch);
}
