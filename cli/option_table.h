/* Every option, once: for the parser, the config file and --help. */
#pragma once

#include "cli/options.h"

typedef enum { OPTION_SWITCH, OPTION_TEXT, OPTION_LIST } OptionKind;

enum {
    FOR_CHECK = 1 << COMMAND_CHECK | 1 << COMMAND_TIMELINE,
    FOR_DECRYPT = 1 << COMMAND_DECRYPT,
    FOR_RULES = 1 << COMMAND_RULES,
    FOR_ALL = FOR_CHECK | FOR_DECRYPT | FOR_RULES,

    IS_PATH = 1 << 8,
    IS_SESSION_KEY = 1 << 9,
    IS_SIM_SECRET = 1 << 10,
    IS_SECRET = IS_SESSION_KEY | IS_SIM_SECRET,
    NOT_IN_CONFIG = 1 << 11,
    IS_REPORT = 1 << 12,
};

typedef struct {
    const char *name;
    const char *argument; /* its name in --help */
    OptionKind kind;
    size_t offset; /* in Options */
    unsigned flags;
    const char *help;
    const char *section; /* the heading that --help prints before it, or NULL */
    char letter;
    bool (*accepts)(const char *value); /* NULL accepts anything */
    const char *wanted;                 /* what it accepts, in words */
} OptionSpec;

/* Ends with a NULL name. */
extern const OptionSpec option_table[];
/* In the order of Command; ends with NULL. */
extern const char *const command_names[];

void help_print(FILE *out);
