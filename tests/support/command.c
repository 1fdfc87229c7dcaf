#include "tests/support/command.h"

#include "tests/support/files.h"
#include "tests/support/text.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { NOT_STARTED = 127, SIGNALLED = 128, HANG_SECONDS = 300 };

static void redirect(int descriptor, const char *path, int flags)
{
    int file = open(path, flags | O_CLOEXEC, 0600);
    if (file < 0 || dup2(file, descriptor) < 0)
        _exit(NOT_STARTED);
}

static void limit(int resource, size_t value)
{
    if (value && setrlimit(resource, &(struct rlimit){value, value}) != 0)
        _exit(NOT_STARTED);
}

static _Noreturn void become(const Command *command)
{
    for (const char *const *entry = command->environment; entry && *entry; entry++)
        putenv((char *)*entry);
#ifndef IMSCHECK_SANITIZE
    limit(RLIMIT_AS, command->memory_limit);
#endif
    limit(RLIMIT_CPU, command->cpu_limit);
    limit(RLIMIT_FSIZE, command->file_size_limit);
    if (command->file_size_limit)
        signal(SIGXFSZ, SIG_IGN);
    signal(SIGPIPE, SIG_DFL);
    alarm(HANG_SECONDS);
    if (!command->folder || chdir(command->folder) == 0)
        execvp(command->argv[0], (char *const *)command->argv);
    perror(command->argv[0]);
    _exit(NOT_STARTED);
}

CommandResult command_run(const Command *command)
{
    const char *in = temp_file(".stdin", command->input);
    const char *out = temp_file(".stdout", SLICE(""));
    const char *err = temp_file(".stderr", SLICE(""));
    pid_t child = fork();
    cr_assert_geq(child, 0, "fork: %s", strerror(errno));
    if (child == 0) {
        redirect(STDIN_FILENO, in, O_RDONLY);
        redirect(STDOUT_FILENO, out, O_WRONLY);
        redirect(STDERR_FILENO, err, O_WRONLY);
        become(command);
    }
    int status = 0;
    while (waitpid(child, &status, 0) < 0)
        cr_assert_eq(errno, EINTR, "waitpid: %s", strerror(errno));

    Slice printed = file_content(out);
    CommandResult result = {
        .status = WIFEXITED(status) ? WEXITSTATUS(status) : SIGNALLED + WTERMSIG(status),
        .out = printed.ptr,
        .out_len = printed.len,
        .err = file_content(err).ptr,
    };
    unlink(in);
    unlink(out);
    unlink(err);
    return result;
}

const char *play_flow(const char *name, const char *flow)
{
    const char *capture = temp_path(test_printf("%s.pcap", name));
    CommandResult played = RUN(IMSCHECK, "rules", "play", temp_file("flow", slice_of(flow)), "-w",
                               capture, "--write-keys", temp_path(test_printf("%s.keys", name)));
    cr_assert_eq(played.status, 0, "%s", played.err);
    return capture;
}

void require_tool(const char *tool)
{
    for (Slice rest = slice_of(getenv("PATH")); rest.ptr;) {
        Slice folder = slice_split(&rest, ':');
        if (access(test_printf("%.*s/%s", SLICE_ARG(folder), tool), X_OK) == 0)
            return;
    }
    cr_assert_null(getenv("CI"), "%s is not installed", tool);
    test_skip(test_printf("%s is not installed", tool));
}
