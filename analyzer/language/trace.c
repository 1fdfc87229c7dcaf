#include "analyzer/language/trace.h"

#include "analyzer/language/operations.h"

#include <stdlib.h>

typedef enum { STEP_FIELD, STEP_APPLY, STEP_DECISION } StepKind;

struct TraceStep {
    Memo *memo;
    const Value *a, *b; /* constants, or the values of earlier steps */
    union {
        const Field *field;
        const Node *node;
        void *decision;
    };
    TracePath *forks;  /* for the other outcomes */
    uint32_t position; /* from the start, over all forks */
    uint8_t kind;
    uint8_t outcome;
    bool is_condition;
};

struct TracePath {
    TracePath *sibling;
    unsigned outcome; /* of the step that it forks from */
    TraceStep steps[];
};

/* Where a node's value lies on the way that is being recorded. */
struct TracedValue {
    const Value *value;
    uint64_t event;
};

static const Value absent = {.presence = VALUE_ABSENT};
static const Value unknown = {.presence = VALUE_UNKNOWN};
static const Value bools[] = {{.number = false}, {.number = true}};

void trace_init(Trace *trace, const Program *program, Evaluation *evaluation)
{
    *trace = (Trace){.evaluation = evaluation,
                     .bytes_left = MAX_TRACE_BYTES,
                     .values = memory_zeroed(program->nodes.count + 1, sizeof *trace->values)};
}

void trace_free(Trace *trace)
{
    arena_free(&trace->arena);
    free(trace->steps);
    free(trace->values);
}

/* Returns the outcome. */
static inline __attribute__((always_inline)) unsigned take_step(const TraceStep *step,
                                                                Evaluation *evaluation)
{
    Memo *memo = step->memo;
    if (memo->event < evaluation->event) {
        memo->event = evaluation->event;
        memo->value = step->kind == STEP_FIELD
                          ? step->field->get(step->field, *step->a, *step->b, evaluation->scratch)
                          : step->node->apply(step->node, *step->a, *step->b, evaluation);
    }
    return 2 * memo->value.presence + ((unsigned)memo->value.number & step->is_condition);
}

static void *start_recording(Trace *trace, TracePath **fork, uint32_t followed)
{
    trace->fork = trace->bytes_left ? fork : NULL;
    trace->followed = followed;
    trace->step_count = 0;
    return NULL;
}

void *trace_follow(Trace *trace, TracePath **start)
{
    Evaluation *evaluation = trace->evaluation;
    trace->root.object = evaluation->facts;
    if (!*start)
        return start_recording(trace, start, 0);
    TraceStep *step = (*start)->steps;
    while (step->kind != STEP_DECISION) {
        unsigned outcome = take_step(step, evaluation);
        if (__builtin_expect(outcome == step->outcome, true)) {
            step++;
            continue;
        }
        TracePath **fork = &step->forks;
        while (*fork && (*fork)->outcome != outcome)
            fork = &(*fork)->sibling;
        if (!*fork)
            return start_recording(trace, fork, step->position + 1);
        step = (*fork)->steps;
    }
    return step->decision;
}

static void append_step(Trace *trace, TraceStep step)
{
    if (trace->step_count == trace->step_capacity)
        trace->steps = memory_grow_array(trace->steps, &trace->step_capacity, sizeof step);
    step.position = trace->step_count;
    trace->steps[trace->step_count++] = step;
}

/* A step that was followed already finds its value kept, and so has the same outcome again. */
static const Value *record_step(Trace *trace, const Node *node, const Value *a, const Value *b)
{
    TraceStep step = {.memo = &trace->evaluation->memos[node->memo],
                      .a = a,
                      .b = b,
                      .node = node,
                      .kind = STEP_APPLY,
                      .is_condition = node->type->kind == TYPE_BOOL};
    if (node->op >= OP_FACT && node->op <= OP_METHOD) {
        step.kind = STEP_FIELD;
        step.field = node->field;
    }
    step.outcome = (uint8_t)take_step(&step, trace->evaluation);
    append_step(trace, step);
    return &step.memo->value;
}

/* Of a condition, or of a value that is not present. */
static const Value *constant_for(Value value)
{
    if (value.presence == VALUE_PRESENT)
        return &bools[value.number != 0];
    return value.presence == VALUE_ABSENT ? &absent : &unknown;
}

static const Value *record(Trace *trace, const Node *node);

