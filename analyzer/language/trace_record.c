/* Evaluates an expression while it records the steps. Each function returns where the value will
 * lie whenever an event has come the same way. So it may look at what outcomes have shown, such as
 * a value's presence, but never at a number or text. */
#include "analyzer/language/operations.h"
#include "analyzer/language/trace_steps.h"

static const Value absent = {.presence = VALUE_ABSENT};
static const Value unknown = {.presence = VALUE_UNKNOWN};
static const Value bools[] = {{.number = false}, {.number = true}};

static const Value *record(Trace *trace, const Node *node);

/* Of a condition, or of a value that is not present. */
static const Value *constant_for(Value value)
{
    if (value.presence == VALUE_PRESENT)
        return &bools[value.number != 0];
    return value.presence == VALUE_ABSENT ? &absent : &unknown;
}

static Truth record_truth(Trace *trace, const Node *node)
{
    return truth_of_value(*record(trace, node));
}

static const Value *record_field(Trace *trace, const Node *node)
{
    bool is_method = node->op == OP_METHOD;
    bool of_root = node->op == OP_FACT || (is_method && !node->b);
    const Value *self = of_root ? &trace->root : record(trace, node->a);
    const Value *argument = is_method ? record(trace, of_root ? node->a : node->b) : &absent;
    if (self->presence != VALUE_PRESENT || (is_method && argument->presence != VALUE_PRESENT))
        return constant_for(value_missing(*self, *argument));
    if (node->field->get == member_struct && node->field->detail == 0)
        return self; /* another view of the same object */
    TraceStep step = {self, argument, .field = node->field, STEP_FIELD,
                      node->type->kind == TYPE_BOOL};
    return trace_step(trace, step)->cell;
}

static TraceStep application(const Node *node, const Value *a, const Value *b)
{
    return (TraceStep){a, b, .node = node, STEP_APPLY, node->type->kind == TYPE_BOOL};
}

/* For a node that evaluates some of its operands by itself. */
static const Value *record_opaque(Trace *trace, const Node *node, const Value *a)
{
    for (size_t level = 0; level < MAX_VARIABLES; level++)
        if (node->variables >> level & 1)
            trace_append(trace, (TraceStep){trace->variables[level], .index = level, STEP_BIND});
    return trace_append(trace, application(node, a, &absent))->cell;
}

static bool has_step_for_equality(const Type *type)
{
    return type->equal || (type->kind != TYPE_LIST && type->kind != TYPE_OBJECT);
}

static Truth record_equality(Trace *trace, const Type *type, const Value *a, const Value *b)
{
    if (a->presence | b->presence || type->kind == TYPE_BOOL)
        return value_equal(type, *a, *b, NULL);
    TraceStep step = {a, b, .type = type, STEP_SAME_NUMBER};
    if (type->equal)
        step.kind = type == &type_token ? STEP_SAME_TOKEN : STEP_SAME_BY_TYPE;
    else if (type->kind == TYPE_TEXT)
        step.kind = STEP_SAME_TEXT;
    return truth_of(trace_step(trace, step)->outcome);
}

static const Value *record_operation(Trace *trace, const Node *node)
{
    Operation op = node->op;
    const Value *a = record(trace, node->a);
    const Value *b = node->b ? record(trace, node->b) : &absent;
    if (op >= OP_EQUAL && op <= OP_AT_LEAST && a->presence | b->presence)
        return constant_for(node->apply(node, *a, *b, trace->evaluation));
    if ((op == OP_EQUAL || op == OP_UNEQUAL) && has_step_for_equality(node->compared))
        return &bools[record_equality(trace, node->compared, a, b) == truth_of(op == OP_EQUAL)];
    if (op < OP_LESS || op > OP_AT_LEAST)
        return trace_step(trace, application(node, a, b))->cell;
    bool swapped = op == OP_MORE || op == OP_AT_MOST;
    TraceStep smaller = {swapped ? b : a, swapped ? a : b, .kind = STEP_SMALLER};
    return &bools[trace_step(trace, smaller)->outcome == (op == OP_LESS || op == OP_MORE)];
}

/* A list whose length is part of the way. */
typedef struct {
    const Node *node;
    const Value *value; /* NULL if its items are expressions */
    uint32_t length;
} Unrolled;

