#include "dissect/net/sequence.h"

#include "dissect/net/network.h"
#include "dissect/net/sniff.h"

#include <stdlib.h>

/* Time for a few retransmissions. An acknowledgement ends the wait sooner. */
#define HOLE_PATIENCE (10 * SECOND)

enum {
    MAX_BACKLOG = 2048,
    MAX_JUMP = 16 * 1024 * 1024, /* beyond any window that SIP or Diameter fills */
    MAX_LOOK_BACK = 64 * 1024,   /* before the first segment that was seen */
    KEEPALIVE_SIZE = 4,
};

typedef struct {
    ListLink link;
    Segment segment;
    Packet packet;
    char bytes[];
} Stored;

struct Backlog {
    Wait wait;
    Connection *connection;
    unsigned side;
    Packet witness; /* the first packet that showed the hole */
    List stored;    /* by number */
};

/* Should its bytes come after all, they are read as a stream of their own. */
struct Skipped {
    uint32_t next;
    uint32_t end;
    uint64_t gap; /* 0 if it has none, or can no longer be filled */
    Conversation conversation;
};

static Stored *first_stored(const Sequence *sequence)
{
    ListLink *first = sequence->backlog ? sequence->backlog->stored.first : NULL;
    return first ? CONTAINER_OF(first, Stored, link) : NULL;
}

static void unstore(Network *network, Backlog *backlog, Stored *stored)
{
    list_remove(&backlog->stored, &stored->link);
    network->connections.bytes -= sizeof *stored + stored->segment.bytes.len;
    free(stored);
}

static void free_backlog(Network *network, Sequence *sequence)
{
    if (!sequence->backlog)
        return;
    for (Stored *stored; (stored = first_stored(sequence));)
        unstore(network, sequence->backlog, stored);
    outbox_end_wait(&network->outbox, &sequence->backlog->wait);
    free(sequence->backlog);
    sequence->backlog = NULL;
}

static void free_skipped(Network *network, Sequence *sequence)
{
    if (sequence->skipped)
        stream_free(network, &sequence->skipped->conversation);
    free(sequence->skipped);
    sequence->skipped = NULL;
}

void sequence_free(Network *network, Sequence *sequence)
{
    free_backlog(network, sequence);
    free_skipped(network, sequence);
    *sequence = (Sequence){0};
}

static void note_skipped(Network *network, Connection *connection, unsigned side, Skipped skipped)
{
    Sequence *sequence = &connection->sequences[side];
    if (sequence->skipped)
        stream_end(network, &sequence->skipped->conversation, side);
    free_skipped(network, sequence);
    if (connection->conversation.secured)
        return;
    sequence->skipped = MEMORY_NEW(Skipped);
    *sequence->skipped = skipped;
}

/* Drops what lies before `number`, which only a segment that counts bytes can straddle. */
static Segment trimmed(Segment segment, uint32_t number)
{
    uint32_t old = number - segment.number;
    return (Segment){number, segment.span - old, slice_skip(segment.bytes, old), segment.is_cut};
}

/* The segment starts at `next` or before it. */
static void read_segment(Network *network, Connection *connection, unsigned side,
                         const Packet *packet, Segment segment)
{
    Sequence *sequence = &connection->sequences[side];
    Conversation *conversation = &connection->conversation;
    if (sequence_distance(sequence->next, segment.number + segment.span) <= 0) {
        suspects_see_repeat(network, packet);
        return;
    }
    segment = trimmed(segment, sequence->next);
    sequence->next += segment.span;
    sequence->is_cut = segment.is_cut && !packet->fragment_lost;
    sequence->whole_until = packet->place.time;
    stream_feed(network, conversation, side, packet, segment.bytes);
    if (segment.is_cut &&
        (stream_break(network, conversation, side) ||
         stream_may_be_sip(conversation, &packet->carriage, segment.bytes) ||
         (conversation->secured && carriage_has_port(&packet->carriage, PORT_SIP_TLS))))
        network_report_gap(network, packet, packet_loss_kind(packet), packet->place.time);
}

static bool is_acknowledged_beyond(const Sequence *sequence)
{
    int32_t distance = sequence_distance(sequence->next, sequence->acknowledged);
    return sequence->is_acknowledged && distance > 0 && distance < MAX_JUMP;
}

/* Reads what no hole precedes any more. It is not delivered before what `order` brought. */
static void drain(Network *network, Connection *connection, unsigned side, uint64_t order)
{
    Sequence *sequence = &connection->sequences[side];
    for (Stored *stored; (stored = first_stored(sequence));) {
        if (sequence_distance(sequence->next, stored->segment.number) > 0)
            return;
        if (stored->packet.order > order)
            order = stored->packet.order;
        stored->packet.order = order;
        read_segment(network, connection, side, &stored->packet, stored->segment);
        unstore(network, sequence->backlog, stored);
    }
    if (!is_acknowledged_beyond(sequence))
        free_backlog(network, sequence);
}

