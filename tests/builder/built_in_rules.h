/* The built-in rules, loaded once for a program that checks many captures. */
#pragma once

#include "analyzer/engine.h"
#include "analyzer/rules/rulebook.h"

#include <stdio.h>
#include <stdlib.h>

static inline const Rulebook *built_in_rules(void)
{
    static Rulebook *rulebook;
    Error error;
    if (!rulebook)
        rulebook = rulebook_load(
            &(RulebookOptions){.schema = engine_schema(), .builtin = builtin_rule_files}, &error);
    if (!rulebook) {
        (void)fprintf(stderr, "%s\n", error.message);
        abort();
    }
    return rulebook;
}
