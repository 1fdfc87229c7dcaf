#include "report/json_parts.h"

void jw_ue_basics(JsonWriter *json, const UeResult *ue)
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
    jw_text(json, "mechanism", ue->mechanism);
    jw_text(json, "integrity", ue->integrity);
    jw_text(json, "cipher", ue->cipher);
    jw_bool(json, "ims", ue->ims);
    jw_bool(json, "blind", ue->blind);
    jw_text(json, "outcome", outcome_names[ue->outcome]);
}

void jw_captures(JsonWriter *json, const Result *result)
{
    jw_open_array(json, "captures");
    for (uint32_t i = 0; i < result->capture_count; i++) {
        const CaptureResult *capture = &result->captures[i];
        jw_open_object(json, NULL);
        jw_text(json, "path", capture->path);
        jw_number(json, "frames", capture->counts.frames);
        jw_number(json, "sip_messages", capture->counts.sip_messages);
        jw_number(json, "esp_packets", capture->counts.esp_packets);
        jw_number(json, "esp_opened", capture->counts.esp_opened);
        jw_close_object(json);
    }
    jw_close_array(json);
}
