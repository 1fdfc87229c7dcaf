#include "analyzer/timeline/evidence.h"

#include "analyzer/timeline/moment.h"
#include "analyzer/timeline/ue.h"

#include <stdlib.h>

/* Past these, the last one widens: that can only make a verdict more careful. */
enum { MAX_BLIND_SPOTS = 32, MAX_CORE_BLIND_SPOTS = 8 };

typedef struct {
    uint64_t id;
    Ue *ue;
} FillableGap;

#define LOSS_REMEDY "capture again with no filter on `sip` and without dropped packets"

static const struct {
    const char *what, *remedy;
} gap_texts[] = {
    [GAP_CLOSED_ESP] = {"ESP that stayed closed", "pass --ik and --ck, --k and --opc, or --keys"},
    [GAP_CLOSED_TLS] = {"TLS that stayed closed", "pass a TLS key log with --keys"},
    [GAP_ESP_SEQUENCE] = {"a jump in the ESP sequence", LOSS_REMEDY},
    [GAP_STREAM_HOLE] = {"a hole in a stream", LOSS_REMEDY},
    [GAP_LOST_FRAGMENT] = {"a lost IP fragment", "capture by host: a port filter drops fragments"},
    [GAP_CUT_PACKET] = {"a packet that was cut short", "capture whole packets (tcpdump -s 0)"},
    [GAP_UNREADABLE] = {"traffic that could not be read", "see the notices"},
    [GAP_CSEQ] = {"a jump in the REGISTER's CSeq", LOSS_REMEDY},
    [GAP_UNSEEN_MESSAGE] = {"a message that the capture lacks", LOSS_REMEDY},
    [GAP_ONE_WAY] = {"a capture of one direction only", "capture both directions"},
    [GAP_SERVED] = {"traffic that implies a registration which the capture does not show",
                    LOSS_REMEDY},
    [GAP_EARLIER_COPY] = {"retransmissions spaced as if an earlier copy was lost", LOSS_REMEDY},
};

void evidence_note_packet(Ue *ue, Nanos time)
{
    Nanos silence = time - ue->subject.last_packet;
    if (silence <= 0)
        return;
    if (ue->subject.last_packet && silence > ue->longest_silence)
        ue->longest_silence = silence;
    ue->subject.last_packet = time;
}

static BlindSpot blind_spot_of(const Place *place, const Gap *gap, uint8_t senders)
{
    return (BlindSpot){.since = gap->since && gap->since < place->time ? gap->since : place->time,
                       .until = place->time,
                       .place = *place,
                       .what = gap_texts[gap->kind].what,
                       .remedy = gap_texts[gap->kind].remedy,
                       .id = gap->id,
                       .kind = (uint8_t)gap->kind,
                       .senders = senders};
}

/* Until a UE has been seen to start, a message that is missing may predate the capture. A jump in
 * CSeq proves nothing, since some senders have one counter for all their requests. */
static bool proves_loss(const Ue *ue, const BlindSpot *spot)
{
    GapKind kind = spot->kind;
    return kind == GAP_ESP_SEQUENCE || kind == GAP_LOST_FRAGMENT ||
           (ue->seen_to_start && (kind == GAP_STREAM_HOLE || kind == GAP_UNSEEN_MESSAGE));
}

static void widen(BlindSpot *spot, const BlindSpot *other)
{
    spot->since = other->since < spot->since ? other->since : spot->since;
    spot->until = other->until > spot->until ? other->until : spot->until;
    spot->senders |= other->senders;
    spot->proves_loss |= other->proves_loss;
    spot->id = 0;
}

/* Closed traffic comes packet by packet; a run of it with nothing readable between is one gap. */
static bool continues(const Ue *ue, const BlindSpot *last, const BlindSpot *spot)
{
    bool closed = spot->kind == GAP_CLOSED_ESP || spot->kind == GAP_CLOSED_TLS;
    return closed && last->kind == spot->kind && ue->subject.last_sip[ACTOR_UE] <= last->until;
}

static void show_gap(Timeline *timeline, Ue *ue, const Place *place, const char *event,
                     const BlindSpot *spot)
{
    Moment moment = moment_at(timeline, ue, place);
    moment.step.event = event;
    moment.step.detail = slice_of(spot->what);
    moment.step.since = spot->since;
    moment_publish(&moment);
}

static void remember_fillable(Timeline *timeline, Ue *ue, uint64_t id)
{
    FillableGap *fillable = MEMORY_NEW(FillableGap);
    *fillable = (FillableGap){id, ue};
    free(table_put(&timeline->fillable_gaps, TABLE_KEY(fillable->id), fillable));
}

void evidence_add_gap(Timeline *timeline, Ue *ue, const Place *place, const Gap *gap,
                      uint8_t senders)
{
    BlindSpot spot = blind_spot_of(place, gap, senders);
    spot.proves_loss = proves_loss(ue, &spot);
    uint32_t count = ue->subject.blind_spots.count;
    BlindSpot *last = count ? &ue->subject.blind_spots.items[count - 1] : NULL;
    if (count && continues(ue, last, &spot)) {
        widen(last, &spot);
        return;
    }
    if (count >= MAX_BLIND_SPOTS) {
        widen(last, &spot);
    } else {
        ARRAY_PUSH(ue->subject.blind_spots, spot);
        if (spot.id)
            remember_fillable(timeline, ue, spot.id);
    }
    show_gap(timeline, ue, place, "gap", &spot);
}