/* False if the list is unknown, or too long. */
static bool unroll(Trace *trace, const Node *node, size_t work_for_item, Unrolled *list)
{
    *list = (Unrolled){.node = node, .length = node->index};
    if (node->op != OP_LIST || node->constant) {
        list->value = record(trace, node);
        if (list->value->presence == VALUE_UNKNOWN)
            return false;
        list->length = value_as_list(*list->value).length;
        if (list->value->presence == VALUE_PRESENT && !node->constant)
            trace_step(trace, (TraceStep){list->value, .kind = STEP_LENGTH});
    }
    if (list->length > MAX_UNROLLED_ITEMS)
        return false;
    trace->unrolled_work += list->length * work_for_item;
    return trace->unrolled_work <= MAX_UNROLLED_WORK;
}

static const Value *record_whole(Trace *trace, const Unrolled *list)
{
    return list->value ? list->value : record(trace, list->node);
}

static const Value *record_item(Trace *trace, const Unrolled *list, uint32_t index)
{
    if (!list->value)
        return record(trace, list->node->items[index]);
    if (list->node->constant)
        return &list->value->items[index];
    bool is_condition = list->node->type->element->kind == TYPE_BOOL;
    return trace_step(trace, (TraceStep){list->value, .index = index, STEP_ITEM, is_condition})
        ->cell;
}

static const Value *record_membership(Trace *trace, const Node *node)
{
    const Value *wanted = record(trace, node->a);
    Unrolled list;
    if (!unroll(trace, node->b, 1, &list) || !has_step_for_equality(node->compared))
        return trace_step(trace, application(node, wanted, record_whole(trace, &list)))->cell;
    const Value *result = &bools[false];
    for (uint32_t i = 0; i < list.length; i++) {
        Truth equal = record_equality(trace, node->compared, wanted, record_item(trace, &list, i));
        if (equal == TRUTH_YES)
            return &bools[true];
        if (equal == TRUTH_UNKNOWN)
            result = &unknown;
    }
    return result;
}

static Truth record_body(Trace *trace, const Node *loop, const Value *item)
{
    const Value *outer = trace->variables[loop->index];
    trace->variables[loop->index] = item;
    Truth holds = record_truth(trace, loop->b);
    trace->variables[loop->index] = outer;
    return holds;
}

static const Value *record_quantifier(Trace *trace, const Node *loop)
{
    Unrolled list;
    if (!unroll(trace, loop->a, loop->b->weight, &list))
        return record_opaque(trace, loop, record_whole(trace, &list));
    bool decisive = loop->op == OP_EXISTS;
    const Value *result = &bools[!decisive];
    for (uint32_t i = 0; i < list.length; i++) {
        Truth holds = record_body(trace, loop, record_item(trace, &list, i));
        if (holds == truth_of(decisive))
            return &bools[decisive];
        if (holds == TRUTH_UNKNOWN)
            result = &unknown;
    }
    return result;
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
        return record_opaque(trace, node, &absent);
    return record(trace, condition == TRUTH_YES ? node->b : node->c);
}

static const Value *record_fallback(Trace *trace, const Node *node)
{
    const Value *value = record(trace, node->a);
    return value->presence == VALUE_PRESENT ? value : record(trace, node->b);
}

/* What follows from outcomes alone takes no step. */
static const Value *record_anew(Trace *trace, const Node *node)
{
    switch (node->op) {
    case OP_SETTING:
        return &unknown;
    case OP_TRIGGER:
        return &bools[(trace->evaluation->triggers & node->triggers) != 0];
    case OP_VARIABLE:
        return trace->variables[node->index];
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
    case OP_IN:
        return record_membership(trace, node);
    case OP_EXISTS:
    case OP_ALL:
        return record_quantifier(trace, node);
    case OP_FILTER:
    case OP_MAP:
        return record_opaque(trace, node, record(trace, node->a));
    case OP_LIST:
        return record_opaque(trace, node, &absent);
    default:
        return record_operation(trace, node);
    }
}

static const Value *record(Trace *trace, const Node *node)
{
    if (node->constant)
        return &node->value;
    TracedValue *traced = &trace->values[node->id];
    if (node->variables || traced->event != trace->evaluation->event)
        *traced = (TracedValue){record_anew(trace, node), trace->evaluation->event};
    return traced->value;
}

Truth trace_truth(Trace *trace, const Node *condition)
{
    return trace_is_recording(trace) ? record_truth(trace, condition)
                                     : node_truth(condition, trace->evaluation);
}
