/* The subcommands. Each returns the exit code; with EXIT_TROUBLE it has set `error`, which main
 * prints. What they print to stdout, main flushes and checks. */
#pragma once

#include "cli/options.h"

typedef enum {
    EXIT_PASSED = 0,
    EXIT_FAILED = 1,
    EXIT_TROUBLE = 2,
    EXIT_BLIND = 3,
} ExitCode;

/* Also `timeline`, which only prints another text. */
ExitCode command_check(const Options *options, Error *error);
ExitCode command_decrypt(const Options *options, Error *error);

/* The first operand names the subcommand; its arguments follow. */
ExitCode command_rules(const Options *options, Error *error);
