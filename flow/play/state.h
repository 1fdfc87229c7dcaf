/* What the simulated UEs and their network know. All of it lies in the capture's arena. */
#pragma once

#include "flow/draft.h"
#include "flow/script/options.h"
#include "flow/wire/wire.h"

typedef enum { NODE_UE, NODE_PCSCF, NODE_ICSCF, NODE_SCSCF, NODE_HSS, NODE_AS } Node;

enum { MAX_IDENTITIES = 3, MAX_LEGS = 8, MAX_HOPS = 3 };

typedef enum { PURPOSE_BIND, PURPOSE_DEREGISTER, PURPOSE_STAR, PURPOSE_FETCH } Purpose;

/* What the last response to a REGISTER obliges the UE to send. */
typedef enum {
    DUE_NOTHING,
    DUE_ANSWER,
    DUE_AUTS,
    DUE_EMPTY,
    DUE_REPEAT,
    DUE_INITIAL,
    DUE_NEW_CALL_ID,
    DUE_OTHER_PCSCF,
} Due;

/* One public identity at one contact. */
typedef struct {
    const char *from, *to; /* the headers, without tags; NULL before the first REGISTER */
    const char *from_tag;
    const char *call_id, *old_call_id;
    uint32_t cseq;
    const char *contact_form; /* with marks for the host and port, which vary */
    const char *contact;      /* as last sent, without `expires` */
    uint32_t asked;
    uint32_t least; /* from a 423 */
    Purpose purpose;
    bool initial; /* the attempt under way began as an initial registration */

    bool registered;
    Nanos expiry;
    const char *bound;      /* the contact that the registrar holds or held */
    const char *associated; /* P-Associated-URI */
    const char *event;      /* what last happened to the contact */
} Binding;

typedef struct {
    const char *realm, *nonce, *old_nonce, *algorithm, *qop, *opaque; /* NULL if not given */
    bool aka;
    uint8_t vector[AKA_RAND_SIZE + AKA_AUTN_SIZE];
    AkaResult result;
    uint32_t count; /* uses of the nonce */
    const char *cnonce;
    const char *response; /* the last one calculated */
    bool repeats;         /* the REGISTER being sent has that one again */
} Challenge;

typedef struct {
    const char *call_id;    /* NULL if there has been none */
    const char *parties[2]; /* From or To with its tag: the UE's side, then the network's */
    const char *targets[2]; /* likewise their Contact URIs */
    uint32_t cseqs[2];
    bool active;
    Nanos expiry;
    uint32_t version;
} Dialog;

/* One contact address of a UE, with one P-CSCF. */
typedef struct Leg {
    uint32_t index;
    Address address, public_address; /* these differ behind a NAT */
    uint32_t pcscf;                  /* which of the two */
    uint32_t reg_id;
    bool emergency;
    struct Leg *replaces;

    Binding bindings[MAX_IDENTITIES];
    Binding *binding; /* that of the last REGISTER */
    Due due;
    const char *username;
    Challenge challenge;
    const char *service_route;
    const char *icid; /* of the last REGISTER */

    const char *offer; /* Security-Client */
    ProtectedEnd offered, old_offered;
    const char *server, *old_server; /* Security-Server */
    ProtectedEnd served, old_served;
    const char *verify; /* the Security-Server of the last success */
    Protection *temporary, *current, *old;
    Protection *challenged_on; /* NULL if the attempt began in clear */
    bool changing_over;        /* the P-CSCF keeps to `old` until the UE uses `current` */

    Dialog subscription, pcscf_subscription, call;
} Leg;

typedef struct Transaction {
    const char *method;
    Leg *leg;
    Binding *binding; /* REGISTER */
    Dialog *dialog;   /* or NULL */
    bool answers;     /* a REGISTER with the response to a challenge */
    Node nodes[MAX_HOPS + 1];
    uint32_t hop_count;
    uint32_t reached;          /* how many hops it has crossed */
    Draft *requests[MAX_HOPS]; /* as sent on each */
    Link links[MAX_HOPS];
    Protection *protection;      /* on Gm, or NULL */
    struct Transaction *earlier; /* the next open one */
} Transaction;

/* Which of the UE's identities a REGISTER is about. */
static inline uint32_t transaction_identity(const Transaction *transaction)
{
    return (uint32_t)(transaction->binding - transaction->leg->bindings);
}

/* A message on its first hop, to be sent again. */
typedef struct {
    Link link;
    const char *hop;
    Slice text;
} Sending;

typedef struct {
    uint32_t number;
    WithValues settings;
    Leg *legs[MAX_LEGS];
    uint32_t leg_count;
    Leg *leg;          /* the present one */
    Leg *registering;  /* that of the last REGISTER */
    Leg *changed;      /* whose registration this line has changed, or NULL */
    Transaction *open; /* the latest first */
    uint32_t offers, servers;
    uint64_t network_sqn, sim_sqn;
    uint32_t third_party_cseq;
    Sending last;
} Subscriber;
