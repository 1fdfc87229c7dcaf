/* The reports for a terminal. */
#pragma once

#include "report/report.h"

/* With more UEs than this, the text is a summary. */
enum { TEXT_MOST_UES = 10 };

typedef struct {
    bool color;
    unsigned width;
    bool all_ues; /* never sum up */
    bool verbose;
} TextOptions;

void report_write_text(const Report *report, const TextOptions *options, FILE *stream);
/* The report needs a journal. */
void report_write_ladders(const Report *report, const TextOptions *options, FILE *stream);
/* For a command that has no report. */
void report_write_notices(const Notices *notices, const TextOptions *options, FILE *stream);
