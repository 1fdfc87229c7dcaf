#include "analyzer/language/operations.h"

/* NULL when the event has cost too much. */
static Value *new_items(Evaluation *evaluation, size_t count)
{
    if (!evaluation_spend(evaluation, count))
        return NULL;
    return arena_alloc(evaluation->scratch, count * sizeof(Value));
}

static Value run_list(const Node *node, Evaluation *evaluation)
{
    Value *items = new_items(evaluation, node->index);
    if (!items)
        return VALUE_UNSEEN;
    for (uint32_t i = 0; i < node->index; i++)
        items[i] = node_value(node->items[i], evaluation);
    return value_list(items, node->index);
}

UNARY(size)
{
    Value list = value_as_list(a);
    return list.presence == VALUE_UNKNOWN ? list : value_number(list.length);
}

BINARY(index)
{
    if (a.presence | b.presence)
        return value_missing(a, b);
    return b.number >= 0 && b.number < a.length ? a.items[b.number] : VALUE_NONE;
}

UNARY(last)
{
    Value list = value_as_list(a);
    if (list.presence == VALUE_UNKNOWN)
        return list;
    return list.length ? list.items[list.length - 1] : VALUE_NONE;
}

/* Settles most items of a list of literals without a call. */
static inline bool plainly_differ(const Type *type, Value a, Value b)
{
    if (a.presence | b.presence)
        return false;
    if (type == &type_int)
        return a.number != b.number;
    return (type == &type_text || type == &type_token) && a.length != b.length;
}

BINARY(in)
{
    Value list = value_as_list(b);
    if (list.presence == VALUE_UNKNOWN || !evaluation_spend(evaluation, list.length))
        return VALUE_UNSEEN;
    Value result = value_bool(false);
    for (uint32_t i = 0; i < list.length; i++) {
        if (plainly_differ(node->compared, a, list.items[i]))
            continue;
        Truth equal = value_equal(node->compared, a, list.items[i], NULL);
        if (equal == TRUTH_YES)
            return value_bool(true);
        if (equal == TRUTH_UNKNOWN)
            result = VALUE_UNSEEN;
    }
    return result;
}

/* Unknown if the loop would cost too much. */
static Value loop_items(const Node *loop, Value list, Evaluation *evaluation)
{
    list = value_as_list(list);
    if (list.presence == VALUE_UNKNOWN)
        return list;
    return evaluation_spend(evaluation, (size_t)list.length * loop->b->weight) ? list
                                                                               : VALUE_UNSEEN;
}

UNARY(quantifier)
{
    Value list = loop_items(node, a, evaluation);
    if (list.presence == VALUE_UNKNOWN)
        return list;
    Truth decisive = truth_of(node->op == OP_EXISTS);
    Value result = value_bool(node->op == OP_ALL);
    for (uint32_t i = 0; i < list.length; i++) {
        Truth holds = truth_of_value(loop_body_value(node, list.items[i], evaluation));
        if (holds == decisive)
            return value_truth(decisive);
        if (holds == TRUTH_UNKNOWN)
            result = VALUE_UNSEEN;
    }
    return result;
}

UNARY(filter_or_map)
{
    Value list = loop_items(node, a, evaluation);
    Value *items = list.presence == VALUE_UNKNOWN ? NULL : new_items(evaluation, list.length);
    if (!items)
        return VALUE_UNSEEN;
    uint32_t count = 0;
    for (uint32_t i = 0; i < list.length; i++) {
        Value result = loop_body_value(node, list.items[i], evaluation);
        if (node->op == OP_MAP)
            items[count++] = result;
        else if (result.presence == VALUE_UNKNOWN)
            return result;
        else if (truth_of_value(result) == TRUTH_YES)
            items[count++] = list.items[i];
    }
    return value_list(items, count);
}

BINARY(join)
{
    a = value_as_list(a);
    b = value_as_list(b);
    size_t count = (size_t)a.length + b.length;
    Value *items = a.presence | b.presence ? NULL : new_items(evaluation, count);
    if (!items)
        return VALUE_UNSEEN;
    for (size_t i = 0; i < count; i++)
        items[i] = i < a.length ? a.items[i] : b.items[i - a.length];
    return value_list(items, count);
}

Operator list_operation(const Node *node)
{
    static const Operator operators[] = {
        [OP_LIST] = {.run = run_list},
        [OP_SIZE] = OPERATOR(size),
        [OP_INDEX] = OPERATOR(index),
        [OP_LAST] = OPERATOR(last),
        [OP_IN] = OPERATOR(in),
        [OP_EXISTS] = OPERATOR(quantifier),
        [OP_ALL] = OPERATOR(quantifier),
        [OP_FILTER] = OPERATOR(filter_or_map),
        [OP_MAP] = OPERATOR(filter_or_map),
        [OP_JOIN_LISTS] = OPERATOR(join),
    };
    return node->op < COUNT_OF(operators) ? operators[node->op] : (Operator){0};
}
