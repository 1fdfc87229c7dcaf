/* `rules`: picks the subcommand, and loads the rules for those that describe them. */
#include "cli/commands.h"
#include "cli/rules_commands.h"
#include "cli/terminal.h"

typedef enum { LIST, SHOW, TEST, PLAY, COVERAGE, FACTS, CATALOGUE, UNKNOWN } Subcommand;

static Subcommand find_subcommand(const TextList *operands)
{
    static const char *const names[] = {"list",     "show",  "test",     "play",
                                        "coverage", "facts", "catalogue"};
    for (size_t i = 0; operands->count && i < COUNT_OF(names); i++)
        if (strcmp(operands->items[0], names[i]) == 0)
            return (Subcommand)i;
    return UNKNOWN;
}

static bool check_operands(Subcommand subcommand, const TextList *operands, Error *error)
{
    if (subcommand == UNKNOWN)
        return error_set(
            error,
            "rules takes list, show ID, test [PATH], play FILE, coverage, facts or catalogue");
    if (subcommand == SHOW && operands->count != 2)
        return error_set(error, "rules show takes one rule id; 'imscheck rules list' has them all");
    if ((subcommand == LIST || subcommand >= COVERAGE) && operands->count > 1)
        return error_set(error,
                         "rules %s takes no argument; --rules adds rules, --select picks some",
                         operands->items[0]);
    return true;
}

static ExitCode describe(Subcommand subcommand, const Rulebook *rulebook, const TextList *operands,
                         Error *error)
{
    if (subcommand == SHOW)
        return rules_show(rulebook, operands->items[1], stdout, error) ? EXIT_PASSED : EXIT_TROUBLE;
    if (subcommand == COVERAGE)
        return rules_coverage(rulebook, stdout) ? EXIT_PASSED : EXIT_FAILED;
    if (subcommand == LIST)
        rules_list(rulebook, stdout);
    else if (subcommand == FACTS)
        rules_facts(rulebook, stdout);
    else
        rules_catalogue(rulebook, stdout);
    return EXIT_PASSED;
}

static Rulebook *load_rules(const Options *options, Error *error)
{
    Notices notices = {0};
    Rulebook *rulebook = setup_load_whole_rules(&options->setup, &notices, error);
    for (uint32_t i = 0; rulebook && i < notices.count; i++)
        terminal_complain(notices.items[i].message, false);
    notices_free(&notices);
    return rulebook;
}

ExitCode command_rules(const Options *options, Error *error)
{
    Subcommand subcommand = find_subcommand(&options->operands);
    if (!check_operands(subcommand, &options->operands, error))
        return EXIT_TROUBLE;
    if (subcommand == TEST)
        return command_rules_test(options, error);
    if (subcommand == PLAY)
        return command_rules_play(options, error);
    Rulebook *rulebook = load_rules(options, error);
    if (!rulebook)
        return EXIT_TROUBLE;
    ExitCode code = describe(subcommand, rulebook, &options->operands, error);
    rulebook_free(rulebook);
    return code;
}
