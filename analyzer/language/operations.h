/* The functions that evaluate nodes. */
#pragma once

#include "analyzer/language/node.h"
#include "base/error.h"

/* Each gives NULL for an operation that is not its own. */
NodeFunction scalar_operation(const Node *node);
NodeFunction list_operation(const Node *node);
NodeFunction text_operation(const Node *node);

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
