#include "tests/support/support.h"

/* Checks a program built with every protection, and then with `weakening`. */
static CommandResult check(const char *weakening)
{
    require_tool("gcc");
    const char *source =
        temp_file("a.c", SLICE("#include <stdio.h>\n"
                               "int main(int n, char **v) { char b[99];\n"
                               "sprintf(b, \"%d%s\", n, *v); return puts(b); }\n"));
    CommandResult built =
        RUN("gcc", "-O2", "-fPIE", "-pie", "-fstack-protector-strong", "-U_FORTIFY_SOURCE",
            "-D_FORTIFY_SOURCE=2", "-Wl,-z,relro,-z,now", weakening, source, "-o", temp_path("a"));
    ASSERT_EXIT(built, 0);
    return RUN(PROJECT_DIR "/scripts/check-hardening", temp_path("a"));
}

Test(hardening, each_missing_protection_is_named)
{
    CommandResult result = check("-O2");
    ASSERT_EXIT(result, 0);
    const char *cases[][2] = {
        {"-no-pie", "PIE"},
        {"-Wl,-z,norelro", "RELRO"},
        {"-Wl,-z,lazy", "BIND_NOW"},
        {"-Wl,-z,execstack", "cannot be executed"},
        {"-fno-stack-protector", "stack protector"},
        {"-U_FORTIFY_SOURCE", "_FORTIFY_SOURCE"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        result = check(cases[i][0]);
        ASSERT_EXIT(result, 1);
        ASSERT_CONTAINS(result.err, cases[i][1]);
    }
}
