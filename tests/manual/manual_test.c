/* Runs the commands that the README and the manual show, and follows their links. */
#include "base/buffer.h"
#include "tests/support/support.h"

#include <glob.h>
#include <libgen.h>
#include <unistd.h>

/* A `console` block holds "$ COMMAND" lines, each followed by its output. "..." skips lines. */
typedef struct {
    const char *page;
    Slice command;
    Slice output; /* what is still to be matched */
    bool skipping;
    unsigned commands;
} Transcript;

static void finish_command(const Transcript *transcript)
{
    cr_expect(!transcript->command.ptr || transcript->skipping || transcript->output.len == 0,
              "%s: `%.*s` also prints:\n%.*s", transcript->page, SLICE_ARG(transcript->command),
              SLICE_ARG(transcript->output));
}

static void start_command(Transcript *transcript, Slice command)
{
    finish_command(transcript);
    const char *script = test_printf("PATH=%s:$PATH; %.*s", BUILD_DIR, SLICE_ARG(command));
    CommandResult result =
        command_run(&(Command){.argv = ARGV("sh", "-c", script), .folder = temp_folder()});
    cr_assert_str_empty(result.err, "%s: `%.*s`: %s", transcript->page, SLICE_ARG(command),
                        result.err);
    transcript->command = command;
    transcript->output = slice_of(result.out);
    transcript->skipping = false;
    transcript->commands++;
}

static void match_line(Transcript *transcript, Slice shown)
{
    if (slice_equal(shown, SLICE("..."))) {
        transcript->skipping = true;
        return;
    }
    Slice printed;
    do
        printed = slice_split(&transcript->output, '\n');
    while (transcript->skipping && printed.ptr && !slice_equal(printed, shown));
    cr_assert(printed.ptr && slice_equal(printed, shown), "%s: `%.*s` prints\n%.*s\nnot\n%.*s",
              transcript->page, SLICE_ARG(transcript->command), SLICE_ARG(printed),
              SLICE_ARG(shown));
    transcript->skipping = false;
}

static unsigned run_transcripts(const char *page)
{
    Transcript transcript = {.page = page};
    bool inside = false;
    for (Slice rest = file_content(page); rest.ptr;) {
        Slice line = slice_split(&rest, '\n');
        if (slice_starts_with(line, SLICE("```")))
            inside = slice_equal(line, SLICE("```console"));
        else if (inside && slice_starts_with(line, SLICE("$ ")))
            start_command(&transcript, slice_skip(line, 2));
        else if (inside)
            match_line(&transcript, line);
    }
    finish_command(&transcript);
    return transcript.commands;
}

static void link_samples(void)
{
    cr_assert_eq(symlink(PROJECT_DIR "/samples", temp_path("samples")), 0);
}

Test(manual, the_readme_shows_real_output)
{
    link_samples();
    cr_assert_geq(run_transcripts(PROJECT_DIR "/README.md"), 3);
}

Test(manual, the_rule_tutorial_shows_real_output)
{
    link_samples();
    cr_assert_geq(run_transcripts(PROJECT_DIR "/docs/writing-a-rule.md"), 2);
}

Test(manual, the_ci_page_shows_real_output)
{
    link_samples();
    cr_assert_geq(run_transcripts(PROJECT_DIR "/docs/ci.md"), 2);
}

/* Plays the runner for the pipeline snippets: it gives them the secret, and takes their reports. */
Test(manual, the_pipeline_snippets_pass_a_good_run_and_write_their_reports)
{
    const char *script =
        "PATH=" BUILD_DIR ":$PATH; echo attach | imscheck rules play - -w run.pcap --write-keys k\n"
        "export SIMS=k SIMS_CSV=k RUNNER_TEMP=.; cp k sims.csv\n"
        "grep -o \"imscheck run.pcap .*html\" $0 | while read -r line; do\n"
        "  rm -f imscheck.html; sh -c \"$line\" >text && test -s imscheck.html && echo good\n"
        "done";
    CommandResult result = command_run(&(Command){
        .argv = ARGV("sh", "-c", script, PROJECT_DIR "/docs/ci.md"), .folder = temp_folder()});
    cr_assert_str_eq(result.out, "good\ngood\ngood\n", "%s", result.err);
}

static void check_links(const char *page)
{
    const char *folder = dirname((char *)test_printf("%s", page));
    Slice rest = file_content(page);
    while ((rest = slice_find(rest, SLICE("]("))).ptr) {
        rest = slice_skip(rest, 2);
        Slice target = slice_split(&rest, ')');
        Slice path = slice_split(&target, '#');
        if (path.len && !slice_starts_with(path, SLICE("http")) &&
            !slice_find(path, SLICE(" ")).ptr)
            cr_expect(file_exists(test_printf("%s/%.*s", folder, SLICE_ARG(path))),
                      "%s links to %.*s, which is missing", page, SLICE_ARG(path));
    }
}

Test(manual, links_lead_to_files_and_the_readme_lists_every_page)
{
    glob_t pages;
    cr_assert_eq(glob(PROJECT_DIR "/docs/*.md", 0, NULL, &pages), 0);
    const char *readme = file_content(PROJECT_DIR "/README.md").ptr;
    check_links(PROJECT_DIR "/README.md");
    for (size_t i = 0; i < pages.gl_pathc; i++) {
        const char *name = pages.gl_pathv[i] + sizeof PROJECT_DIR;
        check_links(pages.gl_pathv[i]);
        cr_expect(strstr(readme, name), "the README does not list %s", name);
    }
    globfree(&pages);
}

Test(manual, every_notice_code_is_explained)
{
    const char *script =
        "grep -rzohP 'notices_add\\(\\s*[^\";]*,\\s*\"\\K[a-z-]+(?=\")' --include='*.c' "
        "dissect analyzer report cli | tr '\\0' '\\n' | sort -u";
    CommandResult codes =
        command_run(&(Command){.argv = ARGV("sh", "-c", script), .folder = PROJECT_DIR});
    const char *page = file_content(PROJECT_DIR "/docs/notices.md").ptr;
    cr_assert_geq(count_in(codes.out, "\n"), 20);
    for (Slice rest = slice_of(codes.out); rest.len;) {
        Slice code = slice_split(&rest, '\n');
        cr_expect(strstr(page, test_printf("`%.*s`", SLICE_ARG(code))),
                  "docs/notices.md lacks %.*s", SLICE_ARG(code));
    }
}
