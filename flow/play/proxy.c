#include "flow/play/player.h"

const char *proxy_via(Player *player, const Leg *leg, Node node, const Transaction *gm)
{
    Endpoint own = names_node(player, leg, node);
    const char *transport = gm && link_uses_tcp(player, gm->protection) ? "TCP" : "UDP";
    if (gm && gm->protection) {
        own.port = gm->protection->pcscf.port_s;
        transport = gm->protection->tls ? "TLS" : transport;
    }
    return TEXT(player, "SIP/2.0/%s %s;branch=z9hG4bK%s", transport, names_host_port(player, own),
                player_token(player));
}

const char *proxy_charging_vector(Player *player)
{
    return TEXT(player, "icid-value=%s;orig-ioi=\"Type 1 %s\"", player_long_token(player),
                names_domain(player));
}

void proxy_mark_via(Player *player, Draft *message, const Link *link)
{
    DraftHeader *via = draft_find(message, "Via");
    if (!via || link->to_ue || !field_has(via->value, "rport"))
        return;
    /* A response on an SA goes to the port of sent-by, whatever the request came from. */
    if (!link->protection || link->tcp)
        via->value = field_set(player->arena, via->value, ';', "rport",
                               TEXT(player, "%u", link->ends.source.port));
    via->value = field_set(player->arena, via->value, ';', "received",
                           TEXT(player, "%s", address_text(&link->ends.source.address).text));
}

/* NULL where the P-CSCF says nothing. */
static const char *integrity_protected(Player *player, const Transaction *transaction)
{
    const Leg *leg = transaction->leg;
    const Protection *used = transaction->links[0].protection;
    if (player_uses(player, "ims-aka"))
        return used && used == (transaction->answers ? leg->temporary : leg->current) ? "\"yes\""
                                                                                      : "\"no\"";
    if (player_uses(player, "digest-tls") && used)
        return used == leg->current ? "\"tls-yes\"" : "\"tls-pending\"";
    if (!player_uses(player, "digest"))
        return NULL;
    if (leg_is_registered(player, leg) && !transaction->binding->initial)
        return "\"ip-assoc-yes\"";
    return transaction->answers ? "\"ip-assoc-pending\"" : NULL;
}

static void pass_register_to_core(Player *player, const Transaction *transaction, Draft *request)
{
    const Leg *leg = transaction->leg;
    DRAFT_ADDF(request, "Path", "<sip:term%u.%u@%s;lr%s>", player->ue->number, leg->index + 1,
               names_host_port(player, names_node(player, leg, NODE_PCSCF)),
               field_has(draft_get(request, "Contact"), "reg-id") ? ";ob" : "");
    draft_add(request, "Require", "path");
    transaction->leg->icid =
        field_get(player->arena, draft_get(request, "P-Charging-Vector"), "icid-value");
    draft_set(request, "P-Visited-Network-ID", names_domain(player));
    if (player_uses(player, "nass-bundled"))
        DRAFT_ADDF(request, "P-Access-Network-Info", "%s;network-provided",
                   names_access_network(player));
    draft_remove_parameter(request, "Authorization", "integrity-protected");
    const char *mark = integrity_protected(player, transaction);
    if (mark)
        draft_set_parameter(request, "Authorization", "integrity-protected", mark);
}

static void pass_to_core(Player *player, const Transaction *transaction, Draft *request)
{
    draft_remove_parameter(request, "Require", "sec-agree");
    draft_remove_parameter(request, "Proxy-Require", "sec-agree");
    draft_remove(request, "Security-Client");
    draft_remove(request, "Security-Verify");
    draft_remove(request, "P-Charging-Function-Addresses");
    draft_set(request, "P-Charging-Vector", proxy_charging_vector(player));
    if (transaction->binding)
        pass_register_to_core(player, transaction, request);
    else if (!field_has(draft_get(request, "To"), "tag"))
        DRAFT_ADDF(request, "P-Asserted-Identity", "<%s>",
                   names_default_impu(player, transaction->leg));
}

static void strip_charging(Draft *message)
{
    draft_remove(message, "P-Charging-Vector");
    draft_remove(message, "P-Charging-Function-Addresses");
}

Draft *proxy_forward_request(Player *player, Transaction *transaction)
{
    const Leg *leg = transaction->leg;
    uint32_t hop = transaction->reached;
    Draft *request = draft_copy(transaction->requests[hop - 1]);
    bool to_ue = transaction->nodes[hop + 1] == NODE_UE;
    if (to_ue)
        transaction->protection = link_protection(player, leg, link_downlink_protection(leg));
    proxy_mark_via(player, request, &transaction->links[hop - 1]);
    draft_prepend(request, "Via",
                  proxy_via(player, leg, transaction->nodes[hop], to_ue ? transaction : NULL));
    int64_t forwards = field_number(draft_get(request, "Max-Forwards"));
    draft_set(request, "Max-Forwards", TEXT(player, "%d", forwards > 0 ? (int)(forwards - 1) : 69));
    draft_remove_first_entry(request, "Route");
    if (transaction->dialog && !field_has(draft_get(request, "To"), "tag"))
        draft_prepend(request, "Record-Route",
                      names_gm_route(player, leg, to_ue ? transaction->protection : NULL));
    if (transaction->nodes[hop] == NODE_ICSCF)
        request->start =
            TEXT(player, "REGISTER %s SIP/2.0", names_node_uri(player, leg, NODE_SCSCF));
    else if (to_ue)
        strip_charging(request);
    else
        pass_to_core(player, transaction, request);
    return request;
}

void proxy_prepare_response_for_ue(Player *player, const Transaction *transaction, Draft *response)
{
    strip_charging(response);
    draft_remove_parameter(response, "WWW-Authenticate", "ik");
    draft_remove_parameter(response, "WWW-Authenticate", "ck");
    if (draft_find(response, "Record-Route"))
        draft_set(response, "Record-Route",
                  names_gm_route(player, transaction->leg, transaction->protection));
    if (!transaction->binding)
        return;
    const char *status = player->action->word;
    if (agreement_applies(player) && with_is_choice("401|421|494", status))
        draft_add(response, "Security-Server", agreement_server(player, transaction->leg));
    else if (*status == '2' && !agreement_applies(player) && player_option(player, WITH_MEDIASEC))
        draft_add(response, "Security-Server", AGREEMENT_MEDIA);
    if (*status == '2' && player_option(player, WITH_KEEP) &&
        field_has(draft_get(response, "Via"), "keep"))
        draft_set_parameter(response, "Via", "keep", "120");
}
