#include "flow/play/player.h"

/* RFC 3261 18.1.1. */
enum { LONGEST_UDP_REQUEST = 1300 };

static const char *reason_phrase(unsigned status)
{
    static const struct {
        unsigned status;
        const char *phrase;
    } phrases[] = {{100, "Trying"},
                   {180, "Ringing"},
                   {200, "OK"},
                   {202, "Accepted"},
                   {305, "Use Proxy"},
                   {400, "Bad Request"},
                   {401, "Unauthorized"},
                   {403, "Forbidden"},
                   {404, "Not Found"},
                   {408, "Request Timeout"},
                   {420, "Bad Extension"},
                   {421, "Extension Required"},
                   {423, "Interval Too Brief"},
                   {439, "First Hop Lacks Outbound Support"},
                   {480, "Temporarily Unavailable"},
                   {481, "Call/Transaction Does Not Exist"},
                   {494, "Security Agreement Required"},
                   {500, "Server Internal Error"},
                   {503, "Service Unavailable"},
                   {504, "Server Time-out"},
                   {600, "Busy Everywhere"}};
    for (size_t i = 0; i < COUNT_OF(phrases); i++)
        if (phrases[i].status == status)
            return phrases[i].phrase;
    return status < 300 ? "Fine" : "Refused";
}

Transaction *relay_open(Player *player, Leg *leg, const char *method, Node from, Node to)
{
    Transaction *transaction = ARENA_NEW(player->arena, Transaction);
    *transaction = (Transaction){.method = method, .leg = leg, .nodes = {from}};
    if (from == NODE_UE && player_uses(player, "plain")) {
        to = NODE_PCSCF; /* which stands for the registrar */
    } else if (from == NODE_UE || to == NODE_UE) {
        transaction->nodes[++transaction->hop_count] = NODE_PCSCF;
        if (strcmp(method, "REGISTER") == 0)
            transaction->nodes[++transaction->hop_count] = NODE_ICSCF;
    }
    transaction->nodes[++transaction->hop_count] = to;
    if (from == NODE_UE)
        transaction->protection = link_protection(player, leg, leg->current);
    if (strcmp(method, "ACK") != 0) {
        transaction->earlier = player->ue->open;
        player->ue->open = transaction;
    }
    return transaction;
}

void relay_close(Player *player, const Transaction *transaction)
{
    Transaction **place = &player->ue->open;
    while (*place && *place != transaction)
        place = &(*place)->earlier;
    if (*place)
        *place = transaction->earlier;
}

Draft *relay_new_request(Player *player, const Transaction *transaction, const char *uri)
{
    Draft *request =
        draft_new(player->arena, TEXT(player, "%s %s SIP/2.0", transaction->method, uri));
    const Protection *protection = transaction->protection;
    if (transaction->nodes[0] == NODE_UE) {
        const char *stream = protection && protection->tls ? "TLS" : "TCP";
        bool offers_keep = transaction->binding && !player_uses(player, "plain");
        DRAFT_ADDF(request, "Via", "SIP/2.0/%s %s;branch=z9hG4bK%s;rport%s",
                   link_uses_tcp(player, protection) ? stream : "UDP",
                   names_host_port(player, names_ue(transaction->leg, protection)),
                   player_token(player), offers_keep ? ";keep" : "");
    } else {
        draft_add(request, "Via", proxy_via(player, transaction->leg, transaction->nodes[0], NULL));
    }
    draft_add(request, "Max-Forwards", "70");
    return request;
}

static bool outgrows_udp(const Draft *request)
{
    Buffer text = {0};
    draft_render(request, &text);
    bool outgrows = text.len > LONGEST_UDP_REQUEST;
    buffer_free(&text);
    return outgrows;
}

