/* Runs the examples that stand beside rules through the engine. */
#pragma once

#include "analyzer/rules/rulebook.h"
#include "base/buffer.h"

typedef struct {
    uint32_t rules, examples, problems;
    Buffer report; /* some lines for each problem; they may hold any byte but NUL */
} ExampleResults;

/* Tests the selected rules, or with `only_own` those of them that are not built in. The examples
 * run under all rules. False if the rules cannot be loaded. The caller frees `results->report`. */
bool examples_run(const RulebookOptions *options, bool only_own, ExampleResults *results,
                  Error *error);