/* Whether no message is missing before `following`: at most a keep-alive. */
static bool is_harmless(const Connection *connection, unsigned side, Segment following)
{
    const Sequence *sequence = &connection->sequences[side];
    if (!stream_may_start(following.bytes) ||
        !stream_is_between_messages(&connection->conversation, side))
        return false;
    return !sequence->is_anchored || (connection->key.transport == TRANSPORT_TCP &&
                                      following.number - sequence->next <= KEEPALIVE_SIZE);
}

static void report_hole(Network *network, Connection *connection, unsigned side,
                        const Packet *packet, Segment following)
{
    const Sequence *sequence = &connection->sequences[side];
    bool cut_a_message = stream_break(network, &connection->conversation, side);
    if (!cut_a_message &&
        !stream_may_be_sip(&connection->conversation, &packet->carriage, following.bytes))
        return;
    GapKind kind = sequence->is_cut ? GAP_CUT_PACKET : GAP_STREAM_HOLE;
    uint64_t gap = network_report_gap(network, packet, kind, sequence->whole_until);
    bool holds_whole_messages = !cut_a_message && stream_may_start(following.bytes);
    uint32_t start = sequence->is_anchored ? sequence->next : following.number - MAX_LOOK_BACK;
    note_skipped(
        network, connection, side,
        (Skipped){.next = start, .end = following.number, .gap = holds_whole_messages ? gap : 0});
}

static void skip_hole(Network *network, Connection *connection, unsigned side, const Packet *packet,
                      Segment following)
{
    if (!is_harmless(connection, side, following))
        report_hole(network, connection, side, packet, following);
    connection->sequences[side].is_anchored = true;
    connection->sequences[side].next = following.number;
}

static void skip_first_hole(Network *network, Connection *connection, unsigned side)
{
    const Stored *first = first_stored(&connection->sequences[side]);
    skip_hole(network, connection, side, &first->packet, first->segment);
    drain(network, connection, side, 0);
}

void sequence_skip_holes(Network *network, Connection *connection, unsigned side)
{
    Sequence *sequence = &connection->sequences[side];
    while (first_stored(sequence))
        skip_first_hole(network, connection, side);
    if (sequence->backlog && is_acknowledged_beyond(sequence))
        skip_hole(network, connection, side, &sequence->backlog->witness,
                  (Segment){.number = sequence->acknowledged});
    free_backlog(network, sequence);
}

/* What the other side has received will not be sent again, so the capture lost it. */
static void skip_acknowledged_holes(Network *network, Connection *connection, unsigned side)
{
    const Sequence *sequence = &connection->sequences[side];
    for (const Stored *first; sequence->is_acknowledged && (first = first_stored(sequence));) {
        int32_t beyond = sequence_distance(first->segment.number, sequence->acknowledged);
        if (beyond < 0 || beyond >= MAX_JUMP)
            return;
        skip_first_hole(network, connection, side);
    }
}

static void lose_patience(Network *network, Wait *wait)
{
    Backlog *backlog = CONTAINER_OF(wait, Backlog, wait);
    arena_reset(&network->arena);
    sequence_skip_holes(network, backlog->connection, backlog->side);
}

static Backlog *open_backlog(Network *network, Connection *connection, unsigned side,
                             const Packet *packet)
{
    Sequence *sequence = &connection->sequences[side];
    if (!sequence->backlog) {
        sequence->backlog = MEMORY_NEW(Backlog);
        *sequence->backlog = (Backlog){.connection = connection, .side = side, .witness = *packet};
        outbox_begin_wait(&network->outbox, &sequence->backlog->wait, packet, COPY_WINDOW,
                          lose_patience);
    }
    return sequence->backlog;
}

static void store(Network *network, Backlog *backlog, const Packet *packet, Segment segment)
{
    backlog->wait.patience = HOLE_PATIENCE;
    ListLink *before = backlog->stored.last;
    for (; before; before = before->previous) {
        Stored *other = CONTAINER_OF(before, Stored, link);
        if (other->segment.number == segment.number && other->segment.span == segment.span &&
            other->segment.bytes.len >= segment.bytes.len) {
            if (packet->carriage.protection == PROTECTION_ESP)
                other->packet.carriage = packet->carriage;
            return;
        }
        if (sequence_distance(other->segment.number, segment.number) >= 0)
            break;
    }
    Stored *stored = memory_alloc(sizeof *stored + segment.bytes.len);
    stored->packet = *packet;
    stored->segment = segment;
    stored->segment.bytes.ptr = memcpy(stored->bytes, segment.bytes.ptr, segment.bytes.len);
    list_insert_after(&backlog->stored, before, &stored->link);
    network->connections.bytes += sizeof *stored + segment.bytes.len;
}

