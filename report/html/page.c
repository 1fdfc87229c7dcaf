/* Fills the {{slots}} of page.html. */
#include "base/embedded.h"
#include "report/html/data.h"
#include "report/html/static.h"

/* page.html comes first. */
extern const EmbeddedFile html_files[];

static void write_slice(Slice text, FILE *stream)
{
    fwrite(text.ptr, 1, text.len, stream);
}

static bool has_suffix(const EmbeddedFile *file, const char *suffix)
{
    return strcmp(strrchr(file->name, '.'), suffix) == 0;
}

/* A page cannot import from itself, so the modules become one: imports, which stand on one line
 * each, are dropped, and so is the word `export`. */
static void write_module(Slice rest, FILE *stream)
{
    while (rest.len) {
        Slice line = slice_split(&rest, '\n');
        if (slice_starts_with(line, SLICE("import ")))
            continue;
        if (slice_starts_with(line, SLICE("export ")))
            line = slice_skip(line, strlen("export "));
        write_slice(line, stream);
        fputc('\n', stream);
    }
}

static void write_slot(Slice name, const Report *report, Selection *selection, FILE *stream)
{
    if (slice_equal(name, SLICE("title")))
        html_write_title(report, stream);
    else if (slice_equal(name, SLICE("summary")))
        html_write_static_summary(report, selection, stream);
    else if (slice_equal(name, SLICE("timelines")))
        html_write_timelines(report, selection, stream);
    else if (slice_equal(name, SLICE("data")))
        html_write_data(report, selection, stream);
    for (const EmbeddedFile *file = html_files; file->name; file++) {
        if (slice_equal(name, SLICE("style")) && has_suffix(file, ".css"))
            write_slice(file->content, stream);
        if (slice_equal(name, SLICE("script")) && has_suffix(file, ".js"))
            write_module(file->content, stream);
    }
}

void report_write_html(const Report *report, FILE *stream)
{
    Selection selection = selection_new(report);
    Slice rest = html_files[0].content;
    for (Slice slot; (slot = slice_find(rest, SLICE("{{"))).ptr;) {
        write_slice(slice_take(rest, rest.len - slot.len), stream);
        rest = slice_skip(slot, 2);
        write_slot(slice_split(&rest, '}'), report, &selection, stream);
        rest = slice_skip(rest, 1);
    }
    write_slice(rest, stream);
    selection_free(&selection);
}
