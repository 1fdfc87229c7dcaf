#include "dissect/capture/disorder.h"

#define CODE "time-out-of-order"

/* Smaller steps back are the jitter between a machine's processors. */
#define NOTABLE_STEP (10 * MILLISECOND)

/* It is usual for interfaces to be written in batches, so merging them needs no word. */
static bool sorting_is_notable(const Disorder *disorder)
{
    return disorder->largest_step >= NOTABLE_STEP ||
           (disorder->largest_step > 0 && disorder->moved_signalling);
}

void disorder_report(const Disorder *disorder, const char *name, Notices *notices)
{
    if (disorder->timeless.frame)
        notices_add(notices, CODE, &disorder->timeless,
                    "%s has frames with a timestamp of zero; each was given the time of the frame "
                    "before it",
                    name);
    if (disorder->sorted.frame && sorting_is_notable(disorder))
        notices_add(notices, CODE, &disorder->sorted,
                    "%s has timestamps out of order, and its frames were checked in the order of "
                    "their times; if its clock was set back instead, `editcap -S 0` keeps the "
                    "order of the file",
                    name);
    if (disorder->clock_step.frame)
        notices_add(notices, CODE, &disorder->clock_step,
                    "the clock of %s steps back: by time a message would precede its cause, so the "
                    "order of the file was kept there; %s",
                    name,
                    disorder->moved_times
                        ? "the times after the step were moved up to go on from those before it"
                        : "durations across the step read too short");
    if (disorder->out_of_reach.frame)
        notices_add(notices, CODE, &disorder->out_of_reach,
                    "%s goes back in time further than could be mended, and was read in the order "
                    "of its frames there; sort it with reordercap, or name it as a file, with no "
                    "pipe among the captures",
                    name);
}