static void salvage(Network *network, Connection *connection, unsigned side, const Packet *packet,
                    Segment segment)
{
    Skipped *skipped = connection->sequences[side].skipped;
    if (!skipped || segment.is_cut || sequence_distance(segment.number, skipped->end) <= 0 ||
        sequence_distance(skipped->next, segment.number + segment.span) <= 0)
        return;
    if (sequence_distance(skipped->next, segment.number) > 0) {
        stream_break(network, &skipped->conversation, side);
        skipped->gap = 0;
    } else {
        segment = trimmed(segment, skipped->next);
    }
    if (segment.span > skipped->end - segment.number) {
        segment.span = skipped->end - segment.number;
        segment.bytes = slice_take(segment.bytes, segment.span);
    }
    if (stream_is_between_messages(&skipped->conversation, side) &&
        !stream_may_start(segment.bytes))
        skipped->gap = 0; /* the rest of a message whose start has been delivered as cut */
    skipped->next = segment.number + segment.span;
    stream_feed(network, &skipped->conversation, side, packet, segment.bytes);
    if (skipped->next != skipped->end)
        return;
    bool is_whole = stream_is_between_messages(&skipped->conversation, side);
    stream_break(network, &skipped->conversation, side);
    if (is_whole && skipped->gap)
        network_report_gap_filled(network, packet, GAP_STREAM_HOLE, skipped->gap);
    skipped->gap = 0;
}

void sequence_anchor(Network *network, Connection *connection, unsigned side, const Packet *packet,
                     uint32_t start)
{
    Sequence *sequence = &connection->sequences[side];
    sequence->start = sequence->next = start;
    sequence->is_started = sequence->is_anchored = true;
    sequence->whole_until = packet->place.time;
    drain(network, connection, side, packet->order);
}

bool sequence_is_alien(const Sequence *sequence, uint32_t number)
{
    int64_t distance = sequence_distance(sequence->next, number);
    int64_t read = sequence->next - sequence->start;
    return sequence->is_started &&
           (distance > MAX_JUMP || -distance > MAX_JUMP || -distance > read + MAX_LOOK_BACK);
}

/* Without a handshake, text that starts no message may follow a segment that is still to come. */
static void start_in_midstream(Sequence *sequence, const Packet *packet, Segment segment)
{
    const Stored *first = first_stored(sequence);
    if (first && sequence_distance(first->segment.number, segment.number) > 0)
        return;
    sequence->start = sequence->next = segment.number;
    sequence->is_started = true;
    sequence->whole_until = packet->place.time;
    sequence->is_anchored =
        stream_recognises(segment.bytes) ||
        (!first && (!sniff_is_text(segment.bytes) || slice_trim(segment.bytes).len == 0));
}

static bool lies_before_start(const Sequence *sequence, uint32_t number)
{
    return sequence->next - sequence->start < MAX_JUMP &&
           sequence_distance(sequence->start, number) < 0;
}

void sequence_receive(Network *network, Connection *connection, unsigned side, const Packet *packet,
                      Segment segment)
{
    Sequence *sequence = &connection->sequences[side];
    if (!sequence->is_anchored)
        start_in_midstream(sequence, packet, segment);
    int32_t ahead = sequence_distance(sequence->next, segment.number);
    if (sequence->is_anchored && ahead < 0) {
        if (!sequence->skipped && lies_before_start(sequence, segment.number))
            note_skipped(
                network, connection, side,
                (Skipped){.next = sequence->start - MAX_LOOK_BACK, .end = sequence->start});
        salvage(network, connection, side, packet, segment);
    }
    if (ahead > 0 && !sequence->backlog && connection->conversation.sides[side].foreign &&
        !stream_is_identified(&connection->conversation))
        skip_hole(network, connection, side, packet, segment);
    if (sequence->is_anchored && sequence_distance(sequence->next, segment.number) <= 0) {
        read_segment(network, connection, side, packet, segment);
        if (sequence->backlog)
            drain(network, connection, side, packet->order);
        return;
    }
    Backlog *backlog = open_backlog(network, connection, side, packet);
    store(network, backlog, packet, segment);
    network_preview_diameter(network, packet, segment.bytes);
    if (backlog->stored.count > MAX_BACKLOG)
        skip_first_hole(network, connection, side);
    skip_acknowledged_holes(network, connection, side);
}

void sequence_acknowledge(Network *network, Connection *connection, unsigned side,
                          const Packet *packet, uint32_t number)
{
    Sequence *sequence = &connection->sequences[side];
    if (!sequence->is_started || sequence_is_alien(sequence, number) ||
        (sequence->is_acknowledged && sequence_distance(sequence->acknowledged, number) < 0))
        return;
    sequence->acknowledged = number;
    sequence->is_acknowledged = true;
    skip_acknowledged_holes(network, connection, side);
    if (number == sequence->next && !sequence->backlog)
        sequence->whole_until = packet->place.time;
    if (sequence->backlog || !is_acknowledged_beyond(sequence) ||
        !stream_may_be_sip(&connection->conversation, &packet->carriage, SLICE_ABSENT))
        return;
    /* The bytes may still come from a tap whose clock is behind. */
    Packet witness = *packet;
    witness.carriage.source = connection->key.ends[side];
    witness.carriage.destination = connection->key.ends[!side];
    witness.carriage.spi = 0;
    /* The gap precedes whatever the acknowledging packet itself holds. */
    witness.order--;
    open_backlog(network, connection, side, &witness);
}
