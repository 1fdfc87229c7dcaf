#include "flow/play/player.h"

#include <stdlib.h>
#include <strings.h>

enum { UE_SERVER_PORT = 6000, UE_CLIENT_PORT = 6100, PCSCF_SERVER_PORT = 5064 };
enum { PCSCF_CLIENT_PORT = 5100, TLS_PORT = 5061, CLIENT_PORTS = 500 };

bool agreement_applies(const Player *player)
{
    return player_uses(player, "ims-aka|digest-tls");
}

/* Each UE has its own range of SPIs, and the P-CSCF's lie above the UE's. */
static ProtectedEnd new_end(const Player *player, uint32_t serial, uint32_t first_spi,
                            uint16_t first_port)
{
    uint32_t spi = first_spi + (player->ue->number - 1) * 1000 + serial % CLIENT_PORTS * 2;
    spi += player_option(player, WITH_HIGH_SPIS) ? 1U << 31 : 0;
    return (ProtectedEnd){spi, spi + 1, (uint16_t)(first_port + serial % CLIENT_PORTS), 0};
}

static const char *entry(Player *player, const char *alg, const char *ealg, const char *rest)
{
    const char *mode = player_option_is(player, WITH_MOD, "tun") ? ";mod=tun" : "";
    mode = player_option_is(player, WITH_NAT, "nat") ? ";mod=UDP-enc-tun" : mode;
    return TEXT(player, "ipsec-3gpp;alg=%s;ealg=%s%s;%s", alg, ealg, mode, rest);
}

/* The preferred pair, then those that every release knows: one of them from the server. */
static const char *list_ipsec(Player *player, ProtectedEnd end, bool server)
{
    static const char *const basic[] = {"hmac-sha-1-96", "hmac-md5-96"};
    const char *alg = player->ue->settings.of[WITH_ALG];
    const char *ealg = player->ue->settings.of[WITH_EALG];
    /* An AEAD mode stands alone. */
    if (esp_is_gcm(esp_cipher_parse(slice_of(ealg))))
        alg = "null";
    else if (esp_is_gmac(esp_integrity_parse(slice_of(alg))))
        ealg = "null";
    const char *numbers = TEXT(player, "spi-c=%u;spi-s=%u;port-c=%u;port-s=%u", end.spi_c,
                               end.spi_s, end.port_c, end.port_s);
    const char *list =
        entry(player, alg, ealg, server ? TEXT(player, "%s;q=0.9", numbers) : numbers);
    for (size_t i = 0; i < COUNT_OF(basic); i++) {
        if (strcmp(alg, basic[i]) == 0)
            continue;
        const char *rest = server ? TEXT(player, "%s;q=0.7", numbers) : numbers;
        list = field_join(player->arena, list, entry(player, basic[i], "aes-cbc", rest));
        if (server)
            break;
    }
    return list;
}

static const char *with_media(Player *player, const char *list)
{
    return player_option(player, WITH_MEDIASEC) ? field_join(player->arena, list, AGREEMENT_MEDIA)
                                                : list;
}

const char *agreement_offer(Player *player, Leg *leg, bool repeat)
{
    if (repeat && leg->offer)
        return leg->offer;
    leg->old_offered = leg->offered;
    leg->offered = new_end(player, player->ue->offers++, 1000, UE_CLIENT_PORT);
    if (!player_uses(player, "ims-aka")) {
        leg->offered.port_s = leg->offered.port_c;
        return leg->offer = with_media(player, "tls");
    }
    leg->offered.port_s =
        leg->current ? leg->current->ue.port_s : (uint16_t)(UE_SERVER_PORT + leg->index);
    return leg->offer = with_media(player, list_ipsec(player, leg->offered, false));
}

const char *agreement_server(Player *player, Leg *leg)
{
    leg->old_served = leg->served;
    leg->old_server = leg->server;
    leg->served = new_end(player, player->ue->servers++, 50000, PCSCF_CLIENT_PORT);
    if (!player_uses(player, "ims-aka")) {
        leg->served.port_c = leg->served.port_s = TLS_PORT;
        return leg->server = with_media(player, "tls;q=0.1");
    }
    leg->served.port_s = leg->current ? leg->current->pcscf.port_s : PCSCF_SERVER_PORT;
    return leg->server = with_media(player, list_ipsec(player, leg->served, true));
}

