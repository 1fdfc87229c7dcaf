/* `rules`: picks the subcommand, and loads the rules for those that describe them. */
#include "base/suggestion.h"
#include "cli/rules/subcommands.h"
#include "cli/terminal.h"

typedef enum { LIST, SHOW, TEST, PLAY, COVERAGE, FACTS, CATALOGUE, UNKNOWN } Subcommand;

#define NO_ARGUMENT 0, 0, "no argument; --rules adds rules, --select picks some"

static const struct {
    const char *name;
    uint32_t least, most; /* arguments */
    const char *takes;
} subcommands[] = {
    [LIST] = {"list", NO_ARGUMENT},
    [SHOW] = {"show", 1, 1, "one rule id; 'imscheck rules list' has them all"},
    [TEST] = {"test", 0, UINT32_MAX, "rule files or folders"},
    [PLAY] = {"play", 1, 1, "one flow file, or - for standard input"},
    [COVERAGE] = {"coverage", NO_ARGUMENT},
    [FACTS] = {"facts", 0, 1, "at most one word to search for"},
    [CATALOGUE] = {"catalogue", NO_ARGUMENT},
};

static Subcommand find_subcommand(const TextList *operands, Error *error)
{
    Suggestion suggestion = {.typed = slice_of(operands->count ? operands->items[0] : "")};
    for (size_t i = 0; i < COUNT_OF(subcommands); i++) {
        if (slice_is(suggestion.typed, subcommands[i].name))
            return (Subcommand)i;
        suggestion_offer(&suggestion, slice_of(subcommands[i].name));
    }
    error_set(error,
              "rules takes list, show ID, test [PATH], play FILE, coverage, facts [WORD] or "
              "catalogue%s",
              suggestion_text(&suggestion));
    return UNKNOWN;
}

static bool check_arguments(Subcommand subcommand, const TextList *operands, Error *error)
{
    uint32_t count = operands->count - 1;
    return (count >= subcommands[subcommand].least && count <= subcommands[subcommand].most) ||
           error_set(error, "rules %s takes %s", subcommands[subcommand].name,
                     subcommands[subcommand].takes);
}

static ExitCode describe(Subcommand subcommand, const Rulebook *rulebook, const TextList *operands,
                         Error *error)
{
    const char *argument = operands->count > 1 ? operands->items[1] : NULL;
    if (subcommand == SHOW)
        return rules_show(rulebook, argument, stdout, error) ? EXIT_PASSED : EXIT_TROUBLE;
    if (subcommand == FACTS && argument)
        return rules_search_facts(rulebook, argument, stdout, error) ? EXIT_PASSED : EXIT_TROUBLE;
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
    Subcommand subcommand = find_subcommand(&options->operands, error);
    if (subcommand == UNKNOWN || !check_arguments(subcommand, &options->operands, error))
        return EXIT_TROUBLE;
    if (subcommand == TEST)
        return rules_test(options, error);
    if (subcommand == PLAY)
        return rules_play(options, error);
    Rulebook *rulebook = load_rules(options, error);
    if (!rulebook)
        return EXIT_TROUBLE;
    ExitCode code = describe(subcommand, rulebook, &options->operands, error);
    rulebook_free(rulebook);
    return code;
}
