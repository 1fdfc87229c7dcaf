/* Runs a program, without a shell, and keeps what it printed. */
#pragma once

#include "base/slice.h"

/* The program under test. */
#define IMSCHECK BUILD_DIR "/imscheck"

#define ARGV(...) ((const char *const[]){__VA_ARGS__, NULL})
#define RUN(...) command_run(&(Command){.argv = ARGV(__VA_ARGS__)})

/* All but `argv` may be left zero. */
typedef struct {
    const char *const *argv;        /* the program is looked up on PATH */
    const char *const *environment; /* NAME=VALUE, on top of the test's own */
    const char *folder;             /* the working directory */
    Slice input;                    /* standard input */
    size_t memory_limit;            /* bytes of address space; ASan cannot run under one */
    size_t file_size_limit;         /* bytes; a longer write fails, as on a full disk */
    unsigned cpu_limit;             /* seconds */
} Command;

/* The texts end with a NUL and live until the test ends. */
typedef struct {
    int status; /* the exit code, 128 plus the signal that ended it, or 127 if it did not start */
    const char *out;
    size_t out_len;
    const char *err;
} CommandResult;

CommandResult command_run(const Command *command);

/* Plays a flow into NAME.pcap, whose path it returns, and NAME.keys, in the test's folder. */
const char *play_flow(const char *name, const char *flow);

/* Skips the test, saying so, unless `tool` is on PATH. Under CI it fails the test instead. */
void require_tool(const char *tool);
