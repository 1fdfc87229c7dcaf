/* The state that the timeline holds for a UE. Counts and times that are negative are not known. */
#pragma once

#include "analyzer/language/schema.h"
#include "analyzer/timeline/kept.h"
#include "dissect/sip/agreement.h"

typedef struct Ue Ue;
typedef struct Registration Registration;

/* The remembered messages that are trimmed to what the rules read. */
enum { SLOT_PREVIOUS = 1, SLOT_CHALLENGE, SLOT_GRANT, SLOT_BINDING_REQUEST, SLOT_SUBSCRIBE };

enum {
    MECHANISM_NONE,
    MECHANISM_IMS_AKA,
    MECHANISM_DIGEST,
    MECHANISM_DIGEST_TLS,
    MECHANISM_NASS_BUNDLED,
    MECHANISM_GIBA,
    MECHANISM_UNKNOWN,
};

enum {
    PROCEDURE_INITIAL,
    PROCEDURE_REFRESH,
    PROCEDURE_ADDITIONAL, /* a further identity, over the security of a registered one */
    PROCEDURE_DEREGISTRATION,
    PROCEDURE_FETCH,
    PROCEDURE_UNKNOWN,
};

enum {
    STATE_UNREGISTERED,
    STATE_REGISTERED,
    STATE_DEREGISTERED,
    STATE_EXPIRED,
    STATE_FAILED,
    STATE_UNKNOWN,
};

enum { SA_TEMPORARY, SA_CURRENT, SA_OLD, SA_DELETED, SA_STATUS_COUNT };

/* Each list ends with NULL, and leaves out "unknown", which no rule can compare with. */
extern const char *const mechanism_names[];
extern const char *const procedure_names[];
extern const char *const state_names[];
extern const char *const sa_status_names[];

/* The four SAs of one authentication. */
typedef struct {
    SaSide ue, pcscf;
    Kept *challenge;   /* the 401 that made it; let go when the set is no longer in use */
    Place place;       /* of that 401 */
    Nanos changed;     /* when it got its status */
    Nanos binding_end; /* the latest expiry among the grants that it served; 0 if none */
    uint16_t number;   /* among the UE's sets, from 1 */
    uint8_t status;
    bool ue_known, pcscf_known;
    bool pcscf_switched; /* the P-CSCF has sent more than the 200 on it */
} SaSet;

typedef struct {
    SaSet *sets[SA_STATUS_COUNT]; /* the latest of each status */
    bool complete;                /* no set can have been made unseen */
} Associations;

/* What a REGISTER is for. */
typedef struct {
    uint8_t procedure;
    Truth registers; /* it asks for an expiry above 0 */
    Truth answers_challenge;
    Truth declines_challenge;
    Truth new_contact;
    bool follows_challenge; /* it is the first since a 401 */
    bool follows_420;
    bool answers_plain_digest;
    bool after_gap;
    bool from_network; /* a deregistration that the UE did not send */
} Purpose;

enum { MAX_EARLIER_OFFERS = 4 };

/* All that has happened since a registration's last success. */
typedef struct {
    Kept *request;   /* the last REGISTER */
    Kept *response;  /* the last final one */
    Kept *rejection; /* the last that was neither a challenge nor a 423 */
    Kept *answer;    /* the last REGISTER that answered or declined a challenge */
    Kept *challenge; /* the last 401 or 407, and the REGISTER that drew it */
    Kept *challenged;
    Kept *second_challenge; /* a second 401 to the same REGISTER, with another nonce */
    Place start, last_message, first_protected, icmp_place, cx_place;
    Nanos last_failure;
    SaSide offers[MAX_EARLIER_OFFERS];
    uint32_t offer_count;
    uint32_t registers, retransmissions, unanswered, failures, timeouts;
    uint32_t unguided_failures; /* since the last Retry-After */
    uint32_t challenges, answers, refused_answers, restarts, too_brief;
    uint32_t declines, resyncs, empty_responses; /* in a row */
    uint32_t chained_declines;                   /* with no other REGISTER between them */
    uint32_t protected_sent, protected_received, bad_icvs, syns, syn_acks, resets;
    const char *icmp, *cx_error, *cx_command, *cx_waiting;
    uint32_t cx_result;
    Address icmp_reporter;
    Purpose purpose;      /* of the last REGISTER */
    uint32_t transaction; /* the id of its transaction */
    uint16_t status;      /* of the last final response */
    uint8_t last_hop;     /* the Actor nearest to the registrar that it was sent to */
    uint8_t rejected_by;  /* the Actor that the rejection was first seen to come from */
    bool pending;         /* the last REGISTER has no final response */
    bool provisional;
    bool answered_inside; /* its final response was seen in the core only */
    bool challenge_open;  /* the last challenge has been neither settled nor given up */
    bool challenge_fresh; /* no REGISTER has followed it */
    bool began_after_gap; /* a REGISTER of it may have followed unseen ones */
    bool answer_rejected; /* the rejection was of an answer */
} Attempt;

