#include "tests/support/support.h"

/* Checks a tree in which `file` has `line` as its second line. */
static CommandResult check(const char *file, const char *line)
{
    const char *folders[] = {"base",   "dissect", "analyzer",  "flow",
                             "report", "cli",     "wireshark", "tests"};
    for (size_t i = 0; i < COUNT_OF(folders); i++)
        temp_file(test_printf("%s/x.h", folders[i]), SLICE("#include <sys/types.h>\n"));
    temp_file(file, slice_of(test_printf("\n%s\n", line)));
    CommandResult result = RUN(PROJECT_DIR "/scripts/check-includes", temp_folder());
    temp_file(file, SLICE(""));
    return result;
}

Test(includes, may_go_down_or_stay_in_the_folder)
{
    const char *cases[][2] = {
        {"cli/a.c", "#include \"report/x.h\""},
        {"wireshark/a.c", "#include \"base/x.h\""},
        {"dissect/net/a.c", "#include \"dissect/x.h\""},
        {"tests/a.c", "#include \"cli/x.h\""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        CommandResult result = check(cases[i][0], cases[i][1]);
        ASSERT_EXIT(result, 0);
    }
}

Test(includes, may_not_go_up_or_across_however_written)
{
    const char *cases[][2] = {
        {"base/a.c", "#include \"dissect/x.h\""},  {"dissect/sip/a.h", "#include \"analyzer/x.h\""},
        {"analyzer/a.c", "#  include <flow/x.h>"}, {"flow/a.c", "#include \"report/x.h\""},
        {"report/a.c", "#include \"../cli/x.h\""}, {"report/a.c", "#include \"base/../cli/x.h\""},
        {"cli/a.c", "#include \"wireshark/x.h\""}, {"wireshark/a.c", "#include \"cli/x.h\""},
        {"cli/a.c", "#include \"tests/x.h\""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        CommandResult result = check(cases[i][0], cases[i][1]);
        ASSERT_EXIT(result, 1);
        ASSERT_CONTAINS(result.out, test_printf("%s:2: ", cases[i][0]));
    }
}

Test(includes, a_tree_without_the_folders_does_not_pass)
{
    cr_assert_neq(RUN(PROJECT_DIR "/scripts/check-includes", temp_folder()).status, 0);
}
