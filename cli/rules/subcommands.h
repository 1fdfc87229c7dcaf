/* The `rules` subcommands. */
#pragma once

#include "analyzer/rules/rulebook.h"
#include "cli/commands.h"

#include <stdio.h>

/* One line for each enabled rule. */
void rules_list(const Rulebook *rulebook, FILE *out);
/* False if there is no such rule. */
bool rules_show(const Rulebook *rulebook, const char *id, FILE *out, Error *error);
/* The ledger with totals. False if it names a missing rule, or leaves a built-in one out. */
bool rules_coverage(const Rulebook *rulebook, FILE *out);
/* Its totals by document, as a section of the catalogue. */
void rules_coverage_table(const Rulebook *rulebook, FILE *out);
/* The reference of triggers, facts, settings and definitions, in Markdown. */
void rules_facts(const Rulebook *rulebook, FILE *out);
/* The part of that reference which mentions `word`. False if none does. */
bool rules_search_facts(const Rulebook *rulebook, const char *word, FILE *out, Error *error);
/* All rules, in Markdown. */
void rules_catalogue(const Rulebook *rulebook, FILE *out);

ExitCode rules_test(const Options *options, Error *error);
ExitCode rules_play(const Options *options, Error *error);
