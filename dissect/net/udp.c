#include "dissect/net/layers.h"
#include "dissect/net/sniff.h"
#include "dissect/sip/framing.h"

enum {
    PORT_DNS = 53,
    PORT_IKE = 500,
    PORT_GTP_CONTROL = 2123,
    PORT_GTP_USER = 2152,
    PORT_GSMTAP = 4729,
    PORT_SIGCOMP = 5055,
    PORT_PFCP = 8805,
};

enum { UDP_HEADER_SIZE = 8, RTP_HEADER_SIZE = 12 };

static bool starts_like_rtp(Slice payload)
{
    return payload.len > 0 && (uint8_t)payload.ptr[0] >> 6 == 2;
}

/* Too short to be recognised, but nothing speaks against SIP. */
static bool may_be_cut_sip(const Packet *packet, Slice text)
{
    return packet->missing && sip_start(text) != SIP_START_NO &&
           (carriage_suggests_sip(&packet->carriage) || slice_find(text, SLICE("sip:")).ptr);
}

static bool read_sip(Network *network, Packet *packet, Slice payload)
{
    Slice text = slice_skip(payload, sip_keepalive_length(payload));
    if (network_report_sip(network, packet, text))
        return true;
    if (!may_be_cut_sip(packet, text))
        return false;
    network_report_gap(network, packet, packet_loss_kind(packet), packet->place.time);
    return true;
}

/* RFC 3948: one byte is a keep-alive, and four zeros mark IKE. */
static void read_encapsulated_esp(Network *network, Packet *packet, Slice payload)
{
    if (payload.len + packet->missing < 8 || slice_starts_with(payload, SLICE("\0\0\0\0"))) {
        network->traffic.packets[TRAFFIC_IKE]++;
        return;
    }
    packet->carriage.source.port = packet->carriage.destination.port = 0;
    packet->carriage.transport = TRANSPORT_UNKNOWN;
    esp_read(network, packet, payload);
}

static bool is_between_sip_ends(const Network *network, const Carriage *carriage)
{
    return carriage_suggests_sip(carriage) || carriage_has_port(carriage, PORT_SIGCOMP) ||
           (hosts_find(&network->hosts, &carriage->source.address) &&
            hosts_find(&network->hosts, &carriage->destination.address));
}

static TrafficKind classify(const Carriage *carriage, Slice payload)
{
    static const struct {
        uint16_t port;
        TrafficKind kind;
    } known[] = {
        {PORT_DNS, TRAFFIC_DNS},
        {PORT_IKE, TRAFFIC_IKE},
        {PORT_GTP_CONTROL, TRAFFIC_GTP_CONTROL},
        {PORT_GTP_USER, TRAFFIC_GTP_CONTROL},
        {PORT_GSMTAP, TRAFFIC_GSMTAP},
        {PORT_PFCP, TRAFFIC_PFCP},
    };
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (carriage_has_port(carriage, known[i].port))
            return known[i].kind;
    enum { FIRST_USER_PORT = 1024 };
    return starts_like_rtp(payload) && payload.len >= RTP_HEADER_SIZE &&
                   carriage->destination.port >= FIRST_USER_PORT
               ? TRAFFIC_RTP
               : TRAFFIC_OTHER_UDP;
}

static void read_other(Network *network, Packet *packet, Slice payload)
{
    const Carriage *carriage = &packet->carriage;
    TrafficKind kind = classify(carriage, payload);
    network->traffic.packets[kind]++;
    if (kind != TRAFFIC_OTHER_UDP)
        return;
    if (sniff_is_sigcomp(payload) && is_between_sip_ends(network, carriage))
        network_report_unreadable(network, packet, "sigcomp", SIGCOMP_NOTICE, payload);
    else if (carriage_suggests_sip(carriage) && sniff_has_sip_headers(payload))
        network_report_unreadable(network, packet, "not-sip",
                                  "a datagram with SIP in it was skipped, since its start line is "
                                  "missing, broken or over 4096 bytes long",
                                  payload);
}

void udp_read(Network *network, Packet *packet, Slice data)
{
    Reader reader = reader_of(data);
    Carriage *carriage = &packet->carriage;
    carriage->transport = TRANSPORT_UDP;
    carriage->source.port = reader_u16(&reader);
    carriage->destination.port = reader_u16(&reader);
    size_t length = reader_u16(&reader);
    if (length >= UDP_HEADER_SIZE && (packet->missing || length < data.len)) {
        packet->missing = length > data.len ? length - data.len : 0;
        data = slice_take(data, length);
    }
    Slice payload = slice_skip(data, UDP_HEADER_SIZE);

    if (!starts_like_rtp(payload) && read_sip(network, packet, payload))
        return;
    if (carriage_has_port(carriage, PORT_ESP_IN_UDP))
        read_encapsulated_esp(network, packet, payload);
    else if (!tunnel_read_udp(network, packet, payload))
        read_other(network, packet, payload);
}
