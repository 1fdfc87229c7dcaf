/* `timeline`: each UE's steps as arrows between the lanes that it uses. */
#include "report/text/sections.h"

enum {
    FIRST_LANE = 20, /* the column after frame and time */
    NOTE_WIDTH = 32, /* kept free to the right of the lanes */
    NARROWEST_LANE = 14,
    WIDEST_LANE = 34,
    ROW_SIZE = ACTOR_COUNT * WIDEST_LANE,
};

typedef struct {
    Printer *printer;
    const UeResult *ue;
    bool used[ACTOR_COUNT];
    size_t lane[ACTOR_COUNT]; /* its offset in a row */
    size_t row_length;
    uint32_t next_finding;
} Ladder;

static void lay_out(Ladder *ladder, Timeline timeline)
{
    for (uint32_t i = 0; i < timeline.entry_count; i++) {
        const Step *step = &timeline.entries[i].step;
        if (step->has_arrow)
            ladder->used[step->from] = ladder->used[step->to] = true;
    }
    size_t count = 0;
    for (int actor = 0; actor < ACTOR_COUNT; actor++)
        count += ladder->used[actor];
    size_t spacing =
        count > 1 ? (ladder->printer->options->width - FIRST_LANE - NOTE_WIDTH) / (count - 1) : 0;
    spacing = spacing < NARROWEST_LANE ? NARROWEST_LANE : spacing;
    spacing = spacing > WIDEST_LANE ? WIDEST_LANE : spacing;
    size_t next = 0;
    for (int actor = 0; actor < ACTOR_COUNT; actor++) {
        if (!ladder->used[actor])
            continue;
        ladder->lane[actor] = next;
        ladder->row_length = next + 1;
        next += spacing;
    }
}

static void print_lane_names(const Ladder *ladder)
{
    Printer *printer = ladder->printer;
    print_gap(printer);
    print(printer, DIM, "  frame    time, s");
    for (int actor = 0; actor < ACTOR_COUNT; actor++) {
        if (!ladder->used[actor])
            continue;
        const char *name = words_actor((Actor)actor);
        print_tab(printer, FIRST_LANE + ladder->lane[actor] - (strlen(name) - 1) / 2);
        print(printer, BOLD, "%s", name);
    }
    print_end(printer);
}

static bool is_plain_ascii(Slice text)
{
    for (size_t i = 0; i < text.len; i++)
        if (text.ptr[i] < ' ' || text.ptr[i] > '~')
            return false;
    return true;
}

/* The whole label if it fits between the lanes, else its first word, else nothing. */
static Slice fitting_label(Slice label, size_t room)
{
    if (label.len <= room && is_plain_ascii(label))
        return label;
    Slice word = slice_split(&label, ' ');
    return word.len <= room && is_plain_ascii(word) ? word : SLICE("");
}

static bool is_protected(const Step *step)
{
    return step->carriage && (step->carriage->protection == PROTECTION_ESP ||
                              step->carriage->protection == PROTECTION_TLS);
}

/* Returns the part of the label that found room on the arrow. */
static Slice draw_arrow(const Ladder *ladder, const JournalEntry *entry, char *row)
{
    size_t from = ladder->lane[entry->step.from], to = ladder->lane[entry->step.to];
    size_t left = (from < to ? from : to) + 1, length = (from < to ? to : from) - left;
    memset(row + left, is_protected(&entry->step) ? '=' : '-', length);
    row[from < to ? to - 1 : to + 1] = from < to ? '>' : '<';
    Slice label =
        fitting_label(entry->label.len ? entry->label : slice_of(entry->step.event), length - 4);
    if (label.len) {
        size_t start = left + (length - label.len) / 2;
        memset(row + start - 1, ' ', label.len + 2);
        memcpy(row + start, label.ptr, label.len);
    }
    return label;
}

static void print_position(const Ladder *ladder, Place place)
{
    const Result *result = ladder->printer->report->result;
    Arena *arena = &ladder->printer->arena;
    const char *frame = result->capture_count > 1
                            ? arena_printf(arena, "%u:%u", place.capture + 1, place.frame)
                            : arena_printf(arena, "%u", place.frame);
    print(ladder->printer, PLAIN, "%7s %10.3f", place.frame ? frame : "",
          (double)(place.time - result->start) / 1e9);
}

/* The labels on the arrows say as much as these. */
static bool is_worth_naming(const char *event)
{
    static const char *const obvious[] = {"request",  "response",  "cx",
                                          "register", "subscribe", "notify"};
    for (size_t i = 0; i < COUNT_OF(obvious); i++)
        if (strcmp(event, obvious[i]) == 0)
            return false;
    return true;
}

static void print_note(Printer *printer, const char **separator, Color color, Slice text)
{
    if (!text.len)
        return;
    print(printer, PLAIN, "%s", *separator);
    print_slice(printer, color, text);
    *separator = ", ";
}

