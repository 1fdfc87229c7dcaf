#include "tests/cli/fixture.h"

#include <signal.h>
#include <sys/stat.h>

static void prepare(void)
{
    write_rules();
    play("a", "with ealg=null\nregister\n");
    temp_file("old.json", SLICE("good"));
}

static void assert_old_report_stands(void)
{
    cr_assert_str_eq(content_of("old.json"), "good");
    assert_no_temporary_file();
}

TestSuite(output, .init = prepare);

Test(output, standard_output_takes_one_report_and_silences_the_text)
{
    cr_assert_eq(CHECK("a.pcap", "--json", "-").out[0], '{');
    cr_assert_eq(CHECK("a.pcap", "--junit", "/dev/stdout").out[0], '<');
    assert_refused(CHECK("a.pcap", "--json", "-", "--junit", "-"), "only one output");
}

Test(output, an_input_or_another_output_is_never_overwritten)
{
    SHELL("ln -s a.pcap soft; ln a.pcap hard");
    static const char *const inputs[] = {"./a.pcap", "soft", "hard", "rules.yaml", "a.keys"};
    for (size_t i = 0; i < COUNT_OF(inputs); i++)
        assert_refused(CHECK("a.pcap", "--keys", "a.keys", "--json", inputs[i]), "also an input");
    assert_refused(SHELL("$0 - --json a.pcap < a.pcap"), "also an input");
    assert_refused(CHECK("a.pcap", "--json", "new", "--html", "./new"), "two outputs");
    assert_no_temporary_file();
}

Test(output, a_report_never_replaces_a_capture)
{
    SHELL("cp a.pcap b.pcap; gzip -k b.pcap");
    assert_refused(CHECK("--json", "b.pcap", "a.pcap"), "b.pcap looks like a capture");
    assert_refused(CHECK("--html", "b.pcap.gz", "a.pcap"), "was not overwritten");
    assert_refused(IMSCHECK_HERE("decrypt", "--esp-sa", "b.pcap", "a.pcap"), "not overwritten");
    ASSERT_EXIT(RUN_HERE("cmp", "a.pcap", "b.pcap"), 0);
    ASSERT_EXIT(IMSCHECK_HERE("decrypt", "-w", "b.pcap", "a.pcap"), 0);
}

Test(output, a_missing_folder_is_named_as_the_cause)
{
    assert_refused(CHECK("a.pcap", "--junit", "out/a.xml"), "its folder does not exist");
}

Test(output, a_link_and_the_old_mode_are_kept)
{
    SHELL("chmod 640 old.json; ln -s old.json link");
    CHECK("a.pcap", "--json", "link");
    ASSERT_CONTAINS(content_of("old.json"), "schema_version");
    struct stat file;
    cr_assert(stat(temp_path("old.json"), &file) == 0 && (file.st_mode & 0777) == 0640);
}

Test(output, a_failed_run_leaves_the_old_report)
{
    assert_refused(CHECK("missing.pcap", "--json", "old.json"), "missing.pcap");
    assert_refused(CHECK("a.pcap", "--json", "old.json", "--html", "no/x"), "no/x: cannot write");
    assert_refused(CHECK("a.pcap", "--json", "old.json", "--html", "."), "directory");
    assert_refused(CHECK("a.pcap", "--json", "old.json", "--html", "/dev/full"), "No space left");
    assert_refused(command_run(&(Command){.argv = ARGV(IMSCHECK, "a.pcap", "--json", "old.json"),
                                          .folder = temp_folder(),
                                          .file_size_limit = 500}),
                   "old.json: cannot write");
    assert_old_report_stands();
}

Test(output, text_that_cannot_be_written_is_no_success)
{
    assert_refused(SHELL("$0 a.pcap > /dev/full"), "standard output: cannot write");
}

Test(output, a_closed_pipe_ends_quietly)
{
    CommandResult result = SHELL("mkfifo pipe; exec 3<>pipe 4>pipe 3<&-; $0 a.pcap --json - >&4");
    ASSERT_EXIT(result, 2);
    cr_assert_str_empty(result.err);
}

Test(output, ctrl_c_leaves_the_old_report)
{
    /* Opening the pipe waits for imscheck, which by then has made its temporary file. */
    CommandResult result = SHELL("mkfifo live; (exec 3>live; kill -INT $$) & "
                                 "exec env --default-signal=INT $0 live --json old.json");
    ASSERT_EXIT(result, 128 + SIGINT);
    assert_old_report_stands();
}

#ifndef IMSCHECK_SANITIZE
Test(output, running_out_of_memory_is_said_in_one_line)
{
    SHELL("truncate -s 900M huge.json");
    assert_refused(
        command_run(&(Command){.argv = ARGV(IMSCHECK, "a.pcap", "--baseline", "huge.json"),
                               .folder = temp_folder(),
                               .memory_limit = 150 << 20}),
        "out of memory");
}
#endif
