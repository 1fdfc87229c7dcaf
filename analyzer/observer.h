/* A UE's timeline, step by step. The engine keeps none of it, so that memory does not grow with
 * the length of a capture; a front end that wants it keeps what it needs. */
#pragma once

#include "analyzer/result.h"

/* Lives only for the call, but its `const char *` members are literals. */
typedef struct {
    uint32_t ue;
    Place place; /* for a timer: its time, with the frame that started it */
    /* register, challenge, answer, registered, refresh, refreshed, deregister, deregistered,
     * rejected, timeout, expired, shortened, network-deregistered, subscribe, subscribed, notify,
     * third-party-register, request, response, cx, gap, gap-filled, icmp-error, syn, reset,
     * bad-icv, replay. A message has its own name only on the hop nearest to the UE. */
    const char *event;
    const char *procedure; /* a REGISTER's, such as "initial" or "unknown"; or NULL */
    const char *state;     /* of the registration afterwards, or NULL */
    bool has_arrow;        /* `from` and `to` are set */
    Actor from, to;
    bool retransmission;
    const Carriage *carriage; /* or NULL */
    SipMessage *sip;          /* or NULL. Its text may hold keys: see sip_append_without_keys */
    const CxMessage *cx;      /* or NULL */
    Slice detail;             /* a few words on a step that is no SIP message */
    Nanos since;              /* gap: its start. A filled gap repeats the start of the gap */
    Nanos granted;            /* the time to live that this step gives the binding, else -1 */
    Nanos sa_lifetime;        /* the time that this step gives the SA set to live, else -1 */
    uint32_t sa_set;          /* the UE's SA set that carried it, from 1, else 0 */
    uint32_t new_sa_set;      /* the set that `sa_lifetime` is about, else 0 */
    uint32_t registration;    /* which of the UE's registrations, from 1, else 0 */
    Place challenge, grant, previous_register; /* the latest before this step; frame 0 if none */
} Step;

/* An `expect` rule with a `label` has begun to wait. */
typedef struct {
    uint32_t ue;
    uint32_t registration;
    const char *rule;  /* this and the label live as long as the rules */
    const char *label; /* "refresh" */
    Place start;
    Nanos due;
} Deadline;

/* Either function may be NULL. */
typedef struct {
    void (*step)(void *context, const Step *step);
    void (*deadline)(void *context, const Deadline *deadline);
    void *context;
} Observer;
