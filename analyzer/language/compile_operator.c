#include "analyzer/language/compiler.h"

typedef struct {
    const Syntax *syntax;
    const Node *node;
} Operand;

static bool is_truth(const Node *node, Truth truth)
{
    return node->constant && truth_of_value(node->value) == truth;
}

/* Whether `a` should be converted to the type of `b`, rather than the other way round. */
static bool gives_way(const Node *a, const Node *b)
{
    if (b->type == &type_anything)
        return false;
    return a->type == &type_anything || (a->type->kind == TYPE_TEXT && b->type->parse) ||
           (a->constant && !b->constant) || (a->op == OP_LIST && a->constant) ||
           (a->type->kind == TYPE_INT && b->type->kind == TYPE_DURATION);
}

/* Converts one of the two to the other's type, and returns the type that they then share. */
static const Type *unify(Compiler *compiler, Operand *a, Operand *b)
{
    if (a->node->type->kind != TYPE_BOOL || b->node->type->kind != TYPE_BOOL) {
        a->node = compile_as_fact(compiler, a->syntax, a->node);
        b->node = compile_as_fact(compiler, b->syntax, b->node);
        if (!a->node || !b->node)
            return NULL;
    }
    bool b_parses = b->node->type->kind == TYPE_TEXT && a->node->type->parse;
    Operand *converted = !b_parses && gives_way(a->node, b->node) ? a : b;
    const Type *wanted = (converted == a ? b : a)->node->type;
    converted->node = compile_as(compiler, converted->syntax, converted->node, wanted);
    return converted->node ? compile_common_type(compiler, a->node->type, b->node->type) : NULL;
}

static const Node *compile_logic(Compiler *compiler, const Syntax *syntax, Operation op, Operand a,
                                 Operand b)
{
    const Node *left = compile_as(compiler, a.syntax, a.node, &type_bool);
    const Node *right = left ? compile_as(compiler, b.syntax, b.node, &type_bool) : NULL;
    if (!right)
        return NULL;
    Truth decisive = truth_of(op == OP_OR);
    Truth neutral = truth_of(op == OP_AND);
    if (is_truth(left, decisive) || is_truth(right, decisive))
        return program_literal(compiler->program, &type_bool, value_truth(decisive));
    if (is_truth(left, neutral) || is_truth(right, neutral))
        return is_truth(left, neutral) ? right : left;
    if (op == OP_OR && left->op == OP_TRIGGER && right->op == OP_TRIGGER)
        return compile_node(compiler, syntax,
                            (Node){.op = OP_TRIGGER,
                                   .triggers = left->triggers | right->triggers,
                                   .type = &type_bool});
    return compile_node(compiler, syntax,
                        (Node){.op = op, .a = left, .b = right, .type = &type_bool});
}

static const Node *compile_comparison(Compiler *compiler, const Syntax *syntax, Operation op,
                                      const Type *compared, Operand a, Operand b)
{
    if (!a.node || !b.node)
        return NULL;
    if (!type_can_compare(compared) && !is_truth(a.node, TRUTH_NO) && !is_truth(b.node, TRUTH_NO))
        return compile_error(compiler, syntax->name.ptr,
                             "values of the type %s cannot be compared; compare their fields",
                             compared->name);
    return compile_node(
        compiler, syntax,
        (Node){.op = op, .a = a.node, .b = b.node, .compared = compared, .type = &type_bool});
}

static const Node *compile_equality(Compiler *compiler, const Syntax *syntax, Operation op,
                                    Operand a, Operand b)
{
    if (!unify(compiler, &a, &b))
        return NULL;
    b.node = compile_among_choices(compiler, b.syntax, b.node, a.node->type);
    a.node = b.node ? compile_among_choices(compiler, a.syntax, a.node, b.node->type) : NULL;
    if (!a.node)
        return NULL;
    return compile_comparison(compiler, syntax, op,
                              compile_common_type(compiler, a.node->type, b.node->type), a, b);
}

