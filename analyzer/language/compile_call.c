/* Fields, methods and functions. */
#include "analyzer/language/compiler.h"
#include "analyzer/language/old.h"
#include "analyzer/language/operations.h"
#include "base/suggestion.h"

typedef struct Builtin Builtin;

/* `subject` is a method's object, or a function's only argument. */
typedef const Node *(*BuiltinCompiler)(Compiler *compiler, const Syntax *syntax,
                                       const Builtin *builtin, const Node *subject);

struct Builtin {
    const char *name;
    const char *parameters;
    BuiltinCompiler compile;
    const Type *type; /* of the result, where that is fixed */
    Operation op;
    uint32_t count; /* of its operands, with a method's object */
};

static const Node *wrong_type(Compiler *compiler, const Syntax *syntax, const Node *subject)
{
    return compile_error(compiler, syntax->name.ptr, "%.*s() does not work on the type %s",
                         SLICE_ARG(syntax->name), subject->type->name);
}

static const Node *compile_plain(Compiler *compiler, const Syntax *syntax, const Builtin *builtin,
                                 const Node *subject)
{
    TypeKind kind = subject->type->kind;
    if ((builtin->op == OP_SIZE && kind != TYPE_LIST && kind != TYPE_TEXT) ||
        (builtin->op == OP_FRAME && !subject->type->place))
        return wrong_type(compiler, syntax, subject);
    const Node *argument = NULL;
    if (builtin->count == 2) {
        argument = compile_as(compiler, syntax->last, compile(compiler, syntax->last), &type_text);
        if (!argument)
            return NULL;
    }
    return compile_node(
        compiler, syntax,
        (Node){.op = builtin->op, .a = subject, .b = argument, .type = builtin->type});
}

static const Node *compile_end_item(Compiler *compiler, const Syntax *syntax,
                                    const Builtin *builtin, const Node *list)
{
    const Node *zero = program_literal(compiler->program, &type_int, value_number(0));
    return compile_node(compiler, syntax,
                        (Node){.op = builtin->op,
                               .a = list,
                               .b = builtin->op == OP_INDEX ? zero : NULL,
                               .type = list->type->element});
}

static const Node *compile_loop_body(Compiler *compiler, const Syntax *name, const Node *list)
{
    if (name->kind != SYNTAX_NAME)
        return compile_error(compiler, name->span.ptr, "expected a name for each item");
    if (compiler->level == MAX_VARIABLES)
        return compile_error(compiler, name->span.ptr, "more than %d loops inside one another",
                             MAX_VARIABLES);
    Node variable = {.op = OP_VARIABLE,
                     .variant = list->slots,
                     .index = compiler->level,
                     .type = list->type->element};
    Binding binding = {name->name, compile_node(compiler, name, variable), compiler->bindings};
    compiler->bindings = &binding;
    compiler->level++;
    const Node *body = compile(compiler, name->next);
    compiler->level--;
    compiler->bindings = binding.outer;
    return body;
}

static const Node *compile_loop(Compiler *compiler, const Syntax *syntax, const Builtin *builtin,
                                const Node *list)
{
    const Node *body = compile_loop_body(compiler, syntax->first->next, list);
    if (body && builtin->op != OP_MAP)
        body = compile_as(compiler, syntax->last, body, &type_bool);
    if (!body)
        return NULL;
    const Type *type = builtin->type ? builtin->type : list->type;
    if (builtin->op == OP_MAP)
        type = program_list_type(compiler->program, body->type);
    return compile_node(
        compiler, syntax,
        (Node){.op = builtin->op, .index = compiler->level, .a = list, .b = body, .type = type});
}

static const Node *compile_matches(Compiler *compiler, const Syntax *syntax, const Builtin *builtin,
                                   const Node *text)
{
    const Syntax *argument = syntax->last;
    const Node *source = compile_as(compiler, argument, compile(compiler, argument), &type_text);
    if (!source || source->op == OP_SETTING)
        return source ? compile_node(compiler, syntax,
                                     (Node){.op = OP_SETTING,
                                            .setting = source->setting,
                                            .type = builtin->type})
                      : NULL;
    if (!source->constant || source->value.presence != VALUE_PRESENT)
        return compile_error(compiler, argument->span.ptr,
                             "a pattern must be a literal or a setting");
    Table *patterns = &compiler->program->patterns;
    void *pattern = table_get(patterns, value_slice(source->value));
    Error cause;
    if (!pattern && !(pattern = pattern_compile(value_slice(source->value), &cause)))
        return compile_error(compiler, argument->span.ptr, "%s", cause.message);
    table_put(patterns, value_slice(source->value), pattern);
    return compile_node(
        compiler, syntax,
        (Node){
            .op = builtin->op, .a = text, .b = source, .pattern = pattern, .type = builtin->type});
}

