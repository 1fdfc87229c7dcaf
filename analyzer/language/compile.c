/* Names, definitions and literals. */
#include "analyzer/language/compiler.h"
#include "analyzer/language/old.h"

#include <stdio.h>

enum { MAX_COMPILE_STEPS = 100000, MAX_NODE_WEIGHT = 10000, MAX_NODES = 500000 };

const Node *compile_error(Compiler *compiler, const char *at, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    source_verror(compiler->source, at, compiler->error, format, arguments);
    va_end(arguments);
    return NULL;
}

static const Node *too_large(Compiler *compiler, const Syntax *syntax)
{
    return compile_error(compiler, syntax->span.ptr,
                         "with its definitions written out, the expression is too large or deep");
}

const Node *compile_node(Compiler *compiler, const Syntax *syntax, Node shape)
{
    shape.spelling = syntax->span;
    const Node *node = program_node(compiler->program, &shape);
    if (node->height > MAX_EXPRESSION_DEPTH || node->weight > MAX_NODE_WEIGHT)
        return too_large(compiler, syntax);
    return node;
}

static const Node *compile_text(Compiler *compiler, Slice text)
{
    text.ptr = program_intern(compiler->program, text);
    return program_literal(compiler->program, &type_text, value_text(text));
}

const Node *compile_list(Compiler *compiler, const Syntax *syntax, const Type *element,
                         const Node *const *items, uint32_t count)
{
    Program *program = compiler->program;
    return compile_node(
        compiler, syntax,
        (Node){.op = OP_LIST,
               .index = count,
               .items = program_intern(program, slice_make(items, count * sizeof(void *))),
               .type = program_list_type(program, element)});
}

static const Node *compile_list_literal(Compiler *compiler, const Syntax *syntax)
{
    const Node **items = arena_zeroed(&compiler->program->scratch, syntax->count * sizeof(void *));
    const Type *element = &type_anything;
    uint32_t count = 0;
    for (const Syntax *item = syntax->first; item; item = item->next, count++) {
        items[count] = compile_as_fact(compiler, item, compile(compiler, item));
        if (!items[count])
            return NULL;
        const Type *common = compile_common_type(compiler, element, items[count]->type);
        element = common ? common : element->parse ? element : items[count]->type;
    }
    count = 0;
    for (const Syntax *item = syntax->first; item; item = item->next, count++)
        if (!(items[count] = compile_as(compiler, item, items[count], element)))
            return NULL;
    return compile_list(compiler, syntax, element, items, count);
}

static bool schema_has_name(const Schema *schema, Slice name)
{
    return schema_trigger(schema, name) >= 0 || type_field(schema->root, name);
}

/* A user's definition may have a name that a later version gives to a fact. It then hides that
 * fact from the user's files alone. */
static Definition *find_definition(const Compiler *compiler, Slice name)
{
    Definition *definition = table_get(&compiler->program->definitions_by_name, name);
    if (definition && compiler->source->file->builtin &&
        schema_has_name(compiler->program->schema, name))
        return NULL;
    return definition;
}

static void note_place_of_use(const Compiler *compiler, const Syntax *use)
{
    Error where;
    char *message = compiler->error->message;
    size_t len = strlen(message);
    source_error(compiler->source, use->name.ptr, &where, "%.*s", SLICE_ARG(use->name));
    if (!strstr(message, " (from "))
        snprintf(message + len, sizeof where.message - len, " (from %.200s)", where.message);
}

static const Node *compile_body(Compiler *compiler, Definition *definition, const Binding *bindings)
{
    Compiler inner = *compiler;
    inner.source = &definition->source;
    inner.bindings = bindings;
    inner.level = bindings ? compiler->level : 0;
    definition->expanding = true;
    const Node *node = compile(&inner, definition->body);
    definition->expanding = false;
    compiler->steps = inner.steps;
    if (!bindings)
        definition->node = node;
    return node;
}

static const Node *expand(Compiler *compiler, const Syntax *use, Definition *definition)
{
    if (use->count != definition->head->count)
        return compile_error(compiler, use->name.ptr, "'%.*s' is defined as %.*s",
                             SLICE_ARG(use->name), SLICE_ARG(definition->head->span));
    if (definition->node)
        return definition->node;
    const Binding *bindings = NULL;
    const Syntax *parameter = definition->head->first;
    for (const Syntax *argument = use->first; argument; argument = argument->next) {
        Binding *binding = ARENA_NEW(&compiler->program->scratch, Binding);
        *binding = (Binding){parameter->name, compile(compiler, argument), bindings};
        if (!binding->node)
            return NULL;
        bindings = binding;
        parameter = parameter->next;
    }
    if (definition->expanding)
        return compile_error(compiler, use->name.ptr, "'%.*s' is defined in terms of itself",
                             SLICE_ARG(use->name));
    const Node *node = compile_body(compiler, definition, bindings);
    if (!node && bindings)
        note_place_of_use(compiler, use);
    return node;
}

const Node *compile_named_call(Compiler *compiler, const Syntax *call, bool *found)
{
    Definition *definition = find_definition(compiler, call->name);
    const Field *field = type_field(compiler->program->schema->root, call->name);
    *found = definition || (field && field->parameter && call->count == 1);
    if (definition || !*found)
        return definition ? expand(compiler, call, definition) : NULL;
    const Node *argument =
        compile_as(compiler, call->first, compile(compiler, call->first), field->parameter);
    if (!argument || !compile_among_choices(compiler, call->first, argument, field->parameter))
        return NULL;
    return compile_node(
        compiler, call,
        (Node){.op = OP_METHOD, .a = argument, .field = field, .type = field->type});
}