static const Node *compile_in(Compiler *compiler, const Syntax *syntax, Operation op, Operand item,
                              Operand list)
{
    if (list.node->type->kind != TYPE_LIST)
        return compile_error(compiler, list.syntax->span.ptr, "`in` needs a list, not %s%s",
                             list.node->type->name,
                             list.node->type->kind == TYPE_TEXT ? "; use contains()" : "");
    if (list.node->op == OP_LIST && !(item.node->constant && !list.node->constant)) {
        const Type *wanted = program_list_type(compiler->program, item.node->type);
        list.node = compile_as(compiler, list.syntax, list.node, wanted);
        list.node = compile_among_choices(compiler, list.syntax, list.node, wanted);
    } else {
        const Type *wanted = list.node->type->element;
        item.node = compile_as(compiler, item.syntax, item.node, wanted);
        item.node = compile_among_choices(compiler, item.syntax, item.node, wanted);
    }
    if (!item.node || !list.node)
        return NULL;
    const Type *compared = compile_common_type(compiler, item.node->type, list.node->type->element);
    return compile_comparison(compiler, syntax, op, compared, item, list);
}

static bool is_amount(const Type *type)
{
    return type->kind == TYPE_INT || type->kind == TYPE_DURATION;
}

static const Node *not_for_type(Compiler *compiler, const Syntax *syntax, const Type *type)
{
    return compile_error(compiler, syntax->name.ptr, "`%.*s` does not work on the type %s%s",
                         SLICE_ARG(syntax->name), type->name,
                         type->kind == TYPE_TEXT ? "; int(x) converts it" : "");
}

/* The operators that take two values of one type. */
static const Node *compile_alike(Compiler *compiler, const Syntax *syntax, Operation op, Operand a,
                                 Operand b)
{
    if (op == OP_ADD && a.node->type->kind == TYPE_TEXT &&
        !compile_as(compiler, b.syntax, b.node, &type_text))
        return NULL;
    const Type *type = unify(compiler, &a, &b);
    if (!type)
        return NULL;
    if (op == OP_ADD && (type->kind == TYPE_TEXT || type->kind == TYPE_LIST))
        op = type->kind == TYPE_TEXT ? OP_JOIN_TEXTS : OP_JOIN_LISTS;
    else if (!is_amount(type))
        return not_for_type(compiler, syntax, type);
    if (op >= OP_LESS && op <= OP_AT_LEAST)
        type = &type_bool;
    return compile_node(compiler, syntax, (Node){.op = op, .a = a.node, .b = b.node, .type = type});
}

static const Node *compile_scaling(Compiler *compiler, const Syntax *syntax, Operation op,
                                   Operand a, Operand b)
{
    const Type *left = a.node->type;
    const Type *right = b.node->type;
    if (!is_amount(left) || !is_amount(right))
        return not_for_type(compiler, syntax, is_amount(left) ? right : left);
    bool is_time = left->kind == TYPE_DURATION;
    if (right->kind == TYPE_DURATION) {
        if (is_time == (op == OP_MULTIPLY))
            return compile_as(compiler, b.syntax, b.node, &type_int);
        is_time = op == OP_MULTIPLY;
    }
    return compile_node(
        compiler, syntax,
        (Node){.op = op, .a = a.node, .b = b.node, .type = is_time ? &type_duration : &type_int});
}

static const Node *compile_index(Compiler *compiler, const Syntax *syntax, Operation op, Operand a,
                                 Operand b)
{
    const Type *type = a.node->type;
    if (type->kind != TYPE_LIST)
        return not_for_type(compiler, syntax, type);
    const Node *index = compile_as(compiler, b.syntax, b.node, &type_int);
    if (!index)
        return NULL;
    return compile_node(compiler, syntax,
                        (Node){.op = op, .a = a.node, .b = index, .type = type->element});
}

