/* The helpers that the other suites trust. */
#include "tests/support/support.h"

#include <signal.h>

Test(support, a_command_gives_its_streams_and_exit_code)
{
    CommandResult result = command_run(&(Command){
        .argv = ARGV("sh", "-c", "cat; echo $WORD >&2; exit 3"),
        .environment = ARGV("WORD=trouble"),
        .input = SLICE("in\0put"),
    });
    ASSERT_EXIT(result, 3);
    cr_assert(slice_equal(slice_make(result.out, result.out_len), SLICE("in\0put")));
    cr_assert_str_eq(result.err, "trouble\n");
}

Test(support, a_crash_or_a_missing_program_is_no_success)
{
    cr_assert_eq(RUN("sh", "-c", "kill -TERM $$").status, 128 + SIGTERM);
    cr_assert_eq(RUN(temp_path("missing")).status, 127);
}

Test(support, a_file_reads_back)
{
    Slice content = file_content(temp_file("a/b/c.txt", SLICE("text")));
    ASSERT_SLICE(content, "text");
}
