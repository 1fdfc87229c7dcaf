#include "tests/cli/fixture.h"

void write_rules(void)
{
    temp_file("rules.yaml", SLICE("- {id: test.always, on: register, check: 'true'}\n"
                                  "- id: test.refresh\n"
                                  "  on: register\n"
                                  "  check: register.procedure != 'refresh'\n"
                                  "- id: test.warning\n"
                                  "  severity: warning\n"
                                  "  on: register\n"
                                  "  check: register.procedure != 'refresh'\n"));
}

void play(const char *name, const char *flow)
{
    CommandResult result = command_run(&(Command){
        .argv = ARGV(IMSCHECK, "rules", "play", "-", "-w", test_printf("%s.pcap", name),
                     "--write-keys", test_printf("%s.keys", name)),
        .folder = temp_folder(),
        .input = slice_of(flow),
    });
    ASSERT_EXIT(result, 0);
}

const char *content_of(const char *name)
{
    return file_content(temp_path(name)).ptr;
}

void assert_refused(CommandResult result, const char *cause)
{
    ASSERT_EXIT(result, 2);
    ASSERT_CONTAINS(result.err, cause);
    cr_assert_str_eq(strchr(result.err, '\n'), "\n", "not one line: %s", result.err);
    cr_assert_eq(result.out_len, 0);
}

void assert_no_temporary_file(void)
{
    CommandResult listing = RUN_HERE("ls", "-A");
    ASSERT_LACKS(listing.out, ".imscheck-");
}
