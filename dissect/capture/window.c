#include "dissect/capture/window.h"

#include <stdlib.h>

/* No clock is set back by less, so in a large capture such steps are not worth a witness. */
#define DOUBTFUL_STEP MILLISECOND

typedef struct {
    ListLink link;
    Frame frame;
    bool steps_back;
    bool doubtful;
    bool starts_anew; /* all frames before it in the file go first */
    char bytes[];
} Held;

static Held *held_of(ListLink *link)
{
    return link ? CONTAINER_OF(link, Held, link) : NULL;
}

static size_t size_of(const Held *held)
{
    return sizeof *held + held->frame.data.len;
}

static void call_witness(Window *window)
{
    window->witness = witness_new(window->keyring);
    for (ListLink *link = window->ahead.first; link; link = link->next)
        witness_see(window->witness, &held_of(link)->frame);
}

void window_add(Window *window, const Record *record)
{
    const Frame *frame = &record->frame;
    Held *held = memory_alloc(sizeof *held + frame->data.len);
    *held = (Held){.frame = *frame, .steps_back = frame->place.time < window->last_added};
    held->frame.data.ptr = memcpy(held->bytes, frame->data.ptr, frame->data.len);
    bool is_near_start = !window->lent;
    held->doubtful = held->steps_back && (is_near_start || record->step_back >= DOUBTFUL_STEP);
    list_append(&window->ahead, &held->link);
    window->ahead_bytes += size_of(held);
    window->steps_ahead += held->steps_back;
    window->doubtful_steps += held->doubtful;
    window->last_added = frame->place.time;
    if (window->witness)
        witness_see(window->witness, &held->frame);
    else if (held->doubtful)
        call_witness(window);
}

static void hear_witness(Window *window, Held *held)
{
    held->doubtful = false;
    held->starts_anew = witness_blames_clock(window->witness, held->frame.place.frame);
    window->disorder->moved_signalling |= witness_saw_late_signalling(window->witness);
    if (--window->doubtful_steps == 0) {
        witness_free(window->witness);
        window->witness = NULL;
    }
}

/* Decides on the frame that has come through the look-ahead. */
static void judge(Window *window, Held *held)
{
    const Place *place = &held->frame.place;
    if (held->starts_anew)
        return;
    if (held->doubtful)
        hear_witness(window, held);
    if (held->starts_anew) {
        place_keep_first(&window->disorder->clock_step, place);
    } else if (place->time < window->last_taken) {
        held->starts_anew = true;
        place_keep_first(&window->disorder->out_of_reach, place);
    } else if (held->steps_back) {
        place_keep_first(&window->disorder->sorted, place);
    }
}

static const Frame *lend(Window *window, Held *held)
{
    free(window->lent);
    window->lent = held;
    window->last_taken = held->frame.place.time;
    return &held->frame;
}

static bool sorted_frame_is_due(const Window *window, const Held *next)
{
    if (window->sorting.count == 0)
        return false;
    return !next || next->starts_anew || window->sorting_bytes >= WINDOW_BYTES ||
           (window->steps_ahead == 0 && window->sorting.items[0].key <= next->frame.place.time);
}

const Frame *window_take(Window *window, bool is_last)
{
    while (is_last || window_is_full(window)) {
        Held *next = held_of(window->ahead.first);
        if (next)
            judge(window, next);
        if (sorted_frame_is_due(window, next)) {
            Held *earliest = heap_pop(&window->sorting);
            window->sorting_bytes -= size_of(earliest);
            return lend(window, earliest);
        }
        if (!next)
            break;
        list_remove(&window->ahead, &next->link);
        window->ahead_bytes -= size_of(next);
        window->steps_ahead -= next->steps_back;
        if (window->sorting.count == 0 && window->steps_ahead == 0)
            return lend(window, next);
        if (next->starts_anew)
            window->last_taken = 0;
        const Place *place = &next->frame.place;
        heap_push(&window->sorting, (HeapEntry){place->time, place->frame, next});
        window->sorting_bytes += size_of(next);
    }
    return NULL;
}

void window_free(Window *window)
{
    for (Held *held; (held = held_of(window->ahead.first)); free(held))
        list_remove(&window->ahead, &held->link);
    heap_free(&window->sorting, free);
    witness_free(window->witness);
    free(window->lent);
}
