/* One thing that happens to a UE: the root of the facts that rules read. */
#pragma once

#include "analyzer/timeline/state.h"

/* In the order of `trigger_infos`. */
enum {
    ON_REGISTER = 1 << 0,
    ON_REGISTER_RESPONSE = 1 << 1,
    ON_CHALLENGED = 1 << 2,
    ON_REGISTERED = 1 << 3,
    ON_DEREGISTERED = 1 << 4,
    ON_REJECTED = 1 << 5,
    ON_SUBSCRIBE = 1 << 6,
    ON_SUBSCRIBE_RESPONSE = 1 << 7,
    ON_SUBSCRIBED = 1 << 8,
    ON_NOTIFY = 1 << 9,
    ON_SHORTENED = 1 << 10,
    ON_NETWORK_DEREGISTERED = 1 << 11,
    ON_FROM_UE = 1 << 12,
    ON_TO_UE = 1 << 13,
    ON_RETRANSMITTED = 1 << 14,
    ON_PCSCF_FORWARDS = 1 << 15,
    ON_ICSCF_FORWARDS = 1 << 16,
    ON_SCSCF_RESPONDS = 1 << 17,
    ON_SCSCF_NOTIFIES = 1 << 18,
    ON_THIRD_PARTY_REGISTER = 1 << 19,
    ON_CORE_MESSAGE = 1 << 20,
    ON_CX = 1 << 21,
    ON_BOUND = 1 << 22,
    ON_UNBOUND = 1 << 23,
    ON_SESSION_STARTED = 1 << 24,
    ON_SESSION_ENDED = 1 << 25,
    ON_TIMEOUT = 1 << 26,
    ON_EXPIRED = 1 << 27,
    ON_END = 1 << 28,
    ON_CONNECTING = 1 << 29,
};

typedef struct {
    Timeline *timeline;
    Ue *ue;
    Registration *registration;
    Transaction *transaction; /* or NULL; likewise the next three */
    Dialog *dialog;
    const Sighting *message;
    const CxMessage *cx;
    Kept *request;                     /* the copy that the response answers */
    Kept *received;                    /* the copy that the sender of this one had received */
    const ReginfoContact *own_contact; /* in a NOTIFY */
    Place place;
    Triggers triggers;
    Step step;
} Moment;

/* Begins a moment at `place`, in the UE's active registration. */
Moment moment_at(Timeline *timeline, Ue *ue, const Place *place);
/* Makes it a message that travelled along `hop`, or back along it if it is a response. */
void moment_set_message(Moment *moment, const Sighting *seen, Transaction *transaction,
                        const Hop *hop);
/* Shows its step to the observer and its triggers to the monitor. */
void moment_publish(Moment *moment);
/* For a message that has been published and also changes another registration. */
void moment_publish_again(const Moment *moment);
Occurrence moment_occurrence(const Moment *moment);

static inline bool moment_is_gm(const Moment *moment)
{
    return moment->step.has_arrow && (moment->step.from == ACTOR_UE || moment->step.to == ACTOR_UE);
}
