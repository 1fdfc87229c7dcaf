/* The JSON that the page's script reads. script/types.d.ts describes it. */
#pragma once

#include "report/html/selection.h"
#include "report/json_writer.h"

/* One script element for each UE that gets a timeline, so that a browser parses only those that
 * are looked at. Records in `selection` which UEs these are. */
void html_write_timelines(const Report *report, Selection *selection, FILE *stream);
/* Everything else. It comes after the timelines. */
void html_write_data(const Report *report, const Selection *selection, FILE *stream);

/* Members of the open object. */
void html_write_place(JsonWriter *json, Place place);