static const Value *record_field(Trace *trace, const Node *node)
{
    bool of_root = node->op == OP_FACT || (node->op == OP_METHOD && !node->b);
    const Value *self = of_root ? &trace->root : record(trace, node->a);
    bool is_method = node->op == OP_METHOD;
    const Value *argument = is_method ? record(trace, of_root ? node->a : node->b) : &absent;
    if (self->presence != VALUE_PRESENT || (is_method && argument->presence != VALUE_PRESENT))
        return constant_for(value_missing(*self, *argument));
    return record_step(trace, node, self, argument);
}

static const Value *record_operation(Trace *trace, const Node *node)
{
    const Value *a = record(trace, node->a);
    const Value *b = node->b && !node_is_loop(node) ? record(trace, node->b) : &absent;
    if (node->op >= OP_EQUAL && node->op <= OP_AT_LEAST && a->presence | b->presence)
        return constant_for(node->apply(node, *a, *b, trace->evaluation));
    return record_step(trace, node, a, b);
}

static Truth record_truth(Trace *trace, const Node *node)
{
    return truth_of_value(*record(trace, node));
}

static Truth record_connective(Trace *trace, const Node *node)
{
    Truth decisive = truth_of(node->op == OP_OR);
    Truth left = record_truth(trace, node->a);
    if (left == decisive)
        return decisive;
    Truth right = record_truth(trace, node->b);
    return right == decisive || left != TRUTH_UNKNOWN ? right : TRUTH_UNKNOWN;
}

static const Value *record_choice(Trace *trace, const Node *node)
{
    Truth condition = record_truth(trace, node->a);
    if (condition == TRUTH_UNKNOWN)
        return record_step(trace, node, &absent, &absent);
    return record(trace, condition == TRUTH_YES ? node->b : node->c);
}

static const Value *record_fallback(Trace *trace, const Node *node)
{
    const Value *value = record(trace, node->a);
    return value->presence == VALUE_PRESENT ? value : record(trace, node->b);
}

/* What follows from outcomes alone takes no step. */
static const Value *record_new(Trace *trace, const Node *node)
{
    switch (node->op) {
    case OP_SETTING:
        return &unknown;
    case OP_TRIGGER:
        return &bools[(trace->evaluation->triggers & node->triggers) != 0];
    case OP_FACT:
    case OP_FIELD:
    case OP_METHOD:
        return record_field(trace, node);
    case OP_AND:
    case OP_OR:
        return constant_for(value_truth(record_connective(trace, node)));
    case OP_CHOOSE:
        return record_choice(trace, node);
    case OP_FALLBACK:
        return record_fallback(trace, node);
    case OP_NOT:
    case OP_HAS:
    case OP_KNOWN:
        return constant_for(node->apply(node, *record(trace, node->a), absent, trace->evaluation));
    case OP_LIST:
        return record_step(trace, node, &absent, &absent);
    default:
        return record_operation(trace, node);
    }
}

/* Returns where the value will lie whenever an event has come this way. */
static const Value *record(Trace *trace, const Node *node)
{
    if (node->constant)
        return &node->value;
    struct TracedValue *traced = &trace->values[node->id];
    if (traced->event != trace->evaluation->event)
        *traced = (struct TracedValue){record_new(trace, node), trace->evaluation->event};
    return traced->value;
}

Truth trace_truth(Trace *trace, const Node *condition)
{
    return trace_is_recording(trace) ? record_truth(trace, condition)
                                     : node_truth(condition, trace->evaluation);
}

static void *allocate(Trace *trace, size_t size)
{
    trace->bytes_left -= size < trace->bytes_left ? size : trace->bytes_left;
    return arena_alloc(&trace->arena, size);
}

void *trace_keep(Trace *trace, const void *bytes, size_t size)
{
    return size ? memcpy(allocate(trace, size), bytes, size) : NULL;
}

void trace_conclude(Trace *trace, void *decision)
{
    append_step(trace, (TraceStep){.kind = STEP_DECISION, .decision = decision});
    size_t size = (trace->step_count - trace->followed) * sizeof(TraceStep);
    TracePath *path = allocate(trace, sizeof *path + size);
    path->sibling = NULL;
    path->outcome = trace->followed ? trace->steps[trace->followed - 1].outcome : 0;
    memcpy(path->steps, trace->steps + trace->followed, size);
    *trace->fork = path;
    trace->fork = NULL;
}
