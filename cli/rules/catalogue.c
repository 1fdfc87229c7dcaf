/* `rules catalogue`: all rules by actor, in Markdown. */
#include "cli/rules/subcommands.h"
#include "cli/rules/writing.h"
#include "report/words.h"

static void write_catalogue_row(FILE *out, const RuleInfo *rule)
{
    fprintf(out, "| `%s` | %s | ", rule->about.id, severity_names[rule->about.severity]);
    rules_write_releases(out, rule->releases);
    fputs(rule->plain_sip ? "; plain SIP | " : " | ", out);
    rules_write_cell(out, rule->about.spec, false);
    fputc(' ', out);
    rules_write_cell(out, rule->about.clause, false);
    fputs(" | ", out);
    rules_write_cell(out, rule->about.title, false);
    fputs(" |\n", out);
}

void rules_catalogue(const Rulebook *rulebook, FILE *out)
{
    fputs("# Rule catalogue\n\n"
          "Written by `imscheck rules catalogue`. `imscheck rules show ID` prints a rule with its "
          "reason and\nexamples, and `imscheck rules coverage` the requirements that the rules "
          "stand for.\n",
          out);
    rules_coverage_table(rulebook, out);
    for (unsigned actor = 0; actor < ACTOR_COUNT; actor++) {
        bool started = false;
        for (uint32_t i = 0; i < rulebook_rule_count(rulebook); i++) {
            const RuleInfo *rule = rulebook_rule(rulebook, i);
            if (!rule->selected || rule->about.actor != actor)
                continue;
            if (!started)
                fprintf(out,
                        "\n## %s\n\n| Rule | Severity | Releases | Source | Requirement |\n"
                        "|---|---|---|---|---|\n",
                        words_actor((Actor)actor));
            started = true;
            write_catalogue_row(out, rule);
        }
    }
}
