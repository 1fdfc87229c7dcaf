/* Hands batches of work from one thread to a second, in order. A fixed number of batches go round,
 * so the first thread waits when the second falls behind. */
#pragma once

#include "base/arena.h"

typedef struct Conveyor Conveyor;

/* Runs on the second thread. */
typedef void (*ConveyorWork)(void *context, void *batch);

/* NULL if there is no second processor to run on, or no thread to be had. */
Conveyor *conveyor_start(ConveyorWork work, void *context);
/* The empty arena in which to build the next batch. */
Arena *conveyor_arena(Conveyor *conveyor);
/* The batch and its arena now belong to the second thread. */
void conveyor_send(Conveyor *conveyor, void *batch);
/* Whether the second thread has enough waiting that the first could take some work off it. */
bool conveyor_is_backed_up(const Conveyor *conveyor);
/* Waits until all that was sent is done, and frees the conveyor. */
void conveyor_stop(Conveyor *conveyor);
