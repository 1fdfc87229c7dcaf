#include "analyzer/language/explain.h"

#include "analyzer/language/operations.h"

/* Both sides of `||` are explained, and shared definitions can make that many. */
enum { MAX_EXPLAIN_STEPS = 1000, LONGEST_SPELLING = 200 };

typedef struct {
    Evaluation *evaluation;
    unsigned steps;
    const Field *item_part; /* where the list that a loop is in came from */
} Explainer;

static void explain(Explainer *explainer, const Node *node, bool wanted, Explanation *result);

/* Follows the operands that a value is made from, to a field of the event's own message. */
static const Field *part_read(const Explainer *explainer, const Node *node)
{
    for (; node && node->op != OP_OLD; node = node->op == OP_CHOOSE ? node->b : node->a) {
        if (node->op == OP_VARIABLE)
            return explainer->item_part;
        bool is_field = node->op >= OP_FACT && node->op <= OP_METHOD;
        if (is_field && node->field->parts && !(node->a && node->a->slots))
            return node->field;
    }
    return NULL;
}

static void write_value(const Node *node, Evaluation *evaluation, Buffer *text)
{
    Value value = node_value(node, evaluation);
    size_t start = text->len;
    value_format(node->type, value, text);
    if (text->len == start)
        buffer_append_text(text, "empty");
}

static void contrast(Explainer *explainer, const Node *seen, const char *relation,
                     const Node *right, Explanation *result)
{
    result->seen = seen;
    result->part = part_read(explainer, seen);
    if (!result->part)
        result->part = part_read(explainer, right);
    write_value(seen, explainer->evaluation, &result->actual);
    buffer_append_text(&result->expected, relation);
    if (right)
        write_value(right, explainer->evaluation, &result->expected);
}

static void explain_equality(Explainer *explainer, const Node *node, bool wanted,
                             Explanation *result)
{
    const Node *seen = node->a->constant ? node->b : node->a;
    const Node *right = node->a->constant ? node->a : node->b;
    bool wanted_equal = wanted == (node->op == OP_EQUAL);
    contrast(explainer, seen, wanted_equal ? "" : "other than ", right, result);
    Value value = node_value(seen, explainer->evaluation);
    if (wanted_equal)
        value_equal(node->compared, value, node_value(right, explainer->evaluation),
                    &result->difference);
}

static void explain_order(Explainer *explainer, const Node *node, bool wanted, Explanation *result)
{
    /* In the order of the operations: the opposite lies mirrored, the converse two further. */
    static const char *const relations[] = {"less than ", "at most ", "more than ", "at least "};
    unsigned relation = (unsigned)(wanted ? node->op - OP_LESS : OP_AT_LEAST - node->op);
    if (node->a->constant)
        contrast(explainer, node->b, relations[relation ^ 2], node->a, result);
    else
        contrast(explainer, node->a, relations[relation], node->b, result);
}

static void explain_membership(Explainer *explainer, const Node *node, bool wanted,
                               Explanation *result)
{
    bool list_was_seen =
        node->a->constant || (part_read(explainer, node->b) && !part_read(explainer, node->a));
    if (list_was_seen)
        contrast(explainer, node->b, wanted ? "a list with " : "a list without ", node->a, result);
    else
        contrast(explainer, node->a, wanted ? "one of " : "none of ", node->b, result);
}

static void explain_search(Explainer *explainer, const Node *node, bool wanted, Explanation *result)
{
    static const char *const relations[][2] = {
        {"a text without ", "a text with "},
        {"a text that does not start with ", "a text that starts with "},
        {"a text that does not end with ", "a text that ends with "},
        {"a text that does not match ", "a text that matches "},
    };
    contrast(explainer, node->a, relations[node->op - OP_CONTAINS][wanted], node->b, result);
}

/* Either side would have done. `!premise || conclusion` is the usual form, so the last counts,
 * unless both ask something of the same value. */
static void explain_alternatives(Explainer *explainer, const Node *node, bool wanted,
                                 Explanation *result)
{
    Explanation first = {0};
    explain(explainer, node->a, wanted, &first);
    explain(explainer, node->b, wanted, result);
    if (first.seen && first.seen == result->seen) {
        buffer_printf(&first.expected, " or %s", buffer_text(&result->expected));
        first.difference.len = 0;
        explanation_free(result);
        *result = first;
        return;
    }
    if (!result->part)
        result->part = first.part;
    explanation_free(&first);
}

static void explain_connective(Explainer *explainer, const Node *node, bool wanted,
                               Explanation *result)
{
    if (wanted == (node->op == OP_OR)) {
        explain_alternatives(explainer, node, wanted, result);
        return;
    }
    bool first_failed = node_truth(node->a, explainer->evaluation) == truth_of(!wanted);
    explain(explainer, first_failed ? node->a : node->b, wanted, result);
}

/* The first item for which the loop's body has this truth, or NULL. */
static const Value *find_item(const Node *loop, Truth truth, Evaluation *evaluation)
{
    Value list = node_list(loop->a, evaluation);
    for (uint32_t i = 0; list.presence == VALUE_PRESENT && i < list.length; i++) {
        if (!evaluation_spend(evaluation, loop->b->weight))
            break;
        if (truth_of_value(loop_body_value(loop, list.items[i], evaluation)) == truth)
            return &list.items[i];
    }
    return NULL;
}

