/* Requests other than REGISTER, and their responses. */
#include "flow/play/player.h"

/* Indexes a Dialog's pairs. The P-CSCF's own subscription has it on the UE's side. */
enum { UE_SIDE, NETWORK_SIDE };

static const char *ue_contact(Player *player, const Leg *leg, const Protection *protection)
{
    if (player_option(player, WITH_GRUU) && !leg->emergency)
        return TEXT(player, "<%s>", names_gruu(player, names_default_impu(player, leg)));
    const char *own = names_host_port(player, names_ue(leg, protection));
    if (player_option(player, WITH_OUTBOUND))
        return TEXT(player, "<sip:ue@%s;ob>;+sip.instance=\"<%s>\"", own, names_instance(player));
    return TEXT(player, "<sip:ue@%s>", own);
}

static const char *contact_of(Player *player, const Transaction *transaction, Node node)
{
    return node == NODE_UE ? ue_contact(player, transaction->leg, transaction->protection)
                           : TEXT(player, "<%s>", names_node_uri(player, transaction->leg, node));
}

static void begin(Player *player, Dialog *dialog, unsigned side, const char *from, const char *to)
{
    *dialog = (Dialog){.call_id = player_long_token(player)};
    dialog->parties[side] = TEXT(player, "<%s>;tag=%s", from, player_token(player));
    dialog->parties[!side] = TEXT(player, "<%s>", to);
    dialog->targets[side] = from;
    dialog->targets[!side] = to;
}

static void add_routing(Player *player, const Transaction *transaction, Draft *request)
{
    const Leg *leg = transaction->leg;
    Node author = transaction->nodes[0];
    if (author != NODE_UE) {
        if (transaction->hop_count > 1)
            draft_add(request, "Route", names_gm_route(player, leg, NULL));
        draft_add(request, "P-Charging-Vector", proxy_charging_vector(player));
        return;
    }
    if (player_uses(player, "plain"))
        return;
    const char *route = names_gm_route(player, leg, transaction->protection);
    if (leg->service_route && !field_has(draft_get(request, "To"), "tag"))
        route = field_join(player->arena, route, leg->service_route);
    draft_add(request, "Route", route);
    if (strcmp(transaction->method, "ACK") == 0)
        return;
    draft_add(request, "P-Access-Network-Info", names_access_network(player));
    if (agreement_applies(player))
        agreement_add_headers(request, leg->verify);
    draft_add(request, "User-Agent", USER_AGENT);
}

static Draft *compose(Player *player, const Transaction *transaction, Dialog *dialog)
{
    unsigned side = transaction->nodes[0] == NODE_SCSCF;
    Draft *request = relay_new_request(player, transaction, dialog->targets[!side]);
    draft_add(request, "From", dialog->parties[side]);
    draft_add(request, "To", dialog->parties[!side]);
    draft_add(request, "Call-ID", dialog->call_id);
    dialog->cseqs[side] += strcmp(transaction->method, "ACK") != 0;
    DRAFT_ADDF(request, "CSeq", "%u %s", dialog->cseqs[side], transaction->method);
    if (with_is_choice("SUBSCRIBE|NOTIFY|INVITE", transaction->method))
        draft_add(request, "Contact", contact_of(player, transaction, transaction->nodes[0]));
    add_routing(player, transaction, request);
    return request;
}

static void keep(const char **place, const char *value)
{
    *place = value ? value : *place;
}

/* A request that opens the dialog defines it, as edited. */
static void send_request(Player *player, Transaction *transaction, Draft *request)
{
    Dialog *dialog = transaction->dialog;
    unsigned side = transaction->nodes[0] == NODE_SCSCF;
    bool opens = dialog && !field_has(dialog->parties[!side], "tag");
    relay_request(player, transaction, request);
    if (!opens)
        return;
    keep(&dialog->call_id, draft_get(request, "Call-ID"));
    keep(&dialog->parties[side], draft_get(request, "From"));
    keep(&dialog->parties[!side], draft_get(request, "To"));
    keep(&dialog->targets[side], field_uri(player->arena, draft_get(request, "Contact")));
}

void dialogs_subscribe(Player *player)
{
    Leg *leg = leg_choose(player);
    bool pcscf = player_option(player, WITH_PCSCF);
    Dialog *dialog = pcscf ? &leg->pcscf_subscription : &leg->subscription;
    const char *identity = names_default_impu(player, leg);
    const char *subscriber = pcscf ? names_node_uri(player, leg, NODE_PCSCF) : identity;
    if (!dialog->active || player->wire.now > dialog->expiry || player_option(player, WITH_INITIAL))
        begin(player, dialog, UE_SIDE, subscriber, identity);
    Transaction *transaction =
        relay_open(player, leg, "SUBSCRIBE", pcscf ? NODE_PCSCF : NODE_UE, NODE_SCSCF);
    transaction->dialog = dialog;
    Draft *request = compose(player, transaction, dialog);
    draft_add(request, "Event", "reg");
    DRAFT_ADDF(request, "Expires", "%u", player_number(player, WITH_EXPIRES, IMS_EXPIRY));
    draft_add(request, "Accept", "application/reginfo+xml");
    if (pcscf)
        DRAFT_ADDF(request, "P-Asserted-Identity", "<%s>", subscriber);
    send_request(player, transaction, request);
}

