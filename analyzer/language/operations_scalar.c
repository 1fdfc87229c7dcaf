/* Facts, logic, comparisons and arithmetic. */
#include "analyzer/language/old.h"
#include "analyzer/language/operations.h"

static Value run_setting(const Node *node, Evaluation *evaluation)
{
    (void)node, (void)evaluation;
    return VALUE_UNSEEN;
}

static Value run_trigger(const Node *node, Evaluation *evaluation)
{
    return value_bool(evaluation->triggers & node->triggers);
}

static Value run_variable(const Node *node, Evaluation *evaluation)
{
    return evaluation->variables[node->index];
}

static Value run_fact(const Node *node, Evaluation *evaluation)
{
    Value root = {.object = evaluation->facts};
    return node->field->get(node->field, root, VALUE_NONE, evaluation->scratch);
}

static inline Value field_of(const Node *node, Value self, Evaluation *evaluation)
{
    if (self.presence != VALUE_PRESENT)
        return (Value){.presence = self.presence};
    return node->field->get(node->field, self, VALUE_NONE, evaluation->scratch);
}

static Value run_field(const Node *node, Evaluation *evaluation)
{
    return field_of(node, node_value(node->a, evaluation), evaluation);
}

static Value run_field_of_variable(const Node *node, Evaluation *evaluation)
{
    return field_of(node, evaluation->variables[node->a->index], evaluation);
}

/* A method of the root has its argument alone. */
static Value run_method(const Node *node, Evaluation *evaluation)
{
    Value self = node->b ? node_value(node->a, evaluation) : (Value){.object = evaluation->facts};
    Value argument = node_value(node->b ? node->b : node->a, evaluation);
    if (self.presence | argument.presence)
        return value_missing(self, argument);
    return node->field->get(node->field, self, argument, evaluation->scratch);
}

UNARY(not )
{
    Truth truth = truth_of_value(a);
    return truth == TRUTH_UNKNOWN ? VALUE_UNSEEN : value_bool(truth == TRUTH_NO);
}

/* Either operand settles the result by being `decisive`. */
static inline Value connect(const Node *node, Evaluation *evaluation, Truth decisive)
{
    Truth left = node_truth(node->a, evaluation);
    if (left == decisive)
        return value_truth(decisive);
    Truth right = node_truth(node->b, evaluation);
    return right == decisive || left != TRUTH_UNKNOWN ? value_truth(right) : VALUE_UNSEEN;
}

static Value run_and(const Node *node, Evaluation *evaluation)
{
    return connect(node, evaluation, TRUTH_NO);
}

static Value run_or(const Node *node, Evaluation *evaluation)
{
    return connect(node, evaluation, TRUTH_YES);
}

static Value run_choose(const Node *node, Evaluation *evaluation)
{
    Truth condition = node_truth(node->a, evaluation);
    if (condition != TRUTH_UNKNOWN)
        return node_value(condition == TRUTH_YES ? node->b : node->c, evaluation);
    if (!type_is_number(node->type))
        return VALUE_UNSEEN;
    Value either = node_value(node->b, evaluation);
    Truth agree = value_equal(node->type, either, node_value(node->c, evaluation), NULL);
    return agree == TRUTH_YES ? either : VALUE_UNSEEN;
}

static Value run_fallback(const Node *node, Evaluation *evaluation)
{
    Value value = node_value(node->a, evaluation);
    return value.presence == VALUE_PRESENT ? value : node_value(node->b, evaluation);
}

UNARY(has)
{
    return a.presence == VALUE_UNKNOWN ? VALUE_UNSEEN : value_bool(a.presence == VALUE_PRESENT);
}

UNARY(known)
{
    return value_bool(a.presence != VALUE_UNKNOWN);
}

static inline Value equality(const Node *node, Value a, Value b)
{
    Truth equal = value_equal(node->compared, a, b, NULL);
    if (equal == TRUTH_UNKNOWN)
        return VALUE_UNSEEN;
    return value_bool((equal == TRUTH_YES) == (node->op == OP_EQUAL));
}

BINARY(equal)
{
    if (a.presence | b.presence || !node->compared->equal)
        return equality(node, a, b);
    return value_bool(node->compared->equal(a, b, NULL) == (node->op == OP_EQUAL));
}