/* Takes the numbers that the list has, and says whether it has all four. */
static bool read_end(Player *player, const char *list, ProtectedEnd *end)
{
    static const char *const names[] = {"spi-c", "spi-s", "port-c", "port-s"};
    int64_t numbers[] = {end->spi_c, end->spi_s, end->port_c, end->port_s};
    bool complete = true;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        int64_t number = field_get_number(player->arena, list, names[i]);
        numbers[i] = number < 0 ? numbers[i] : number;
        complete &= number >= 0;
    }
    *end = (ProtectedEnd){(uint32_t)numbers[0], (uint32_t)numbers[1], (uint16_t)numbers[2],
                          (uint16_t)numbers[3]};
    return complete;
}

void agreement_note_offer(Player *player, Leg *leg, const Draft *request)
{
    const char *sent = draft_joined(request, "Security-Client");
    if (!sent || player_option(player, WITH_ONCE))
        return;
    leg->offer = sent;
    read_end(player, sent, &leg->offered);
}

static const char *value_or(Player *player, const char *mechanism, const char *name,
                            const char *fallback)
{
    const char *value = field_get(player->arena, mechanism, name);
    return value ? value : fallback;
}

static bool is_offered(Player *player, const char *offer, const char *mechanism)
{
    const char *alg = value_or(player, mechanism, "alg", "?");
    const char *ealg = value_or(player, mechanism, "ealg", "null");
    while (offer && field_has(mechanism, "ipsec-3gpp")) {
        const char *own = field_next_entry(player->arena, &offer);
        if (strcasecmp(alg, value_or(player, own, "alg", "")) == 0 &&
            strcasecmp(ealg, value_or(player, own, "ealg", "null")) == 0)
            return true;
    }
    return false;
}

static const char *most_preferred(Player *player, const Leg *leg)
{
    const char *best = NULL;
    double best_q = -1;
    for (const char *rest = leg->server; rest;) {
        const char *mechanism = field_next_entry(player->arena, &rest);
        double q = strtod(value_or(player, mechanism, "q", "0"), NULL);
        if (q > best_q && is_offered(player, leg->offer, mechanism)) {
            best = mechanism;
            best_q = q;
        }
    }
    return best;
}

Protection *agreement_conclude(Player *player, Leg *leg, const Draft *challenge)
{
    leg->server = draft_joined(challenge, "Security-Server");
    bool complete = read_end(player, leg->server, &leg->served);
    Protection *set = ARENA_NEW(player->arena, Protection);
    *set =
        (Protection){.ue = leg->offered, .pcscf = leg->served, .keys = leg->challenge.result.keys};
    if (player_uses(player, "digest-tls")) {
        set->tls = true;
        if (!field_has(leg->server, "tls"))
            return NULL;
        return leg->challenged_on ? leg->challenged_on : set;
    }
    const char *chosen = most_preferred(player, leg);
    if (!chosen || !complete)
        return NULL;
    read_end(player, chosen, &set->pcscf);
    set->integrity = esp_integrity_parse(slice_of(value_or(player, chosen, "alg", "")));
    set->cipher = esp_cipher_parse(slice_of(value_or(player, chosen, "ealg", "null")));
    const char *mode = value_or(player, chosen, "mod", "trans");
    if (strcasecmp(mode, "trans") != 0)
        set->mode = strcasecmp(mode, "tun") == 0 ? MODE_TUNNEL : MODE_UDP_TUNNEL;
    return set->integrity == ESP_INTEGRITY_UNKNOWN || set->cipher == ESP_CIPHER_UNKNOWN ? NULL
                                                                                        : set;
}

void agreement_add_headers(Draft *request, const char *verify)
{
    draft_add(request, "Require", "sec-agree");
    draft_add(request, "Proxy-Require", "sec-agree");
    draft_add(request, "Security-Verify", verify);
}
