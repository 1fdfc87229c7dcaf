/* A UE's TS 34.229-1 verdicts. */
#include "report/text/sections.h"

static void append_purposes(Buffer *text, const TestCaseResult *test_case, Verdict verdict,
                            const char *what)
{
    size_t start = text->len;
    for (uint32_t i = 0; i < test_case->purpose_count; i++) {
        if (test_case->purposes[i].verdict != verdict)
            continue;
        if (text->len == start)
            buffer_printf(text, "%s%s: ", start ? "; " : "", what);
        else
            buffer_append_text(text, ", ");
        buffer_append_text(text, test_case->purposes[i].id);
    }
}

static Color color_of(Verdict verdict)
{
    static const Color colors[] = {DIM, GREEN, CYAN, RED};
    return colors[verdict];
}

enum { CASE_COLUMN = 4, VERDICT_COLUMN = 10, TITLE_COLUMN = 25 };

static void print_verdict_row(Printer *printer, size_t indent, const char *id, Verdict verdict,
                              const char *title)
{
    print_tab(printer, indent);
    print(printer, PLAIN, "%s", id);
    print_tab(printer, VERDICT_COLUMN);
    print(printer, color_of(verdict), "%s",
          verdict == VERDICT_NOT_EXERCISED ? "not exercised" : verdict_names[verdict]);
    print_tab(printer, TITLE_COLUMN);
    print_wrap_to(printer, TITLE_COLUMN);
    print_slice(printer, PLAIN, slice_of(title));
}

static void print_test_case(Printer *printer, const TestCaseResult *test_case)
{
    print_verdict_row(printer, CASE_COLUMN, test_case->id, test_case->verdict, test_case->title);
    Buffer text = {0};
    append_purposes(&text, test_case, VERDICT_FAIL, "failed");
    append_purposes(&text, test_case, VERDICT_INCONCLUSIVE, "inconclusive");
    append_purposes(&text, test_case, VERDICT_NOT_EXERCISED, "not exercised");
    if (text.len && !printer->options->verbose)
        print(printer, DIM, " (purposes %s)", buffer_text(&text));
    buffer_free(&text);
    print_end(printer);
    for (uint32_t i = 0; printer->options->verbose && i < test_case->purpose_count; i++) {
        const PurposeResult *purpose = &test_case->purposes[i];
        print_verdict_row(printer, CASE_COLUMN + 2, purpose->id, purpose->verdict, purpose->title);
        if (purpose->unobservable)
            print(printer, DIM, " (no capture can show it: %s)", purpose->unobservable);
        print_end(printer);
    }
}

void print_test_cases(Printer *printer, const UeResult *ue)
{
    if (!ue->test_case_count)
        return;
    print_gap(printer);
    print_field(printer, SECTION_INDENT, "", 0, "TS 34.229-1 test cases");
    Buffer idle = {0};
    for (uint32_t i = 0; i < ue->test_case_count; i++) {
        const TestCaseResult *test_case = &ue->test_cases[i];
        if (test_case->verdict != VERDICT_NOT_EXERCISED || printer->options->verbose)
            print_test_case(printer, test_case);
        else
            buffer_printf(&idle, "%s%s", idle.len ? ", " : "", test_case->id);
    }
    print_field(printer, VERDICT_COLUMN, "not exercised", TITLE_COLUMN - VERDICT_COLUMN,
                buffer_text(&idle));
    buffer_free(&idle);
}
