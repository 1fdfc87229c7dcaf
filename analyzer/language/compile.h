/* From the text of an expression to its node, with names resolved and types checked. */
#pragma once

#include "analyzer/language/program.h"

/* Adds or replaces a definition. `head` is its name, with any parameters in parentheses. */
bool program_define(Program *program, const Source *head, const Source *body, Error *error);
/* Compiles those without parameters, so that one that no rule uses is checked too. */
bool program_check_definitions(Program *program, Error *error);

/* `wanted` may be NULL, for any type but a trigger's: a name then means the fact. Each returns
 * NULL on failure. */
const Node *program_compile(Program *program, const Source *source, const Type *wanted,
                            Error *error);
const Node *program_compile_syntax(Program *program, const Source *source, const Syntax *syntax,
                                   const Type *wanted, Error *error);
/* `old(node)`, or `old(string(node))` if its type cannot be kept. */
const Node *program_old(Program *program, const Node *node);
