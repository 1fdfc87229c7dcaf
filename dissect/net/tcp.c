#include "dissect/net/layers.h"
#include "dissect/net/sequence.h"
#include "dissect/net/sniff.h"

enum { FLAG_FIN = 1, FLAG_SYN = 2, FLAG_RESET = 4, FLAG_ACK = 16 };
enum { TCP_HEADER_SIZE = 20, MAX_EARLY_BYTES = 64 * 1024 };

typedef struct {
    uint32_t number;
    uint32_t acknowledged;
    uint16_t flags;
    Segment segment;
} TcpHeader;

static bool parse(Packet *packet, Slice data, TcpHeader *tcp)
{
    Reader reader = reader_of(data);
    packet->carriage.transport = TRANSPORT_TCP;
    packet->carriage.source.port = reader_u16(&reader);
    packet->carriage.destination.port = reader_u16(&reader);
    tcp->number = reader_u32(&reader);
    tcp->acknowledged = reader_u32(&reader);
    tcp->flags = reader_u16(&reader);
    size_t header_size = (size_t)(tcp->flags >> 12) * 4;
    size_t length = data.len + packet->missing;
    if (reader.overrun || header_size < TCP_HEADER_SIZE || header_size > length)
        return false;
    tcp->segment = (Segment){.number = tcp->number + (tcp->flags & FLAG_SYN ? 1 : 0),
                             .span = (uint32_t)(length - header_size),
                             .bytes = slice_skip(data, header_size),
                             .is_cut = packet->missing > 0};
    if (packet->missing_is_guess)
        tcp->segment.span = (uint32_t)tcp->segment.bytes.len;
    return true;
}

static void report_sign(Network *network, const Packet *packet, const TcpHeader *tcp)
{
    if (!network_knows_either(network, &packet->carriage))
        return;
    Sign sign = {.kind = SIGN_RESET};
    if (!(tcp->flags & FLAG_RESET))
        sign.kind = tcp->flags & FLAG_ACK ? SIGN_SYN_ACK : SIGN_SYN;
    struct {
        Endpoint ends[2];
        uint32_t number;
    } identity = {{packet->carriage.source, packet->carriage.destination}, tcp->number};
    network_report_sign_once(network, packet, sign, TABLE_KEY(identity));
}

/* A SYN opens a new connection on the same ports, unless it is a copy, a repeat or merely late. */
static void synchronise(Network *network, Connection *connection, unsigned side,
                        const Packet *packet, const TcpHeader *tcp)
{
    const Sequence *sequence = &connection->sequences[side];
    uint32_t start = tcp->segment.number;
    bool is_young = !connection->is_closed &&
                    nanos_apart(packet->place.time, connection->opened) <= COPY_WINDOW;
    if (sequence->is_anchored && sequence->start == start &&
        (sequence->next == start || is_young || tcp->flags & FLAG_ACK))
        return;
    bool is_late = is_young && sequence->start - start < MAX_EARLY_BYTES;
    if (is_late && sequence->is_anchored)
        return;
    if (sequence->is_started && !is_late)
        connections_restart(network, connection, packet->place.time);
    sequence_anchor(network, connection, side, packet, start);
}

static void receive(Network *network, Connection *connection, unsigned side, const Packet *packet,
                    const TcpHeader *tcp)
{
    Sequence *sequence = &connection->sequences[side];
    if (network->tap.tcp)
        network->tap.tcp(network->tap.context, &packet->carriage,
                         (TcpPosition){tcp->number, tcp->acknowledged, tcp->flags & FLAG_SYN,
                                       tcp->flags & FLAG_ACK});
    if (tcp->flags & FLAG_SYN)
        synchronise(network, connection, side, packet, tcp);
    else if (tcp->segment.span > 0 && sequence_is_alien(sequence, tcp->number))
        connections_restart(network, connection, packet->place.time);
    if (tcp->flags & FLAG_ACK)
        sequence_acknowledge(network, connection, !side, packet, tcp->acknowledged);
    if (tcp->segment.span > 0)
        sequence_receive(network, connection, side, packet, tcp->segment);
    if (!(tcp->flags & FLAG_FIN))
        return;
    connection->is_closed = true;
    uint32_t end = tcp->segment.number + tcp->segment.span;
    if (sequence->backlog)
        return;
    if (end == sequence->next) {
        stream_end(network, &connection->conversation, side);
        sequence->next++;
    } else {
        sequence_acknowledge(network, connection, side, packet, end);
    }
}

static bool is_worth_following(const Packet *packet, const TcpHeader *tcp)
{
    if (tcp->flags & FLAG_SYN)
        return true;
    Slice bytes = tcp->segment.bytes;
    return tcp->segment.span > 0 && (carriage_suggests_sip(&packet->carriage) ||
                                     sniff_is_text(bytes) || stream_recognises(bytes));
}

void tcp_read(Network *network, Packet *packet, Slice data)
{
    network->traffic.packets[TRAFFIC_TCP]++;
    TcpHeader tcp;
    if (!parse(packet, data, &tcp)) {
        if (packet->missing && carriage_suggests_sip(&packet->carriage))
            network_report_gap(network, packet, packet_loss_kind(packet), packet->place.time);
        return;
    }
    if (tcp.flags & (FLAG_SYN | FLAG_RESET))
        report_sign(network, packet, &tcp);
    unsigned side = 0;
    Connection *connection = connections_find(network, &packet->carriage, &side);
    if (!connection && !(tcp.flags & FLAG_RESET) && is_worth_following(packet, &tcp))
        connection = connections_add(network, packet);
    if (!connection)
        return;
    if (tcp.flags & FLAG_RESET)
        connection->is_closed = true;
    else
        receive(network, connection, side, packet, &tcp);
    connections_touch(network, connection, packet->place.time);
}
