/* ICMP errors about packets that may have been SIP. */
#include "dissect/net/layers.h"
#include "dissect/sip/framing.h"

enum { ANY_CODE = -1, ICMP_HEADER_SIZE = 8, UDP_HEADER_SIZE = 8 };

static const char *error_name(bool is_ipv6, uint8_t type, uint8_t code)
{
    static const struct {
        bool is_ipv6;
        int type;
        int code;
        const char *name;
    } errors[] = {
        {false, 3, 0, "network unreachable"},
        {false, 3, 1, "host unreachable"},
        {false, 3, 2, "protocol unreachable"},
        {false, 3, 3, "port unreachable"},
        {false, 3, 4, "fragmentation needed"},
        {false, 3, 9, "administratively prohibited"},
        {false, 3, 10, "administratively prohibited"},
        {false, 3, 13, "administratively prohibited"},
        {false, 3, ANY_CODE, "destination unreachable"},
        {false, 11, 1, "fragment reassembly time exceeded"},
        {false, 11, ANY_CODE, "time exceeded"},
        {false, 12, ANY_CODE, "parameter problem"},
        {true, 1, 0, "network unreachable"},
        {true, 1, 1, "administratively prohibited"},
        {true, 1, 3, "host unreachable"},
        {true, 1, 4, "port unreachable"},
        {true, 1, ANY_CODE, "destination unreachable"},
        {true, 2, ANY_CODE, "packet too big"},
        {true, 3, 1, "fragment reassembly time exceeded"},
        {true, 3, ANY_CODE, "time exceeded"},
        {true, 4, 1, "protocol unreachable"}, /* an unrecognised next header */
        {true, 4, ANY_CODE, "parameter problem"},
    };
    for (size_t i = 0; i < COUNT_OF(errors); i++)
        if (errors[i].is_ipv6 == is_ipv6 && errors[i].type == type &&
            (errors[i].code == ANY_CODE || errors[i].code == code))
            return errors[i].name;
    return NULL;
}

static bool read_quoted_esp(Carriage *carriage, Slice esp)
{
    Reader reader = reader_of(esp);
    carriage->protection = PROTECTION_ESP;
    carriage->transport = TRANSPORT_UNKNOWN;
    carriage->source.port = carriage->destination.port = 0;
    carriage->spi = reader_u32(&reader);
    return carriage->spi != 0 || reader.overrun; /* zero marks IKE */
}

/* False if the quote shows that the packet was something else, such as RTP. */
static bool read_quoted_transport(Carriage *carriage, const IpPayload *ip)
{
    if (ip->protocol == PROTOCOL_ESP)
        return read_quoted_esp(carriage, ip->payload);
    Reader reader = reader_of(ip->payload);
    carriage->source.port = reader_u16(&reader);
    carriage->destination.port = reader_u16(&reader);
    if (ip->protocol == PROTOCOL_TCP || ip->protocol == PROTOCOL_SCTP) {
        carriage->transport = ip->protocol == PROTOCOL_TCP ? TRANSPORT_TCP : TRANSPORT_SCTP;
        return true;
    }
    if (ip->protocol != PROTOCOL_UDP)
        return false;
    carriage->transport = TRANSPORT_UDP;
    Slice payload = slice_skip(ip->payload, UDP_HEADER_SIZE);
    SipStart start = sip_start(slice_skip(payload, sip_keepalive_length(payload)));
    if (start != SIP_START_YES && carriage_has_port(carriage, PORT_ESP_IN_UDP))
        return read_quoted_esp(carriage, payload);
    return payload.len == 0 || start != SIP_START_NO || carriage_has_port(carriage, PORT_SIP);
}

void icmp_read(Network *network, Packet *packet, bool is_ipv6, Slice data)
{
    network->traffic.packets[TRAFFIC_ICMP]++;
    if (data.len < ICMP_HEADER_SIZE)
        return;
    Sign sign = {.kind = SIGN_ICMP_ERROR,
                 .detail = error_name(is_ipv6, (uint8_t)data.ptr[0], (uint8_t)data.ptr[1]),
                 .reporter = packet->carriage.source.address};
    Packet quoted = *packet;
    tunnel_enter(&quoted);
    IpPayload ip;
    if (sign.detail && ip_parse(&quoted, slice_skip(data, ICMP_HEADER_SIZE), &ip) &&
        ip.fragment.offset == 0 && read_quoted_transport(&quoted.carriage, &ip) &&
        network_knows_either(network, &quoted.carriage))
        network_report_sign_once(network, &quoted, sign, data);
}
