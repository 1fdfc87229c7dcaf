/* The functions that evaluate nodes. */
#pragma once

#include "analyzer/language/node.h"
#include "base/error.h"

typedef struct {
    NodeFunction run;
    OperandFunction apply; /* NULL if it has to evaluate its operands itself */
} Operator;

/* Each gives no `run` for an operation that is not its own. */
Operator scalar_operation(const Node *node);
Operator list_operation(const Node *node);
Operator text_operation(const Node *node);

/* These define an operation from `node`, `a`, perhaps `b`, and `evaluation`: apply_NAME is given
 * the values of the operands, and run_NAME evaluates them first. */
#define OPERATION(name, second)                                                                    \
    static inline Value apply_##name(const Node *node, Value a, Value b, Evaluation *evaluation);  \
    static Value run_##name(const Node *node, Evaluation *evaluation)                              \
    {                                                                                              \
        Value a = node_value(node->a, evaluation);                                                 \
        return apply_##name(node, a, second, evaluation);                                          \
    }                                                                                              \
    static inline Value apply_##name(__attribute__((unused)) const Node *node, Value a,            \
                                     __attribute__((unused)) Value b,                              \
                                     __attribute__((unused)) Evaluation *evaluation)
#define UNARY(name) OPERATION(name, VALUE_NONE)
#define BINARY(name) OPERATION(name, node_value(node->b, evaluation))
#define OPERATOR(name)                                                                             \
    {                                                                                              \
        run_##name, apply_##name                                                                   \
    }

/* The result of an operation on two values of which at least one is not present. */
static inline Value value_missing(Value a, Value b)
{
    return a.presence == VALUE_UNKNOWN || b.presence == VALUE_UNKNOWN ? VALUE_UNSEEN : VALUE_NONE;
}

/* The body of a loop, for one item. */
static inline Value loop_body_value(const Node *loop, Value item, Evaluation *evaluation)
{
    Value outer = evaluation->variables[loop->index];
    evaluation->variables[loop->index] = item;
    Value value = node_value(loop->b, evaluation);
    evaluation->variables[loop->index] = outer;
    return value;
}

/* NULL, with the cause in `error`, if it is no valid pattern. */
void *pattern_compile(Slice text, Error *error);
void pattern_free(void *pattern);
void evaluation_free_matcher(Evaluation *evaluation);
