/* What the parts of the compiler share. A function that returns NULL has set the error, and one
 * that is given NULL passes it on. */
#pragma once

#include "analyzer/language/compile.h"
#include "base/suggestion.h"

/* A loop's variable or a definition's parameter. */
typedef struct Binding {
    Slice name;
    const Node *node;
    const struct Binding *outer;
} Binding;

typedef struct {
    Program *program;
    Error *error;
    const Source *source;
    const Binding *bindings;
    uint32_t level; /* of the next loop */
    uint32_t depth;
    uint32_t steps;
} Compiler;

const Node *compile(Compiler *compiler, const Syntax *syntax);
const Node *compile_error(Compiler *compiler, const char *at, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* The node of this shape, spelt as `syntax` unless it was met before. */
const Node *compile_node(Compiler *compiler, const Syntax *syntax, Node shape);
const Node *compile_list(Compiler *compiler, const Syntax *syntax, const Type *element,
                         const Node *const *items, uint32_t count);
/* A definition, or a method of the root. Sets no error and leaves `*found` false if it is neither.
 */
const Node *compile_named_call(Compiler *compiler, const Syntax *call, bool *found);

/* compile_operator.c */
const Node *compile_operator(Compiler *compiler, const Syntax *syntax);
const Node *compile_choice(Compiler *compiler, const Syntax *syntax, const Node *condition,
                           const Node *yes, const Node *no);

/* compile_call.c */
const Node *compile_call(Compiler *compiler, const Syntax *syntax);
const Node *compile_member(Compiler *compiler, const Syntax *syntax);

/* unknown_names.c. A suggestion has the name as typed, and has been offered the built-in ones. */
const Node *compile_unknown_name(Compiler *compiler, Slice name);
const Node *compile_unknown_function(Compiler *compiler, Suggestion *among_builtins);
const Node *compile_unknown_member(Compiler *compiler, const Syntax *syntax, const Type *type,
                                   Suggestion *among_methods);

/* typing.c */
/* Where a trigger's name stands for the fact of that name. */
const Node *compile_as_fact(Compiler *compiler, const Syntax *syntax, const Node *node);
/* Checks a node's type, converting a text or a list literal where that makes it fit. */
const Node *compile_as(Compiler *compiler, const Syntax *syntax, const Node *node,
                       const Type *wanted);
/* The type that either of two values has, or NULL if they have none. */
const Type *compile_common_type(Compiler *compiler, const Type *a, const Type *b);
/* Checks the literals of `node` against a type's fixed values. */
const Node *compile_among_choices(Compiler *compiler, const Syntax *syntax, const Node *node,
                                  const Type *type);