static const char *carriage_note(Printer *printer, const Step *step)
{
    if (!is_protected(step))
        return NULL;
    if (step->carriage->protection == PROTECTION_TLS)
        return "TLS";
    return step->sa_set ? arena_printf(&printer->arena, "ESP set %u", step->sa_set) : "ESP";
}

static void print_notes(const Ladder *ladder, const JournalEntry *entry, Slice drawn)
{
    Printer *printer = ladder->printer;
    const Step *step = &entry->step;
    const char *separator = "";
    print_tab(printer, FIRST_LANE + ladder->row_length + 2);
    if (step->retransmission)
        print_note(printer, &separator, YELLOW, SLICE("retransmitted"));
    else if (is_worth_naming(step->event) && (entry->label.len || !drawn.len))
        print_note(printer, &separator, BOLD, slice_of(step->event));
    if (step->granted > 0 && !step->retransmission) {
        separator = *separator ? " for " : "";
        print_note(printer, &separator, PLAIN,
                   slice_of(words_duration(step->granted, &printer->arena)));
    }
    if (drawn.len < entry->label.len)
        print_note(printer, &separator, PLAIN, entry->label);
    if (!slice_equal(step->detail, entry->label))
        print_note(printer, &separator, PLAIN, step->detail);
    print_note(printer, &separator, DIM, slice_of(carriage_note(printer, step)));
    if (step->carriage && step->carriage->transport != TRANSPORT_UDP && entry->method.len)
        print_note(printer, &separator, DIM, slice_of(words_transport(step->carriage)));
}

static void print_step(const Ladder *ladder, const JournalEntry *entry)
{
    char row[ROW_SIZE];
    memset(row, ' ', sizeof row);
    for (int actor = 0; actor < ACTOR_COUNT; actor++)
        if (ladder->used[actor])
            row[ladder->lane[actor]] = '|';
    Slice drawn = SLICE("");
    if (entry->step.has_arrow && entry->step.from != entry->step.to)
        drawn = draw_arrow(ladder, entry, row);
    print_position(ladder, entry->step.place);
    print_tab(ladder->printer, FIRST_LANE);
    print_slice(ladder->printer, PLAIN, slice_make(row, ladder->row_length));
    print_notes(ladder, entry, drawn);
    print_end(ladder->printer);
}

static bool same_place(Place a, Place b)
{
    return a.frame == b.frame && a.capture == b.capture && a.time == b.time;
}

/* A finding with no row of its own, such as a deadline that passed in silence, gets its place. */
static void print_finding(const Ladder *ladder, const Finding *finding, bool on_row)
{
    Printer *printer = ladder->printer;
    if (!on_row)
        print_position(ladder, finding->place);
    print_tab(printer, FIRST_LANE);
    print(printer, PLAIN, on_row ? "^ " : "! ");
    print_wrap_to(printer, FIRST_LANE + 4);
    print_level(printer, finding);
    print(printer, PLAIN, " %s: %s", finding->rule->id, finding->message);
    print_end(printer);
}

/* Prints the findings that belong before `next`, the row to come; at the end it is NULL. */
static void print_findings_until(Ladder *ladder, const Place *last, const Place *next)
{
    for (; ladder->next_finding < ladder->ue->finding_count; ladder->next_finding++) {
        const Finding *finding = &ladder->ue->findings[ladder->next_finding];
        bool on_row = last && same_place(finding->place, *last);
        if (next &&
            (same_place(finding->place, *next) || (!on_row && finding->place.time >= next->time)))
            return;
        print_finding(ladder, finding, on_row);
    }
}

static void print_ladder(Printer *printer, uint32_t index)
{
    Ladder ladder = {.printer = printer, .ue = &printer->report->result->ues[index]};
    Timeline timeline = report_timeline(printer->report, index, false);
    print_ue_heading(printer, ladder.ue);
    lay_out(&ladder, timeline);
    print_lane_names(&ladder);
    const Place *last = NULL;
    for (uint32_t i = 0; i < timeline.entry_count; i++) {
        print_findings_until(&ladder, last, &timeline.entries[i].step.place);
        print_step(&ladder, &timeline.entries[i]);
        last = &timeline.entries[i].step.place;
    }
    print_findings_until(&ladder, last, NULL);
}

static void print_legend(Printer *printer)
{
    print_gap(printer);
    print(printer, DIM, "--> in clear, or unknown   ==> protected   ^ a finding on the row above");
    print_end(printer);
    if (printer->report->result->capture_count > 1) {
        print(printer, DIM, "2:17 is frame 17 of the second capture");
        print_end(printer);
    }
}

void report_write_ladders(const Report *report, const TextOptions *options, FILE *stream)
{
    Printer printer = {.report = report, .options = options, .stream = stream};
    print_opening(&printer);
    for (uint32_t i = 0; i < report->result->ue_count && !ferror(stream); i++)
        print_ladder(&printer, i);
    if (report->result->ue_count)
        print_legend(&printer);
    print_closing(&printer);
    printer_free(&printer);
}
