/* What the JSON report and the HTML report's data have in common. Each adds members to the object
 * that is open. */
#pragma once

#include "analyzer/result.h"
#include "report/json_writer.h"

/* Who it is, how it authenticated, and its outcome. */
void jw_ue_basics(JsonWriter *json, const UeResult *ue);
void jw_captures(JsonWriter *json, const Result *result);
