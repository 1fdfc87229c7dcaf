#include "dissect/capture/file.h"

#include "dissect/capture/format.h"
#include "dissect/capture/interleave.h"
#include "dissect/capture/pcap_reader.h"
#include "dissect/capture/pcapng_reader.h"

#include <inttypes.h>
#include <stdlib.h>

/* Smaller steps back are the jitter between a machine's processors and interfaces. */
#define NOTABLE_STEP_BACK (10 * MILLISECOND)

struct CaptureFile {
    CaptureFileSetup setup;
    Input *input;
    PcapReader *pcap; /* one of these two */
    PcapngReader *pcapng;
    Record record;
    RecordStatus status; /* of the last read */
    bool record_unused;
    Error problem;
    bool interleaves;
    Interleaver interleaver;
    Nanos previous_time;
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
    file->interleaves = !options->file_order;
    return true;
}

static void report_end(const CaptureFile *file)
{
    Notices *notices = file->setup.notices;
    const char *name = file->setup.name;
    const Place *last = &file->record.frame.place;
    const char *problem = input_problem(file->input);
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
                    "%s is damaged after frame %u (%s); it was checked up to there", name,
                    last->frame, file->problem.message);
    if (file->pcapng && pcapng_reader_dropped(file->pcapng))
        notices_add(notices, "capture-drops", NULL,
                    "%s: the capturing program dropped %" PRIu64
                    " packets; give it a larger buffer (-B)",
                    name, pcapng_reader_dropped(file->pcapng));
}

CaptureFile *capture_file_open(Input *input, const CaptureFileSetup *setup, Error *error)
{
    CaptureFile *file = MEMORY_NEW(CaptureFile);
    file->setup = *setup;
    file->input = input;
    file->record.frame.place.capture = setup->index;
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
    else
        return NULL;
    if (file->status == RECORD_FRAME)
        return &file->record.frame;
    report_end(file);
    return NULL;
}

static const Frame *next_interleaved(CaptureFile *file)
{
    while (!interleaver_is_due(&file->interleaver) && next_in_file_order(file))
        if (!interleaver_hold(&file->interleaver, &file->record))
            return &file->record.frame;
    return interleaver_take(&file->interleaver);
}

const Frame *capture_file_next(CaptureFile *file)
{
    const Frame *frame = file->interleaves ? next_interleaved(file) : next_in_file_order(file);
    if (!frame)
        return NULL;
    if (frame->place.time < file->previous_time - NOTABLE_STEP_BACK)
        notices_add(file->setup.notices, "time-out-of-order", &frame->place,
                    "%s has timestamps out of order, and was read in the order of its frames; if "
                    "it was joined from several captures, pass those or sort it with reordercap",
                    file->setup.name);
    file->previous_time = frame->place.time;
    return frame;
}

uint64_t capture_file_frames(const CaptureFile *file)
{
    return file->record.frame.place.frame;
}

void capture_file_close(CaptureFile *file)
{
    if (!file)
        return;
    interleaver_free(&file->interleaver);
    pcap_reader_close(file->pcap);
    pcapng_reader_close(file->pcapng);
    input_close(file->input);
    free(file);
}