BINARY(equal_numbers)
{
    if (a.presence | b.presence)
        return equality(node, a, b);
    return value_bool((a.number == b.number) == (node->op == OP_EQUAL));
}

/* A literal that is one of a type's choices has that choice's address. */
BINARY(equal_texts)
{
    if (a.presence | b.presence)
        return equality(node, a, b);
    bool equal =
        a.length == b.length && (a.text == b.text || slice_equal(value_slice(a), value_slice(b)));
    return value_bool(equal == (node->op == OP_EQUAL));
}

BINARY(equal_tokens)
{
    if (a.presence | b.presence)
        return equality(node, a, b);
    return value_bool(slice_equal_nocase(value_slice(a), value_slice(b)) == (node->op == OP_EQUAL));
}

BINARY(order)
{
    if (a.presence == VALUE_ABSENT || b.presence == VALUE_ABSENT)
        return value_bool(false);
    if (a.presence | b.presence)
        return VALUE_UNSEEN;
    if (a.number == b.number)
        return value_bool(node->op == OP_AT_MOST || node->op == OP_AT_LEAST);
    return value_bool((a.number < b.number) == (node->op == OP_LESS || node->op == OP_AT_MOST));
}

static bool calculate(Operation op, int64_t a, int64_t b, int64_t *result)
{
    switch (op) {
    case OP_ADD:
        return !__builtin_add_overflow(a, b, result);
    case OP_SUBTRACT:
        return !__builtin_sub_overflow(a, b, result);
    case OP_MULTIPLY:
        return !__builtin_mul_overflow(a, b, result);
    case OP_MIN:
    case OP_MAX:
        *result = (a < b) == (op == OP_MIN) ? a : b;
        return true;
    default:
        if (b == 0 || (a == INT64_MIN && b == -1))
            return false;
        *result = op == OP_DIVIDE ? a / b : a % b;
        return true;
    }
}

BINARY(arithmetic)
{
    if (a.presence | b.presence)
        return value_missing(a, b);
    int64_t result = 0;
    return calculate(node->op, a.number, b.number, &result) ? value_number(result) : VALUE_UNSEEN;
}

UNARY(frame)
{
    if (a.presence != VALUE_PRESENT)
        return a;
    uint32_t frame = node->a->type->place(a).frame;
    return frame ? value_number(frame) : VALUE_NONE;
}

static Operator equality_operation(const Type *type)
{
    if (type == &type_token)
        return (Operator)OPERATOR(equal_tokens);
    if (!type->equal && type->kind == TYPE_TEXT)
        return (Operator)OPERATOR(equal_texts);
    if (!type->equal && (type->kind == TYPE_INT || type->kind == TYPE_DURATION))
        return (Operator)OPERATOR(equal_numbers);
    return (Operator)OPERATOR(equal);
}

Operator scalar_operation(const Node *node)
{
    static const Operator operators[] = {
        [OP_SETTING] = {.run = run_setting},   [OP_TRIGGER] = {.run = run_trigger},
        [OP_VARIABLE] = {.run = run_variable}, [OP_OLD] = {.run = old_value},
        [OP_FACT] = {.run = run_fact},         [OP_FIELD] = {.run = run_field},
        [OP_METHOD] = {.run = run_method},     [OP_NOT] = OPERATOR(not ),
        [OP_AND] = {.run = run_and},           [OP_OR] = {.run = run_or},
        [OP_CHOOSE] = {.run = run_choose},     [OP_HAS] = OPERATOR(has),
        [OP_KNOWN] = OPERATOR(known),          [OP_FALLBACK] = {.run = run_fallback},
        [OP_FRAME] = OPERATOR(frame),
    };
    if (node->op == OP_EQUAL || node->op == OP_UNEQUAL)
        return equality_operation(node->compared);
    if (node->op >= OP_LESS && node->op <= OP_AT_LEAST)
        return (Operator)OPERATOR(order);
    if (node->op >= OP_ADD && node->op <= OP_MAX)
        return (Operator)OPERATOR(arithmetic);
    if (node->op == OP_FIELD && node->a->op == OP_VARIABLE)
        return (Operator){.run = run_field_of_variable};
    return node->op < COUNT_OF(operators) ? operators[node->op] : (Operator){0};
}
