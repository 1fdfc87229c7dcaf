#include "dissect/handover.h"

#include "base/conveyor.h"
#include "base/memory.h"
#include "dissect/sip/prepare.h"

#include <stdlib.h>

enum {
    LARGE_CAPTURE = 1000,   /* events; fewer would not repay the thread */
    BATCH_SIZE = 48 * 1024, /* of the messages' text, so that all batches stay in the cache */
    CACHE_LINE = 64,
    USUAL_ROOM = 3072, /* for a message and its index */
    MOST_PREFETCHED = 8192,
};

typedef struct Parcel {
    struct Parcel *next;
    const char *start; /* what it points to lies between here and itself, as a rule */
    Event event;
} Parcel;

struct Handover {
    /* The second thread's. */
    EventSink sink;
    Arena scratch;
    char apart[CACHE_LINE];

    Conveyor *conveyor; /* NULL while there is one thread */
    uint64_t events;
    Parcel *first, *last;
    size_t batch_size;
    bool tried;
    ReginfoReader *reginfo_reader;
};

Handover *handover_new(EventSink sink)
{
    Handover *handover = MEMORY_NEW(Handover);
    handover->sink = sink;
    return handover;
}

/* It was written on another processor, and fetching it piece by piece would stall on each. */
static void prefetch(const Parcel *parcel)
{
    uintptr_t size = (uintptr_t)(parcel + 1) - (uintptr_t)parcel->start;
    for (size_t at = 0; size <= MOST_PREFETCHED && at < size; at += CACHE_LINE)
        __builtin_prefetch(parcel->start + at);
    __builtin_prefetch(parcel->next);
}

static void deliver_batch(void *context, void *batch)
{
    Handover *handover = context;
    for (const Parcel *parcel = batch; parcel; parcel = parcel->next) {
        if (parcel->next)
            prefetch(parcel->next);
        if (parcel->event.kind == EVENT_SIP)
            parcel->event.seen.sip->arena = &handover->scratch;
        handover->sink.deliver(handover->sink.context, &parcel->event);
        arena_reset(&handover->scratch);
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

/* The other thread was the last to read where the next message will be written. */
static void prefetch_room(const Arena *arena)
{
    for (size_t at = 0; at < USUAL_ROOM && at < arena->left; at += CACHE_LINE)
        __builtin_prefetch(arena->next + at, 1);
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

static void add_to_batch(Handover *handover, const Event *event)
{
    Arena *arena = lend_arena(handover, sizeof(Parcel));
    /* Parsing falls to whichever thread has the time. */
    if (event->kind == EVENT_SIP && conveyor_is_backed_up(handover->conveyor))
        sip_prepare(event->seen.sip, handover->reginfo_reader);
    Parcel *parcel = arena_alloc(arena, sizeof *parcel);
    *parcel = (Parcel){.start = (const char *)parcel, .event = *event};
    if (event->kind == EVENT_SIP)
        parcel->start = event->seen.sip->text.ptr;
    else if (event->kind == EVENT_CX)
        parcel->event.cx = copy_cx(event->cx, arena);
    else if (event->kind == EVENT_GAP)
        parcel->event.gap.remedy = arena_copy(arena, slice_of(event->gap.remedy)).ptr;
    *(handover->first ? &handover->last->next : &handover->first) = parcel;
    handover->last = parcel;
    if (event->kind == EVENT_SIP)
        prefetch_room(arena);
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
    conveyor_send(handover->conveyor, handover->first);
    handover->first = NULL;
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
    free(handover);
}