void dialogs_notify(Player *player, Leg *leg)
{
    bool pcscf = player_option(player, WITH_PCSCF);
    Dialog *dialog = pcscf ? &leg->pcscf_subscription : &leg->subscription;
    if (!dialog->call_id) {
        player_fail(player, "a NOTIFY needs a SUBSCRIBE before it");
        return;
    }
    if (!field_has(dialog->parties[NETWORK_SIDE], "tag")) {
        dialog->parties[NETWORK_SIDE] =
            TEXT(player, "%s;tag=%s", dialog->parties[NETWORK_SIDE], player_token(player));
        dialog->expiry = player->wire.now + IMS_EXPIRY * SECOND;
    }
    Transaction *transaction =
        relay_open(player, leg, "NOTIFY", NODE_SCSCF, pcscf ? NODE_PCSCF : NODE_UE);
    transaction->dialog = dialog;
    Draft *request = compose(player, transaction, dialog);
    draft_add(request, "Event", "reg");
    bool registered = reginfo_compose(player, leg, dialog, request);
    Nanos left = dialog->expiry - player->wire.now + SECOND / 2;
    if (registered && left >= SECOND) {
        DRAFT_ADDF(request, "Subscription-State", "active;expires=%u", (uint32_t)(left / SECOND));
    } else {
        DRAFT_ADDF(request, "Subscription-State", "terminated;reason=%s",
                   registered ? "timeout" : "noresource");
        dialog->active = false;
    }
    send_request(player, transaction, request);
    leg_release_if_unused(player, leg);
}

void dialogs_request(Player *player)
{
    const char *method = player->action->word;
    Leg *leg = leg_choose(player);
    unsigned side = player_option(player, WITH_NETWORK) ? NETWORK_SIDE : UE_SIDE;
    Dialog standalone = {0};
    Dialog *dialog = with_is_choice("OPTIONS|MESSAGE", method) ? &standalone : &leg->call;
    const char *own = names_default_impu(player, leg);
    const char *peer = leg->emergency ? "urn:service:sos" : "sip:peer@other.example";
    if (!with_is_choice("ACK|BYE", method)) {
        begin(player, dialog, side, side ? peer : own, side ? own : peer);
        keep(&dialog->targets[UE_SIDE], field_uri(player->arena, leg->binding->bound));
    } else if (!dialog->call_id) {
        player_fail(player, "%s needs an INVITE before it", method);
        return;
    }
    Transaction *transaction =
        relay_open(player, leg, method, side ? NODE_SCSCF : NODE_UE, side ? NODE_UE : NODE_SCSCF);
    transaction->dialog = dialog == &standalone ? NULL : dialog;
    Draft *request = compose(player, transaction, dialog);
    if (strcmp(method, "MESSAGE") == 0) {
        draft_add(request, "Content-Type", "text/plain");
        request->body = "Hello\r\n";
    }
    dialog->active &= strcmp(method, "BYE") != 0;
    send_request(player, transaction, request);
}

static void establish(Player *player, const Transaction *transaction, const Draft *response)
{
    Dialog *dialog = transaction->dialog;
    unsigned side = transaction->nodes[0] != NODE_SCSCF;
    int64_t expires = field_number(draft_get(response, "Expires"));
    keep(&dialog->parties[side], draft_get(response, "To"));
    keep(&dialog->targets[side], field_uri(player->arena, draft_get(response, "Contact")));
    dialog->active = expires != 0;
    dialog->expiry = player->wire.now + (expires < 0 ? IMS_EXPIRY : expires) * SECOND;
}

void dialogs_respond(Player *player, Transaction *transaction, unsigned status)
{
    Dialog *dialog = transaction->dialog;
    Node author = transaction->nodes[transaction->reached];
    bool subscribes = strcmp(transaction->method, "SUBSCRIBE") == 0;
    bool establishes =
        status / 100 == 2 && (subscribes || strcmp(transaction->method, "INVITE") == 0);
    Draft *response = relay_new_response(player, transaction, status);
    if (establishes) {
        const char *known = dialog->parties[author != NODE_UE];
        if (field_has(known, "tag"))
            draft_set_parameter(response, "To", "tag", field_get(player->arena, known, "tag"));
        draft_add(response, "Contact", contact_of(player, transaction, author));
    }
    if (establishes && subscribes) {
        int64_t asked = field_number(draft_get(transaction->requests[0], "Expires"));
        uint32_t grant = asked < 0 ? IMS_EXPIRY : (uint32_t)asked;
        bool limited = player->action->with.of[WITH_GRANT];
        DRAFT_ADDF(response, "Expires", "%u",
                   limited ? player_number(player, WITH_GRANT, grant) : grant);
    }
    if (author == NODE_UE)
        draft_add(response, "P-Access-Network-Info", names_access_network(player));
    const Link *gm = &transaction->links[transaction->nodes[0] == NODE_UE ? 0 : 1];
    response = relay_response(player, transaction, response, gm->protection);
    if (response && establishes)
        establish(player, transaction, response);
    else if (dialog && status == 481)
        dialog->active = false;
}
