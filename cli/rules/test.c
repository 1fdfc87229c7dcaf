/* `rules test [PATH]...`: runs the examples of the rules in those files, or of all rules. */
#include "analyzer/setup.h"
#include "base/number.h"
#include "cli/rules/subcommands.h"
#include "flow/examples.h"
#include "report/escape.h"

static void print_lines(Slice text)
{
    Buffer line = {0};
    while (text.len) {
        Slice whole = slice_split(&text, '\n');
        Slice content = slice_trim(whole);
        line.len = 0;
        escape_plain(&line, content);
        printf("%*s%s\n", (int)(content.ptr - whole.ptr), "", buffer_text(&line));
    }
    buffer_free(&line);
}

static void add_operands(const TextList *operands, Arena *arena, RulebookOptions *rules)
{
    const char **paths = ARENA_ARRAY(arena, const char *, rules->path_count + operands->count);
    for (uint32_t i = 0; i < rules->path_count; i++)
        paths[i] = rules->paths[i];
    for (uint32_t i = 1; i < operands->count; i++)
        paths[rules->path_count++] = operands->items[i];
    rules->paths = paths;
}

static ExitCode print_results(const ExampleResults *results, Error *error)
{
    if (!results->rules) {
        error_set(error, "there is no rule to test; a rule file has a list of rules, each with "
                         "`id`, `on` and a check");
        return EXIT_TROUBLE;
    }
    print_lines(buffer_slice(&results->report));
    printf("%u rule%s, %u example%s, %u problem%s\n", results->rules, plural_s(results->rules),
           results->examples, plural_s(results->examples), results->problems,
           plural_s(results->problems));
    return results->problems ? EXIT_FAILED : EXIT_PASSED;
}

ExitCode rules_test(const Options *options, Error *error)
{
    Arena arena = {0};
    RulebookOptions rules;
    ExampleResults results = {0};
    ExitCode code = EXIT_TROUBLE;
    if (setup_rulebook_options(&options->setup, &arena, &rules, error)) {
        add_operands(&options->operands, &arena, &rules);
        if (examples_run(&rules, options->operands.count > 1, &results, error))
            code = print_results(&results, error);
    }
    buffer_free(&results.report);
    arena_free(&arena);
    return code;
}
