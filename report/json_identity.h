/* What names a UE, as both the JSON report and the HTML report's data spell it. */
#pragma once

#include "analyzer/result.h"
#include "report/json_writer.h"

/* Adds the members to the object that is open. */
void jw_identity(JsonWriter *json, const UeResult *ue);
