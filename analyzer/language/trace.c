#include "analyzer/language/trace_steps.h"

#include <stdlib.h>

struct TracePath {
    TracePath *sibling;
    unsigned outcome; /* of the step that it forks from */
    TraceStep steps[];
};

enum { OUTCOME_DECIDED = UINT8_MAX };

Trace *trace_new(const Program *program, Evaluation *evaluation, size_t max_bytes)
{
    Trace *trace = MEMORY_NEW_APART(Trace);
    trace->evaluation = evaluation;
    trace->bytes_left = max_bytes;
    trace->values = memory_zeroed(program->nodes.count + 1, sizeof *trace->values);
    return trace;
}

void trace_free(Trace *trace)
{
    arena_free(&trace->arena);
    arena_free(&trace->step_arena);
    table_free(&trace->steps_by_shape, NULL);
    free(trace->cells.items);
    free(trace->steps.items);
    free(trace->values);
    free(trace);
}

static inline unsigned outcome_of(const TraceStep *step, Value value)
{
    return 2 * value.presence + ((unsigned)value.number & step->is_condition);
}

static inline unsigned fill_cell(const TraceStep *step, Value value)
{
    *step->cell = value;
    return outcome_of(step, value);
}

/* Returns the outcome. */
static inline __attribute__((always_inline)) unsigned take_step(const TraceStep *step,
                                                                Evaluation *evaluation)
{
    const Value *a = step->a;
    const Value *b = step->b;
    if (__builtin_expect(step->kind == STEP_FIELD, true))
        return fill_cell(step, step->field->get(step->field, *a, *b, evaluation->scratch));
    switch (step->kind) {
    case STEP_APPLY:
        return fill_cell(step, step->node->apply(step->node, *a, *b, evaluation));
    case STEP_ITEM:
        return fill_cell(step, a->items[step->index]);
    case STEP_SAME_NUMBER:
        return a->number == b->number;
    case STEP_SMALLER:
        return a->number < b->number;
    case STEP_SAME_TEXT:
        return a->length == b->length &&
               (a->text == b->text || slice_equal(value_slice(*a), value_slice(*b)));
    case STEP_SAME_TOKEN:
        return slice_equal_nocase(value_slice(*a), value_slice(*b));
    case STEP_SAME_BY_TYPE:
        return step->type->equal(*a, *b, NULL);
    case STEP_LENGTH:
        return a->length <= MAX_UNROLLED_ITEMS ? a->length : MAX_UNROLLED_ITEMS + 1;
    case STEP_BIND:
        evaluation->variables[step->index] = *a;
        return 0;
    default:
        return OUTCOME_DECIDED;
    }
}

static void *start_recording(Trace *trace, TracePath **fork, uint32_t followed)
{
    trace->fork = trace->bytes_left ? fork : NULL;
    trace->followed = followed;
    trace->steps.count = 0;
    trace->unrolled_work = 0;
    return NULL;
}

void *trace_follow(Trace *trace, TracePath **start)
{
    Evaluation *evaluation = trace->evaluation;
    trace->root.object = evaluation->facts;
    if (!*start)
        return start_recording(trace, start, 0);
    for (TraceStep *step = (*start)->steps;;) {
        unsigned outcome = take_step(step, evaluation);
        if (__builtin_expect(outcome == step->outcome, true)) {
            step++;
            continue;
        }
        if (outcome == OUTCOME_DECIDED)
            return step->decision;
        TracePath **fork = &step->forks;
        while (*fork && (*fork)->outcome != outcome)
            fork = &(*fork)->sibling;
        if (!*fork)
            return start_recording(trace, fork, step->position + 1);
        step = (*fork)->steps;
    }
}

bool trace_is_recording(const Trace *trace)
{
    return trace->fork != NULL;
}

static void *allocate(Trace *trace, size_t size)
{
    trace->bytes_left -= size < trace->bytes_left ? size : trace->bytes_left;
    return arena_alloc(&trace->arena, size);
}

static TraceStep *push_step(Trace *trace, TraceStep shape)
{
    TraceStep *step = arena_alloc(&trace->step_arena, sizeof *step);
    *step = shape;
    step->position = trace->steps.count;
    if (step->position == trace->cells.count)
        ARRAY_PUSH(trace->cells, allocate(trace, sizeof(Value)));
    step->cell = trace->cells.items[step->position];
    ARRAY_PUSH(trace->steps, step);
    return step;
}

const TraceStep *trace_append(Trace *trace, TraceStep shape)
{
    TraceStep *step = push_step(trace, shape);
    /* What was followed stands: worked out again, it could run into a limit and end otherwise. */
    bool is_filled = step->position < trace->followed && step->kind <= STEP_ITEM;
    step->outcome =
        (uint8_t)(is_filled ? outcome_of(step, *step->cell) : take_step(step, trace->evaluation));
    return step;
}

static Slice shape_key(const TraceStep *step)
{
    return slice_make(step, offsetof(TraceStep, outcome));
}

const TraceStep *trace_step(Trace *trace, TraceStep shape)
{
    const TraceStep *step = table_get(&trace->steps_by_shape, shape_key(&shape));
    if (!step) {
        step = trace_append(trace, shape);
        table_put(&trace->steps_by_shape, shape_key(step), (void *)step);
    }
    return step;
}

void *trace_keep(Trace *trace, const void *bytes, size_t size)
{
    return size ? memcpy(allocate(trace, size), bytes, size) : NULL;
}

void trace_conclude(Trace *trace, void *decision)
{
    push_step(trace, (TraceStep){.kind = STEP_DECISION, .decision = decision});
    uint32_t count = trace->steps.count - trace->followed;
    TracePath *path = allocate(trace, sizeof *path + count * sizeof(TraceStep));
    path->sibling = NULL;
    path->outcome = trace->followed ? trace->steps.items[trace->followed - 1]->outcome : 0;
    for (uint32_t i = 0; i < count; i++)
        path->steps[i] = *trace->steps.items[trace->followed + i];
    *trace->fork = path;
    trace->fork = NULL;
    table_free(&trace->steps_by_shape, NULL);
    arena_reset(&trace->step_arena);
}
