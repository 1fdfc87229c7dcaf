#include "dissect/capture/file.h"

#include "dissect/capture/format.h"
#include "dissect/capture/pcap_reader.h"
#include "dissect/capture/pcapng_reader.h"
#include "dissect/capture/sorter.h"
#include "dissect/capture/window.h"

#include <inttypes.h>
#include <stdlib.h>

/* A capture with earlier times counts from its own start, where zero is a time like any other. */
#define YEAR_2001 (1000000000 * SECOND)

struct CaptureFile {
    CaptureFileSetup setup;
    Input *input;
    PcapReader *pcap; /* one of these two */
    PcapngReader *pcapng;
    Record record;
    RecordStatus status; /* of the last read */
    bool record_unused;
    Error problem;
    Nanos previous_time;
    Nanos interface_times[64]; /* likewise for each interface, or several that share a place here */
    Disorder disorder;
    Window window;
    Sorter *sorter; /* if it was sorted as a whole */
    bool gave_up;
    Frame steadied;  /* the last that was given out, if its clock is being evened out */
    Nanos clock_lag; /* what was added to its time */
};

static void read_record(CaptureFile *file)
{
    file->status = file->pcap ? pcap_reader_next(file->pcap, &file->record, &file->problem)
                              : pcapng_reader_next(file->pcapng, &file->record, &file->problem);
}

static bool open_reader(CaptureFile *file, Error *error)
{
    const char *name = file->setup.name;
    const CaptureOptions *options = file->setup.options;
    Slice start = input_peek(file->input, FORMAT_PROBE_SIZE);
    CaptureFormat format = format_detect(start);
    if (format == FORMAT_FOREIGN && input_problem(file->input))
        return error_set(error, "%s: cannot be read: %s", name, input_problem(file->input));
    if (format == FORMAT_FOREIGN)
        return format_refuse(start, name, error);
    if (format == FORMAT_PCAP) {
        file->pcap = pcap_reader_open(file->input, &file->problem);
        return file->pcap || error_set(error, "%s: %s", name, file->problem.message);
    }
    enum { SMALLEST_SECTION_HEADER = 28 };
    if (start.len < SMALLEST_SECTION_HEADER)
        return error_set(error, "%s: the file ends inside its pcapng header", name);
    file->pcapng = pcapng_reader_open(file->input, options->secrets, options->context);
    return true;
}

static void report_end(const CaptureFile *file)
{
    Notices *notices = file->setup.notices;
    const char *name = file->setup.name;
    const Place *last = &file->record.frame.place;
    const char *problem = input_problem(file->input);
    if (!problem && file->sorter)
        problem = sorter_problem(file->sorter);
    if (problem)
        notices_add(notices, "capture-cut", last,
                    "%s is cut off or damaged after frame %u (%s); it was checked up to there",
                    name, last->frame, problem);
    else if (file->status == RECORD_CUT)
        notices_add(notices, "capture-cut", last,
                    "%s is cut off in mid-packet after frame %u; it was checked up to the cut",
                    name, last->frame);
    else if (file->status == RECORD_DAMAGED)
        notices_add(notices, "capture-damaged", last,
                    "%s is damaged after frame %u (%s); it was checked up to there. If Wireshark "
                    "reads on, convert it with: editcap -F pcapng '%s' out.pcapng",
                    name, last->frame, file->problem.message, name);
    if (file->pcapng && pcapng_reader_dropped(file->pcapng))
        notices_add(notices, "capture-drops", NULL,
                    "%s: the capturing program dropped %" PRIu64
                    " packets; give it a larger buffer (-B)",
                    name, pcapng_reader_dropped(file->pcapng));
    disorder_report(&file->disorder, name, notices);
}

CaptureFile *capture_file_open(Input *input, const CaptureFileSetup *setup, Error *error)
{
    CaptureFile *file = MEMORY_NEW_APART(CaptureFile);
    file->setup = *setup;
    file->input = input;
    file->record.frame.place.capture = setup->index;
    file->window = (Window){.keyring = setup->options->keyring, .disorder = &file->disorder};
    if (open_reader(file, error)) {
        read_record(file);
        file->record_unused = true;
        if (file->status != RECORD_DAMAGED)
            return file;
        error_set(error, "%s: damaged before its first frame: %s", setup->name,
                  file->problem.message);
    }
    capture_file_close(file);
    return NULL;
}

static const Frame *next_in_file_order(CaptureFile *file)
{
    if (file->record_unused)
        file->record_unused = false;
    else if (file->status == RECORD_FRAME)
        read_record(file);
    return file->status == RECORD_FRAME ? &file->record.frame : NULL;
}

