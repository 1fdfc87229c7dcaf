/* Plays a script: the parts of the simulation, which all work on one Player. */
#pragma once

#include "base/table.h"
#include "flow/field.h"
#include "flow/play/state.h"
#include "flow/script/script.h"

typedef struct {
    const FlowOptions *options;
    FlowCapture *capture;
    Arena *arena;
    Wire wire;
    Table subscribers;
    Subscriber *ue;
    const Action *action;
    const char *digest; /* what `$response` or `$rspauth` came to in this message, or NULL */
    bool failed;
    uint32_t line; /* of the failure */
    Error *error;
} Player;

#define TEXT(player, ...) arena_printf((player)->arena, __VA_ARGS__)
#define USER_AGENT "flow-phone/1.0"

enum { IMS_EXPIRY = 600000, USUAL_GRANT = 3600 };

/* player.c */
/* The line's option, else the UE's setting, else NULL. */
const char *player_option(const Player *player, WithId id);
bool player_option_is(const Player *player, WithId id, const char *choices);
uint32_t player_number(Player *player, WithId id, uint32_t fallback);
bool player_uses(const Player *player, const char *mechanisms);
/* Only the first failure is kept, and the flow stops after this line. */
void player_fail(Player *player, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Eight and sixteen new hex digits. Use one to a call: compilers order arguments differently. */
const char *player_token(Player *player);
const char *player_long_token(Player *player);

/* names.c: addresses and identities */
Endpoint names_node(const Player *player, const Leg *leg, Node node);
const char *names_host(Player *player, const Address *address);
const char *names_host_port(Player *player, Endpoint endpoint);
const char *names_node_uri(Player *player, const Leg *leg, Node node);
/* The P-CSCF as the UE addresses it in Route. */
const char *names_gm_route(Player *player, const Leg *leg, const Protection *protection);
/* The UE's address and port for Via and Contact. */
Endpoint names_ue(const Leg *leg, const Protection *protection);
const char *names_domain(const Player *player);
const char *names_impi(Player *player);
const char *names_impu(Player *player, uint32_t identity);
const char *names_temporary_impu(Player *player);
const char *names_tel(Player *player);
const char *names_associated(Player *player, uint32_t identity);
const char *names_default_impu(Player *player, const Leg *leg);
const char *names_instance(Player *player);
const char *names_gruu(Player *player, const char *impu);
const char *names_access_network(const Player *player);

/* legs.c */
Leg *leg_open(Player *player, bool new_address);
/* The one that the line picks, else the present one. */
Leg *leg_choose(Player *player);
bool leg_is_registered(const Player *player, const Leg *leg);
bool binding_is_alive(const Player *player, const Binding *binding);
/* Ends the leg's SAs if it has no identity left. */
void leg_release_if_unused(const Player *player, Leg *leg);

/* edits.c */
const char *edits_expand(Player *player, const Leg *leg, const char *text);
void edits_apply(Player *player, const Leg *leg, Draft *message, const char *hop, bool first);
void edits_check_done(Player *player);

/* links.c: how a message crosses one hop */
const char *link_hop_name(Node a, Node b);
bool link_hop_matches(const char *pattern, const char *hop);
/* The set that the line's `sa=` picks, else `usual`. */
Protection *link_protection(Player *player, const Leg *leg, Protection *usual);
Protection *link_downlink_protection(const Leg *leg);
bool link_uses_tcp(const Player *player, const Protection *protection);
/* These two apply the line's options of travel. */
Link link_gm(Player *player, const Leg *leg, Protection *protection, bool to_ue, bool tcp);
Link link_gm_response(Player *player, const Transaction *transaction, Protection *protection);
Link link_core(const Player *player, const Leg *leg, Node from, Node to);
bool link_is_tapped(const Player *player, const char *hop);
Mishaps link_mishaps(Player *player, const char *hop);
void link_send(Player *player, const Sending *sending);
Sending link_prepare(Player *player, const Link *link, const char *hop, const Draft *message);

/* relay.c: how a message passes from node to node */
Transaction *relay_open(Player *player, Leg *leg, const char *method, Node from, Node to);
/* With Via and Max-Forwards. */
Draft *relay_new_request(Player *player, const Transaction *transaction, const char *uri);
void relay_request(Player *player, Transaction *transaction, Draft *request);
/* From the farthest node that the request reached. */
Draft *relay_new_response(Player *player, const Transaction *transaction, unsigned status);
/* Returns it as it arrived, or NULL if a node kept it. */
Draft *relay_response(Player *player, Transaction *transaction, Draft *response,
                      Protection *protection);
void relay_close(Player *player, const Transaction *transaction);

/* proxy.c: what the P-CSCF and I-CSCF change */
/* `gm` is the transaction if the Via is for a request to the UE, else NULL. */
const char *proxy_via(Player *player, const Leg *leg, Node node, const Transaction *gm);
const char *proxy_charging_vector(Player *player);
Draft *proxy_forward_request(Player *player, Transaction *transaction);
/* The top Via as its receiver marks it. */
void proxy_mark_via(Player *player, Draft *message, const Link *link);
void proxy_prepare_response_for_ue(Player *player, const Transaction *transaction, Draft *response);

/* agreement.c: RFC 3329 */
#define AGREEMENT_MEDIA "sdes-srtp;mediasec"
bool agreement_applies(const Player *player);
const char *agreement_offer(Player *player, Leg *leg, bool repeat);
void agreement_note_offer(Player *player, Leg *leg, const Draft *request);
const char *agreement_server(Player *player, Leg *leg);
/* NULL if the 401 gives the UE nothing that it can use. */
Protection *agreement_conclude(Player *player, Leg *leg, const Draft *challenge);
void agreement_add_headers(Draft *request, const char *verify);

/* authentication.c */
void authentication_challenge(Player *player, Leg *leg, Draft *response);
Due authentication_take_challenge(Player *player, Leg *leg, const Draft *response);
/* NULL if the mechanism sends none. `kind` is that of a REGISTER line. */
const char *authentication_credentials(Player *player, Leg *leg, const char *kind);
void authentication_confirm(Player *player, const Transaction *transaction, Draft *response);
void authentication_take_next_nonce(Player *player, Leg *leg, const Draft *response);
/* Replaces `$response` or `$rspauth`. */
void authentication_sign(Player *player, const Transaction *transaction, Draft *message);

/* secrets.c */
AkaSim secrets_sim(bool op_as_opc);
const char *secrets_hex(Player *player, const uint8_t *key);
#define SECRETS_PASSWORD "correct-horse"
void secrets_give_subscriber(Player *player);
void secrets_give_session(Player *player, const Challenge *challenge);
void secrets_give_tls_log(Player *player);

/* cx.c */
typedef enum { CX_UAR = 300, CX_SAR = 301, CX_MAR = 303, CX_RTR = 304 } CxCommand;
/* A request and its answer. `detail` is the assignment type or the reason. */
void cx_exchange(Player *player, const Leg *leg, CxCommand command, uint32_t detail,
                 uint32_t result);

/* register.c, registrar.c, aftermath.c, third_party.c */
void register_send(Player *player);
/* From the `expires` of `contact`, which may be NULL, else from Expires; else -1. */
int64_t register_expiry(Player *player, const Draft *message, const char *contact);
void registrar_respond(Player *player, Transaction *transaction, unsigned status);
void aftermath_apply(Player *player, const Transaction *transaction, unsigned status,
                     const Draft *response);
void third_party_register(Player *player);

/* dialogs.c, reginfo.c */
void dialogs_subscribe(Player *player);
void dialogs_notify(Player *player, Leg *leg);
void dialogs_request(Player *player);
void dialogs_respond(Player *player, Transaction *transaction, unsigned status);
bool reginfo_event_ends_contact(const char *event);
/* Applies the line's event, and writes the body. Returns whether some identity is registered. */
bool reginfo_compose(Player *player, Leg *leg, Dialog *dialog, Draft *notify);

/* signs.c: packets that carry no new message */
void signs_play(Player *player);
void signs_mark_end(Player *player);