static void add_unseen(Timeline *timeline, Ue *ue, const Place *place, uint8_t senders, uint64_t id)
{
    /* Closed traffic already accounts for it, and has the better remedy. */
    if (ue->closed_packets && evidence_has_gap_since(ue, place->time - EXCHANGE_TIME, senders))
        return;
    Gap gap = {.kind = GAP_UNSEEN_MESSAGE, .since = place->time - EXCHANGE_TIME, .id = id};
    evidence_add_gap(timeline, ue, place, &gap, senders);
}

void evidence_add_unseen_message(Timeline *timeline, Ue *ue, const Place *place, uint8_t senders)
{
    add_unseen(timeline, ue, place, senders, 0);
}

/* The dissector counts its gaps up from 1. */
static uint64_t gap_id_of(const Transaction *transaction)
{
    return UINT64_MAX - transaction->id;
}

void evidence_add_unseen_request(Timeline *timeline, const Transaction *transaction,
                                 const Place *place, uint8_t senders)
{
    add_unseen(timeline, transaction->ue, place, senders, gap_id_of(transaction));
}

void evidence_note_request(Timeline *timeline, const Transaction *transaction, const Place *place)
{
    evidence_fill_gap(timeline, place, gap_id_of(transaction));
}

void evidence_add_proof_of_loss(Ue *ue, const Place *place)
{
    BlindSpot spot = blind_spot_of(place, &(Gap){.kind = GAP_UNSEEN_MESSAGE}, 0);
    spot.what = "a request that evidently succeeded lacks a copy or a response";
    spot.proves_loss = proves_loss(ue, &spot);
    if (spot.proves_loss && ue->subject.blind_spots.count < MAX_BLIND_SPOTS)
        ARRAY_PUSH(ue->subject.blind_spots, spot);
}

void evidence_add_core_gap(Timeline *timeline, const Place *place, const Gap *gap)
{
    BlindSpot spot = blind_spot_of(place, gap, NETWORK_ACTORS);
    if (timeline->core_blind_spots.count < MAX_CORE_BLIND_SPOTS)
        ARRAY_PUSH(timeline->core_blind_spots, spot);
    else
        widen(&timeline->core_blind_spots.items[MAX_CORE_BLIND_SPOTS - 1], &spot);
}

static bool take_blind_spot(BlindSpot *spots, uint32_t *count, uint64_t id, BlindSpot *taken)
{
    for (uint32_t i = 0; i < *count; i++) {
        if (spots[i].id != id)
            continue;
        *taken = spots[i];
        memmove(&spots[i], &spots[i + 1], (--*count - i) * sizeof *spots);
        return true;
    }
    return false;
}

void evidence_fill_gap(Timeline *timeline, const Place *place, uint64_t id)
{
    BlindSpot spot;
    FillableGap *fillable = table_remove(&timeline->fillable_gaps, TABLE_KEY(id));
    if (!fillable) {
        take_blind_spot(timeline->core_blind_spots.items, &timeline->core_blind_spots.count, id,
                        &spot);
        return;
    }
    Ue *ue = fillable->ue;
    free(fillable);
    if (!take_blind_spot(ue->subject.blind_spots.items, &ue->subject.blind_spots.count, id, &spot))
        return;
    /* A packet that seemed closed turns out to be damaged, once the next proves the key. */
    ue->closed_packets -= spot.kind == GAP_CLOSED_ESP;
    show_gap(timeline, ue, place, "gap-filled", &spot);
}

bool evidence_has_gap_since(const Ue *ue, Nanos time, uint8_t senders)
{
    for (uint32_t i = ue->subject.blind_spots.count; i-- > 0;) {
        const BlindSpot *spot = &ue->subject.blind_spots.items[i];
        if (spot->until >= time && (spot->senders & senders))
            return true;
    }
    return false;
}

bool evidence_is_one_way(const Ue *ue)
{
    if (ue->closed_packets)
        return false;
    return ue->heard == actor_bit(ACTOR_P_CSCF) ||
           (ue->heard == actor_bit(ACTOR_UE) && ue->progressed);
}

bool evidence_looks_decrypted(const Ue *ue)
{
    bool by_ue = ue->clear_on_sa_ports & actor_bit(ACTOR_UE);
    bool by_pcscf = ue->clear_on_sa_ports & actor_bit(ACTOR_P_CSCF);
    /* A kernel shows what it has decrypted, but not what it is about to encrypt. */
    bool lacks_a_side = ue->progressed || evidence_is_one_way(ue);
    return !ue->seen_esp && ((by_ue && by_pcscf) || ((by_ue || by_pcscf) && lacks_a_side));
}