static const Node *compile_int(Compiler *compiler, const Syntax *syntax, const Builtin *builtin,
                               const Node *subject)
{
    Program *program = compiler->program;
    switch (subject->type->kind) {
    case TYPE_INT:
        return subject;
    case TYPE_TEXT:
        return compile_plain(compiler, syntax, builtin, subject);
    case TYPE_BOOL:
        return compile_choice(compiler, syntax, subject,
                              program_literal(program, &type_int, value_number(1)),
                              program_literal(program, &type_int, value_number(0)));
    case TYPE_DURATION:
        return compile_node(
            compiler, syntax,
            (Node){.op = OP_DIVIDE,
                   .a = subject,
                   .b = program_literal(program, &type_duration, value_number(SECOND)),
                   .type = &type_int});
    default:
        return wrong_type(compiler, syntax, subject);
    }
}

static const Node *compile_seconds(Compiler *compiler, const Syntax *syntax, const Builtin *builtin,
                                   const Node *subject)
{
    if (!(subject = compile_as(compiler, syntax->first, subject, &type_int)))
        return NULL;
    const Node *second = program_literal(compiler->program, builtin->type, value_number(SECOND));
    return compile_node(
        compiler, syntax,
        (Node){.op = builtin->op, .a = subject, .b = second, .type = builtin->type});
}

static const Node *compile_old(Compiler *compiler, const Syntax *syntax, const Builtin *builtin,
                               const Node *subject)
{
    if (subject->constant || subject->op == OP_SETTING)
        return subject;
    if (subject->variables || subject->reads_old)
        return compile_error(compiler, syntax->name.ptr,
                             "old() can hold neither a loop's item nor another old()");
    if (!type_can_be_kept(subject->type))
        return compile_error(compiler, syntax->name.ptr,
                             "old() cannot keep the type %s; put the field that you need inside it",
                             subject->type->name);
    return compile_node(compiler, syntax,
                        (Node){.op = builtin->op, .a = subject, .type = subject->type});
}

static const Builtin functions[] = {
    {"has", "x", compile_plain, &type_bool, OP_HAS, 1},
    {"known", "x", compile_plain, &type_bool, OP_KNOWN, 1},
    {"size", "x", compile_plain, &type_int, OP_SIZE, 1},
    {"string", "x", compile_plain, &type_text, OP_FORMAT, 1},
    {"frame", "message", compile_plain, &type_int, OP_FRAME, 1},
    {"int", "x", compile_int, &type_int, OP_TEXT_TO_INT, 1},
    {"seconds", "n", compile_seconds, &type_duration, OP_MULTIPLY, 1},
    {"old", "x", compile_old, NULL, OP_OLD, 1},
    {"min", "a, b", NULL, NULL, OP_MIN, 2},
    {"max", "a, b", NULL, NULL, OP_MAX, 2},
    {0},
};

static const Builtin list_methods[] = {
    {"size", "", compile_plain, &type_int, OP_SIZE, 1},
    {"first", "", compile_end_item, NULL, OP_INDEX, 1},
    {"last", "", compile_end_item, NULL, OP_LAST, 1},
    {"exists", "item, condition", compile_loop, &type_bool, OP_EXISTS, 3},
    {"all", "item, condition", compile_loop, &type_bool, OP_ALL, 3},
    {"filter", "item, condition", compile_loop, NULL, OP_FILTER, 3},
    {"map", "item, value", compile_loop, NULL, OP_MAP, 3},
    {0},
};

static const Builtin text_methods[] = {
    {"size", "", compile_plain, &type_int, OP_SIZE, 1},
    {"contains", "text", compile_plain, &type_bool, OP_CONTAINS, 2},
    {"startsWith", "text", compile_plain, &type_bool, OP_STARTS_WITH, 2},
    {"endsWith", "text", compile_plain, &type_bool, OP_ENDS_WITH, 2},
    {"lower", "", compile_plain, &type_text, OP_LOWER, 1},
    {"split", "separator", compile_plain, &type_text_list, OP_SPLIT, 2},
    {"matches", "pattern", compile_matches, &type_bool, OP_MATCHES, 2},
    {0},
};

