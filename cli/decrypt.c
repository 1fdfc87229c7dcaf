/* `decrypt`: the capture with ESP and TLS opened, and the SA table for the original. */
#include "base/number.h"
#include "cli/captures.h"
#include "cli/commands.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "cli/terminal.h"
#include "dissect/security/keyring.h"
#include "report/decrypt/decrypter.h"
#include "report/escape.h"

#include <inttypes.h>
#include <unistd.h>

typedef struct {
    const Options *options;
    DecryptOptions decrypting;
    Notices notices;
    CaptureSource *source;
    Decrypter *decrypter;
} Run;

static bool open_private(const Run *run, const char *path, OutputMode mode, FILE **stream,
                         Error *error)
{
    Output *output = path ? output_open(run->options, path, OUTPUT_PRIVATE | mode, error) : NULL;
    *stream = output ? output_stream(output) : NULL;
    return output || !path;
}

static bool prepare(Run *run, Error *error)
{
    const Options *options = run->options;
    DecryptOptions *decrypting = &run->decrypting;
    if (!options->write && !options->esp_sa)
        return error_set(error, "decrypt needs -w FILE for the capture, or --esp-sa FILE");
    if (options->write && strcmp(options->write, "-") == 0 && isatty(STDOUT_FILENO))
        return error_set(error,
                         "-w - would write a capture to the terminal; pipe it, or name a file");
    decrypting->no_learn_keys = options->setup.no_learn_keys;
    decrypting->keyring = setup_load_keys(&options->setup, error);
    if (!decrypting->keyring ||
        !open_private(run, options->write, OUTPUT_CAPTURE, &decrypting->capture, error) ||
        !open_private(run, options->esp_sa, OUTPUT_ORDINARY, &decrypting->sa_table, error))
        return false;
    CaptureOptions captures = captures_options(options, decrypting->keyring);
    captures.file_order = true;
    run->source = capture_source_open(&captures, &run->notices, error);
    return run->source != NULL;
}

static void read_frames(const Run *run)
{
    FILE *capture = run->decrypting.capture;
    Progress progress = progress_start();
    for (const Frame *frame;
         !(capture && ferror(capture)) && (frame = capture_source_next(run->source));) {
        decrypter_feed(run->decrypter, frame);
        if (progress.enabled && progress_is_due(&progress))
            progress_show(&progress, capture_source_progress(run->source), 0);
    }
    progress_clear();
}

static void describe_files(const Options *options, const DecryptSummary *summary, Buffer *text)
{
    escape_plain(text, slice_of(options->write ? options->write : options->operands.items[0]));
    buffer_printf(text, ": %" PRIu64 " frames, %" PRIu64 " of %" PRIu64 " ESP packets opened",
                  summary->frames, summary->esp_opened, summary->esp_packets);
    if (summary->tls_records)
        buffer_printf(text, ", %" PRIu64 " TLS records opened", summary->tls_records);
    buffer_append_char(text, '\n');
    if (options->esp_sa) {
        escape_plain(text, slice_of(options->esp_sa));
        buffer_printf(text, ": %" PRIu64 " SA%s\n", summary->table_rows,
                      plural_s(summary->table_rows));
    }
}

static void print_summary(const Run *run, const DecryptSummary *summary)
{
    Buffer text = {0};
    describe_files(run->options, summary, &text);
    bool piped = run->decrypting.capture == stdout || run->decrypting.sa_table == stdout;
    FILE *stream = piped ? stderr : stdout;
    TextOptions looks = terminal_text_options(run->options);
    (void)fputs(buffer_text(&text), stream);
    report_write_notices(&run->notices, &looks, stream);
    buffer_free(&text);
}

static ExitCode perform(Run *run, Error *error)
{
    if (!prepare(run, error))
        return EXIT_TROUBLE;
    run->decrypter = decrypter_new(&run->decrypting, &run->notices);
    read_frames(run);
    DecryptSummary summary = decrypter_finish(run->decrypter);
    if (!output_commit_all(error))
        return EXIT_TROUBLE;
    print_summary(run, &summary);
    return summary.left_closed ? EXIT_BLIND : EXIT_PASSED;
}

ExitCode command_decrypt(const Options *options, Error *error)
{
    Run run = {.options = options};
    ExitCode code = perform(&run, error);
    decrypter_free(run.decrypter);
    capture_source_close(run.source);
    keyring_free(run.decrypting.keyring);
    notices_free(&run.notices);
    return code;
}
