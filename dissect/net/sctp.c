/* SIP and Diameter frame themselves, so the chunks of an association, in the order of their TSNs,
 * are read as one stream. */
#include "dissect/net/layers.h"
#include "dissect/net/sequence.h"
#include "dissect/net/sniff.h"

enum {
    CHUNK_DATA = 0,
    CHUNK_INIT = 1,
    CHUNK_INIT_ACK = 2,
    CHUNK_SACK = 3,
    CHUNK_ABORT = 6,
    CHUNK_SHUTDOWN_COMPLETE = 14,
    CHUNK_INTERLEAVED_DATA = 64,
};

enum { CHUNK_HEADER_SIZE = 4, FLAG_BEGINNING = 2 };

typedef struct {
    uint32_t tag; /* of the packet */
    uint8_t type;
    uint8_t flags;
    bool is_cut;
    Reader value;
} Chunk;

static void read_data(Network *network, const Packet *packet, Chunk *chunk)
{
    Segment segment = {.number = reader_u32(&chunk->value), .span = 1, .is_cut = chunk->is_cut};
    if (chunk->value.overrun)
        return;
    segment.bytes = slice_skip(chunk->value.rest, chunk->type == CHUNK_DATA ? 8 : 12);
    unsigned side = 0;
    Connection *connection = connections_find(network, &packet->carriage, &side);
    if (!connection) {
        if (!stream_recognises(segment.bytes) && !sniff_is_text(segment.bytes))
            return;
        connection = connections_add(network, packet);
    }
    Sequence *sequence = &connection->sequences[side];
    if ((sequence->tag && sequence->tag != chunk->tag) ||
        sequence_is_alien(sequence, segment.number))
        connections_restart(network, connection, packet->place.time);
    sequence->tag = chunk->tag;
    if (!sequence->is_started && chunk->flags & FLAG_BEGINNING)
        sequence_anchor(network, connection, side, packet, segment.number);
    sequence_receive(network, connection, side, packet, segment);
    connections_touch(network, connection, packet->place.time);
}

static void read_init(Network *network, const Packet *packet, Chunk *chunk)
{
    reader_skip(&chunk->value, 12);
    uint32_t start = reader_u32(&chunk->value);
    if (chunk->value.overrun)
        return;
    unsigned side = 0;
    Connection *connection = connections_find(network, &packet->carriage, &side);
    if (!connection)
        connection = connections_add(network, packet);
    const Sequence *sequence = &connection->sequences[side];
    if (sequence->is_anchored && sequence->start == start &&
        nanos_apart(packet->place.time, connection->opened) <= COPY_WINDOW)
        return;
    if (sequence->is_started)
        connections_restart(network, connection, packet->place.time);
    sequence_anchor(network, connection, side, packet, start);
    connections_touch(network, connection, packet->place.time);
}

static void read_control(Network *network, const Packet *packet, Chunk *chunk)
{
    unsigned side = 0;
    Connection *connection = connections_find(network, &packet->carriage, &side);
    if (!connection)
        return;
    uint32_t cumulative = reader_u32(&chunk->value);
    if (chunk->type != CHUNK_SACK)
        connection->is_closed = true;
    else if (!chunk->value.overrun)
        sequence_acknowledge(network, connection, !side, packet, cumulative + 1);
    connections_touch(network, connection, packet->place.time);
}

void sctp_read(Network *network, Packet *packet, Slice data)
{
    network->traffic.packets[TRAFFIC_SCTP]++;
    Reader reader = reader_of(data);
    packet->carriage.transport = TRANSPORT_SCTP;
    packet->carriage.source.port = reader_u16(&reader);
    packet->carriage.destination.port = reader_u16(&reader);
    Chunk chunk = {.tag = reader_u32(&reader)};
    reader_skip(&reader, 4);
    while (reader.rest.len >= CHUNK_HEADER_SIZE) {
        chunk.type = reader_u8(&reader);
        chunk.flags = reader_u8(&reader);
        size_t length = reader_u16(&reader);
        if (length < CHUNK_HEADER_SIZE)
            return;
        length -= CHUNK_HEADER_SIZE;
        chunk.is_cut = length > reader.rest.len;
        chunk.value = reader_of(slice_take(reader.rest, length));
        reader_skip(&reader, length + -length % 4);
        if (chunk.type == CHUNK_DATA || chunk.type == CHUNK_INTERLEAVED_DATA)
            read_data(network, packet, &chunk);
        else if (chunk.type == CHUNK_INIT || chunk.type == CHUNK_INIT_ACK)
            read_init(network, packet, &chunk);
        else if (chunk.type == CHUNK_SACK || chunk.type == CHUNK_ABORT ||
                 chunk.type == CHUNK_SHUTDOWN_COMPLETE)
            read_control(network, packet, &chunk);
    }
}
