/* Which types fit together, and the conversions that make them fit. */
#include "analyzer/language/compiler.h"
#include "base/suggestion.h"

const Node *compile_as_fact(Compiler *compiler, const Syntax *syntax, const Node *node)
{
    if (node && node->op == OP_CHOOSE && node->b->op == OP_TRIGGER && node->c->op == OP_TRIGGER)
        return compile_choice(compiler, syntax, node->a, compile_as_fact(compiler, syntax, node->b),
                              compile_as_fact(compiler, syntax, node->c));
    if (!node || node->op != OP_TRIGGER || __builtin_popcountll(node->triggers) != 1)
        return node;
    const Schema *schema = compiler->program->schema;
    const char *name = schema->triggers[__builtin_ctzll(node->triggers)].name;
    const Field *field = type_field(schema->root, slice_of(name));
    if (!field || field->parameter)
        return node;
    return compile_node(compiler, syntax,
                        (Node){.op = OP_FACT, .field = field, .type = field->type});
}

const Type *compile_common_type(Compiler *compiler, const Type *a, const Type *b)
{
    if (a == b || b == &type_anything)
        return a;
    if (a == &type_anything)
        return b;
    if (a->kind != b->kind || a->kind == TYPE_OBJECT)
        return NULL;
    if (a->kind == TYPE_TEXT) {
        const Type *own = a->equal ? a : b;
        return own->equal && !own->choices ? own : &type_text;
    }
    if (a->kind != TYPE_LIST)
        return a;
    const Type *element = compile_common_type(compiler, a->element, b->element);
    if (!element)
        return NULL;
    if (element == b->element && (element != a->element || b->equal))
        return b;
    return element == a->element ? a : program_list_type(compiler->program, element);
}

static const Node *convert_text(Compiler *compiler, const Syntax *syntax, const Node *text,
                                const Type *wanted)
{
    const Node *node =
        compile_node(compiler, syntax, (Node){.op = OP_PARSE, .a = text, .type = wanted});
    if (node && node->constant && node->value.presence != text->value.presence)
        return compile_error(compiler, syntax->span.ptr, "'%.*s' is no valid %s",
                             SLICE_ARG(value_slice(text->value)), wanted->name);
    return node;
}

typedef const Node *(*Conversion)(Compiler *, const Syntax *, const Node *, const Type *);

static const Node *convert_items(Compiler *compiler, const Syntax *syntax, const Node *list,
                                 const Type *element, Conversion convert)
{
    const Node **items = arena_zeroed(&compiler->program->scratch, list->index * sizeof(void *));
    const Syntax *item = syntax->kind == SYNTAX_LIST ? syntax->first : NULL;
    for (uint32_t i = 0; i < list->index; i++, item = item ? item->next : NULL)
        if (!(items[i] = convert(compiler, item ? item : syntax, list->items[i], element)))
            return NULL;
    return compile_list(compiler, syntax, element, items, list->index);
}

static const char *conversion_advice(const Type *given, const Type *wanted)
{
    if (wanted->kind == TYPE_DURATION && given->kind == TYPE_INT)
        return "; write it as in 600s, or seconds(n)";
    if (wanted->kind == TYPE_INT && (given->kind == TYPE_TEXT || given->kind == TYPE_DURATION))
        return "; int(x) converts it";
    if (wanted->kind == TYPE_TEXT)
        return "; string(x) converts it";
    return wanted->kind == TYPE_BOOL ? "; has(x) tells whether it is present" : "";
}

const Node *compile_as(Compiler *compiler, const Syntax *syntax, const Node *node,
                       const Type *wanted)
{
    if (wanted->kind != TYPE_BOOL)
        node = compile_as_fact(compiler, syntax, node);
    if (!node)
        return NULL;
    bool is_zero = node->op == OP_LITERAL && node->type == &type_int && !node->value.number;
    if (node->constant &&
        (node->type == &type_anything || (is_zero && wanted->kind == TYPE_DURATION)))
        return program_literal(compiler->program, wanted, node->value);
    if (node->type->kind == TYPE_TEXT && wanted->kind != TYPE_TEXT && wanted->parse)
        return convert_text(compiler, syntax, node, wanted);
    if (compile_common_type(compiler, node->type, wanted))
        return node;
    if (node->op == OP_LIST && wanted->kind == TYPE_LIST)
        return convert_items(compiler, syntax, node, wanted->element, compile_as);
    return compile_error(compiler, syntax->span.ptr, "`%.*s` has the type %s, where %s is needed%s",
                         SLICE_ARG(slice_take(syntax->span, 100)), node->type->name, wanted->name,
                         conversion_advice(node->type, wanted));
}

static const Node *no_such_choice(Compiler *compiler, const Syntax *syntax, Slice text,
                                  const Type *type)
{
    Suggestion suggestion = {.typed = text};
    suggestion_offer_all(&suggestion, type->choices);
    Buffer all = {0};
    for (const char *const *choice = type->choices; *choice; choice++)
        buffer_printf(&all, "%s%s", all.len ? ", " : "", *choice);
    compile_error(compiler, syntax->span.ptr, "'%.*s' is not one of %s%s", SLICE_ARG(text),
                  buffer_text(&all), suggestion_text(&suggestion));
    buffer_free(&all);
    return NULL;
}

const Node *compile_among_choices(Compiler *compiler, const Syntax *syntax, const Node *node,
                                  const Type *type)
{
    if (node && node->op == OP_LIST && type->kind == TYPE_LIST && type->element->choices)
        return convert_items(compiler, syntax, node, type->element, compile_among_choices);
    if (node && node->op == OP_CHOOSE) {
        bool valid =
            node->b->op != OP_LITERAL || compile_among_choices(compiler, syntax, node->b, type);
        return valid && compile_among_choices(compiler, syntax, node->c, type) ? node : NULL;
    }
    if (!node || !type->choices || node->op != OP_LITERAL || node->type != &type_text ||
        node->value.presence != VALUE_PRESENT)
        return node;
    for (const char *const *choice = type->choices; *choice; choice++) {
        Value value = value_text(slice_of(*choice));
        if (value_equal(type, node->value, value, NULL) == TRUTH_YES)
            return program_literal(compiler->program, type, value);
    }
    return no_such_choice(compiler, syntax, value_slice(node->value), type);
}
