/* The parts from which the text report and the ladders are made. */
#pragma once

#include "report/text/printer.h"
#include "report/words.h"

enum { SECTION_INDENT = 2, FINDING_INDENT = 9, LABEL_WIDTH = 10 };

/* The captures' counts and the notices. */
void print_opening(Printer *printer);
/* What the baseline adds, the counts, and why the run was blind or fell short. */
void print_closing(Printer *printer);

/* Who the UE is, and how its registration went. */
void print_ue_heading(Printer *printer, const UeResult *ue);
void print_diagnosis(Printer *printer, const Diagnosis *diagnosis, size_t indent);
void print_test_cases(Printer *printer, const UeResult *ue);
/* In place of all UEs, when there are many. */
void print_overview(Printer *printer);

/* Findings that differ only in where they happened. */
typedef struct {
    const Finding **items;
    uint32_t count;
} FindingGroup;

/* The gravest first. Release with finding_groups_free(). */
typedef struct {
    ARRAY(FindingGroup) groups;
    const Finding **storage;
} FindingGroups;

FindingGroups group_findings(const Report *report, const Finding *findings, uint32_t count);
void finding_groups_free(FindingGroups *groups);

/* "error", in its colour, or "known error". */
void print_level(Printer *printer, const Finding *finding);
/* The message, the comparison, and the config file's reason. */
void print_evidence(Printer *printer, const Finding *finding);
void print_findings(Printer *printer, const Finding *findings, uint32_t count);

static inline const char *place_text(Printer *printer, Place place)
{
    if (!printer->report)
        return arena_printf(&printer->arena, "frame %u", place.frame);
    return words_place(printer->report->result, place, &printer->arena);
}
