#include "dissect/handover.h"

#include "base/conveyor.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/prefetch.h"
#include "dissect/sip/prepare.h"

#include <stdlib.h>

enum {
    LARGE_CAPTURE = 1000,   /* events; fewer would not repay the thread */
    BATCH_SIZE = 48 * 1024, /* of the messages' text, so that all batches stay in the cache */
    USUAL_ROOM = 4608,      /* for a message and what is parsed of it */
    MOST_PREFETCHED = 8192,
};

typedef struct {
    const char *start; /* what the event points to lies in so many bytes from here, as a rule */
    size_t size;
    Event event;
} Parcel;

typedef struct {
    size_t count;
    Parcel parcels[];
} Batch;

struct Handover {
    /* The second thread's. */
    EventSink sink;
    Arena scratch;
    char apart[CACHE_LINE];

    Conveyor *conveyor; /* NULL while there is one thread */
    uint64_t events;
    ARRAY(Parcel) parcels; /* of the next batch */
    size_t batch_size;
    bool tried;
    ReginfoReader *reginfo_reader;
};

Handover *handover_new(EventSink sink)
{
    Handover *handover = MEMORY_NEW_APART(Handover);
    handover->sink = sink;
    return handover;
}

static void deliver_parcel(Handover *handover, const Parcel *parcel)
{
    if (parcel->event.kind == EVENT_SIP)
        parcel->event.seen.sip->arena = &handover->scratch;
    handover->sink.deliver(handover->sink.context, &parcel->event);
    arena_reset(&handover->scratch);
}

/* It was written on another processor, and fetching it piece by piece would stall on each. */
static void deliver_batch(void *context, void *sent)
{
    Handover *handover = context;
    const Batch *batch = sent;
    const Parcel *parcels = batch->parcels;
    const EventSink *sink = &handover->sink;
    prefetch(parcels, batch->count * sizeof *parcels);
    for (size_t i = 0, fetched = 0; i < batch->count; i++) {
        size_t last = batch->count - 1;
        for (; fetched <= size_min(i + 2, last); fetched++)
            prefetch(parcels[fetched].start, parcels[fetched].size);
        if (sink->foresee)
            sink->foresee(sink->context, &parcels[size_min(i + 1, last)].event,
                          &parcels[size_min(i + EVENTS_FORESEEN, last)].event);
        deliver_parcel(handover, &parcels[i]);
    }
}

static Arena *lend_arena(void *context, size_t size)
{
    Handover *handover = context;
    if (!handover->conveyor)
        return NULL;
    handover->batch_size += size;
    return conveyor_arena(handover->conveyor);
}

static const CxMessage *copy_cx(const CxMessage *cx, Arena *arena)
{
    CxMessage *copy = ARENA_NEW(arena, CxMessage);
    *copy = *cx;
    copy->impi = arena_copy(arena, cx->impi);
    copy->impu = arena_copy(arena, cx->impu);
    copy->server_name = arena_copy(arena, cx->server_name);
    return copy;
}

static void add_message(Handover *handover, Parcel *parcel, Arena *arena)
{
    SipMessage *message = parcel->event.seen.sip;
    /* Parsing falls to whichever thread has the time. */
    if (conveyor_is_backed_up(handover->conveyor))
        sip_prepare(message, handover->reginfo_reader);
    parcel->start = message->text.ptr;
    size_t size = (uintptr_t)arena->next - (uintptr_t)parcel->start;
    parcel->size = size <= MOST_PREFETCHED ? size : 0;
    /* The other thread was the last to read where the next message will be written. */
    prefetch_to_write(arena->next, size_min(USUAL_ROOM, arena->left));
}

static void add_to_batch(Handover *handover, const Event *event)
{
    Arena *arena = lend_arena(handover, sizeof(Parcel));
    ARRAY_PUSH(handover->parcels, (Parcel){NULL, 0, *event});
    Parcel *parcel = &handover->parcels.items[handover->parcels.count - 1];
    if (event->kind == EVENT_SIP)
        add_message(handover, parcel, arena);
    else if (event->kind == EVENT_CX)
        parcel->event.cx = copy_cx(event->cx, arena);
    else if (event->kind == EVENT_GAP)
        parcel->event.gap.remedy = arena_copy(arena, slice_of(event->gap.remedy)).ptr;
}

static void take_event(void *context, const Event *event)
{
    Handover *handover = context;
    handover->events++;
    if (handover->conveyor)
        add_to_batch(handover, event);
    else
        handover->sink.deliver(handover->sink.context, event);
}

EventSink handover_inlet(Handover *handover)
{
    return (EventSink){.deliver = take_event, .context = handover, .lend_arena = lend_arena};
}

static void send_batch(Handover *handover)
{
    size_t count = handover->parcels.count;
    Batch *batch =
        arena_alloc(conveyor_arena(handover->conveyor), sizeof *batch + count * sizeof(Parcel));
    batch->count = count;
    if (count)
        memcpy(batch->parcels, handover->parcels.items, count * sizeof(Parcel));
    conveyor_send(handover->conveyor, batch);
    handover->parcels.count = 0;
    handover->batch_size = 0;
}

void handover_advance(Handover *handover)
{
    if (handover->batch_size >= BATCH_SIZE) {
        send_batch(handover);
    } else if (!handover->tried && handover->events >= LARGE_CAPTURE) {
        handover->tried = true;
        handover->reginfo_reader = reginfo_reader_new();
        handover->conveyor = conveyor_start(deliver_batch, handover);
    }
}

void handover_finish(Handover *handover)
{
    if (!handover->conveyor)
        return;
    send_batch(handover);
    conveyor_stop(handover->conveyor);
    handover->conveyor = NULL;
}

void handover_free(Handover *handover)
{
    handover_finish(handover);
    reginfo_reader_free(handover->reginfo_reader);
    arena_free(&handover->scratch);
    free(handover->parcels.items);
    free(handover);
}
