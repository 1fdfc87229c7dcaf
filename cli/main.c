#include "cli/advice.h"
#include "cli/commands.h"
#include "cli/option_table.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "cli/terminal.h"

#include <errno.h>
#include <jansson.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

_Noreturn void memory_exhausted(void)
{
    static const char message[] =
        "imscheck: out of memory; --filter or a shorter capture needs less\n";
    output_abandon_all();
    progress_clear();
    ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    (void)written;
    _exit(EXIT_TROUBLE);
}

/* The signal is raised again, so that a calling shell sees it and stops too. */
static void end_on_signal(int number)
{
    output_abandon_all();
    progress_clear();
    raise(number);
}

static void handle_signals(void)
{
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGABRT};
    struct sigaction action = {.sa_handler = end_on_signal, .sa_flags = (int)SA_RESETHAND};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        struct sigaction inherited;
        if (sigaction(endings[i], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
            sigaction(endings[i], &action, NULL);
    }
    /* These become failed writes, which are handled where they happen. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

static ExitCode run(const Options *options, Error *error)
{
    static ExitCode (*const commands[])(const Options *, Error *) = {
        [COMMAND_CHECK] = command_check,
        [COMMAND_TIMELINE] = command_check,
        [COMMAND_DECRYPT] = command_decrypt,
        [COMMAND_RULES] = command_rules,
    };
    if (options->help)
        help_print(stdout);
    else if (options->version)
        puts("imscheck " IMSCHECK_VERSION);
    else
        return commands[options->command](options, error);
    return EXIT_PASSED;
}

/* A reader that has seen enough, such as `head`, needs no message. */
static ExitCode finish_standard_output(ExitCode code, Error *error)
{
    int cause = output_flush(stdout);
    if (cause && cause != EPIPE && code != EXIT_TROUBLE)
        error_set(error, "standard output: cannot write: %s", strerror(cause));
    return cause ? EXIT_TROUBLE : code;
}

int main(int argc, char **argv)
{
    memory_prepare_heap();
    handle_signals();
    json_set_alloc_funcs(memory_alloc, free);
    Options options = {0};
    Error error = {""};
    ExitCode code =
        options_parse(&options, argc, argv, &error) ? run(&options, &error) : EXIT_TROUBLE;
    output_discard_all();
    code = finish_standard_output(code, &error);
    if (code == EXIT_TROUBLE && error.message[0]) {
        advice_on_bad_capture(&options, &error);
        terminal_complain(error.message, options.redact);
    }
    options_free(&options);
    return (int)code;
}
