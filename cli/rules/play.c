/* `rules play FILE`: prints a flow's messages, or writes its packets and keys. */
#include "base/textfile.h"
#include "cli/output.h"
#include "cli/rules/subcommands.h"
#include "cli/terminal.h"
#include "flow/flow.h"

enum { LONGEST_FILE = 1 << 20 };

static bool write_file(const Options *options, const char *path, OutputMode mode, Slice content,
                       Error *error)
{
    if (!path)
        return true;
    Output *output = output_open(options, path, mode, error);
    if (output)
        (void)fwrite(content.ptr, 1, content.len, output_stream(output));
    return output != NULL;
}

/* One file holds one kind of key, and the first kind is the one that opens the traffic. */
static Slice main_key_file(const FlowCapture *capture)
{
    for (size_t i = 0; i < FLOW_KEY_FILES; i++)
        if (capture->key_files[i].len)
            return buffer_slice(&capture->key_files[i]);
    return SLICE("");
}

static bool write_all(const Options *options, const FlowCapture *capture, Error *error)
{
    Buffer content = {0};
    if (options->write)
        flow_append_pcap(capture->frames.items, capture->frames.count, &content);
    else
        flow_describe(capture, &content);
    bool written =
        write_file(options, options->write ? options->write : "-", OUTPUT_CAPTURE,
                   buffer_slice(&content), error) &&
        write_file(options, options->write_keys, OUTPUT_ORDINARY, main_key_file(capture), error) &&
        output_commit_all(error);
    buffer_free(&content);
    return written;
}

ExitCode rules_play(const Options *options, Error *error)
{
    const char *path = options->operands.items[1];
    Buffer text = {0};
    FlowCapture capture = {0};
    if (options->esp_sa)
        terminal_complain("--esp-sa is ignored here; 'imscheck decrypt' writes that table", false);
    bool done =
        textfile_read(strcmp(path, "-") == 0 ? "/dev/stdin" : path, LONGEST_FILE, &text, error) &&
        flow_play(buffer_slice(&text), &(FlowOptions){.name = path}, &capture, error) &&
        write_all(options, &capture, error);
    flow_capture_free(&capture);
    buffer_free(&text);
    return done ? EXIT_PASSED : EXIT_TROUBLE;
}