/* NULL if the name is none. */
static const Node *keyword(Program *program, Slice name)
{
    if (slice_equal(name, SLICE("true")) || slice_equal(name, SLICE("false")))
        return program_literal(program, &type_bool, value_bool(name.ptr[0] == 't'));
    if (slice_equal(name, SLICE("absent")))
        return program_literal(program, &type_anything, VALUE_NONE);
    if (slice_equal(name, SLICE("unknown")))
        return program_literal(program, &type_anything, VALUE_UNSEEN);
    return NULL;
}

static const Node *compile_name(Compiler *compiler, const Syntax *syntax)
{
    const Schema *schema = compiler->program->schema;
    Slice name = syntax->name;
    for (const Binding *binding = compiler->bindings; binding; binding = binding->outer)
        if (slice_equal(binding->name, name))
            return binding->node;
    const Node *constant = keyword(compiler->program, name);
    if (constant)
        return constant;
    Definition *definition = find_definition(compiler, name);
    if (definition)
        return expand(compiler, syntax, definition);
    int trigger = schema_trigger(schema, name);
    if (trigger >= 0)
        return compile_node(
            compiler, syntax,
            (Node){.op = OP_TRIGGER, .triggers = (Triggers)1 << trigger, .type = &type_bool});
    const Field *field = type_field(schema->root, name);
    if (!field)
        return compile_unknown_name(compiler, name);
    if (field->parameter)
        return compile_error(compiler, name.ptr, "write %s(%s)", field->name,
                             field->parameter->name);
    return compile_node(compiler, syntax,
                        (Node){.op = OP_FACT, .field = field, .type = field->type});
}

static const Node *compile_kind(Compiler *compiler, const Syntax *syntax)
{
    switch (syntax->kind) {
    case SYNTAX_LITERAL:
        if (syntax->type == &type_text)
            return compile_text(compiler, value_slice(syntax->value));
        return program_literal(compiler->program, syntax->type, syntax->value);
    case SYNTAX_NAME:
        return compile_name(compiler, syntax);
    case SYNTAX_LIST:
        return compile_list_literal(compiler, syntax);
    case SYNTAX_CALL:
        return compile_call(compiler, syntax);
    case SYNTAX_OPERATOR:
        return compile_operator(compiler, syntax);
    default:
        return compile_member(compiler, syntax);
    }
}

const Node *compile(Compiler *compiler, const Syntax *syntax)
{
    if (++compiler->steps > MAX_COMPILE_STEPS || compiler->depth > 2 * MAX_EXPRESSION_DEPTH ||
        compiler->program->nodes.count > MAX_NODES)
        return too_large(compiler, syntax);
    compiler->depth++;
    const Node *node = compile_kind(compiler, syntax);
    compiler->depth--;
    return node;
}

static bool is_head(const Syntax *head)
{
    for (const Syntax *parameter = head->first; parameter; parameter = parameter->next)
        if (parameter->kind != SYNTAX_NAME)
            return false;
    return head->kind == SYNTAX_NAME || head->kind == SYNTAX_CALL;
}

bool program_define(Program *program, const Source *head, const Source *body, Error *error)
{
    Definition parsed = {.source = *body, .head = syntax_parse(head, &program->arena, error)};
    if (!parsed.head || !is_head(parsed.head))
        return source_error(head, NULL, error,
                            "a definition is named like `is_aka` or `supports(tag)`, not `%s`",
                            head->text.ptr);
    parsed.name = parsed.head->name;
    Definition *definition = table_get(&program->definitions_by_name, parsed.name);
    if (definition && (definition->source.file == body->file || body->file->builtin))
        return source_error(head, NULL, error, "'%.*s' is already defined at %s:%u",
                            SLICE_ARG(parsed.name), definition->source.file->name,
                            definition->source.line);
    if (keyword(program, parsed.name) || slice_equal(parsed.name, SLICE("config")) ||
        (body->file->builtin && schema_has_name(program->schema, parsed.name)))
        return source_error(head, NULL, error, "the name '%.*s' is taken", SLICE_ARG(parsed.name));
    if (!(parsed.body = syntax_parse(body, &program->arena, error)))
        return false;
    if (!definition) {
        definition = ARENA_NEW(&program->arena, Definition);
        ARRAY_PUSH(program->definitions, definition);
        table_put(&program->definitions_by_name, parsed.name, definition);
    }
    *definition = parsed;
    return true;
}

bool program_check_definitions(Program *program, Error *error)
{
    for (uint32_t i = 0; i < program->definitions.count; i++) {
        Definition *definition = program->definitions.items[i];
        Compiler compiler = {program, error, .source = &definition->source};
        if (!definition->head->count && !definition->node &&
            !compile_body(&compiler, definition, NULL))
            return false;
    }
    return true;
}

const Node *program_compile_syntax(Program *program, const Source *source, const Syntax *syntax,
                                   const Type *wanted, Error *error)
{
    Compiler compiler = {program, error, .source = source};
    const Node *node = compile(&compiler, syntax);
    return wanted ? compile_as(&compiler, syntax, node, wanted)
                  : compile_as_fact(&compiler, syntax, node);
}

const Node *program_compile(Program *program, const Source *source, const Type *wanted,
                            Error *error)
{
    arena_reset(&program->scratch);
    const Syntax *syntax = syntax_parse(source, &program->scratch, error);
    return syntax ? program_compile_syntax(program, source, syntax, wanted, error) : NULL;
}

const Node *program_old(Program *program, const Node *node)
{
    if (node->constant || node->reads_old)
        return node;
    if (!type_can_be_kept(node->type))
        node = program_node(program, &(Node){.op = OP_FORMAT, .a = node, .type = &type_text});
    return program_node(program, &(Node){.op = OP_OLD, .a = node, .type = node->type});
}
