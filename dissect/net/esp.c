/* Has security open an ESP packet, and reads on in what it held. */
#include "dissect/net/layers.h"

enum { ESP_HEADER_SIZE = 8 };

/* Where its negotiation was not seen, the tunnel mode of TS 33.203 shows in that the P-CSCF's
 * address is the same inside and out. A tunnel to a gateway, such as an ePDG, is only the way
 * there, and protects nothing in IMS's sense. */
static void read_tunnelled(Network *network, Packet *packet, const EspPayload *payload)
{
    Packet inner = *packet;
    IpPayload ip;
    const Carriage *outer = &packet->carriage;
    if (!payload->negotiated && ip_parse(&inner, payload->bytes, &ip) &&
        !address_equal(&inner.carriage.source.address, &outer->source.address) &&
        !address_equal(&inner.carriage.destination.address, &outer->destination.address))
        tunnel_enter(packet);
    ip_read(network, packet, payload->bytes);
}

void esp_read(Network *network, Packet *packet, Slice data)
{
    if (data.len < ESP_HEADER_SIZE) {
        if (packet->missing)
            network_report_gap(network, packet, packet_loss_kind(packet), packet->place.time);
        return;
    }
    EspPayload payload = {0};
    network->order = packet->order;
    EspStatus status = security_open_esp(network->security, &packet->place, &packet->carriage, data,
                                         packet->missing, &network->arena, &payload);
    CaptureCounts *counts = traffic_of_capture(&network->traffic, packet->place.capture);
    counts->esp_packets++;
    if (status == ESP_CLOSED)
        suspects_see_closed_esp(network, packet);
    if (status != ESP_OPENED)
        return;
    counts->esp_opened++;

    if (!payload.cut)
        packet->missing = 0;
    packet->missing_is_guess = payload.cut; /* it includes the trailer */
    uint64_t findings = network->findings;
    if (payload.protocol == PROTOCOL_IPV4 || payload.protocol == PROTOCOL_IPV6)
        read_tunnelled(network, packet, &payload);
    else
        ip_read_payload(network, packet, payload.protocol, payload.bytes);
    if (network->findings != findings || packet->carriage.protection != PROTECTION_ESP)
        return;
    network->findings++;
    if (!security_esp_was_seen_before(network->security))
        network_report_sign(network, packet, (Sign){.kind = SIGN_ESP});
}
