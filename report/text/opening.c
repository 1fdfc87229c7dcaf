/* What comes before the UEs: the counts of the captures, and the notices. */
#include "base/number.h"
#include "report/text/sections.h"

#include <inttypes.h>

enum { NOTICE_INDENT = 8 };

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

void report_write_notices(const Notices *notices, const TextOptions *options, FILE *stream)
{
    Printer printer = {.options = options, .stream = stream};
    for (uint32_t i = 0; i < notices->count; i++)
        print_notice(&printer, &notices->items[i]);
    printer_free(&printer);
}
