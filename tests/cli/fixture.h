/* Captures and rules for running the command as a user would. */
#pragma once

#include "tests/support/support.h"

/* Runs in the test's own folder, so that files go by their bare names. */
#define RUN_HERE(...) command_run(&(Command){.argv = ARGV(__VA_ARGS__), .folder = temp_folder()})
#define IMSCHECK_HERE(...) RUN_HERE(IMSCHECK, __VA_ARGS__)
/* With only the rules of write_rules(), so that new built-in ones change nothing. */
#define CHECK(...) IMSCHECK_HERE("--no-default-rules", "--rules", "rules.yaml", __VA_ARGS__)
/* A line for sh, in which $0 is the command. */
#define SHELL(line) RUN_HERE("sh", "-c", line, IMSCHECK)

/* rules.yaml: test.always passes, and test.refresh and test.warning fail on every refresh. */
void write_rules(void);
/* Writes NAME.pcap and NAME.keys. */
void play(const char *name, const char *flow);
const char *content_of(const char *name);
/* Exit code 2, no report, and one line that holds `cause`. */
void assert_refused(CommandResult result, const char *cause);
void assert_no_temporary_file(void);
