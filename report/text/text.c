/* The text report, and the opening and closing that the ladders share with it. */
#include "base/number.h"
#include "report/text/sections.h"

#include <inttypes.h>

enum { PAST_LISTED = 20, NOTICE_INDENT = 8 };

static void print_count(Printer *printer, Color color, uint64_t count, const char *noun)
{
    print(printer, count ? color : PLAIN, "%" PRIu64 " %s%s", count, noun, plural_s(count));
}

static void print_capture(Printer *printer, const CaptureResult *capture)
{
    const CaptureCounts *counts = &capture->counts;
    print(printer, PLAIN, "%s: ", capture->path);
    print_count(printer, PLAIN, counts->frames, "frame");
    print(printer, PLAIN, ", ");
    print_count(printer, PLAIN, counts->sip_messages, "SIP message");
    if (counts->esp_packets)
        print(printer, counts->esp_opened < counts->esp_packets ? YELLOW : PLAIN,
              ", %" PRIu64 " of %" PRIu64 " ESP packet%s opened", counts->esp_opened,
              counts->esp_packets, plural_s(counts->esp_packets));
}

static void print_notice(Printer *printer, const Notice *notice)
{
    print(printer, YELLOW, "notice");
    print_tab(printer, NOTICE_INDENT);
    print_wrap_to(printer, NOTICE_INDENT);
    print(printer, PLAIN, "%s", notice->message);
    print(printer, DIM, " (%s", notice->code);
    if (notice->count > 1)
        print(printer, DIM, ", %" PRIu64 " times", notice->count);
    if (notice->place.frame)
        print(printer, DIM, ", %s%s", notice->count > 1 ? "first in " : "",
              place_text(printer, notice->place));
    if (notice->more)
        print(printer, DIM, ", and %" PRIu64 " more like it", notice->more);
    print(printer, DIM, ")");
    print_end(printer);
}

void print_opening(Printer *printer)
{
    const Result *result = printer->report->result;
    for (uint32_t i = 0; i < result->capture_count; i++) {
        print_capture(printer, &result->captures[i]);
        if (result->capture_count > 1)
            print_end(printer);
    }
    if (result->capture_count > 1)
        print(printer, PLAIN, "%u captures merged by time", result->capture_count);
    print(printer, PLAIN, ", ");
    print_count(printer, PLAIN, result->ue_count, "UE");
    print_end(printer);
    if (result->notices.count)
        print_gap(printer);
    for (uint32_t i = 0; i < result->notices.count; i++)
        print_notice(printer, &result->notices.items[i]);
}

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
    if (count > most) {
        print(printer, PLAIN, "  and %u more; --verbose lists them", count - most);
        print_end(printer);
    }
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

void print_closing(Printer *printer)
{
    const Summary *summary = &printer->report->summary;
    print_past(printer, true, "Fixed since");
    print_past(printer, false, "Not exercised this time, but failed in");
    print_gap(printer);
    if (!printer->report->result->rule_count)
        print_alarm(printer, YELLOW, "NO RULES:", "No rule is loaded, so nothing was judged.");
    for (uint32_t i = 0; i < summary->blind_count; i++)
        print_alarm(printer, YELLOW, "BLIND:", summary->blind[i]);
    if (summary->unmet)
        print_alarm(printer, RED, "NOT AS EXPECTED:", summary->unmet);
    print_totals(printer);
}

void report_write_text(const Report *report, const TextOptions *options, FILE *stream)
{
    const Result *result = report->result;
    Printer printer = {.report = report, .options = options, .stream = stream};
    print_opening(&printer);
    if (result->ue_count > TEXT_MOST_UES && !options->all_ues && !report->policy.one_ue) {
        print_overview(&printer);
    } else {
        for (uint32_t i = 0; i < result->ue_count && !ferror(stream); i++) {
            print_ue_heading(&printer, &result->ues[i]);
            print_findings(&printer, result->ues[i].findings, result->ues[i].finding_count);
            print_test_cases(&printer, &result->ues[i]);
        }
    }
    print_closing(&printer);
    printer_free(&printer);
}
