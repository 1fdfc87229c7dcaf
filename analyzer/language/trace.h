/* Remembers the ways that events have taken through a fixed series of conditions.
 *
 * Which facts the conditions read next, and how they end, depends only on the outcomes so far:
 * whether each value was present, absent or unknown, how long a list was, and whether a comparison
 * held. So the first event to go a way records it as a straight list of reads and comparisons,
 * each made once, without the logic between them, and with what was decided at its end. A later
 * event repeats every read and comparison, and forks off where an outcome differs. No value is
 * kept from one event to the next. */
#pragma once

#include "analyzer/language/program.h"

/* Past this, events that go a new way are evaluated without a record. */
enum { MAX_TRACE_BYTES = 8 << 20 };

typedef struct TracePath TracePath;
typedef struct Trace Trace;

Trace *trace_new(const Program *program, Evaluation *evaluation, size_t max_bytes);
void trace_free(Trace *trace);

/* Returns what was decided at the end of the way that this event takes from `start`. After NULL,
 * the caller decides by itself, with nothing but trace_truth() to tell it about the event. */
void *trace_follow(Trace *trace, TracePath **start);
/* The condition may not read old(). */
Truth trace_truth(Trace *trace, const Node *condition);

/* Whether there is room to record this event's way. The next two are only for that. */
bool trace_is_recording(const Trace *trace);
/* Copies a part of a decision, for as long as the trace lives. */
void *trace_keep(Trace *trace, const void *bytes, size_t size);
void trace_conclude(Trace *trace, void *decision);
