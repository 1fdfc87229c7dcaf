/* A text with `{expression}` in it. */
#pragma once

#include "analyzer/language/program.h"

typedef struct TemplatePiece {
    Slice text;
    const Node *node; /* follows the text; may be NULL */
    struct TemplatePiece *next;
} Template;

/* NULL on failure. */
Template *template_compile(Program *program, const Source *source, Error *error);
void template_write(const Template *template, Evaluation *evaluation, Buffer *text);