static Link request_link(Player *player, const Transaction *transaction, Draft *request)
{
    Node from = transaction->nodes[transaction->reached];
    Node to = transaction->nodes[transaction->reached + 1];
    if (from != NODE_UE && to != NODE_UE)
        return link_core(player, transaction->leg, from, to);
    bool tcp = link_uses_tcp(player, transaction->protection);
    DraftHeader *via = draft_find(request, "Via");
    if (!tcp && via && transaction->binding && !player_option(player, WITH_TRANSPORT) &&
        outgrows_udp(request)) {
        via->value = field_replace(player->arena, via->value, "/UDP", "/TCP", false);
        tcp = true;
    }
    return link_gm(player, transaction->leg, transaction->protection, to == NODE_UE, tcp);
}

static bool stops_at(const Player *player, Node node)
{
    return (node == NODE_PCSCF && player_option_is(player, WITH_STOP, "p-cscf")) ||
           (node == NODE_ICSCF && player_option_is(player, WITH_STOP, "i-cscf"));
}

static bool hss_admits(Player *player, const Leg *leg)
{
    uint32_t result = player_number(player, WITH_UAA, leg_is_registered(player, leg) ? 2002 : 2001);
    cx_exchange(player, leg, CX_UAR, 0, result);
    return result / 1000 == 2;
}

/* A retransmission is seen first where the original was. */
static void send_and_remember(Player *player, const Sending *sending, bool first)
{
    if (first || !player->ue->last.text.len)
        player->ue->last = *sending;
    link_send(player, sending);
}

void relay_request(Player *player, Transaction *transaction, Draft *request)
{
    for (uint32_t i = 0;; i++) {
        Node next = transaction->nodes[i + 1];
        const char *hop = link_hop_name(transaction->nodes[i], next);
        edits_apply(player, transaction->leg, request, hop, i == 0);
        authentication_sign(player, transaction, request);
        transaction->requests[i] = request;
        transaction->links[i] = request_link(player, transaction, request);
        transaction->reached++;
        Sending sending = link_prepare(player, &transaction->links[i], hop, request);
        send_and_remember(player, &sending, i == 0);
        if (transaction->reached == transaction->hop_count || stops_at(player, next) ||
            (next == NODE_ICSCF && !hss_admits(player, transaction->leg)))
            return;
        request = proxy_forward_request(player, transaction);
    }
}

Draft *relay_new_response(Player *player, const Transaction *transaction, unsigned status)
{
    const Draft *request = transaction->requests[transaction->reached - 1];
    Draft *response =
        draft_new(player->arena, TEXT(player, "SIP/2.0 %u %s", status, reason_phrase(status)));
    static const char *const copied[] = {"Via", "Record-Route", "From", "To", "Call-ID", "CSeq"};
    for (size_t i = 0; i < COUNT_OF(copied); i++)
        draft_copy_lines(response, request, copied[i]);
    proxy_mark_via(player, response, &transaction->links[transaction->reached - 1]);
    if (status > 100 && !field_has(draft_get(response, "To"), "tag"))
        draft_set_parameter(response, "To", "tag", player_token(player));
    if (player_option(player, WITH_RETRY_AFTER))
        DRAFT_ADDF(response, "Retry-After", "%u", player_number(player, WITH_RETRY_AFTER, 0));
    return response;
}

Draft *relay_response(Player *player, Transaction *transaction, Draft *response,
                      Protection *protection)
{
    for (uint32_t i = transaction->reached - 1;; i--) {
        bool first = i == transaction->reached - 1;
        const char *hop = link_hop_name(transaction->nodes[i], transaction->nodes[i + 1]);
        if (transaction->nodes[i] == NODE_UE)
            proxy_prepare_response_for_ue(player, transaction, response);
        edits_apply(player, transaction->leg, response, hop, first);
        authentication_sign(player, transaction, response);
        Link link = {.ends = ends_reversed(transaction->links[i].ends), .to_ue = true};
        if (strcmp(hop, "gm") == 0)
            link = link_gm_response(player, transaction, protection);
        Sending sending = link_prepare(player, &link, hop, response);
        send_and_remember(player, &sending, first);
        if (i == 0)
            return response;
        if (stops_at(player, transaction->nodes[i]))
            return NULL;
        response = draft_copy(response);
        draft_remove_first_entry(response, "Via");
    }
}
