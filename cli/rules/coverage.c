/* `rules coverage`: the ledger by document and clause. */
#include "base/number.h"
#include "cli/rules/subcommands.h"
#include "cli/rules/writing.h"

#include <stdlib.h>

typedef enum { CHECKED, PARTLY, UNSEEN, OPEN, COVERAGE_COUNT } Coverage;

static Coverage coverage_of(const LedgerEntry *entry)
{
    if (entry->open)
        return OPEN;
    if (!entry->rules[0])
        return UNSEEN;
    return entry->reason ? PARTLY : CHECKED;
}

static int by_clause(const void *left, const void *right)
{
    const LedgerEntry *a = *(const LedgerEntry *const *)left;
    const LedgerEntry *b = *(const LedgerEntry *const *)right;
    int order = strcmp(a->spec, b->spec);
    if (!order)
        order = strverscmp(a->clause, b->clause);
    return order ? order : ORDER_OF(a, b);
}

static void write_remark(FILE *out, const char *label, const char *text)
{
    if (!text)
        return;
    fprintf(out, "           %s: ", label);
    rules_write_text(out, text);
    fputc('\n', out);
}

static void write_entry(FILE *out, const LedgerEntry *entry, const LedgerEntry *previous)
{
    static const char *const labels[] = {"checked", "in part", "unseen", "open"};
    if (!previous || strcmp(previous->spec, entry->spec) != 0 ||
        strcmp(previous->clause, entry->clause) != 0) {
        rules_write_text(out, entry->spec);
        fputc(' ', out);
        rules_write_text(out, entry->clause);
        fputc('\n', out);
    }
    fprintf(out, "  %-7s  ", labels[coverage_of(entry)]);
    rules_write_text(out, entry->statement);
    for (const char *const *rule = entry->rules; *rule; rule++) {
        fputs(rule == entry->rules ? "\n           by " : ", ", out);
        rules_write_text(out, *rule);
    }
    fputc('\n', out);
    write_remark(out, "no capture shows it", entry->reason);
    write_remark(out, "needs", entry->open);
}

static bool write_problems(const Rulebook *rulebook, FILE *out)
{
    Buffer problems = {0};
    uint32_t count = rulebook_check_ledger(rulebook, &problems);
    char *rest = count ? (char *)buffer_text(&problems) : NULL;
    for (const char *line; (line = strsep(&rest, "\n")) && *line;) {
        rules_write_text(out, line);
        fputc('\n', out);
    }
    buffer_free(&problems);
    return count == 0;
}

/* To be freed. */
static const LedgerEntry **sorted_ledger(const Rulebook *rulebook, uint32_t *count)
{
    const LedgerEntry *ledger = rulebook_ledger(rulebook, count);
    const LedgerEntry **sorted = memory_zeroed(*count + 1, sizeof(void *));
    for (uint32_t i = 0; i < *count; i++)
        sorted[i] = &ledger[i];
    qsort(sorted, *count, sizeof(void *), by_clause);
    return sorted;
}

void rules_coverage_table(const Rulebook *rulebook, FILE *out)
{
    uint32_t count = 0;
    const LedgerEntry **sorted = sorted_ledger(rulebook, &count);
    if (count)
        fputs("\n## Coverage\n\nThe statements of each document that the ledger lists.\n\n"
              "| Document | Checked | In part | No capture can show it | Open |\n"
              "|---|---|---|---|---|\n",
              out);
    for (uint32_t i = 0; i < count;) {
        const char *spec = sorted[i]->spec;
        uint32_t totals[COVERAGE_COUNT] = {0};
        for (; i < count && strcmp(sorted[i]->spec, spec) == 0; i++)
            totals[coverage_of(sorted[i])]++;
        fputs("| ", out);
        rules_write_cell(out, spec, false);
        fprintf(out, " | %u | %u | %u | %u |\n", totals[CHECKED], totals[PARTLY], totals[UNSEEN],
                totals[OPEN]);
    }
    free(sorted);
}

bool rules_coverage(const Rulebook *rulebook, FILE *out)
{
    uint32_t count = 0;
    const LedgerEntry **sorted = sorted_ledger(rulebook, &count);
    uint32_t totals[COVERAGE_COUNT] = {0};
    for (uint32_t i = 0; i < count; i++) {
        totals[coverage_of(sorted[i])]++;
        write_entry(out, sorted[i], i ? sorted[i - 1] : NULL);
    }
    free(sorted);
    fprintf(out,
            "%s%u statements: %u checked, %u checked in part, %u that no capture can show, "
            "%u open; %u rule%s\n",
            count ? "\n" : "", count, totals[CHECKED], totals[PARTLY], totals[UNSEEN], totals[OPEN],
            rulebook_rule_count(rulebook), plural_s(rulebook_rule_count(rulebook)));
    return write_problems(rulebook, out);
}
