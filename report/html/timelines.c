#include "base/number.h"
#include "base/table.h"
#include "report/html/data.h"

/* What a step or a finding adds to the page besides a message's text, roughly. */
enum { ITEM_BYTES = 400 };

/* A place without its time: a timer has the frame that started it. */
static Slice frame_key(const Place *place)
{
    return slice_make(&place->frame, sizeof place->frame + sizeof place->capture);
}

static void collect_cited_frames(const UeResult *ue, Table *cited)
{
    if (ue->diagnosis)
        table_put(cited, frame_key(&ue->diagnosis->place), cited);
    for (uint32_t i = 0; i < ue->finding_count && i < HTML_FINDINGS; i++) {
        const Finding *finding = &ue->findings[i];
        table_put(cited, frame_key(&finding->place), cited);
        for (uint32_t k = 0; k < finding->related_count; k++)
            table_put(cited, frame_key(&finding->related[k]), cited);
    }
}

static void write_carriage(JsonWriter *json, const Carriage *carriage)
{
    jw_open_object(json, "carriage");
    if (address_is_known(&carriage->source.address)) {
        jw_text(json, "source", endpoint_text(&carriage->source).text);
        jw_text(json, "destination", endpoint_text(&carriage->destination).text);
    }
    jw_text(json, "transport", transport_names[carriage->transport]);
    jw_text(json, "protection", protection_names[carriage->protection]);
    if (carriage->protection == PROTECTION_ESP) {
        jw_number(json, "spi", carriage->spi);
        jw_text(json, "integrity", carriage->integrity);
        jw_text(json, "cipher", carriage->cipher);
    }
    jw_close_object(json);
}

static void write_lifetimes(JsonWriter *json, const Step *step)
{
    if (step->registration)
        jw_number(json, "registration", step->registration);
    if (step->granted >= 0)
        jw_seconds(json, "granted", step->granted);
    if (step->sa_set)
        jw_number(json, "saSet", step->sa_set);
    if (step->new_sa_set && step->sa_lifetime >= 0) {
        jw_number(json, "newSaSet", step->new_sa_set);
        jw_seconds(json, "saLifetime", step->sa_lifetime);
    }
    if (slice_starts_with(slice_of(step->event), SLICE("gap")))
        jw_seconds(json, "since", step->since);
}

static void write_step(JsonWriter *json, const JournalEntry *entry, bool with_text)
{
    const Step *step = &entry->step;
    jw_open_object(json, NULL);
    html_write_place(json, step->place);
    jw_text(json, "event", step->event);
    jw_slice(json, "label", entry->label);
    jw_slice(json, "method", entry->method);
    if (step->detail.len)
        jw_slice(json, "detail", step->detail);
    if (step->has_arrow) {
        jw_text(json, "from", actor_names[step->from]);
        jw_text(json, "to", actor_names[step->to]);
    }
    if (step->retransmission)
        jw_bool(json, "retransmission", true);
    if (step->carriage)
        write_carriage(json, step->carriage);
    write_lifetimes(json, step);
    if (with_text && entry->text.len)
        jw_slice(json, "text", entry->text);
    jw_close_object(json);
}

static void write_deadlines(JsonWriter *json, const Timeline *timeline)
{
    jw_open_array(json, "deadlines");
    for (uint32_t i = 0; i < timeline->deadline_count && i < HTML_STEPS; i++) {
        const Deadline *deadline = &timeline->deadlines[i];
        jw_open_object(json, NULL);
        html_write_place(json, deadline->start);
        jw_text(json, "rule", deadline->rule);
        jw_text(json, "label", deadline->label);
        jw_seconds(json, "due", deadline->due);
        jw_close_object(json);
    }
    jw_close_array(json);
}

/* Returns the bytes that it added to the page, roughly. */
static size_t write_steps(JsonWriter *json, const UeResult *ue, const Timeline *timeline)
{
    Table cited = {0};
    collect_cited_frames(ue, &cited);
    size_t bytes = 0;
    uint32_t texts = 0;
    jw_open_array(json, "steps");
    for (uint32_t i = 0; i < timeline->entry_count; i++) {
        const JournalEntry *entry = &timeline->entries[i];
        bool is_cited = table_get(&cited, frame_key(&entry->step.place)) != NULL;
        if (i >= HTML_STEPS && !is_cited)
            continue;
        bool with_text = (is_cited || texts < HTML_TEXTS) && bytes < HTML_TIMELINE_BYTES / 2;
        write_step(json, entry, with_text);
        texts += entry->text.len > 0;
        bytes += ITEM_BYTES + (with_text ? entry->text.len : 0);
    }
    jw_close_array(json);
    table_free(&cited, NULL);
    return bytes;
}

static size_t write_timeline(const Report *report, uint32_t index, FILE *stream)
{
    const UeResult *ue = &report->result->ues[index];
    Timeline timeline = report_timeline(report, index, true);
    JsonWriter json = {.stream = stream, .for_html = true};
    fprintf(stream, "<script type=\"application/json\" id=\"steps-%u\">", index + 1);
    jw_open_object(&json, NULL);
    jw_number(&json, "stepCount", timeline.entry_count);
    size_t bytes = write_steps(&json, ue, &timeline);
    write_deadlines(&json, &timeline);
    jw_close_object(&json);
    jw_finish(&json);
    fputs("</script>\n", stream);
    size_t findings = size_min(ue->finding_count, HTML_FINDINGS);
    return bytes + findings * ITEM_BYTES;
}

void html_write_timelines(const Report *report, Selection *selection, FILE *stream)
{
    size_t bytes = 0;
    uint32_t clean = 0;
    for (uint32_t i = 0; i < selection->listed_count && i < HTML_TIMELINES; i++) {
        uint32_t index = selection->order[i];
        clean += selection_ue_is_clean(&report->result->ues[index]);
        if (clean > HTML_CLEAN_TIMELINES || bytes >= HTML_TIMELINE_BYTES)
            return;
        bytes += write_timeline(report, index, stream);
        selection->has_timeline[index] = true;
    }
}