static const Node *compile_fallback(Compiler *compiler, const Syntax *syntax, Operation op,
                                    Operand a, Operand b)
{
    a.node = compile_as_fact(compiler, a.syntax, a.node);
    const Type *type = a.node ? unify(compiler, &a, &b) : NULL;
    if (!type)
        return NULL;
    if (a.node->op == OP_SETTING && b.node->type == type)
        return b.node;
    return compile_node(compiler, syntax, (Node){.op = op, .a = a.node, .b = b.node, .type = type});
}

static const Node *compile_branches(Compiler *compiler, const Syntax *syntax, const Node *condition,
                                    Operand yes, Operand no)
{
    const Type *type = yes.node && no.node ? unify(compiler, &yes, &no) : NULL;
    if (!type)
        return NULL;
    const Node *taken = is_truth(condition, TRUTH_YES) ? yes.node : no.node;
    if (condition->constant && !is_truth(condition, TRUTH_UNKNOWN) && taken->type == type)
        return taken;
    return compile_node(
        compiler, syntax,
        (Node){.op = OP_CHOOSE, .a = condition, .b = yes.node, .c = no.node, .type = type});
}

const Node *compile_choice(Compiler *compiler, const Syntax *syntax, const Node *condition,
                           const Node *yes, const Node *no)
{
    return compile_branches(compiler, syntax, condition, (Operand){syntax, yes},
                            (Operand){syntax, no});
}

static const Node *compile_unary(Compiler *compiler, const Syntax *syntax, Operand operand)
{
    if (syntax->name.ptr[0] == '-') {
        Operand zero = {syntax, program_literal(compiler->program, &type_int, value_number(0))};
        if (!is_amount(operand.node->type))
            return not_for_type(compiler, syntax, operand.node->type);
        return compile_alike(compiler, syntax, OP_SUBTRACT, zero, operand);
    }
    const Node *node = compile_as(compiler, operand.syntax, operand.node, &type_bool);
    if (!node)
        return NULL;
    return compile_node(compiler, syntax, (Node){.op = OP_NOT, .a = node, .type = &type_bool});
}

static const struct {
    const char *symbol;
    Operation op;
    const Node *(*compile)(Compiler *, const Syntax *, Operation, Operand, Operand);
} binary_operators[] = {
    {"&&", OP_AND, compile_logic},      {"||", OP_OR, compile_logic},
    {"==", OP_EQUAL, compile_equality}, {"!=", OP_UNEQUAL, compile_equality},
    {"in", OP_IN, compile_in},          {"??", OP_FALLBACK, compile_fallback},
    {"<", OP_LESS, compile_alike},      {"<=", OP_AT_MOST, compile_alike},
    {">", OP_MORE, compile_alike},      {">=", OP_AT_LEAST, compile_alike},
    {"+", OP_ADD, compile_alike},       {"-", OP_SUBTRACT, compile_alike},
    {"%", OP_REMAINDER, compile_alike}, {"*", OP_MULTIPLY, compile_scaling},
    {"/", OP_DIVIDE, compile_scaling},  {"[", OP_INDEX, compile_index},
    {"min", OP_MIN, compile_alike},     {"max", OP_MAX, compile_alike},
};

const Node *compile_operator(Compiler *compiler, const Syntax *syntax)
{
    Operand operands[3] = {0};
    uint32_t count = 0;
    for (const Syntax *operand = syntax->first; operand; operand = operand->next) {
        operands[count] = (Operand){operand, compile(compiler, operand)};
        if (!operands[count++].node)
            return NULL;
    }
    if (count == 1)
        return compile_unary(compiler, syntax, operands[0]);
    if (count == 3) {
        const Node *condition = compile_as(compiler, syntax->first, operands[0].node, &type_bool);
        return condition ? compile_branches(compiler, syntax, condition, operands[1], operands[2])
                         : NULL;
    }
    size_t i = 0;
    while (!slice_is(syntax->name, binary_operators[i].symbol))
        i++;
    return binary_operators[i].compile(compiler, syntax, binary_operators[i].op, operands[0],
                                       operands[1]);
}
