/* `rules show ID`: a rule as its file has it. */
#include "cli/rules/subcommands.h"
#include "cli/rules/writing.h"
#include "report/escape.h"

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
