/* What the command line and the config file ask for. */
#pragma once

#include "analyzer/setup.h"
#include "report/report.h"

typedef enum {
    COMMAND_CHECK,
    COMMAND_TIMELINE,
    COMMAND_DECRYPT,
    COMMAND_RULES,
} Command;

/* A text is NULL if its option was not given. */
typedef struct {
    Command command;
    TextList operands; /* the captures; for `rules`, its subcommand and what follows */
    bool help, version;

    Setup setup; /* the keys, the rules and the config file */

    const char *filter, *ue, *baseline;
    bool redact;
    const char *fail_on, *expect;

    TextList json, html, junit;
    const char *color;
    bool all_ues, verbose;
    const char *write, *esp_sa, *write_keys; /* for `decrypt` and `rules play` */

    uint64_t given;       /* on the command line: a bit for each row of the option table */
    ARRAY(Slice) secrets; /* to wipe */
    Arena arena;
} Options;

/* `options` starts zeroed, and is to be freed after a failure too. */
bool options_parse(Options *options, int argc, char **argv, Error *error);
Policy options_policy(const Options *options);
void options_free(Options *options);
