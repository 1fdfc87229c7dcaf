/* `check` and `timeline`: one run of the engine, and the reports on it. */
#include "cli/captures.h"
#include "cli/commands.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "cli/terminal.h"
#include "dissect/security/keyring.h"
#include "report/baseline.h"
#include "report/redact/redactor.h"

#include <stdlib.h>

typedef struct {
    ReportWriter write;
    FILE *stream;
} Destination;

typedef struct {
    const Options *options;
    Notices notices; /* those that arise outside the engine */
    Keyring *keyring;
    Rulebook *rulebook;
    Baseline *baseline;
    ARRAY(Destination) destinations;
    bool prints_text;
    CaptureSource *source;
    TextList capture_names;
    bool read_a_frame;
    Journal *journal;
    Redactor *redactor;
    Engine *engine;
    Report *report;
} Run;

static bool load_inputs(Run *run, Error *error)
{
    const Options *options = run->options;
    run->keyring = setup_load_keys(&options->setup, error);
    if (!run->keyring)
        return false;
    run->rulebook = setup_load_rules(&options->setup, &run->notices, error);
    if (!run->rulebook)
        return false;
    if (options->baseline)
        run->baseline = baseline_load(options->baseline, error);
    return run->baseline || !options->baseline;
}

static bool open_destinations(Run *run, const TextList *paths, ReportWriter write, Error *error)
{
    for (uint32_t i = 0; i < paths->count; i++) {
        Output *output = output_open(run->options, paths->items[i], OUTPUT_ORDINARY, error);
        if (!output)
            return false;
        ARRAY_PUSH(run->destinations, (Destination){write, output_stream(output)});
        if (output_stream(output) == stdout)
            run->prints_text = false;
    }
    return true;
}

/* Before the capture is read, so that a wrong path does not cost the whole run. */
static bool open_outputs(Run *run, Error *error)
{
    return open_destinations(run, &run->options->json, report_write_json, error) &&
           open_destinations(run, &run->options->html, report_write_html, error) &&
           open_destinations(run, &run->options->junit, report_write_junit, error);
}

static bool open_captures(Run *run, Error *error)
{
    CaptureOptions captures = captures_options(run->options, run->keyring);
    captures.can_rewind = true;
    captures.keyring = run->keyring;
    run->source = capture_source_open(&captures, &run->notices, error);
    if (!run->source)
        return false;
    for (uint32_t i = 0; i < capture_source_count(run->source); i++)
        ARRAY_PUSH(run->capture_names, capture_source_name(run->source, i));
    return true;
}

static void observe_step(void *context, const Step *step)
{
    Run *run = context;
    if (run->redactor)
        redactor_learn_step(run->redactor, step);
    if (run->journal)
        journal_add_step(run->journal, step);
}

static void observe_deadline(void *context, const Deadline *deadline)
{
    journal_add_deadline(((Run *)context)->journal, deadline);
}

static void start_engine(Run *run)
{
    const Options *options = run->options;
    bool html = options->html.count > 0;
    enum { LARGE_INPUT = 16 << 20 };
    if (capture_source_progress(run->source).total >= LARGE_INPUT)
        memory_expect_growth();
    if (html || options->json.count || options->command == COMMAND_TIMELINE)
        run->journal = journal_new(html, JOURNAL_MEMORY_LIMIT);
    if (options->redact)
        run->redactor = redactor_new();
    run->engine = engine_new(&(EngineOptions){
        .rulebook = run->rulebook,
        .dissector = {.keyring = run->keyring, .no_learn_keys = options->setup.no_learn_keys},
        .observer = {.step = run->journal || run->redactor ? observe_step : NULL,
                     .deadline = html ? observe_deadline : NULL,
                     .context = run},
        .capture_paths = run->capture_names.items,
        .capture_count = run->capture_names.count,
        .only_ue = options->ue,
        .assume_ims = options->setup.assume_ims,
        .two_threads = true,
    });
}

static void read_frames(Run *run)
{
    Progress progress = progress_start();
    for (const Frame *frame; (frame = capture_source_next(run->source));) {
        engine_feed(run->engine, frame);
        run->read_a_frame = true;
        if (progress.enabled && progress_is_due(&progress))
            progress_show(&progress, capture_source_progress(run->source),
                          engine_ue_count(run->engine));
    }
    progress_clear();
}

/* Starts afresh when the frames turn out to have been in the wrong order. */
static void check_frames(Run *run)
{
    for (;;) {
        start_engine(run);
        read_frames(run);
        if (!capture_source_must_rewind(run->source))
            return;
        engine_free(run->engine);
        redactor_free(run->redactor);
        journal_free(run->journal);
        capture_source_rewind(run->source);
    }
}

static uint32_t result_index(const void *engine, uint32_t ue)
{
    return engine_result_index(engine, ue);
}

static bool make_report(Run *run, Error *error)
{
    Result *result = engine_finish(run->engine);
    if (run->options->filter && !run->read_a_frame)
        notices_add(&run->notices, "filter-passes-nothing", NULL,
                    "no frame passed --filter, which sees only the outermost headers; --ue picks a "
                    "phone inside a tunnel too");
    /* What is wrong with a file explains what the engine then missed, so it comes first. */
    notices_move(&run->notices, &result->notices);
    notices_move(&result->notices, &run->notices);
    for (uint32_t i = 0; i < result->capture_count; i++)
        result->captures[i].counts.frames = capture_source_frames(run->source, i);
    if (run->journal && !journal_finish(run->journal, result_index, run->engine, error))
        return false;
    Policy policy = options_policy(run->options);
    run->report = report_new(result, &policy, run->journal, run->baseline, run->redactor);
    return true;
}

static bool write_reports(Run *run, Error *error)
{
    for (uint32_t i = 0; i < run->destinations.count; i++)
        run->destinations.items[i].write(run->report, run->destinations.items[i].stream);
    if (!output_commit_all(error))
        return false;
    TextOptions text = terminal_text_options(run->options);
    if (run->prints_text && run->options->command == COMMAND_TIMELINE)
        report_write_ladders(run->report, &text, stdout);
    else if (run->prints_text)
        report_write_text(run->report, &text, stdout);
    return true;
}

static ExitCode perform(Run *run, Error *error)
{
    if (!load_inputs(run, error) || !open_outputs(run, error) || !open_captures(run, error))
        return EXIT_TROUBLE;
    check_frames(run);
    if (!make_report(run, error) || !write_reports(run, error))
        return EXIT_TROUBLE;
    if (report_run_fails(run->report))
        return EXIT_FAILED;
    return run->report->summary.blind ? EXIT_BLIND : EXIT_PASSED;
}

/* Freeing thousands of UEs one by one would add a tenth to the run, which is about to end. */
static void release_engine(Engine *engine)
{
    enum { MANY_UES = 1000 };
    static Engine *volatile left_to_exit;
    if (engine && engine_ue_count(engine) >= MANY_UES && !left_to_exit)
        left_to_exit = engine;
    else
        engine_free(engine);
}

static void run_free(Run *run)
{
    report_free(run->report);
    release_engine(run->engine);
    redactor_free(run->redactor);
    journal_free(run->journal);
    capture_source_close(run->source);
    baseline_free(run->baseline);
    rulebook_free(run->rulebook);
    keyring_free(run->keyring);
    notices_free(&run->notices);
    free(run->capture_names.items);
    free(run->destinations.items);
}

ExitCode command_check(const Options *options, Error *error)
{
    Run run = {.options = options, .prints_text = true};
    ExitCode code = perform(&run, error);
    run_free(&run);
    return code;
}
