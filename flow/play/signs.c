#include "flow/play/player.h"

/* TS 24.229 table 7.7.1, for a UE. */
#define TIMER_T1 (2 * SECOND)
#define TIMER_T2 (16 * SECOND)
#define TIMER_F (128 * SECOND)

enum { DISCARD_PORT = 9 };

static void retransmit(Player *player)
{
    if (player->ue->last.hop)
        link_send(player, &player->ue->last);
    else
        player_fail(player, "there is no message to send again");
}

static void time_out(Player *player)
{
    Transaction *transaction = player->ue->open;
    if (!transaction) {
        player_fail(player, "no request waits for a response");
        return;
    }
    const char *hop = link_hop_name(transaction->nodes[0], transaction->nodes[1]);
    Sending sending = link_prepare(player, &transaction->links[0], hop, transaction->requests[0]);
    Nanos end = player->wire.now + TIMER_F;
    for (Nanos pause = TIMER_T1; !sending.link.tcp && player->wire.now + pause < end;
         pause = pause < TIMER_T2 ? 2 * pause : pause) {
        player->wire.now += pause;
        link_send(player, &sending);
    }
    player->wire.now = end;
    relay_close(player, transaction);
    if (transaction->binding) {
        transaction->leg->due = DUE_INITIAL;
        transaction->leg->temporary = NULL;
    }
}

/* To a host that has no part in the flow. */
static void send_unrelated(Player *player, Address source, const Mishaps *mishaps)
{
    Link link = {.ends = {{source, 40000}, {source, DISCARD_PORT}}};
    link.ends.destination.address = names_node(player, leg_choose(player), NODE_HSS).address;
    link.ends.destination.address.bytes[15] = 99;
    wire_send(&player->wire, &link, mishaps, SLICE("unrelated"));
}

static void keep_alive(Player *player, Link link, const Mishaps *mishaps)
{
    Slice payload = SLICE("\r\n\r\n");
    if (link.protection && link.protection->mode == MODE_UDP_TUNNEL) {
        link = (Link){.ends = link.ends};
        link.ends.source.port = WIRE_ESP_PORT + WIRE_NAT_PORT_SHIFT;
        link.ends.destination.port = WIRE_ESP_PORT;
        payload = SLICE("\xff");
    }
    wire_send(&player->wire, &link, mishaps, payload);
}

static void send_unreachable(Player *player, const Mishaps *mishaps)
{
    const char *name = player->action->argument;
    Unreachable what = strcmp(name, "port") == 0 ? UNREACHABLE_PORT : UNREACHABLE_PROTOCOL;
    if (!wire_send_unreachable(&player->wire, mishaps, *name == 'h' ? UNREACHABLE_HOST : what))
        player_fail(player, "the UE has sent no captured packet that ICMP could quote");
}

void signs_play(Player *player)
{
    const Leg *leg = leg_choose(player);
    Protection *set = link_protection(player, leg, leg->temporary ? leg->temporary : leg->current);
    bool tcp = player->action->kind != ACTION_KEEPALIVE || link_uses_tcp(player, set);
    Link link = link_gm(player, leg, set, false, tcp);
    Mishaps mishaps = link_mishaps(player, "gm");
    switch (player->action->kind) {
    case ACTION_RETRANSMIT:
        retransmit(player);
        break;
    case ACTION_TIMEOUT:
        time_out(player);
        break;
    case ACTION_ALIVE:
        send_unrelated(player, leg->public_address, &mishaps);
        break;
    case ACTION_KEEPALIVE:
        keep_alive(player, link, &mishaps);
        break;
    case ACTION_SYN:
        wire_send_flags(&player->wire, &link, &mishaps, FORGE_SYN);
        break;
    case ACTION_RESET:
        link = wire_reversed(link);
        wire_send_flags(&player->wire, &link, &mishaps, FORGE_RST | FORGE_ACK);
        break;
    default:
        send_unreachable(player, &mishaps);
    }
}

void signs_mark_end(Player *player)
{
    Address bystander = names_node(player, leg_choose(player), NODE_HSS).address;
    bystander.bytes[15] = 98;
    send_unrelated(player, bystander, &(Mishaps){0});
}
