/* Runs Wireshark's programs with the plugin, and with none of the user's own settings. */
#pragma once

#include "tests/support/support.h"

#define PLUGIN BUILD_DIR "/wireshark/imscheck.so"
#define TSHARK(...) run_with_plugin(ARGV("tshark", "-n", __VA_ARGS__), SLICE_ABSENT)

/* Skips the test if the plugin was not built or cannot be loaded. */
void require_plugin(void);
/* As root it runs as nobody, who can read only the test's own folder. */
CommandResult run_with_plugin(const char *const *argv, Slice input);
/* A copy of a file in that folder. */
const char *readable_copy(const char *path);
