/* The parts of the page that need no script. Jenkins and mail programs run none. */
#pragma once

#include "report/html/selection.h"

void html_write_title(const Report *report, FILE *stream);
/* The verdict, what could not be seen, and the first diagnoses and findings. */
void html_write_static_summary(const Report *report, const Selection *selection, FILE *stream);
