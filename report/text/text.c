/* `check`: the order of the sections in the text report. */
#include "report/text/sections.h"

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
