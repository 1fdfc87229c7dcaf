/* Responses to a REGISTER, and what the UE makes of them. */
#include "flow/play/player.h"

enum { USUAL_GRANT = 3600, USUAL_MIN_EXPIRES = 700000 };
enum { ASSIGN_REGISTER = 1, ASSIGN_REFRESH = 2, ASSIGN_DEREGISTER = 5 };

static uint32_t identity_of(const Transaction *transaction)
{
    return (uint32_t)(transaction->binding - transaction->leg->bindings);
}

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
    const char *impu = field_uri(player->arena, names_associated(player, identity_of(transaction)));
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
        const Binding *binding = &other->bindings[identity_of(transaction)];
        if (binding_is_alive(player, binding) && other->emergency == leg->emergency &&
            other != leg->replaces && (other != leg || purpose == PURPOSE_FETCH))
            draft_addf(response, "Contact", "%s;expires=%u", binding->bound,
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
        draft_addf(response, "Service-Route", "<sip:orig@%s;lr>",
                   names_host_port(player, names_node(player, transaction->leg, NODE_SCSCF)));
    draft_add(response, "P-Associated-URI", names_associated(player, identity_of(transaction)));
    if (field_has(draft_get(request, "Contact"), "reg-id"))
        draft_add(response, "Require", "outbound");
    authentication_confirm(player, transaction, response);
    draft_addf(response, "P-Charging-Function-Addresses", "ccf=ccf.%s", names_domain(player));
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
        draft_addf(response, "Min-Expires", "%u",
                   player_number(player, WITH_MIN_EXPIRES, USUAL_MIN_EXPIRES));
    if (status == 305)
        draft_addf(response, "Contact", "<sip:proxy.%s>", names_domain(player));
    if (charging && status >= 200)
        draft_addf(response, "P-Charging-Vector", "%s;term-ioi=\"Type 1 %s\"", charging,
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

static void take_challenge(Player *player, const Transaction *transaction, const Draft *response)
{
    Leg *leg = transaction->leg;
    if (!transaction->answers)
        leg->challenged_on = transaction->links[0].protection;
    leg->temporary = NULL;
    leg->due = authentication_take_challenge(player, leg, response);
    if (!agreement_applies(player))
        return;
    Protection *agreed = agreement_conclude(player, leg, response);
    if (leg->due == DUE_ANSWER) {
        leg->temporary = agreed;
        leg->due = agreed ? DUE_ANSWER : DUE_NEW_CALL_ID;
    }
}

static void change_over(Leg *leg)
{
    if (leg->temporary != leg->current) {
        leg->old = leg->current;
        leg->current = leg->temporary;
        leg->current->used_since_grant = false;
        leg->changing_over = leg->challenged_on != NULL;
    }
    leg->verify = leg->server;
    leg->temporary = NULL;
}

static void unbind(Player *player, Leg *leg, Binding *binding, const char *event)
{
    if (binding->registered)
        binding->event = event;
    binding->registered = false;
    leg_release_if_unused(player, leg);
}

static void bind_contact(Player *player, const Transaction *transaction, const Draft *response,
                         uint32_t grant)
{
    Leg *leg = transaction->leg;
    Binding *binding = transaction->binding;
    const char *route = draft_joined(response, "Service-Route");
    binding->event = binding_is_alive(player, binding) ? "refreshed" : "registered";
    binding->registered = true;
    binding->expiry = player->wire.now + grant * SECOND;
    binding->bound = binding->contact;
    binding->associated = draft_joined(response, "P-Associated-URI");
    leg->service_route = route;
    leg->subscription.active &= !binding->initial;
    /* A contact that has subscribed is told of its end by a NOTIFY. */
    if (leg->replaces && !leg->replaces->subscription.active)
        unbind(player, leg->replaces, &leg->replaces->bindings[identity_of(transaction)],
               "deactivated");
}

static void take_grant(Player *player, const Transaction *transaction, const Draft *response)
{
    Subscriber *ue = player->ue;
    Leg *leg = transaction->leg;
    Purpose purpose = transaction->binding->purpose;
    if (transaction->answers && leg->temporary)
        change_over(leg);
    authentication_take_next_nonce(player, leg, response);
    if (purpose == PURPOSE_FETCH)
        return;
    ue->changed = leg;
    int64_t grant = register_expiry(player, response, draft_get(response, "Contact"));
    if (purpose == PURPOSE_BIND && grant != 0) {
        bind_contact(player, transaction, response, grant < 0 ? USUAL_GRANT : (uint32_t)grant);
        return;
    }
    for (uint32_t i = 0; i < ue->leg_count; i++)
        if (ue->legs[i] == leg || (purpose == PURPOSE_STAR && !ue->legs[i]->emergency))
            unbind(player, ue->legs[i], &ue->legs[i]->bindings[identity_of(transaction)],
                   "unregistered");
}

static void take_failure(Player *player, const Transaction *transaction, unsigned status,
                         const Draft *response)
{
    Leg *leg = transaction->leg;
    Binding *binding = transaction->binding;
    leg->old = leg->old || leg->current ? leg->old : leg->temporary;
    leg->temporary = NULL;
    leg->due = status == 503 && !binding->initial ? DUE_REPEAT : DUE_INITIAL;
    int64_t least = field_number(draft_get(response, "Min-Expires"));
    if (status == 423) {
        leg->due = DUE_REPEAT;
        binding->least = least > 0 ? (uint32_t)least : 0;
        uint32_t usual = player_uses(player, "plain") ? 0 : IMS_EXPIRY;
        binding->asked = binding->least > usual ? binding->least : IMS_EXPIRY;
    } else if (status == 305) {
        leg->due = DUE_OTHER_PCSCF;
    } else if (status == 420 && field_has(draft_joined(response, "Unsupported"), "sec-agree")) {
        player->ue->settings.of[WITH_MECHANISM] = "giba";
        binding->to = NULL;
    }
}

void registrar_respond(Player *player, Transaction *transaction, unsigned status)
{
    Draft *response = relay_new_response(player, transaction, status);
    add_particulars(player, transaction, status, response);
    consult_hss(player, transaction, status);
    response =
        relay_response(player, transaction, response, response_protection(transaction, status));
    if (!response || status < 200)
        return;
    if (status == 401)
        take_challenge(player, transaction, response);
    else if (status < 300)
        take_grant(player, transaction, response);
    else
        take_failure(player, transaction, status, response);
}

void registrar_tell_server(Player *player)
{
    Subscriber *ue = player->ue;
    Leg *leg = ue->changed ? ue->changed : leg_choose(player);
    Nanos left = 0;
    uint32_t identity = (uint32_t)(leg->binding - leg->bindings);
    for (uint32_t i = 0; i < ue->leg_count; i++) {
        const Binding *binding = &ue->legs[i]->bindings[identity];
        if (binding_is_alive(player, binding) && (!left || ue->legs[i] == leg) &&
            !ue->legs[i]->emergency)
            left = binding->expiry - player->wire.now + SECOND / 2;
    }
    Transaction *transaction = relay_open(player, leg, "REGISTER", NODE_SCSCF, NODE_AS);
    relay_close(player, transaction);
    const char *own = names_node_uri(player, leg, NODE_SCSCF);
    Draft *request = relay_new_request(player, transaction, names_node_uri(player, leg, NODE_AS));
    draft_addf(request, "From", "<%s>;tag=%s", own, player_token(player));
    draft_addf(request, "To", "<%s>", field_uri(player->arena, names_associated(player, identity)));
    draft_addf(request, "Call-ID", "third-party-%u", ue->number);
    draft_addf(request, "CSeq", "%u REGISTER", ++ue->third_party_cseq);
    draft_addf(request, "Contact", "<%s>", own);
    draft_addf(request, "Expires", "%u",
               player_number(player, WITH_EXPIRES, (uint32_t)(left / SECOND)));
    draft_add(request, "P-Access-Network-Info", names_access_network(player));
    draft_add(request, "P-Visited-Network-ID", names_domain(player));
    draft_addf(request, "P-Charging-Vector", "icid-value=%s;orig-ioi=\"Type 3 %s\"",
               leg->icid ? leg->icid : player_token(player), names_domain(player));
    relay_request(player, transaction, request);
    Draft *response = relay_new_response(player, transaction, 200);
    draft_copy_lines(response, request, "Expires");
    relay_response(player, transaction, response, NULL);
}
