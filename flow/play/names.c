#include "flow/play/player.h"

enum { SIP_PORT = 5060 };

Endpoint names_node(const Player *player, const Leg *leg, Node node)
{
    static const struct {
        uint8_t host;
        uint16_t port;
    } nodes[] = {[NODE_PCSCF] = {1, SIP_PORT},
                 [NODE_ICSCF] = {11, 4060},
                 [NODE_SCSCF] = {12, 6060},
                 [NODE_HSS] = {13, 3868},
                 [NODE_AS] = {14, SIP_PORT}};
    uint8_t host = nodes[node].host;
    if (node <= NODE_SCSCF && player_option(player, WITH_ONE_ADDRESS))
        host = nodes[NODE_PCSCF].host;
    if (node == NODE_PCSCF)
        host = (uint8_t)(host + leg->pcscf);
    const uint8_t ipv4[4] = {192, 0, 2, host};
    const uint8_t ipv6[16] = {0x20, 0x01, 0x0d, 0xb8, [15] = host};
    Slice bytes = address_is_ipv4(&leg->address) ? slice_make(ipv4, 4) : slice_make(ipv6, 16);
    return (Endpoint){address_from_bytes(bytes), nodes[node].port};
}

const char *names_host(Player *player, const Address *address)
{
    return TEXT(player, address_is_ipv4(address) ? "%s" : "[%s]", address_text(address).text);
}

const char *names_host_port(Player *player, Endpoint endpoint)
{
    return TEXT(player, "%s:%u", names_host(player, &endpoint.address), endpoint.port);
}

const char *names_node_uri(Player *player, const Leg *leg, Node node)
{
    return TEXT(player, "sip:%s", names_host_port(player, names_node(player, leg, node)));
}

const char *names_gm_route(Player *player, const Leg *leg, const Protection *protection)
{
    Endpoint pcscf = names_node(player, leg, NODE_PCSCF);
    pcscf.port = protection ? protection->pcscf.port_s : pcscf.port;
    return TEXT(player, "<sip:%s;lr>", names_host_port(player, pcscf));
}

Endpoint names_ue(const Leg *leg, const Protection *protection)
{
    if (!protection)
        return (Endpoint){leg->address, SIP_PORT};
    bool knows_nat = protection->mode == MODE_UDP_TUNNEL;
    return (Endpoint){knows_nat ? leg->public_address : leg->address, protection->ue.port_s};
}

static bool derives_identities(const Player *player)
{
    return player_option_is(player, WITH_CARD, "imsi") || player_uses(player, "giba");
}

#define DERIVED_DOMAIN "ims.mnc001.mcc001.3gppnetwork.org"

const char *names_domain(const Player *player)
{
    return derives_identities(player) ? DERIVED_DOMAIN : "ims.example";
}

const char *names_temporary_impu(Player *player)
{
    return TEXT(player, "sip:00101%010u@" DERIVED_DOMAIN, player->ue->number);
}

const char *names_impi(Player *player)
{
    if (player_uses(player, "plain"))
        return TEXT(player, "user%u", player->ue->number);
    if (derives_identities(player))
        return names_temporary_impu(player) + strlen("sip:");
    return TEXT(player, "private%u@%s", player->ue->number, names_domain(player));
}

static const char *own_impu(Player *player, uint32_t identity)
{
    static const char *const suffixes[MAX_IDENTITIES] = {"", ".work", ".home"};
    return TEXT(player, "sip:user%u%s@%s", player->ue->number, suffixes[identity],
                names_domain(player));
}

const char *names_impu(Player *player, uint32_t identity)
{
    return !identity && derives_identities(player) ? names_temporary_impu(player)
                                                   : own_impu(player, identity);
}

const char *names_tel(Player *player)
{
    return TEXT(player, "tel:+1555%07u", player->ue->number);
}

const char *names_associated(Player *player, uint32_t identity)
{
    return identity ? TEXT(player, "<%s>", own_impu(player, identity))
                    : TEXT(player, "<%s>, <%s>", own_impu(player, 0), names_tel(player));
}

const char *names_default_impu(Player *player, const Leg *leg)
{
    for (const Binding *binding = leg->bindings; binding < leg->bindings + MAX_IDENTITIES;
         binding++)
        if (binding->bound)
            return field_uri(player->arena,
                             binding->associated ? binding->associated : binding->to);
    return own_impu(player, 0);
}

const char *names_instance(Player *player)
{
    return TEXT(player, "urn:gsma:imei:35000000-%06u-0", player->ue->number);
}

const char *names_gruu(Player *player, const char *impu)
{
    return TEXT(player, "%s;gr=%s", impu, names_instance(player));
}

const char *names_access_network(const Player *player)
{
    if (player_uses(player, "plain"))
        return NULL;
    return player_uses(player, "ims-aka|giba")
               ? "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000101"
               : "ADSL;dsl-location=\"line-17\"";
}
