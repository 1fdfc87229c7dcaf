#include "report/html/static.h"

#include "report/escape.h"
#include "report/words.h"

#include <inttypes.h>

enum { STATIC_UES = 50, STATIC_FINDINGS = 50 /* of each */ };

/* Writes `markup`, and then `text` so that it stays text; nothing if there is no text. */
static void put(FILE *stream, const char *markup, const char *text)
{
    if (!text || !*text)
        return;
    fputs(markup, stream);
    Buffer plain = {0};
    escape_plain(&plain, slice_of(text));
    for (size_t i = 0; i < plain.len; i++) {
        char c = plain.data[i];
        if (c == '<' || c == '>' || c == '&')
            fprintf(stream, "&#%d;", c);
        else
            fputc(c, stream);
    }
    buffer_free(&plain);
}

void html_write_title(const Report *report, FILE *stream)
{
    put(stream, "", verdict_names[report->summary.verdict]);
    if (report->result->capture_count) {
        const char *path = report->result->captures[0].path;
        const char *slash = strrchr(path, '/');
        put(stream, ": ", slash ? slash + 1 : path);
    }
}

static void write_finding(const Report *report, const Finding *finding, FILE *stream)
{
    put(stream, "<li><b>", words_kind(report, finding));
    fprintf(stream, "</b>, frame %u", finding->place.frame);
    put(stream, ", ", finding->rule->id);
    put(stream, ", ", finding->rule->spec);
    put(stream, " ", finding->clause);
    put(stream, "<br>", finding->message);
    put(stream, "<br>Expected: ", finding->expected);
    put(stream, "<br>Actual: ", finding->actual);
    fputs("</li>\n", stream);
}

static void write_ue(const Report *report, const UeResult *ue, FILE *stream)
{
    put(stream, "<h2>", ue->id);
    put(stream, ": ", outcome_names[ue->outcome]);
    fputs("</h2>\n", stream);
    put(stream, "<p>", ue->user_agent);
    if (ue->diagnosis) {
        put(stream, "<p>", ue->diagnosis->code);
        put(stream, ": ", ue->diagnosis->summary);
        for (uint32_t i = 0; i < ue->diagnosis->hint_count; i++)
            put(stream, "<br>Hint: ", ue->diagnosis->hints[i]);
    }
    fputs("<ul>\n", stream);
    for (uint32_t i = 0; i < ue->finding_count && i < STATIC_FINDINGS; i++)
        write_finding(report, &ue->findings[i], stream);
    if (ue->finding_count > STATIC_FINDINGS)
        fprintf(stream, "<li>and %u more</li>\n", ue->finding_count - STATIC_FINDINGS);
    fputs("</ul>\n", stream);
}

void html_write_static_summary(const Report *report, const Selection *selection, FILE *stream)
{
    const Summary *summary = &report->summary;
    const Result *result = report->result;
    fputs("<h1>", stream);
    html_write_title(report, stream);
    fprintf(stream,
            "</h1>\n<p>Errors: %" PRIu64 ". Warnings: %" PRIu64 ". Inconclusive: %" PRIu64
            ". Checks passed: %" PRIu64 ".\n",
            summary->errors, summary->warnings, summary->inconclusive, summary->passed);
    put(stream, "<p>", summary->unmet);
    put(stream, "<p>Not seen: ", summary->blind);
    for (uint32_t i = 0; i < result->notices.count; i++)
        put(stream, "<p>Notice: ", result->notices.items[i].message);
    for (uint32_t i = 0; i < selection->listed_count && i < STATIC_UES; i++)
        write_ue(report, &result->ues[selection->order[i]], stream);
    if (result->ue_count > STATIC_UES)
        fprintf(stream, "<p>%u more UEs are left out.\n", result->ue_count - STATIC_UES);
}
