/* Remembers the ways that an evaluation has taken through a fixed series of conditions.
 *
 * Which facts the conditions read next, and how they end, depends only on the outcomes so far:
 * whether each value was present, absent or unknown, and each comparison true or false. So the
 * first event to go a way records it as a straight list of reads and comparisons, with the logic
 * between them left out, and with what was decided at its end. A later event repeats every read
 * and comparison, and forks off where an outcome differs. No value is kept between events. */
#pragma once

#include "analyzer/language/program.h"

/* Past this, events that go a new way are evaluated without a record. */
enum { MAX_TRACE_BYTES = 4 << 20 };

typedef struct TracePath TracePath;
typedef struct TraceStep TraceStep;

typedef struct {
    Evaluation *evaluation;
    Arena arena;
    size_t bytes_left;
    Value root; /* the event's facts */

    /* The rest is for recording. */
    TracePath **fork;  /* where the new path will hang; NULL if there is no room for one */
    uint32_t followed; /* the steps up to the fork */
    TraceStep *steps;
    uint32_t step_count, step_capacity;
    struct TracedValue *values; /* for each node */
} Trace;

void trace_init(Trace *trace, const Program *program, Evaluation *evaluation);
void trace_free(Trace *trace);

/* Returns what was decided at the end of the way that this event takes from `start`. After NULL,
 * the caller decides by itself, with nothing but trace_truth() to tell it about the event. */
void *trace_follow(Trace *trace, TracePath **start);
/* The condition may not read old(). */
Truth trace_truth(Trace *trace, const Node *condition);

static inline bool trace_is_recording(const Trace *trace)
{
    return trace->fork != NULL;
}

/* Copies a part of a decision, for as long as the trace lives. */
void *trace_keep(Trace *trace, const void *bytes, size_t size);
/* Ends a recording. */
void trace_conclude(Trace *trace, void *decision);