enum { RECENT_LIVES = 3 };

/* One identity's binding to one contact or flow, through all its lives. */
struct Registration {
    Registration *next;
    Registration *carrier; /* whose SAs and challenge it uses: itself, unless it is additional */
    struct Identity *identity;
    struct Identity *default_identity;
    Attempt *attempt; /* NULL after a success */
    Kept *previous, *challenge, *grant, *request;
    char *contact;          /* the URI */
    char *replaced_contact; /* the one that was still bound when `contact` took its place */
    char *next_nonce;
    Associations associations;
    Endpoint source; /* of its last REGISTER on Gm */
    Endpoint pcscf;  /* where its unprotected REGISTER went */
    Place since;     /* the grant that began this life */
    Place ended;
    Nanos granted, expires_at, min_expires;
    Nanos last_register;       /* 0 before the first */
    Nanos lives[RECENT_LIVES]; /* from grant to the user's deregistration; the latest first */
    const char *ended_by;      /* "user", "network" or "expiry" */
    const char *end_sign;      /* the kind of message that first showed it */
    const char *end_event;     /* the contact's event in the NOTIFY that ended it */
    uint64_t call_id;          /* a fingerprint */
    uint32_t cseq;
    uint32_t reg_id; /* 0 if it has none */
    uint32_t grants, deregistrations, refreshes;
    uint16_t number; /* among the UE's registrations, from 1 */
    uint16_t contact_port;
    uint8_t state, mechanism;
    Truth listed;       /* the last grant lists the contact */
    bool others_listed; /* and other contacts beside it */
    bool other_device;  /* the last NOTIFY showed another device's contact as active */
    bool emergency;
    bool followed;      /* no response that would have changed it can have gone unseen */
    bool pcscf_from_gm; /* else `pcscf` is only where its core side sends from */
    bool shortened;
    bool identity_disputed;    /* its only REGISTER so far had two identities in From and To */
    bool replacement_notified; /* a NOTIFY has ended a contact since the attempt began */
    bool identities_read;      /* the last grant was not cut before its P-Associated-URI */
    bool presumed;    /* since its last REGISTER, only the network's conduct has shown it alive */
    bool ue_was_told; /* that this life is over */
};

typedef struct Identity {
    struct Identity *next;         /* of the same UE */
    struct Identity *next_sharing; /* the same identity on another UE */
    Ue *ue;
    Registration *registration; /* the last that registered it, explicitly or implicitly */
    uint64_t key;
    bool associated; /* the last grant listed it in P-Associated-URI */
    char uri[];
} Identity;

enum { DIALOG_SUBSCRIPTION, DIALOG_SESSION };

/* A reg event subscription, or an INVITE session. */
typedef struct Dialog {
    struct Dialog *next;
    Registration *registration;
    Kept *request; /* a subscription's first SUBSCRIBE */
    uint64_t call_id;
    Place start;
    Nanos granted, expires_at;
    Nanos notified;                    /* the time of its last NOTIFY */
    int64_t version, previous_version; /* of the last two NOTIFYs */
    uint32_t id;
    uint32_t notifies, notify_cseq;
    uint8_t kind;
    uint8_t subscriber; /* an Actor */
    bool established, terminated;
    bool unanswered;   /* its first SUBSCRIBE, in clear UDP on Gm, has had no response or repeat */
    bool acknowledged; /* a session whose ACK was seen */
    bool placed_by_ue; /* a session whose INVITE the UE sent */
    bool complete;     /* it was seen from its start, and no NOTIFY was skipped */
} Dialog;