/* In the order of the file, with a time for each frame, and its step back measured. */
static const Frame *next_dated(CaptureFile *file)
{
    if (!next_in_file_order(file))
        return NULL;
    Record *record = &file->record;
    Place *place = &record->frame.place;
    if (place->time == 0 && file->previous_time > YEAR_2001) {
        place->time = file->previous_time;
        place_keep_first(&file->disorder.timeless, place);
    }
    Nanos *before = &file->interface_times[record->interface % COUNT_OF(file->interface_times)];
    record->step_back = *before - place->time;
    if (record->step_back > file->disorder.largest_step)
        file->disorder.largest_step = record->step_back;
    *before = file->previous_time = place->time;
    return &record->frame;
}

static const Frame *next_trusted(CaptureFile *file)
{
    const Frame *frame = next_in_file_order(file);
    if (!frame)
        return NULL;
    file->gave_up = frame->place.time < file->previous_time;
    file->previous_time = frame->place.time;
    return frame;
}

static const Frame *next_from_window(CaptureFile *file)
{
    Window *window = &file->window;
    const Frame *frame = NULL;
    for (bool is_last = false; !frame && !is_last;) {
        while (!window_is_full(window) && next_dated(file))
            window_add(window, &file->record);
        is_last = file->status != RECORD_FRAME;
        frame = window_take(window, is_last);
    }
    file->gave_up = file->setup.may_give_up && file->disorder.out_of_reach.frame;
    return frame;
}

/* Lets time go on from where it was before the clock stepped back. What was added is taken off
 * again at a pause that is long enough to be the clock's return, and a small amount at once, so
 * that one stray timestamp makes nothing late. */
static const Frame *steady_clock(CaptureFile *file, const Frame *frame)
{
    Nanos before = file->steadied.place.time;
    Nanos time = frame->place.time;
    Nanos pause = time + file->clock_lag - before;
    if (pause < 0 || pause >= file->clock_lag || file->clock_lag < SECOND)
        file->clock_lag = before > time ? before - time : 0;
    file->steadied = *frame;
    time += file->clock_lag;
    file->steadied.place.time = time < NANOS_LIMIT ? time : NANOS_LIMIT;
    return &file->steadied;
}

static const Frame *next_by_time(CaptureFile *file)
{
    const Frame *frame = file->sorter ? sorter_next(file->sorter) : next_from_window(file);
    /* The times of several captures must stay comparable. */
    if (!frame || !file->setup.is_alone || file->disorder.out_of_reach.frame)
        return frame;
    frame = steady_clock(file, frame);
    file->disorder.moved_times |= file->clock_lag > 0;
    return frame;
}

const Frame *capture_file_next(CaptureFile *file)
{
    const Frame *frame = NULL;
    if (file->setup.order == ORDER_TRUSTED)
        frame = next_trusted(file);
    else if (file->setup.order == ORDER_OF_FILE)
        frame = next_in_file_order(file);
    else
        frame = next_by_time(file);
    if (!frame)
        report_end(file);
    return file->gave_up ? NULL : frame;
}

bool capture_file_gave_up(const CaptureFile *file)
{
    return file->gave_up;
}

CaptureDate capture_file_date(CaptureFile *file, uint64_t bytes)
{
    const Frame *frame = next_dated(file);
    CaptureDate date = {frame ? frame->place.time : 0, true};
    for (uint64_t seen = 0; frame && (seen += sizeof *frame + frame->data.len) < bytes;) {
        Nanos before = frame->place.time;
        frame = next_dated(file);
        date.in_order &= file->previous_time >= before;
        if (file->previous_time < date.earliest)
            date.earliest = file->previous_time;
    }
    return date;
}

static bool fill_sorter(CaptureFile *file, Witness *witness, Error *error)
{
    Nanos before = 0;
    for (const Frame *frame; (frame = next_dated(file)); before = frame->place.time) {
        bool steps_back = frame->place.time < before;
        bool is_clock = steps_back && witness_blames_clock(witness, frame->place.frame);
        if (steps_back)
            place_keep_first(is_clock ? &file->disorder.clock_step : &file->disorder.sorted,
                             &frame->place);
        if (!sorter_add(file->sorter, frame, is_clock, error))
            return false;
    }
    return sorter_finish(file->sorter, error);
}

bool capture_file_sort(CaptureFile *file, CaptureFile *twin, Error *error)
{
    Witness *witness = witness_new(file->setup.options->keyring);
    for (const Frame *frame; (frame = next_dated(twin));)
        witness_see(witness, frame);
    file->disorder.moved_signalling = witness_saw_late_signalling(witness);
    file->sorter = sorter_new(file->setup.name);
    bool ok = fill_sorter(file, witness, error);
    witness_free(witness);
    return ok;
}

uint64_t capture_file_frames(const CaptureFile *file)
{
    return file->record.frame.place.frame;
}

void capture_file_close(CaptureFile *file)
{
    if (!file)
        return;
    window_free(&file->window);
    sorter_free(file->sorter);
    pcap_reader_close(file->pcap);
    pcapng_reader_close(file->pcapng);
    input_close(file->input);
    free(file);
}
