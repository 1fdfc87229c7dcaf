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

static Value run_size(const Node *node, Evaluation *evaluation)
{
    Value list = node_list(node->a, evaluation);
    return list.presence == VALUE_UNKNOWN ? list : value_number(list.length);
}

static Value run_index(const Node *node, Evaluation *evaluation)
{
    Value list = node_value(node->a, evaluation);
    Value index = node_value(node->b, evaluation);
    if (list.presence | index.presence)
        return value_missing(list, index);
    return index.number >= 0 && index.number < list.length ? list.items[index.number] : VALUE_NONE;
}

static Value run_last(const Node *node, Evaluation *evaluation)
{
    Value list = node_list(node->a, evaluation);
    if (list.presence == VALUE_UNKNOWN)
        return list;
    return list.length ? list.items[list.length - 1] : VALUE_NONE;
}

static Value run_in(const Node *node, Evaluation *evaluation)
{
    Value wanted = node_value(node->a, evaluation);
    Value list = node_list(node->b, evaluation);
    if (list.presence == VALUE_UNKNOWN || !evaluation_spend(evaluation, list.length))
        return VALUE_UNSEEN;
    Value result = value_bool(false);
    for (uint32_t i = 0; i < list.length; i++) {
        Truth equal = value_equal(node->compared, wanted, list.items[i], NULL);
        if (equal == TRUTH_YES)
            return value_bool(true);
        if (equal == TRUTH_UNKNOWN)
            result = VALUE_UNSEEN;
    }
    return result;
}

/* Unknown if the loop would cost too much. */
static Value loop_items(const Node *loop, Evaluation *evaluation)
{
    Value list = node_list(loop->a, evaluation);
    if (list.presence == VALUE_UNKNOWN)
        return list;
    return evaluation_spend(evaluation, (size_t)list.length * loop->b->weight) ? list
                                                                               : VALUE_UNSEEN;
}

static Value run_quantifier(const Node *node, Evaluation *evaluation)
{
    Value list = loop_items(node, evaluation);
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

static Value run_filter_or_map(const Node *node, Evaluation *evaluation)
{
    Value list = loop_items(node, evaluation);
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

static Value run_join(const Node *node, Evaluation *evaluation)
{
    Value a = node_list(node->a, evaluation);
    Value b = node_list(node->b, evaluation);
    size_t count = (size_t)a.length + b.length;
    Value *items = a.presence | b.presence ? NULL : new_items(evaluation, count);
    if (!items)
        return VALUE_UNSEEN;
    for (size_t i = 0; i < count; i++)
        items[i] = i < a.length ? a.items[i] : b.items[i - a.length];
    return value_list(items, count);
}

NodeFunction list_operation(const Node *node)
{
    static const NodeFunction functions[] = {
        [OP_LIST] = run_list,
        [OP_SIZE] = run_size,
        [OP_INDEX] = run_index,
        [OP_LAST] = run_last,
        [OP_IN] = run_in,
        [OP_EXISTS] = run_quantifier,
        [OP_ALL] = run_quantifier,
        [OP_FILTER] = run_filter_or_map,
        [OP_MAP] = run_filter_or_map,
        [OP_JOIN_LISTS] = run_join,
    };
    return node->op < COUNT_OF(functions) ? functions[node->op] : NULL;
}
