#include "tests/wireshark/tshark.h"

#include <sys/stat.h>
#include <unistd.h>

enum { MAX_ARGUMENTS = 64 };

void require_plugin(void)
{
#if defined(IMSCHECK_SANITIZE)
    test_skip("tshark cannot load a plugin that was built with sanitizers");
#elif !defined(WIRESHARK_SERIES)
    test_skip("the Wireshark plugin was not built");
#else
    require_tool("tshark");
    umask(022);
    temp_file("plugins/" WIRESHARK_SERIES "/epan/imscheck.so", file_content(PLUGIN));
#endif
}

CommandResult run_with_plugin(const char *const *argv, Slice input)
{
    /* As root, Wireshark ignores WIRESHARK_PLUGIN_DIR. */
    const char *arguments[MAX_ARGUMENTS] = {"setpriv", "--reuid=65534", "--regid=65534",
                                            "--clear-groups"};
    size_t count = geteuid() == 0 ? 4 : 0;
    for (; *argv; argv++) {
        cr_assert_lt(count, MAX_ARGUMENTS - 1);
        arguments[count++] = *argv;
    }
    arguments[count] = NULL;
    CommandResult prepared = RUN("chmod", "-R", "a+rX", temp_folder());
    ASSERT_EXIT(prepared, 0);
    return command_run(&(Command){
        .argv = arguments,
        .environment = ARGV(test_printf("HOME=%s", temp_folder()),
                            test_printf("WIRESHARK_CONFIG_DIR=%s", temp_path("settings")),
                            test_printf("WIRESHARK_PLUGIN_DIR=%s", temp_path("plugins"))),
        .folder = temp_folder(),
        .input = input,
    });
}

const char *readable_copy(const char *path)
{
    return temp_file(strrchr(path, '/') + 1, file_content(path));
}
