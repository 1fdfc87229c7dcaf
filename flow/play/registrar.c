/* The network's responses to a REGISTER. */
#include "flow/play/player.h"

enum { USUAL_MIN_EXPIRES = 700000 };
enum { ASSIGN_REGISTER = 1, ASSIGN_REFRESH = 2, ASSIGN_DEREGISTER = 5 };

static const Draft *received(const Transaction *transaction)
{
    return transaction->requests[transaction->reached - 1];
}

static uint32_t grant_for(Player *player, const Transaction *transaction, const char *contact)
{
    int64_t asked = register_expiry(player, received(transaction), contact);
    uint32_t least = transaction->binding->least;
    uint32_t longest = player_number(player, WITH_GRANT, least ? least : USUAL_GRANT);
    /* The line's own `grant` holds even where the UE asked for less. */
    bool forced = player->action->with.of[WITH_GRANT] && asked;
    return asked < 0 || asked > longest || forced ? longest : (uint32_t)asked;
}

static const char *with_gruus(Player *player, const Transaction *transaction, const char *contact)
{
    if (!field_has(draft_joined(received(transaction), "Supported"), "gruu") ||
        !field_has(contact, "+sip.instance"))
        return contact;
    const char *impu =
        field_uri(player->arena, names_associated(player, transaction_identity(transaction)));
    return TEXT(player, "%s;pub-gruu=\"%s\";temp-gruu=\"sip:tgruu.%u@%s;gr\"", contact,
                names_gruu(player, impu), player->ue->number, names_domain(player));
}

static void add_contacts(Player *player, const Transaction *transaction, Draft *response)
{
    const Leg *leg = transaction->leg;
    Purpose purpose = transaction->binding->purpose;
    if (purpose == PURPOSE_STAR)
        return;
    for (const char *rest = draft_joined(received(transaction), "Contact"); rest;) {
        const char *contact = field_next_entry(player->arena, &rest);
        uint32_t grant = grant_for(player, transaction, contact);
        contact = field_set(player->arena, contact, ';', "expires", TEXT(player, "%u", grant));
        draft_add(response, "Contact", grant ? with_gruus(player, transaction, contact) : contact);
    }
    for (uint32_t i = 0; i < player->ue->leg_count; i++) {
        const Leg *other = player->ue->legs[i];
        const Binding *binding = &other->bindings[transaction_identity(transaction)];
        if (binding_is_alive(player, binding) && other->emergency == leg->emergency &&
            other != leg->replaces && (other != leg || purpose == PURPOSE_FETCH))
            DRAFT_ADDF(response, "Contact", "%s;expires=%u", binding->bound,
                       (uint32_t)((binding->expiry - player->wire.now) / SECOND));
    }
}

static void add_grant(Player *player, const Transaction *transaction, Draft *response)
{
    const Draft *request = received(transaction);
    add_contacts(player, transaction, response);
    if (player_uses(player, "plain"))
        return;
    draft_copy_lines(response, request, "Path");
    if (!transaction->leg->emergency)
        DRAFT_ADDF(response, "Service-Route", "<sip:orig@%s;lr>",
                   names_host_port(player, names_node(player, transaction->leg, NODE_SCSCF)));
    draft_add(response, "P-Associated-URI",
              names_associated(player, transaction_identity(transaction)));
    if (field_has(draft_get(request, "Contact"), "reg-id"))
        draft_add(response, "Require", "outbound");
    authentication_confirm(player, transaction, response);
    DRAFT_ADDF(response, "P-Charging-Function-Addresses", "ccf=ccf.%s", names_domain(player));
}

static void add_particulars(Player *player, const Transaction *transaction, unsigned status,
                            Draft *response)
{
    const char *charging = draft_get(received(transaction), "P-Charging-Vector");
    if (status / 100 == 2)
        add_grant(player, transaction, response);
    if (status == 401)
        authentication_challenge(player, transaction->leg, response);
    if (status == 420 || status == 421)
        draft_add(response, status == 420 ? "Unsupported" : "Require", "sec-agree");
    if (status == 423)
        DRAFT_ADDF(response, "Min-Expires", "%u",
                   player_number(player, WITH_MIN_EXPIRES, USUAL_MIN_EXPIRES));
    if (status == 305)
        DRAFT_ADDF(response, "Contact", "<sip:proxy.%s>", names_domain(player));
    if (charging && status >= 200)
        DRAFT_ADDF(response, "P-Charging-Vector", "%s;term-ioi=\"Type 1 %s\"", charging,
                   names_domain(player));
}

static void consult_hss(Player *player, const Transaction *transaction, unsigned status)
{
    const Binding *binding = transaction->binding;
    if (transaction->nodes[transaction->reached] != NODE_SCSCF)
        return;
    if (status == 401 || player_option(player, WITH_MAA))
        cx_exchange(player, transaction->leg, CX_MAR, 0, player_number(player, WITH_MAA, 0));
    uint32_t assignment = binding->registered ? ASSIGN_REFRESH : ASSIGN_REGISTER;
    if ((status / 100 == 2 && binding->purpose != PURPOSE_FETCH) || player_option(player, WITH_SAA))
        cx_exchange(player, transaction->leg, CX_SAR,
                    binding->purpose == PURPOSE_BIND ? assignment : ASSIGN_DEREGISTER,
                    player_number(player, WITH_SAA, 0));
}

/* TS 33.203 7.3: a failure leaves the temporary SAs, unless the user's authentication failed. */
static Protection *response_protection(const Transaction *transaction, unsigned status)
{
    const Link *link = &transaction->links[0];
    Protection *before = transaction->leg->challenged_on;
    if (!transaction->answers || !link->protection || link->tcp || status < 300 || status == 401)
        return link->protection;
    return before || status != 403 ? before : link->protection;
}

void registrar_respond(Player *player, Transaction *transaction, unsigned status)
{
    Draft *response = relay_new_response(player, transaction, status);
    add_particulars(player, transaction, status, response);
    consult_hss(player, transaction, status);
    response =
        relay_response(player, transaction, response, response_protection(transaction, status));
    if (response && status >= 200)
        aftermath_apply(player, transaction, status, response);
}
