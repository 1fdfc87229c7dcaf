/* `rules list`: a line for each rule in force. */
#include "cli/rules/subcommands.h"
#include "cli/rules/writing.h"

static void write_citation(FILE *out, const RuleResult *about)
{
    rules_write_text(out, about->spec);
    fputs(*about->spec && *about->clause ? " " : "", out);
    rules_write_text(out, about->clause);
}

void rules_list(const Rulebook *rulebook, FILE *out)
{
    size_t width = 0;
    for (uint32_t i = 0; i < rulebook_rule_count(rulebook); i++) {
        const RuleInfo *rule = rulebook_rule(rulebook, i);
        if (rule->enabled && strlen(rule->about.id) > width)
            width = strlen(rule->about.id);
    }
    for (uint32_t i = 0; i < rulebook_rule_count(rulebook); i++) {
        const RuleResult *about = &rulebook_rule(rulebook, i)->about;
        if (!rulebook_rule(rulebook, i)->enabled)
            continue;
        fprintf(out, "%-*s  %-7s  %-6s  ", (int)width, about->id,
                about->waived ? "waived" : severity_names[about->severity],
                actor_names[about->actor]);
        rules_write_text(out, about->title);
        if (*about->spec || *about->clause) {
            fputs(*about->title ? " (" : "(", out);
            write_citation(out, about);
            fputc(')', out);
        }
        fputc('\n', out);
    }
}
