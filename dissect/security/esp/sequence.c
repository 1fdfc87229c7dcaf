#include "dissect/security/esp/sequence.h"

#include "base/hash.h"

#include <stdlib.h>

#define COPY_WINDOW (900 * MILLISECOND) /* allows for taps whose clocks differ */
#define HOLE_ID_BASE ((uint64_t)1 << 63)

static bool within_copy_window(Nanos a, Nanos b)
{
    return llabs(a - b) <= COPY_WINDOW;
}

static SeenPacket *slot_of_latest(Sequences *sequences)
{
    return &sequences->packets[sequences->latest.fingerprint % REMEMBERED_PACKETS];
}

static Novelty remember(SeenPacket *slot, SeenPacket packet)
{
    SeenPacket before = *slot;
    bool recent = before.fingerprint && within_copy_window(before.time, packet.time);
    if (before.fingerprint == packet.fingerprint && recent)
        return PACKET_COPY;
    *slot = packet;
    if (before.fingerprint == packet.fingerprint)
        return PACKET_REPEATED;
    return recent ? PACKET_UNSURE : PACKET_NEW;
}

Novelty sequence_novelty(Sequences *sequences)
{
    if (sequences->latest_waits)
        sequences->novelty = remember(slot_of_latest(sequences), sequences->latest);
    sequences->latest_waits = false;
    return sequences->novelty;
}

void sequence_note(Sequences *sequences, const EspPacket *packet, Nanos now)
{
    sequence_novelty(sequences);
    sequences->latest = (SeenPacket){hash_of_packet(packet->bytes), now};
    sequences->latest_waits = true;
    __builtin_prefetch(slot_of_latest(sequences));
}

static bool is_copy(Sequences *sequences)
{
    return sequence_novelty(sequences) == PACKET_COPY;
}

static bool continues_better(const Sa *a, const Sa *b, int64_t previous)
{
    int64_t distance_a = llabs(previous - a->highest_sequence);
    int64_t distance_b = llabs(previous - b->highest_sequence);
    return distance_a != distance_b ? distance_a < distance_b
                                    : sa_set(a)->active > sa_set(b)->active;
}

void sequence_rank(Sequences *sequences, Sa **matches, size_t count, uint32_t sequence)
{
    for (size_t i = 1; i < count; i++) {
        int64_t previous = (int64_t)sequence - !is_copy(sequences);
        if (continues_better(matches[i], matches[0], previous)) {
            Sa *better = matches[i];
            matches[i] = matches[0];
            matches[0] = better;
        }
    }
}

static void open_hole(Sequences *sequences, Sa *sa, uint32_t sequence, Event *event)
{
    uint32_t width = sequence - sa->highest_sequence - 1;
    SequenceHole *hole = &sequences->holes[sequences->hole_count++ % REMEMBERED_HOLES];
    sequences->forgot_hole |= hole->id != 0;
    sa->jumped = true;
    *hole = (SequenceHole){
        .id = HOLE_ID_BASE | sequences->hole_count,
        .lacking = width >= 1 && width <= 64 ? UINT64_MAX >> (64 - width) : 0,
        .serial = sa_set(sa)->serial,
        .slot = sa->slot,
        .first = sa->highest_sequence + 1,
        .last = sequence - 1,
    };
    event->kind = EVENT_GAP;
    event->gap = (Gap){GAP_ESP_SEQUENCE, .since = sa->last_seen, .id = hole->id};
}

static SequenceHole *hole_lacking(Sequences *sequences, const Sa *sa, uint32_t sequence)
{
    for (size_t i = 0; i < REMEMBERED_HOLES; i++) {
        SequenceHole *hole = &sequences->holes[i];
        if (hole->serial == sa_set(sa)->serial && hole->slot == sa->slot &&
            sequence >= hole->first && sequence <= hole->last)
            return !hole->lacking || hole->lacking >> (sequence - hole->first) & 1 ? hole : NULL;
    }
    return NULL;
}

static bool fill_hole(SequenceHole *hole, uint32_t sequence, Nanos now, Event *event)
{
    if (!hole->lacking)
        return false;
    hole->lacking &= ~((uint64_t)1 << (sequence - hole->first));
    if (hole->lacking)
        return false;
    event->kind = EVENT_GAP_FILLED;
    event->gap = (Gap){GAP_ESP_SEQUENCE, .since = now, .id = hole->id};
    *hole = (SequenceHole){0};
    return true;
}

/* A number that is not above the highest. Returns whether `event` is to be delivered. */
static bool look_back(Sequences *sequences, const Sa *sa, uint32_t sequence, Event *event)
{
    Nanos now = sequences->latest.time;
    SequenceHole *hole = hole_lacking(sequences, sa, sequence);
    if (hole)
        return fill_hole(hole, sequence, now, event);
    bool may_be_copy = (sequence_novelty(sequences) == PACKET_UNSURE || sa->inexact) &&
                       within_copy_window(sa->last_seen, now);
    event->kind = EVENT_SIGN;
    event->sign = (Sign){.kind = SIGN_REPLAY};
    bool may_be_late = sa->jumped && sequences->forgot_hole;
    return !may_be_copy && !may_be_late && sequence >= sa->first_sequence;
}

/* Without its negotiation, an SA that counts from 1 again is a new one with the same SPI. */
static bool starts_afresh(Sequences *sequences, const Sa *sa, uint32_t sequence)
{
    if (sa_set_negotiated(sa_set(sa)))
        return false;
    return !sa->started || (sequence == 1 && sa->state != SA_PROVEN && !is_copy(sequences) &&
                            sequence_novelty(sequences) != PACKET_REPEATED &&
                            !within_copy_window(sa->last_seen, sequences->latest.time));
}

bool sequence_follow(Sequences *sequences, Sa *sa, uint32_t sequence, Event *event)
{
    bool noteworthy = false;
    if (starts_afresh(sequences, sa, sequence)) {
        sa->first_sequence = sa->highest_sequence = sequence;
    } else if (sequence > sa->highest_sequence || !sa->started) {
        noteworthy = sequence - sa->highest_sequence > 1U + sa->excused && !is_copy(sequences);
        if (noteworthy)
            open_hole(sequences, sa, sequence, event);
        sa->highest_sequence = sequence;
        sa->excused = 0;
    } else if (!is_copy(sequences)) {
        noteworthy = look_back(sequences, sa, sequence, event);
    }
    if (sequence == sa->highest_sequence)
        sa->last_seen = sequences->latest.time;
    sa->started = true;
    return noteworthy;
}

void sequence_excuse(Sa *sa, uint32_t sequence)
{
    if (sequence == sa->highest_sequence + sa->excused + 1 && sa->excused < 7)
        sa->excused++;
}
