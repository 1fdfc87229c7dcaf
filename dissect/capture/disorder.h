/* What was found wrong with the timestamps of a capture, and what was done about it. */
#pragma once

#include "base/notices.h"

/* Each place is the first of its kind, or has frame 0. */
typedef struct {
    Place sorted;       /* a frame that was moved back to where its time puts it */
    Place clock_step;   /* the file's order was kept, since the messages show it to be true */
    Place out_of_reach; /* the file's order was kept, since the look-ahead was too short */
    Place timeless;     /* a frame without a time was given that of the one before */
    Nanos largest_step; /* back, within one interface */
    bool moved_signalling;
    bool moved_times; /* forward, after a step of the clock */
} Disorder;

static inline void place_keep_first(Place *first, const Place *place)
{
    if (first->frame == 0)
        *first = *place;
}

void disorder_report(const Disorder *disorder, const char *name, Notices *notices);
