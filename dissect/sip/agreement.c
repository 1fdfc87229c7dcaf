#include "dissect/sip/agreement.h"

#include "dissect/sip/scan.h"

static bool is_ipsec(const SipMechanism *mechanism)
{
    return NAME_IS(mechanism->name, "ipsec-3gpp");
}

static bool equal_or_default(Slice a, Slice b, Slice fallback)
{
    return slice_equal_nocase(a.ptr ? a : fallback, b.ptr ? b : fallback);
}

static bool offers_all_but_cipher(const SipMechanism *client, const SipMechanism *server)
{
    return is_ipsec(client) && is_ipsec(server) && server->alg.len &&
           slice_equal_nocase(client->alg, server->alg) &&
           equal_or_default(client->prot, server->prot, SLICE("esp")) &&
           equal_or_default(client->mod, server->mod, SLICE("trans"));
}

bool sip_mechanism_offers(const SipMechanism *client, const SipMechanism *server)
{
    if (!is_ipsec(server))
        return slice_equal_nocase(client->name, server->name);
    return offers_all_but_cipher(client, server) &&
           equal_or_default(client->ealg, server->ealg, SLICE("null"));
}

/* A P-CSCF that names no cipher gets none, whichever the UE offered (TS 33.203 7.2). */
static bool offers_without_cipher(const SipMechanism *client, const SipMechanism *server)
{
    return !server->ealg.ptr && offers_all_but_cipher(client, server);
}

typedef bool (*Offers)(const SipMechanism *client, const SipMechanism *server);

/* Sets `first` and `preferred`, and returns the client's entry that goes with `first`. */
static const SipMechanism *choose(SaAgreement *agreement, SipMechanisms client,
                                  SipMechanisms server, Offers offers)
{
    const SipMechanism *first_offer = NULL;
    for (size_t s = 0; s < server.count; s++) {
        const SipMechanism *entry = &server.items[s];
        if (!is_ipsec(entry) || (agreement->preferred && entry->q <= agreement->preferred->q))
            continue;
        size_t c = 0;
        while (c < client.count && !offers(&client.items[c], entry))
            c++;
        if (c == client.count)
            continue;
        agreement->preferred = entry;
        if (!agreement->first) {
            agreement->first = entry;
            first_offer = &client.items[c];
        }
    }
    return first_offer;
}

static int values_given(const SipMechanism *entry)
{
    return (entry->spi_c >= 0) + (entry->spi_s >= 0) + (entry->port_c >= 0) + (entry->port_s >= 0);
}

/* Returns whether the side is complete. What is missing is 0. */
static bool read_side(SipMechanisms list, const SipMechanism *chosen, SaSide *side)
{
    enum { ALL_VALUES = 4 };
    int most = chosen ? values_given(chosen) : 0;
    for (size_t i = 0; i < list.count && most < ALL_VALUES; i++) {
        if (is_ipsec(&list.items[i]) && values_given(&list.items[i]) > most) {
            chosen = &list.items[i];
            most = values_given(chosen);
        }
    }
    if (!chosen)
        return false;
    side->spi_c = chosen->spi_c < 0 ? 0 : (uint32_t)chosen->spi_c;
    side->spi_s = chosen->spi_s < 0 ? 0 : (uint32_t)chosen->spi_s;
    side->port_c = chosen->port_c < 0 ? 0 : (uint16_t)chosen->port_c;
    side->port_s = chosen->port_s < 0 ? 0 : (uint16_t)chosen->port_s;
    return most == ALL_VALUES;
}

SaAgreement sip_agree(SipMechanisms client, SipMechanisms server)
{
    SaAgreement agreement = {0};
    const SipMechanism *offer = choose(&agreement, client, server, sip_mechanism_offers);
    if (!offer)
        offer = choose(&agreement, client, server, offers_without_cipher);
    agreement.ue_complete = read_side(client, offer, &agreement.ue);
    agreement.pcscf_complete = read_side(server, agreement.first, &agreement.pcscf);
    return agreement;
}

SipDifference sip_mechanism_difference(const SipMechanism *a, const SipMechanism *b)
{
    if (!slice_equal_nocase(a->name, b->name))
        return (SipDifference){.part = "mechanism", .a = a->name, .b = b->name};
    Slice defaults = is_ipsec(a) ? SLICE("ealg=null;prot=esp;mod=trans") : SLICE_ABSENT;
    return sip_parameters_difference(a->parameters, b->parameters, ';', defaults);
}