static const Builtin *methods_of(const Type *type)
{
    if (type->kind == TYPE_LIST)
        return list_methods;
    return type->kind == TYPE_TEXT ? text_methods : NULL;
}

static const Builtin *find_builtin(const Builtin *builtins, Slice name)
{
    for (; builtins && builtins->name; builtins++)
        if (slice_is(name, builtins->name))
            return builtins;
    return NULL;
}

static Suggestion nearest_builtin(const Builtin *builtins, Slice name)
{
    Suggestion suggestion = {.typed = name};
    for (; builtins && builtins->name; builtins++)
        suggestion_offer(&suggestion, slice_of(builtins->name));
    return suggestion;
}

static const Node *wrong_arguments(Compiler *compiler, const Syntax *syntax, const char *parameters)
{
    return compile_error(compiler, syntax->name.ptr, "write %.*s(%s)", SLICE_ARG(syntax->name),
                         parameters);
}

const Node *compile_call(Compiler *compiler, const Syntax *syntax)
{
    const Builtin *function = find_builtin(functions, syntax->name);
    if (!function) {
        bool found = false;
        const Node *node = compile_named_call(compiler, syntax, &found);
        if (found)
            return node;
        Suggestion nearest = nearest_builtin(functions, syntax->name);
        return compile_unknown_function(compiler, &nearest);
    }
    if (syntax->count != function->count)
        return wrong_arguments(compiler, syntax, function->parameters);
    if (!function->compile)
        return compile_operator(compiler, syntax);
    const Node *subject =
        compile_as_fact(compiler, syntax->first, compile(compiler, syntax->first));
    return subject ? function->compile(compiler, syntax, function, subject) : NULL;
}

static const Node *compile_setting(Compiler *compiler, const Syntax *syntax)
{
    Program *program = compiler->program;
    const Setting *setting = table_get(&program->settings_by_name, syntax->name);
    if (!setting) {
        Suggestion suggestion = {.typed = syntax->name};
        for (uint32_t i = 0; i < program->settings.count; i++)
            suggestion_offer(&suggestion, slice_of(program->settings.items[i]->name));
        return compile_error(
            compiler, syntax->name.ptr, "no setting is named '%.*s'%s", SLICE_ARG(syntax->name),
            suggestion.best.ptr ? suggestion_text(&suggestion) : "; declare it under `settings`");
    }
    if (setting->value.presence == VALUE_PRESENT)
        return program_literal(program, setting->type, setting->value);
    return compile_node(compiler, syntax,
                        (Node){.op = OP_SETTING, .setting = setting->name, .type = setting->type});
}

static const Node *compile_field(Compiler *compiler, const Syntax *syntax, const Node *object,
                                 const Field *field)
{
    Node shape = {.op = OP_FIELD, .a = object, .field = field, .type = field->type};
    if (syntax->count != (field->parameter ? 2 : 1))
        return field->parameter
                   ? wrong_arguments(compiler, syntax, field->parameter->name)
                   : compile_error(compiler, syntax->name.ptr, "%s takes no argument", field->name);
    if (field->parameter) {
        const Syntax *argument = syntax->last;
        shape.op = OP_METHOD;
        shape.b = compile_as(compiler, argument, compile(compiler, argument), field->parameter);
        if (!(shape.b = compile_among_choices(compiler, argument, shape.b, field->parameter)))
            return NULL;
    }
    return compile_node(compiler, syntax, shape);
}

const Node *compile_member(Compiler *compiler, const Syntax *syntax)
{
    const Syntax *left = syntax->first;
    if (syntax->kind == SYNTAX_MEMBER && left->kind == SYNTAX_NAME &&
        slice_equal(left->name, SLICE("config")))
        return compile_setting(compiler, syntax);
    const Node *object = compile_as_fact(compiler, left, compile(compiler, left));
    if (!object)
        return NULL;
    const Field *field = type_field(object->type, syntax->name);
    if (field)
        return compile_field(compiler, syntax, object, field);
    const Builtin *method = find_builtin(methods_of(object->type), syntax->name);
    if (!method) {
        Suggestion nearest = nearest_builtin(methods_of(object->type), syntax->name);
        return compile_unknown_member(compiler, syntax, object->type, &nearest);
    }
    if (syntax->count != method->count)
        return wrong_arguments(compiler, syntax, method->parameters);
    return method->compile(compiler, syntax, method, object);
}
