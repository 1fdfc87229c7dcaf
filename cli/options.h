/* What the command line and the config file ask for. */
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "base/memory.h"
#include "report/report.h"

typedef enum {
    COMMAND_CHECK,
    COMMAND_TIMELINE,
    COMMAND_DECRYPT,
    COMMAND_RULES,
} Command;

typedef ARRAY(const char *) TextList;
typedef struct Config Config;

/* A text is NULL if its option was not given. */
typedef struct {
    Command command;
    TextList operands; /* the captures; for `rules`, its subcommand and what follows */
    bool help, version;

    TextList ik, ck, k, op, opc, key_files;
    bool no_learn_keys;

    TextList rule_paths, select, ignore;
    bool no_default_rules;
    const char *release, *tolerance;
    const char *config_path;
    Config *config; /* NULL without --config */

    const char *filter, *ue, *baseline;
    bool assume_ims, redact;
    const char *fail_on, *expect;

    TextList json, html, junit;
    const char *color;
    bool all_ues, verbose;
    const char *write, *esp_sa; /* decrypt */

    Arena arena;
} Options;

/* `options` starts zeroed, and is to be freed after a failure too. */
bool options_parse(Options *options, int argc, char **argv, Error *error);
Policy options_policy(const Options *options);
void options_free(Options *options);