/* One that the S-CSCF has sent a third-party REGISTER for the UE. */
typedef struct ApplicationServer {
    struct ApplicationServer *next;
    uint64_t target, call_id; /* fingerprints of the last one; the first is of its Request-URI */
    Nanos told;               /* when that came */
    Nanos expires_at;         /* when its time runs out; 0 if it names none */
    uint32_t cseq;
    bool knows_user; /* it had time left */
    bool outdated;   /* and a registration has ended since */
} ApplicationServer;

struct Ue {
    Subject subject;
    char *impi;
    const char *user_agent, *instance;
    Identity *identities;
    Registration *registrations;
    Registration *active; /* the last to send a REGISTER, an emergency one only if it is alone */
    Dialog *dialogs;
    ApplicationServer *servers;
    ARRAY(Address) addresses;
    const char *integrity, *cipher; /* of the last protected message */
    char *closed_remedy;            /* for the first protected packet that stayed closed */
    Place first_seen, first_closed, registered;
    Nanos granted, time_to_register;
    Nanos longest_silence; /* between two of its packets since the last grant */
    uint32_t reauthentications, closed_packets;
    uint16_t sa_set_count, registration_count, identity_count;
    uint8_t heard; /* bit n: a message from Actor n was seen on Gm */
    bool seen_in_core, seen_esp;
    bool dialogs_in_core;      /* the P-CSCF's core side shows more than REGISTER */
    bool known_to_as;          /* the last third-party REGISTER for it had time left */
    bool subscribed_unseen;    /* it has had a reg subscription whose start the capture lacks */
    bool named_access;         /* it has sent P-Access-Network-Info */
    bool subscribed_too_brief; /* one of its reg SUBSCRIBEs may have had a 423 */
    bool joined_late;          /* its first REGISTER in the capture relies on an earlier exchange */
    bool seen_to_start;        /* the capture has shown it begin a registration afresh */
    bool used_tls;             /* a message on Gm was read from TLS */
    bool unmarked_copy; /* the first proxy has sent a REGISTER on with none of a P-CSCF's marks */
    bool relay_on_gm;   /* and so it seems to be an SBC before the P-CSCF */
    bool extra_hop;     /* a REGISTER has shown more proxies than a P-CSCF and an I-CSCF */
    bool used_stream;   /* it has sent SIP over a connection */
    bool via_hidden;    /* its P-CSCF sends its REGISTERs on without its Via */
    bool progressed;    /* it acted on a message that the capture lacks */
    uint8_t clear_on_sa_ports; /* bit n: Actor n sent in clear between the protected ports */
};

/* One leg that a request travelled. */
typedef struct {
    uint32_t branch; /* a fingerprint of the top Via */
    uint8_t from, to : 6;
    bool request_seen : 1, final_seen : 1;
} __attribute__((packed)) Hop;

enum { MAX_HOPS = 5 };

/* A request and its responses, across all the hops of one UE's side of the network. */
typedef struct Transaction {
    struct Transaction *next; /* the one that is due after it */
    uint64_t key;
    Ue *ue;
    Registration *registration;
    /* Let go when the final response has come back along the first hop. */
    Kept *first, *last, *response;
    Place place;
    Nanos due;
    uint32_t id;
    uint32_t retransmissions;
    Hop hops[MAX_HOPS]; /* from the one nearest to its sender */
    Purpose purpose;
    uint16_t sa_set; /* that carried the request on Gm */
    uint8_t effect;  /* the triggers for what its final response did to the registration */
    uint8_t hop_count;
    bool in_dialog, any_final, overtaken; /* facts point to these */
    bool is_register : 1, settled : 1, timed_out : 1, listed : 1;
} Transaction;

static inline bool hop_is_gm(const Hop *hop)
{
    return hop->from == ACTOR_UE || hop->to == ACTOR_UE;
}

static inline uint8_t actor_bit(Actor actor)
{
    return (uint8_t)(1U << actor);
}

#define NETWORK_ACTORS ((uint8_t)~actor_bit(ACTOR_UE))
#define ALL_ACTORS UINT8_MAX
