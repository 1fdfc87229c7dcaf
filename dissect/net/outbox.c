#include "dissect/net/outbox.h"

#include <stdlib.h>

enum { MAX_HELD_BYTES = 16 * 1024 * 1024, MAX_WAITS = 65536 };

typedef struct {
    Event event;
    Event **watcher;
    size_t size;
    CxMessage cx;
    Slice sip_text;
    bool sip_cut;
    char bytes[]; /* what the slices point to */
} Held;

void outbox_begin_wait(Outbox *outbox, Wait *wait, const Packet *packet, Nanos patience,
                       void (*expire)(Network *network, Wait *wait))
{
    *wait = (Wait){.order = packet->order,
                   .since = packet->place.time,
                   .patience = patience,
                   .expire = expire};
    list_append(&outbox->waits, &wait->link);
}

void outbox_end_wait(Outbox *outbox, Wait *wait)
{
    list_remove(&outbox->waits, &wait->link);
}

SipMessage *outbox_parse(Outbox *outbox, Slice text, bool cut, Arena *arena)
{
    const EventSink *sink = &outbox->sink;
    Arena *lent = sink->lend_arena ? sink->lend_arena(sink->context, text.len) : NULL;
    return lent ? sip_parse(arena_copy(lent, text), cut, lent) : sip_parse(text, cut, arena);
}

static size_t borrowed_size(const Event *event)
{
    if (event->kind == EVENT_SIP)
        return event->seen.sip->text.len;
    if (event->kind == EVENT_CX)
        return event->cx->impi.len + event->cx->impu.len + event->cx->server_name.len;
    if (event->kind == EVENT_GAP && event->gap.remedy)
        return strlen(event->gap.remedy) + 1;
    return 0;
}

static Slice keep(char **room, Slice bytes)
{
    if (!bytes.ptr)
        return bytes;
    Slice copy = {memcpy(*room, bytes.ptr, bytes.len), bytes.len};
    *room += bytes.len;
    return copy;
}

static Held *copy_event(const Event *event)
{
    size_t borrowed = borrowed_size(event);
    Held *held = memory_alloc(sizeof *held + borrowed);
    held->event = *event;
    held->watcher = NULL;
    held->size = sizeof *held + borrowed;
    char *room = held->bytes;
    if (event->kind == EVENT_SIP) {
        held->sip_text = keep(&room, event->seen.sip->text);
        held->sip_cut = event->seen.sip->cut;
    } else if (event->kind == EVENT_CX) {
        held->cx = *event->cx;
        held->cx.impi = keep(&room, event->cx->impi);
        held->cx.impu = keep(&room, event->cx->impu);
        held->cx.server_name = keep(&room, event->cx->server_name);
        held->event.cx = &held->cx;
    } else if (borrowed) {
        held->event.gap.remedy = keep(&room, slice_make(event->gap.remedy, borrowed)).ptr;
    }
    return held;
}

Event *outbox_post(Outbox *outbox, uint64_t order, const Event *event)
{
    if (outbox_is_idle(outbox)) {
        outbox->sink.deliver(outbox->sink.context, event);
        return NULL;
    }
    Held *held = copy_event(event);
    outbox->held_bytes += held->size;
    heap_push(&outbox->held, (HeapEntry){(int64_t)order, outbox->posted++, held});
    return &held->event;
}

void outbox_watch(Event *held, Event **watcher)
{
    if (held)
        CONTAINER_OF(held, Held, event)->watcher = watcher;
}

static Wait *oldest_wait(const Outbox *outbox)
{
    return outbox->waits.first ? CONTAINER_OF(outbox->waits.first, Wait, link) : NULL;
}

static void deliver_uncovered(Outbox *outbox)
{
    const Wait *wait = oldest_wait(outbox);
    while (outbox->held.count > 0 && (!wait || outbox->held.items[0].key < (int64_t)wait->order)) {
        Held *held = heap_pop(&outbox->held);
        Event *event = &held->event;
        if (held->watcher)
            *held->watcher = NULL;
        if (event->kind == EVENT_SIP) {
            arena_reset(&outbox->arena);
            event->seen.sip = outbox_parse(outbox, held->sip_text, held->sip_cut, &outbox->arena);
        }
        if (event->kind != EVENT_SIP || event->seen.sip)
            outbox->sink.deliver(outbox->sink.context, event);
        outbox->held_bytes -= held->size;
        free(held);
    }
}

/* Only the oldest wait is looked at: what the others will bring is held behind it anyway. */
void outbox_advance(Outbox *outbox, Network *network, Nanos now)
{
    deliver_uncovered(outbox);
    for (Wait *wait; (wait = oldest_wait(outbox));) {
        bool has_room = outbox->held_bytes < MAX_HELD_BYTES && outbox->waits.count < MAX_WAITS;
        if (has_room && nanos_apart(now, wait->since) <= wait->patience)
            break;
        wait->expire(network, wait);
        deliver_uncovered(outbox);
    }
}

void outbox_flush(Outbox *outbox, Network *network)
{
    for (Wait *wait; (wait = oldest_wait(outbox));)
        wait->expire(network, wait);
    deliver_uncovered(outbox);
}

void outbox_free(Outbox *outbox)
{
    heap_free(&outbox->held, free);
    arena_free(&outbox->arena);
}
