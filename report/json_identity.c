#include "report/json_identity.h"

void jw_identity(JsonWriter *json, const UeResult *ue)
{
    jw_text(json, "id", ue->id);
    jw_text(json, "impi", ue->impi);
    jw_texts(json, "impus", ue->impus, ue->impu_count);
    jw_open_array(json, "addresses");
    for (uint32_t i = 0; i < ue->address_count; i++)
        jw_text(json, NULL, address_text(&ue->addresses[i]).text);
    jw_close_array(json);
    jw_text(json, "user_agent", ue->user_agent);
    jw_text(json, "instance", ue->instance);
}