static const BlindSpot *first_inferred_loss(const Ue *ue)
{
    for (uint32_t i = 0; i < ue->subject.blind_spots.count; i++) {
        const BlindSpot *spot = &ue->subject.blind_spots.items[i];
        if (spot->kind == GAP_CSEQ || spot->kind == GAP_UNSEEN_MESSAGE ||
            spot->kind == GAP_ESP_SEQUENCE || spot->kind == GAP_SERVED ||
            spot->kind == GAP_EARLIER_COPY)
            return spot;
    }
    return NULL;
}

static void add_closed_notice(Notices *notices, const Ue *ue)
{
    bool is_named = strstr(ue->closed_remedy, ue_id(ue)) != NULL;
    notices_add(notices, ue->seen_esp ? "esp-closed" : "tls-closed", &ue->first_closed,
                "%s%s%s stayed closed: %s", is_named ? "" : ue_id(ue), is_named ? "" : ": ",
                ue->seen_esp ? "ESP" : "TLS", ue->closed_remedy);
}

/* A side whose messages were all cut short or broken up was captured all the same. */
static bool may_hide_in_cut_packets(const Timeline *timeline, const Ue *ue)
{
    for (uint32_t i = 0; i < ue->subject.blind_spots.count; i++) {
        const BlindSpot *spot = &ue->subject.blind_spots.items[i];
        if ((spot->kind == GAP_CUT_PACKET || spot->kind == GAP_STREAM_HOLE) &&
            !(spot->senders & ue->heard))
            return true;
    }
    return timeline->has_stray_cuts;
}

static void add_notices(const Timeline *timeline, const Ue *ue)
{
    Notices *notices = timeline->options.notices;
    if (ue->closed_packets)
        add_closed_notice(notices, ue);
    const BlindSpot *loss = first_inferred_loss(ue);
    bool is_cut = may_hide_in_cut_packets(timeline, ue);
    /* TLS opens only with both hellos. */
    if (evidence_is_one_way(ue) && !is_cut && !ue->used_tls)
        notices_add(notices, "one-way", &ue->first_seen,
                    "%s: only what %s sent was captured; capture both directions", ue_id(ue),
                    ue->heard == actor_bit(ACTOR_UE) ? "the UE" : "the network");
    else if (loss && ue->heard && !ue->closed_packets)
        notices_add(notices, "messages-missing", &loss->place,
                    "%s: messages may be missing (%s); %s", ue_id(ue), loss->what, loss->remedy);
    if (!ue->heard && !is_cut)
        notices_add(notices, "core-only", &ue->first_seen,
                    "only a proxy's copies of a UE's messages were captured, so the UE itself was "
                    "not judged; capture between it and its first proxy as well");
    if (evidence_looks_decrypted(ue))
        notices_add(notices, "esp-stripped", &ue->first_seen,
                    "%s: SIP runs in clear between the protected ports and there is no ESP, as in "
                    "a decrypted capture; check the original to have protection judged",
                    ue_id(ue));
}

/* What is unfinished as the capture ends was cut off, not lost. An unseen message came before the
 * one that shows it. */
static const BlindSpot *proven_loss(const Timeline *timeline, const Ue *ue)
{
    for (uint32_t i = 0; i < ue->subject.blind_spots.count; i++) {
        const BlindSpot *spot = &ue->subject.blind_spots.items[i];
        if (spot->proves_loss &&
            (spot->kind == GAP_UNSEEN_MESSAGE || spot->until < timeline->end.time - SECOND))
            return spot;
    }
    return NULL;
}

/* What one UE alone loses may have been lost on its own radio link. */
void evidence_find_loss(Timeline *timeline)
{
    const BlindSpot *first = NULL;
    for (uint32_t i = 0; i < timeline->ues.count; i++) {
        const BlindSpot *spot = proven_loss(timeline, timeline->ues.items[i]);
        if (spot && first) {
            timeline->common_loss = *first;
            return;
        }
        first = first ? first : spot;
    }
}

void evidence_conclude(Timeline *timeline, Ue *ue)
{
    add_notices(timeline, ue);
    const BlindSpot *own_loss = proven_loss(timeline, ue);
    timeline->loss = own_loss ? *own_loss : timeline->common_loss;
    /* A network node does not go out of coverage: it is there for as long as the capture is. */
    for (Actor actor = ACTOR_P_CSCF; actor < ACTOR_COUNT; actor++)
        if (ue->subject.last_sip[actor])
            ue->subject.last_sip[actor] = timeline->end.time;
    if (evidence_is_one_way(ue)) {
        Gap gap = {.kind = GAP_ONE_WAY, .since = ue->first_seen.time};
        bool ue_heard = ue->heard == actor_bit(ACTOR_UE);
        BlindSpot spot =
            blind_spot_of(&timeline->end, &gap, ue_heard ? NETWORK_ACTORS : actor_bit(ACTOR_UE));
        spot.place = ue->first_seen;
        ARRAY_PUSH(ue->subject.blind_spots, spot);
    }
    for (uint32_t i = 0; ue->seen_in_core && i < timeline->core_blind_spots.count; i++)
        ARRAY_PUSH(ue->subject.blind_spots, timeline->core_blind_spots.items[i]);
}

void evidence_free(Ue *ue)
{
    free(ue->subject.blind_spots.items);
    free(ue->closed_remedy);
}
