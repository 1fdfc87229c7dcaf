/* `rules list`, `rules show` and `rules catalogue`. */
#include "cli/rules_commands.h"
#include "cli/rules_text.h"
#include "report/escape.h"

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

static void write_source(FILE *out, Slice source)
{
    size_t indent = 0;
    while (indent < source.len && source.ptr[indent] == ' ')
        indent++;
    Buffer safe = {0};
    while (source.len) {
        Slice line = slice_split(&source, '\n');
        size_t spaces = 0;
        while (spaces < line.len && line.ptr[spaces] == ' ')
            spaces++;
        safe.len = 0;
        escape_plain(&safe, slice_skip(line, spaces));
        fprintf(out, "%*s%s\n", (int)(spaces > indent ? spaces - indent : 0), "",
                buffer_text(&safe));
    }
    buffer_free(&safe);
}

/* All that precedes the rule is a comment, so that the output is a rule file to edit. */
bool rules_show(const Rulebook *rulebook, const char *id, FILE *out, Error *error)
{
    const RuleInfo *rule = rulebook_find(rulebook, id, error);
    if (!rule)
        return false;
    fprintf(out, "# %s: %s for the actor %s, in releases: ", id,
            severity_names[rule->about.severity], actor_names[rule->about.actor]);
    rules_write_releases(out, rule->releases);
    fputs("\n# From ", out);
    rules_write_text(out, rule->file);
    fprintf(out, ", line %u%s\n", rule->line, rule->builtin ? " (built in)" : "");
    if (rule->about.adjustment) {
        fprintf(out,
                "# The config file %s: ", rule->about.waived ? "waives it" : "sets its severity");
        rules_write_text(out, rule->about.adjustment);
        fputc('\n', out);
    }
    write_source(out, rule->source);
    return true;
}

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
    static const char *const headings[] = {"UE", "P-CSCF", "I-CSCF", "S-CSCF"};
    fputs("# Rule catalogue\n\n"
          "Written by `imscheck rules catalogue`. `imscheck rules show ID` prints a rule with its "
          "reason and\nexamples, and `imscheck rules coverage` the requirements that the rules "
          "stand for.\n",
          out);
    for (unsigned actor = 0; actor < COUNT_OF(headings); actor++) {
        bool started = false;
        for (uint32_t i = 0; i < rulebook_rule_count(rulebook); i++) {
            const RuleInfo *rule = rulebook_rule(rulebook, i);
            if (!rule->selected || rule->about.actor != actor)
                continue;
            if (!started)
                fprintf(out,
                        "\n## %s\n\n| Rule | Severity | Releases | Source | Requirement |\n"
                        "|---|---|---|---|---|\n",
                        headings[actor]);
            started = true;
            write_catalogue_row(out, rule);
        }
    }
}
