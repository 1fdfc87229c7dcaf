/* The keys and rules that a user asks for, in the same words for every front end. */
#pragma once

#include "analyzer/engine.h"
#include "analyzer/rules/rulebook.h"

typedef ARRAY(const char *) TextList;

/* Zeroed, it asks for the defaults. The texts are borrowed; NULL is one that was not given. */
typedef struct {
    TextList ik, ck, k, op, opc, key_files;
    bool no_learn_keys;
    TextList rule_paths, select, ignore;
    TextList settings; /* NAME=VALUE */
    bool no_default_rules;
    const char *release, *tolerance;
    bool assume_ims;
    const char *config_path;
    Config config; /* loaded by the front end; empty without a path */
} Setup;

/* What `release` and `tolerance` accept, in words. */
extern const char setup_release_wanted[];
extern const char setup_tolerance_wanted[];
bool setup_is_release(const char *text);
bool setup_is_tolerance(const char *text);

/* NULL on failure. */
Keyring *setup_load_keys(const Setup *setup, Error *error);
/* `rules` points into `setup` and `arena`. The release and the tolerance have been checked. */
bool setup_rulebook_options(const Setup *setup, Arena *arena, RulebookOptions *rules, Error *error);
/* NULL on failure. `notices` may be NULL. */
Rulebook *setup_load_rules(const Setup *setup, Notices *notices, Error *error);
/* The same with what a check does not need: examples, sources and the ledger. */
Rulebook *setup_load_whole_rules(const Setup *setup, Notices *notices, Error *error);
void setup_free(Setup *setup);
