/* The inside of a trace, shared by trace.c, which takes steps, and trace_record.c, which turns
 * expressions into them. */
#pragma once

#include "analyzer/language/trace.h"

/* Loops over longer lists, or past this work on one event, are left to a single step. */
enum { MAX_UNROLLED_ITEMS = 16, MAX_UNROLLED_WORK = 20000 };

enum {
    /* These leave a value in their cell. The outcome is its presence, and a condition's truth. */
    STEP_FIELD,
    STEP_APPLY,
    STEP_ITEM,
    /* These have only an outcome. Their operands are present. */
    STEP_SAME_NUMBER,
    STEP_SMALLER,
    STEP_SAME_TEXT,
    STEP_SAME_TOKEN,
    STEP_SAME_BY_TYPE,
    STEP_LENGTH,
    STEP_BIND, /* sets a loop's variable for a step that evaluates a node by itself */
    STEP_DECISION,
};

typedef struct {
    /* Up to `outcome` is what makes two steps the same. It has no padding. */
    const Value *a, *b; /* constants, or the cells of earlier steps */
    union {
        const Field *field;
        const Node *node;
        const Type *type;
        size_t index; /* of an item or variable */
        void *decision;
    };
    uint8_t kind;
    bool is_condition;

    uint8_t outcome;
    uint32_t position; /* from the start, over all forks */
    Value *cell;
    TracePath *forks; /* for the other outcomes */
} TraceStep;

/* Where a node's value lies on the way that is being recorded. */
typedef struct {
    const Value *value;
    uint64_t event;
} TracedValue;

struct Trace {
    Evaluation *evaluation;
    Arena arena;
    size_t bytes_left;
    Value root;           /* the event's facts */
    ARRAY(Value *) cells; /* by position */

    /* The rest is for recording, which starts again from the first step. */
    TracePath **fork;  /* where the new path will hang; NULL if there is no room for one */
    uint32_t followed; /* the steps up to the fork */
    ARRAY(TraceStep *) steps;
    Arena step_arena;
    Table steps_by_shape;
    TracedValue *values; /* for each node */
    const Value *variables[MAX_VARIABLES];
    size_t unrolled_work;
};

/* Takes a step and appends it to the way. */
const TraceStep *trace_append(Trace *trace, TraceStep shape);
/* The same, unless the way has such a step already. */
const TraceStep *trace_step(Trace *trace, TraceStep shape);
