/* What the dissector tells the analyzer. An event and all it points to live only for the call. */
#pragma once

#include "base/address.h"
#include "base/place.h"
#include "base/truth.h"
#include "dissect/sip/message.h"

enum { TRANSPORT_UNKNOWN, TRANSPORT_UDP, TRANSPORT_TCP, TRANSPORT_SCTP, TRANSPORT_WEBSOCKET };

/* Unknown where the carrier hides it: modem logs, HEP, exported PDUs. */
enum { PROTECTION_UNKNOWN, PROTECTION_CLEAR, PROTECTION_ESP, PROTECTION_TLS };

/* Each list ends with NULL. */
extern const char *const transport_names[];
extern const char *const protection_names[];

/* How a message or packet travelled: its innermost IP and transport layers. */
typedef struct {
    Endpoint source;
    Endpoint destination;
    uint8_t transport;
    uint8_t protection;
    Truth icv_good;        /* ESP: unknown without a key */
    bool reported;         /* a probe or log reported it; the capture did not see the wire */
    uint32_t spi;          /* ESP */
    const char *integrity; /* ESP: the `alg` that the packet proved to use; a literal or NULL */
    const char *cipher;    /* ESP: likewise `ealg` */
} Carriage;

static inline bool carriage_has_port(const Carriage *carriage, uint16_t port)
{
    return carriage->source.port == port || carriage->destination.port == port;
}

/* What secrets prove about a message. Without them, all is unknown. */
typedef struct {
    Truth autn_valid;     /* 401: AUTN's MAC fits our K. REGISTER: so did that of its nonce */
    Truth op_opc_swapped; /* 401: the MAC fits only with OP taken for OPc, or the reverse */
    Truth sqn_fresh;      /* 401: SQN is above that of every earlier challenge to this SIM */
    Truth response_valid; /* REGISTER: known only where the secret is known to be right */
    Truth res_truncated;  /* REGISTER: the response fits RES cut at its first zero byte */
    Truth auts_valid;     /* REGISTER */
    Truth sim_proven;    /* REGISTER: its response or auts comes from our SIM, whatever AUTN says */
    Truth rspauth_valid; /* 2xx */
} Proofs;

/* A SIP message as it was seen. Copies from other taps are left out; retransmissions are not. */
typedef struct {
    Place place;
    Carriage carriage;
    Proofs proofs;
    SipMessage *sip;
} Sighting;

/* A Diameter Cx message. An answer inherits the identities of its request. */
typedef struct {
    uint32_t command; /* 300 to 305 */
    bool is_request;
    const char *name;        /* "UAR", "MAA" */
    uint32_t result;         /* Result-Code or Experimental-Result-Code; 0 in a request */
    const char *result_name; /* "DIAMETER_ERROR_USER_UNKNOWN"; a literal or NULL */
    const char *detail;      /* assignment type or deregistration reason by name, or NULL */
    Slice impi;
    Slice impu;
    Slice server_name;
} CxMessage;

typedef enum {
    GAP_CLOSED_ESP,
    GAP_CLOSED_TLS,
    GAP_ESP_SEQUENCE,
    GAP_STREAM_HOLE,
    GAP_LOST_FRAGMENT,
    GAP_CUT_PACKET,
    GAP_UNREADABLE, /* SigComp and the like, or past a limit */
    GAP_CSEQ,       /* this and the rest are found by the timeline */
    GAP_UNSEEN_MESSAGE,
    GAP_ONE_WAY,
    GAP_SERVED,       /* the network treats the UE as registered */
    GAP_EARLIER_COPY, /* a request was first seen as a retransmission */
} GapKind;

/* Something that may have been SIP went unread between `since` and the event's time. */
typedef struct {
    GapKind kind;
    Nanos since;
    uint64_t id; /* not 0 if a later EVENT_GAP_FILLED may take it back */
    const char
        *remedy; /* closed ESP or TLS: whether a key was missing or wrong, and what to pass */
} Gap;

typedef enum {
    SIGN_ALIVE,      /* any packet from an address that has sent SIP; at most one a second */
    SIGN_ICMP_ERROR, /* the carriage is that of the packet which it quotes */
    SIGN_SYN,        /* these three: to or from an address that has sent SIP */
    SIGN_SYN_ACK,
    SIGN_RESET,
    SIGN_ESP,     /* an opened ESP packet that completed no SIP message */
    SIGN_BAD_ICV, /* on an SA whose key is known; the packet is not read */
    SIGN_REPLAY,  /* an ESP sequence number used again for other content */
} SignKind;

typedef struct {
    SignKind kind;
    const char *detail; /* ICMP: "port unreachable" and the like; a literal */
    Address reporter;   /* ICMP: who sent it */
} Sign;

typedef enum { EVENT_SIP, EVENT_CX, EVENT_GAP, EVENT_GAP_FILLED, EVENT_SIGN } EventKind;

typedef struct {
    EventKind kind;
    Sighting seen; /* place and carriage for every kind; proofs and message for EVENT_SIP */
    union {
        const CxMessage *cx;
        Gap gap;
        Sign sign;
    };
} Event;

/* Member by member: for a literal of this size, GCC picks a string instruction that starts slowly.
 */
static inline Event event_make(EventKind kind, const Place *place, const Carriage *carriage)
{
    Event event;
    event.kind = kind;
    event.seen.place = *place;
    event.seen.carriage = *carriage;
    event.seen.proofs = (Proofs){0};
    event.seen.sip = NULL;
    event.gap = (Gap){0};
    return event;
}

enum { EVENTS_FORESEEN = 5 };

typedef struct {
    void (*deliver)(void *context, const Event *event);
    void *context;
    /* May be NULL. Where events queue up, it comes before a delivery, with the event after that one
     * and the one EVENTS_FORESEEN after it; or with the last that is at hand. */
    void (*foresee)(void *context, const Event *next, const Event *later);
    /* For a sink that keeps events past the call: where a SIP message of this size must be put and
     * parsed. The function may be NULL, and so may its result. */
    Arena *(*lend_arena)(void *context, size_t size);
} EventSink;
