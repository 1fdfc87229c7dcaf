/* What a command answers in a build that lacks it. */
#include "cli/commands.h"

#define ABSENT(name)                                                                               \
    __attribute__((weak)) ExitCode name(const Options *options, Error *error)                      \
    {                                                                                              \
        (void)options;                                                                             \
        error_set(error, "this build lacks that command");                                         \
        return EXIT_TROUBLE;                                                                       \
    }

ABSENT(command_decrypt)
ABSENT(command_rules_test)
ABSENT(command_rules_play)
