/* A UE's heading, diagnosis and test cases. */
#include "report/text/sections.h"

enum { ADDRESSES_LISTED = 3, LONGEST_USER_AGENT = 200, DIAGNOSIS_LABEL_WIDTH = 12 };

static void print_identity(Printer *printer, const UeResult *ue)
{
    print(printer, BOLD, "%s ", ue->id);
    for (uint32_t i = 0; i < ue->address_count && i < ADDRESSES_LISTED; i++)
        print(printer, PLAIN, "%s %s", i ? "," : "", address_text(&ue->addresses[i]).text);
    if (ue->address_count > ADDRESSES_LISTED)
        print(printer, PLAIN, " and %u more", ue->address_count - ADDRESSES_LISTED);
    print(printer, PLAIN, "%s%s", ue->address_count ? "  " : " ", words_mechanism(ue->mechanism));
    if (ue->integrity || ue->cipher)
        print(printer, PLAIN, ", %s/%s", ue->integrity ? ue->integrity : "?",
              ue->cipher ? ue->cipher : "?");
    print_end(printer);
}

static void print_times(Printer *printer, const char *what, uint32_t count)
{
    if (count == 1 || count == 2)
        print(printer, PLAIN, ", %s %s", what, count == 1 ? "once" : "twice");
    else if (count)
        print(printer, PLAIN, ", %s %u times", what, count);
}

static void print_ending(Printer *printer, const UeResult *ue)
{

    if (ue->outcome == OUTCOME_FAILED) {
        print(printer, RED, ue->registered.frame ? "then failed" : "did not register");
    } else if (ue->outcome == OUTCOME_UNKNOWN) {
        print(printer, YELLOW, "outcome unknown");
        print(printer, PLAIN,
              ue->blind ? ": its protected traffic stayed closed"
                        : ": the capture does not show how it ended");
    } else {
        print(printer, ue->diagnosis || ue->outcome == OUTCOME_EXPIRED ? RED : PLAIN, "%s",
              outcome_names[ue->outcome]);
        if (ue->outcome == OUTCOME_DEREGISTERED && ue->ended.frame)
            print(printer, PLAIN, " in %s", place_text(printer, ue->ended));
    }
}

static void print_outcome(Printer *printer, const UeResult *ue)
{
    print_tab(printer, SECTION_INDENT);
    print_wrap_to(printer, SECTION_INDENT);
    if (ue->registered.frame) {
        print(printer, report_ue_registered(ue) ? GREEN : PLAIN, "registered");
        print(printer, PLAIN, " in %s", place_text(printer, ue->registered));
        if (ue->granted >= 0)
            print(printer, PLAIN, " for %s", words_duration(ue->granted, &printer->arena));
        print_times(printer, "refreshed", ue->refreshes);
        print_times(printer, "re-authenticated", ue->reauthentications);
    }
    if (!ue->registered.frame || ue->outcome != OUTCOME_REGISTERED) {
        print(printer, PLAIN, "%s", ue->registered.frame ? ", " : "");
        print_ending(printer, ue);
    }
    if (ue->blind && ue->outcome != OUTCOME_UNKNOWN)
        print(printer, YELLOW, "; some of its protected traffic stayed closed");
    print_end(printer);
}

void print_diagnosis(Printer *printer, const Diagnosis *diagnosis, size_t indent)
{
    print_field(printer, indent, "", 0, diagnosis->summary);
    print_field(printer, indent, "last good", DIAGNOSIS_LABEL_WIDTH, diagnosis->last_success);
    print_field(printer, indent, "stopped at", DIAGNOSIS_LABEL_WIDTH, diagnosis->side);
    for (uint32_t i = 0; i < diagnosis->hint_count; i++)
        print_field(printer, indent, "hint", DIAGNOSIS_LABEL_WIDTH, diagnosis->hints[i]);
}

void print_ue_heading(Printer *printer, const UeResult *ue)
{
    print_gap(printer);
    print_identity(printer, ue);
    print_outcome(printer, ue);
    if (ue->user_agent) {
        print_tab(printer, SECTION_INDENT);
        print_wrap_to(printer, SECTION_INDENT);
        print(printer, DIM, "User-Agent: %.*s%s", LONGEST_USER_AGENT, ue->user_agent,
              strlen(ue->user_agent) > LONGEST_USER_AGENT ? "..." : "");
        print_end(printer);
    }
    if (!ue->diagnosis)
        return;
    print_gap(printer);
    print_tab(printer, SECTION_INDENT);
    print(printer, RED, "diagnosis");
    print(printer, PLAIN, "  %s  ", place_text(printer, ue->diagnosis->place));
    print(printer, BOLD, "%s", ue->diagnosis->code);
    print_end(printer);
    print_diagnosis(printer, ue->diagnosis, FINDING_INDENT);
}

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
