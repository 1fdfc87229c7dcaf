#include "flow/play/player.h"

enum { EPHEMERAL_PORT = 49152 };

const char *link_hop_name(Node a, Node b)
{
    Node near = a < b ? a : b;
    Node far = a < b ? b : a;
    if (near == NODE_UE)
        return "gm";
    if (far > NODE_SCSCF)
        return far == NODE_AS ? "isc" : "cx";
    if (near == NODE_ICSCF)
        return "i-s";
    return far == NODE_ICSCF ? "p-i" : "p-s";
}

bool link_hop_matches(const char *pattern, const char *hop)
{
    return strcmp(pattern, "core") == 0 ? strcmp(hop, "gm") != 0 : strcmp(pattern, hop) == 0;
}

Protection *link_protection(Player *player, const Leg *leg, Protection *usual)
{
    const char *which = player_option(player, WITH_SA);
    if (!which)
        return usual;
    Protection *chosen = strcmp(which, "temporary") == 0 ? leg->temporary : leg->current;
    if (strcmp(which, "old") == 0 && !(leg->temporary && leg->current))
        chosen = leg->old;
    if (!chosen)
        player_fail(player, "the UE has no %s set of SAs here", which);
    return chosen;
}

Protection *link_downlink_protection(const Leg *leg)
{
    bool keeps_old = !leg->current || (leg->changing_over && !leg->current->used_since_grant);
    return keeps_old ? leg->old : leg->current;
}

bool link_uses_tcp(const Player *player, const Protection *protection)
{
    return player_option_is(player, WITH_TRANSPORT, "tcp") ||
           (protection && protection->tls && !player_option(player, WITH_CLEAR));
}

static Link usual_gm(const Player *player, const Leg *leg, Protection *protection, uint8_t role,
                     bool tcp)
{
    Endpoint ue = {leg->public_address, tcp ? EPHEMERAL_PORT : names_ue(leg, NULL).port};
    Endpoint pcscf = names_node(player, leg, NODE_PCSCF);
    if (protection) {
        bool ue_is_client = role == ESP_SPI_PS || role == ESP_SPI_UC;
        ue.port = ue_is_client ? protection->ue.port_c : protection->ue.port_s;
        pcscf.port = ue_is_client ? protection->pcscf.port_s : protection->pcscf.port_c;
    } else if (!address_equal(&leg->address, &leg->public_address)) {
        ue.port += WIRE_NAT_PORT_SHIFT;
    }
    bool to_ue = role == ESP_SPI_US || role == ESP_SPI_UC;
    return (Link){.ends = {to_ue ? pcscf : ue, to_ue ? ue : pcscf},
                  .tcp = tcp,
                  .protection = protection,
                  .role = role,
                  .to_ue = to_ue};
}

static Link with_deviations(Player *player, Link link)
{
    const WithValues *own = &player->action->with;
    link.ends.source.port = (uint16_t)player_number(player, WITH_FROM_PORT, link.ends.source.port);
    link.ends.destination.port =
        (uint16_t)player_number(player, WITH_TO_PORT, link.ends.destination.port);
    link.spi = player_number(player, WITH_SPI, 0);
    if (link.protection && own->of[WITH_ALG])
        link.protection->integrity = esp_integrity_parse(slice_of(own->of[WITH_ALG]));
    if (link.protection && own->of[WITH_EALG])
        link.protection->cipher = esp_cipher_parse(slice_of(own->of[WITH_EALG]));
    if (own->of[WITH_BARE])
        link.protection = NULL;
    return link;
}

Link link_gm(Player *player, const Leg *leg, Protection *protection, bool to_ue, bool tcp)
{
    uint8_t role = to_ue ? ESP_SPI_US : ESP_SPI_PS;
    if (player_option(player, WITH_OTHER_PAIR))
        role = to_ue ? ESP_SPI_UC : ESP_SPI_PC;
    if (player_option(player, WITH_CLEAR))
        protection = NULL;
    return with_deviations(player, usual_gm(player, leg, protection, role, tcp));
}

Link link_gm_response(Player *player, const Transaction *transaction, Protection *protection)
{
    const Link *request = &transaction->links[transaction->nodes[0] == NODE_UE ? 0 : 1];
    protection = link_protection(player, transaction->leg, protection);
    bool moved = protection != request->protection || player_option(player, WITH_OTHER_PAIR) ||
                 (protection && player_option(player, WITH_CLEAR));
    if (moved || (protection && !request->tcp))
        return link_gm(player, transaction->leg, protection, !request->to_ue, request->tcp);
    return with_deviations(player, wire_reversed(*request));
}

Link link_core(const Player *player, const Leg *leg, Node from, Node to)
{
    /* Counted as downlink, so that ICMP never takes it for the UE's packet. */
    return (Link){.ends = {names_node(player, leg, from), names_node(player, leg, to)},
                  .to_ue = true};
}

bool link_is_tapped(const Player *player, const char *hop)
{
    return strcmp(hop, "gm") == 0 ? !player_option_is(player, WITH_TAPS, "core")
                                  : player_option_is(player, WITH_TAPS, "core|both");
}

Mishaps link_mishaps(Player *player, const char *hop)
{
    const char *lost = player_option(player, WITH_LOST);
    bool tapped = link_is_tapped(player, hop);
    return (Mishaps){.lost = lost && (!*lost || link_hop_matches(lost, hop)),
                     .hide_uplink = !tapped || player_option_is(player, WITH_TAPS, "downlink"),
                     .hide_downlink = !tapped || player_option_is(player, WITH_TAPS, "uplink"),
                     .bad_icv = player_option(player, WITH_BAD_ICV),
                     .replay = player_option(player, WITH_REPLAY),
                     .cut = player_number(player, WITH_CUT, 0),
                     .mss = player_number(player, WITH_MSS, 0)};
}

Sending link_prepare(Player *player, const Link *link, const char *hop, const Draft *message)
{
    Sending sending = {.link = *link, .hop = hop, .text = SLICE("")};
    if (!link_is_tapped(player, hop))
        return sending;
    if (player->options->respell) {
        Draft *respelt = draft_copy(message);
        player->options->respell(player->options->context, respelt);
        message = respelt;
    }
    Buffer text = {0};
    draft_render(message, &text);
    if (text.len > WIRE_MAX_PAYLOAD)
        player_fail(player, "the message has more than %d bytes", WIRE_MAX_PAYLOAD);
    else
        sending.text = arena_copy(player->arena, buffer_slice(&text));
    buffer_free(&text);
    return sending;
}

void link_send(Player *player, const Sending *sending)
{
    const Link *link = &sending->link;
    FlowCapture *capture = player->capture;
    if (link->protection && !link->to_ue)
        link->protection->used_since_grant = true;
    if (!sending->text.len)
        return;
    Mishaps mishaps = link_mishaps(player, sending->hop);
    wire_send(&player->wire, link, &mishaps, sending->text);
    const Frame *last =
        capture->frames.count ? &capture->frames.items[capture->frames.count - 1] : NULL;
    if (!last || last->place.time != player->wire.now)
        return;
    const char *protection = link->protection && link->protection->tls ? "TLS" : "ESP";
    ARRAY_PUSH(capture->messages,
               (FlowMessage){.place = last->place,
                             .source = link->ends.source,
                             .destination = link->ends.destination,
                             .hop = sending->hop,
                             .protection = link->protection ? protection : "clear",
                             .tcp = link->tcp,
                             .to_ue = link->to_ue,
                             .text = sending->text});
}
