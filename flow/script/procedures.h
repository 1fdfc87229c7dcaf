/* The words that stand for whole procedures. */
#pragma once

#include "flow/script/script.h"

typedef struct {
    const char *line; /* NULL ends a procedure */
    const char *name;
    When when;
} ProcedureStep;

/* NULL if the word names none. */
const ProcedureStep *procedure_find(const char *word);
