#include "flow/play/player.h"

/* The UE's number fills the low 18 bits, and the leg's the three above them. */
static Address ue_address(const Player *player, uint32_t leg, bool translated)
{
    uint32_t host = 1U << 22 | leg << 18 | player->ue->number;
    uint8_t bytes[16] = {
        0x20, 0x01, 0x0d, 0xb8, 0, translated ? 2 : 1, [12] = translated ? 100 : 10};
    for (size_t i = 0; i < 3; i++)
        bytes[15 - i] = (uint8_t)(host >> 8 * i);
    bool ipv6 = player_option_is(player, WITH_FAMILY, "ipv6");
    if (ipv6) {
        bytes[12] = 0;
        bytes[13] &= 0x3f;
    }
    return address_from_bytes(ipv6 ? slice_make(bytes, 16) : slice_make(bytes + 12, 4));
}

Leg *leg_open(Player *player, bool new_address)
{
    Subscriber *ue = player->ue;
    if (ue->leg_count == MAX_LEGS) {
        player_fail(player, "a UE may have at most %d legs", MAX_LEGS);
        return ue->leg;
    }
    if (!ue->leg_count)
        secrets_give_subscriber(player);
    Leg *leg = ARENA_NEW(player->arena, Leg);
    leg->index = ue->leg_count;
    leg->reg_id = 1;
    leg->binding = leg->bindings;
    if (new_address || !ue->leg) {
        leg->address = ue_address(player, leg->index, false);
        leg->public_address = ue_address(player, leg->index, player_option(player, WITH_NAT));
    } else {
        leg->address = ue->leg->address;
        leg->public_address = ue->leg->public_address;
        leg->reg_id = ue->leg->reg_id + 1;
        leg->pcscf = !ue->leg->pcscf;
    }
    ue->legs[ue->leg_count++] = leg;
    return leg;
}

static Leg *emergency_leg(Player *player)
{
    for (uint32_t i = player->ue->leg_count; i-- > 0;)
        if (player->ue->legs[i]->emergency)
            return player->ue->legs[i];
    Leg *leg = leg_open(player, true);
    leg->emergency = true;
    return leg;
}

Leg *leg_choose(Player *player)
{
    Subscriber *ue = player->ue;
    if (!ue->leg)
        ue->leg = leg_open(player, true);
    if (player_option(player, WITH_SOS))
        return emergency_leg(player);
    uint32_t number = player_number(player, WITH_LEG, ue->leg->index + 1);
    if (number >= 1 && number <= ue->leg_count)
        return ue->legs[number - 1];
    player_fail(player, "the UE has no leg %u", number);
    return ue->leg;
}

bool binding_is_alive(const Player *player, const Binding *binding)
{
    return binding->registered && player->wire.now < binding->expiry;
}

bool leg_is_registered(const Player *player, const Leg *leg)
{
    for (size_t i = 0; i < MAX_IDENTITIES; i++)
        if (binding_is_alive(player, &leg->bindings[i]))
            return true;
    return false;
}

void leg_release_if_unused(const Player *player, Leg *leg)
{
    if (leg_is_registered(player, leg))
        return;
    leg->old = leg->current ? leg->current : leg->old;
    leg->current = NULL;
    leg->subscription.active = false;
}
