/* What comes after the UEs: the baseline's past, why the run is not good, and the totals. */
#include "base/number.h"
#include "report/text/sections.h"

#include <inttypes.h>

enum { PAST_LISTED = 20 };

static void print_past(Printer *printer, bool rechecked, const char *heading)
{
    const Report *report = printer->report;
    uint32_t count = 0, most = printer->options->verbose ? UINT32_MAX : PAST_LISTED;
    for (uint32_t i = 0; i < report->past.count; i++) {
        const PastFinding *past = &report->past.items[i];
        if (past->rechecked != rechecked || ++count > most)
            continue;
        if (count == 1) {
            print_gap(printer);
            print(printer, BOLD, "%s %s", heading, report->baseline_path);
            print_end(printer);
        }
        print(printer, rechecked ? GREEN : PLAIN, "  %s", past->rule);
        print(printer, PLAIN, "  %s", past->ue);
        print_end(printer);
    }
    print_more(printer, count, most);
}

static void print_totals(Printer *printer)
{
    const Summary *summary = &printer->report->summary;
    print_count(printer, RED, summary->errors, "error");
    print(printer, PLAIN, ", ");
    print_count(printer, YELLOW, summary->warnings, "warning");
    if (summary->notes)
        print(printer, PLAIN, ", %" PRIu64 " note%s", summary->notes, plural_s(summary->notes));
    print(printer, PLAIN, ", %" PRIu64 " inconclusive", summary->inconclusive);
    if (printer->report->baseline_path)
        print(printer, PLAIN, ", %" PRIu64 " known", summary->known);
    if (summary->waived)
        print(printer, PLAIN, ", %" PRIu64 " waived", summary->waived);
    print(printer, PLAIN, "; ");
    print(printer, summary->verdict == VERDICT_PASS && summary->passed ? GREEN : PLAIN,
          "%" PRIu64 " check%s passed", summary->passed, plural_s(summary->passed));
    print_end(printer);
}

static void print_alarm(Printer *printer, Color color, const char *label, const char *text)
{
    print_wrap_to(printer, SECTION_INDENT);
    print(printer, color, "%s", label);
    print(printer, PLAIN, " %s", text);
    print_end(printer);
}

/* Without this, a phone that never registered would end on nothing but passed checks. */
static void print_diagnosed(Printer *printer)
{
    const Result *result = printer->report->result;
    uint32_t count = 0;
    for (uint32_t i = 0; i < result->ue_count; i++)
        count += result->ues[i].diagnosis != NULL;
    if (count)
        print_alarm(printer, YELLOW, "DIAGNOSED:",
                    arena_printf(&printer->arena,
                                 "%u UE%s did not get or keep a registration; --expect registered "
                                 "makes that a failure.",
                                 count, plural_s(count)));
}

void print_closing(Printer *printer)
{
    const Summary *summary = &printer->report->summary;
    print_past(printer, true, "Fixed since");
    print_past(printer, false, "Not exercised this time, but failed in");
    print_gap(printer);
    if (!printer->report->result->rule_count)
        print_alarm(printer, YELLOW, "NO RULES:", "No rule is loaded, so nothing was judged.");
    if (summary->blind)
        print_alarm(printer, YELLOW, "BLIND:", summary->blind);
    if (summary->unmet)
        print_alarm(printer, RED, "NOT AS EXPECTED:", summary->unmet);
    else
        print_diagnosed(printer);
    print_totals(printer);
}