/* One item can be to blame if all had to be right, or if there is no other. */
static void explain_quantifier(Explainer *explainer, const Node *loop, bool wanted,
                               Explanation *result)
{
    Evaluation *evaluation = explainer->evaluation;
    const Field *outer_part = explainer->item_part;
    explainer->item_part = part_read(explainer, loop->a);
    const Value *item = NULL;
    if (wanted == (loop->op == OP_ALL) || node_list(loop->a, evaluation).length == 1)
        item = find_item(loop, truth_of(!wanted), evaluation);
    if (item) {
        Value outer = evaluation->variables[loop->index];
        evaluation->variables[loop->index] = *item;
        explain(explainer, loop->b, wanted, result);
        evaluation->variables[loop->index] = outer;
    }
    if (!result->part)
        result->part = explainer->item_part;
    explainer->item_part = outer_part;
}

/* `node` should have been `wanted`, and is the opposite. */
static void explain(Explainer *explainer, const Node *node, bool wanted, Explanation *result)
{
    if (node->constant || ++explainer->steps > MAX_EXPLAIN_STEPS)
        return;
    Operation op = node->op;
    if (op == OP_NOT) {
        explain(explainer, node->a, !wanted, result);
    } else if (op == OP_AND || op == OP_OR) {
        explain_connective(explainer, node, wanted, result);
    } else if (op == OP_CHOOSE) {
        bool yes = node_truth(node->a, explainer->evaluation) == TRUTH_YES;
        explain(explainer, yes ? node->b : node->c, wanted, result);
    } else if (op == OP_FALLBACK) {
        bool present = node_value(node->a, explainer->evaluation).presence == VALUE_PRESENT;
        explain(explainer, present ? node->a : node->b, wanted, result);
    } else if (op == OP_HAS) {
        contrast(explainer, node->a, wanted ? "present" : "absent", NULL, result);
    } else if (op == OP_EQUAL || op == OP_UNEQUAL) {
        explain_equality(explainer, node, wanted, result);
    } else if (op >= OP_LESS && op <= OP_AT_LEAST) {
        explain_order(explainer, node, wanted, result);
    } else if (op == OP_IN) {
        explain_membership(explainer, node, wanted, result);
    } else if (op == OP_EXISTS || op == OP_ALL) {
        explain_quantifier(explainer, node, wanted, result);
    } else if (op >= OP_CONTAINS && op <= OP_MATCHES) {
        explain_search(explainer, node, wanted, result);
    } else {
        result->part = part_read(explainer, node);
    }
}

void explain_failure(const Node *condition, Evaluation *evaluation, Explanation *explanation)
{
    explain(&(Explainer){.evaluation = evaluation}, condition, true, explanation);
}

void explanation_free(Explanation *explanation)
{
    buffer_free(&explanation->expected);
    buffer_free(&explanation->actual);
    buffer_free(&explanation->difference);
}

static bool is_unknown(const Node *node, Evaluation *evaluation)
{
    return node_value(node, evaluation).presence == VALUE_UNKNOWN;
}

static const Node *unknown_in_loop(const Node *loop, Evaluation *evaluation)
{
    const Value *item = loop->op == OP_MAP ? NULL : find_item(loop, TRUTH_UNKNOWN, evaluation);
    if (!item)
        return loop;
    Value outer = evaluation->variables[loop->index];
    evaluation->variables[loop->index] = *item;
    const Node *cause = explain_unknown(loop->b, evaluation);
    evaluation->variables[loop->index] = outer;
    return cause->op == OP_VARIABLE ? loop->a : cause;
}

const Node *explain_unknown(const Node *node, Evaluation *evaluation)
{
    if (node->op == OP_OLD)
        return node->a;
    if (node_is_loop(node) && !is_unknown(node->a, evaluation))
        return unknown_in_loop(node, evaluation);
    if (node->op == OP_CHOOSE && !is_unknown(node->a, evaluation))
        return explain_unknown(node_truth(node->a, evaluation) == TRUTH_YES ? node->b : node->c,
                               evaluation);
    const Node *operand = NULL;
    for (uint32_t i = 0; (operand = node_operand(node, i)); i++)
        if (!operand->constant && is_unknown(operand, evaluation))
            return explain_unknown(operand, evaluation);
    return node;
}

/* A node's spelling may come from another rule, and use that one's parameters. */
static void write_name(const Node *node, Buffer *text)
{
    if (node->op == OP_FACT) {
        buffer_append_text(text, node->field->name);
    } else if (node->op == OP_FIELD || (node->op == OP_METHOD && node->b)) {
        write_name(node->a, text);
        buffer_printf(text, ".%s", node->field->name);
        if (node->b)
            buffer_printf(text, "(%.*s)",
                          SLICE_ARG(node->b->constant && node->b->type->kind == TYPE_TEXT
                                        ? value_slice(node->b->value)
                                        : SLICE("...")));
    } else if (node->op == OP_VARIABLE) {
        buffer_append_text(text, node->type->name);
    } else {
        buffer_append(text, slice_take(node->spelling, LONGEST_SPELLING));
    }
}

void describe_unknown(const Node *node, Buffer *text)
{
    if (node->op == OP_SETTING) {
        buffer_printf(text, "the setting %s has no value; a config file can give it one",
                      node->setting);
    } else if (node->op == OP_LITERAL) {
        buffer_append_text(text, "the capture does not show enough");
    } else if ((node->op >= OP_ADD && node->op <= OP_REMAINDER) || node->op == OP_MATCHES) {
        write_name(node, text);
        buffer_append_text(text, " cannot be worked out");
    } else {
        buffer_append_text(text, "the capture does not show ");
        write_name(node, text);
    }
}
