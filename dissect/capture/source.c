#include "dissect/capture/source.h"

#include "base/heap.h"
#include "dissect/capture/file.h"
#include "dissect/capture/filter.h"
#include "dissect/capture/format.h"
#include "dissect/capture/spool.h"
#include "dissect/capture/unpack.h"
#include "dissect/capture/window.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_OPEN_FILES = 128 };

/* A capture is open only from its first frame to its last, so a ring buffer of thousands of files
 * costs no more than one. */
typedef struct {
    const char *name;
    uint32_t index;
    bool spooled;
    uint64_t offset; /* these two in the spool */
    uint64_t length;
    CaptureFile *file;
    const Frame *frame; /* its next; NULL while it is closed */
    uint64_t frames;    /* once it is closed */
    bool needs_sorting; /* as a whole */
} Capture;

/* Each takes more trouble over the order of frames than the one before. */
typedef enum { READING_TRUSTING, READING_AHEAD, READING_SORTED } Reading;

struct CaptureSource {
    CaptureOptions options;
    Notices *notices;
    Filter *filter;
    Spool spool;
    ARRAY(Capture *) captures;
    Heap waiting;     /* by the time of their next frame */
    Heap postponed;   /* past MAX_OPEN_FILES */
    Capture *current; /* gave the last frame */
    unsigned open_files;
    CaptureProgress progress;
    bool total_unknown;
    Reading reading;
    bool can_rewind; /* the caller can, and no capture is a pipe */
    bool must_rewind;
    uint32_t lasting_notices; /* those from before the first frame */
    off_t stdin_start;        /* where standard input stood, if it is a file */
};

static Capture *add_capture(CaptureSource *source, const char *name)
{
    Capture *capture = MEMORY_NEW_APART(Capture);
    *capture = (Capture){.name = name, .index = source->captures.count};
    ARRAY_PUSH(source->captures, capture);
    return capture;
}

static bool is_stdin(const char *name)
{
    return strcmp(name, "-") == 0;
}

/* Unlike a pipe, it can be read again. */
static bool is_regular_file(const char *name)
{
    struct stat status;
    int failed = is_stdin(name) ? fstat(STDIN_FILENO, &status) : stat(name, &status);
    return !failed && S_ISREG(status.st_mode);
}

/* `size` is 0 for what can be read only once. */
static Input *open_input(CaptureSource *source, const Capture *capture, uint64_t *size,
                         Error *error)
{
    uint64_t *counter = &source->progress.done;
    *size = capture->length;
    if (capture->spooled)
        return input_from_range(source->spool.descriptor, capture->offset, *size, counter);
    int descriptor = is_stdin(capture->name) ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                             : open(capture->name, O_RDONLY | O_CLOEXEC);
    struct stat status;
    if (descriptor < 0 || fstat(descriptor, &status) != 0)
        error_set(error, "%s: %s", capture->name, strerror(errno));
    else if (S_ISDIR(status.st_mode))
        error_set(error, "%s: this is a folder; name the captures in it", capture->name);
    else if (isatty(descriptor))
        error_set(error, "%s: this is a terminal; pipe a capture into it", capture->name);
    else {
        *size = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
        if (!is_stdin(capture->name) || *size == 0)
            return unpack_stream(input_from_descriptor(descriptor, counter));
        close(descriptor);
        return unpack_stream(
            input_from_range(STDIN_FILENO, (uint64_t)source->stdin_start, *size, counter));
    }
    if (descriptor >= 0)
        close(descriptor);
    return NULL;
}

static CaptureFileSetup setup_of(CaptureSource *source, const Capture *capture)
{
    FrameOrder order = source->reading == READING_TRUSTING ? ORDER_TRUSTED : ORDER_LOOK_AHEAD;
    return (CaptureFileSetup){
        .name = capture->name,
        .index = capture->index,
        .options = &source->options,
        .notices = source->notices,
        .order = source->options.file_order ? ORDER_OF_FILE : order,
        .may_give_up = source->can_rewind && source->reading != READING_SORTED,
        .is_alone = source->captures.count == 1,
    };
}

static CaptureFile *open_file(CaptureSource *source, const Capture *capture, Error *error)
{
    uint64_t size = 0;
    Input *input = open_input(source, capture, &size, error);
    CaptureFileSetup setup = setup_of(source, capture);
    return input ? capture_file_open(input, &setup, error) : NULL;
}

/* Without room to sort it in, it is read with the look-ahead alone. */
static CaptureFile *open_sorted(CaptureSource *source, const Capture *capture, Error *error)
{
    uint64_t done = source->progress.done;
    CaptureFile *twin = open_file(source, capture, error);
    CaptureFile *file = twin ? open_file(source, capture, error) : NULL;
    bool failed = file && !capture_file_sort(file, twin, error);
    capture_file_close(twin);
    source->progress.done = failed ? done : (done + source->progress.done) / 2;
    if (!failed)
        return file;
    capture_file_close(file);
    notices_add(source->notices, "limit", NULL, "%s; so it could not be sorted as a whole",
                error->message);
    return open_file(source, capture, error);
}

static void close_capture(CaptureSource *source, Capture *capture)
{
    capture->frames = capture_file_frames(capture->file);
    capture_file_close(capture->file);
    capture->file = NULL;
    source->open_files--;
    if (source->postponed.count > 0) {
        HeapEntry entry = source->postponed.items[0];
        heap_pop(&source->postponed);
        heap_push(&source->waiting, entry);
    }
}

static HeapEntry entry_of(Capture *capture, const Frame *frame)
{
    return (HeapEntry){frame->place.time, capture->index, capture};
}

/* False at the end of the capture, which is then closed. */
static bool read_frame(CaptureSource *source, Capture *capture)
{
    capture->frame = capture_file_next(capture->file);
    if (capture->frame)
        return true;
    source->must_rewind |= capture_file_gave_up(capture->file);
    close_capture(source, capture);
    return false;
}

static bool start_reading(CaptureSource *source, Capture *capture, CaptureFile *file)
{
    if (!file)
        return false;
    capture->file = file;
    source->open_files++;
    if (read_frame(source, capture))
        heap_push(&source->waiting, entry_of(capture, capture->frame));
    return true;
}

/* Finds when a capture starts. Its notices and secrets come when it is read in earnest. */
static bool date_capture(CaptureSource *source, Capture *capture, Input *input, Error *error)
{
    static const uint64_t reach[] = {
        [READING_TRUSTING] = 0, [READING_AHEAD] = 2 * WINDOW_BYTES, [READING_SORTED] = UINT64_MAX};
    CaptureFileSetup setup = {.name = capture->name, .options = &(CaptureOptions){0}};
    CaptureFile *file = input ? capture_file_open(input, &setup, error) : NULL;
    if (!file)
        return false;
    CaptureDate date = capture_file_date(file, reach[source->reading]);
    capture->needs_sorting = source->reading == READING_SORTED && !date.in_order;
    heap_push(&source->waiting, (HeapEntry){date.earliest, capture->index, capture});
    capture_file_close(file);
    return true;
}

/* The archive's first capture takes the place of its path. */
static bool admit_archive(CaptureSource *source, Capture *first, Input *input, Error *error)
{
    Spool *spool = &source->spool;
    uint32_t start = spool->members.count;
    uint64_t done = source->progress.done;
    if (!spool_add_archive(spool, input, first->name, source->notices, error))
        return false;
    for (uint32_t i = start; i < spool->members.count; i++) {
        const SpoolMember *member = &spool->members.items[i];
        Capture *capture = i == start ? first : add_capture(source, member->name);
        if (spool->members.count - start > 1)
            capture->name = member->name;
        capture->spooled = true;
        capture->offset = member->offset;
        capture->length = member->length;
        uint64_t size = 0;
        if (!date_capture(source, capture, open_input(source, capture, &size, error), error))
            return false;
        source->progress.total += size;
    }
    source->progress.done = done;
    return true;
}

static bool admit_path(CaptureSource *source, Capture *capture, Error *error)
{
    uint64_t size = 0;
    uint64_t done = source->progress.done;
    Input *input = open_input(source, capture, &size, error);
    if (!input)
        return false;
    bool ok = false;
    if (format_detect(input_peek(input, 4)) == FORMAT_FOREIGN && unpack_is_archive(input)) {
        ok = admit_archive(source, capture, input, error);
    } else {
        source->progress.total += size;
        source->total_unknown |= size == 0;
        CaptureFileSetup setup = setup_of(source, capture);
        if (size == 0 || source->options.path_count == 1)
            return start_reading(source, capture, capture_file_open(input, &setup, error));
        ok = date_capture(source, capture, input, error);
    }
    source->progress.done = done;
    return ok;
}

static bool admit_all(CaptureSource *source, Error *error)
{
    const CaptureOptions *options = &source->options;
    unsigned from_stdin = 0;
    source->can_rewind = options->can_rewind;
    for (size_t i = 0; i < options->path_count; i++) {
        from_stdin += is_stdin(add_capture(source, options->paths[i])->name);
        source->can_rewind &= is_regular_file(options->paths[i]);
    }
    source->reading = source->can_rewind || options->file_order ? READING_TRUSTING : READING_AHEAD;
    source->stdin_start = from_stdin ? lseek(STDIN_FILENO, 0, SEEK_CUR) : 0;
    if (from_stdin > 1)
        return error_set(error, "-: standard input can be read only once");
    if (options->filter) {
        source->filter = filter_new(options->filter, error);
        if (!source->filter)
            return false;
    }
    for (size_t i = 0; i < options->path_count; i++)
        if (!admit_path(source, source->captures.items[i], error))
            return false;
    return true;
}

CaptureSource *capture_source_open(const CaptureOptions *options, Notices *notices, Error *error)
{
    CaptureSource *source = MEMORY_NEW_APART(CaptureSource);
    source->options = *options;
    source->notices = notices;
    if (!admit_all(source, error)) {
        capture_source_close(source);
        return NULL;
    }
    source->lasting_notices = notices->count;
    return source;
}

static void reopen(CaptureSource *source, HeapEntry entry)
{
    if (source->open_files >= MAX_OPEN_FILES) {
        notices_add(source->notices, "limit", NULL,
                    "more than %d captures overlap in time, so some were read late; merge them "
                    "with mergecap first",
                    MAX_OPEN_FILES);
        heap_push(&source->postponed, entry);
        return;
    }
    Error error;
    Capture *capture = entry.value;
    if (!start_reading(source, capture,
                       (capture->needs_sorting ? open_sorted : open_file)(source, capture, &error)))
        notices_add(source->notices, "capture-damaged", NULL, "%s", error.message);
}

/* True if the capture that gave the last frame also has the next. */
static bool advance_current(CaptureSource *source)
{
    Capture *capture = source->current;
    if (!read_frame(source, capture))
        return false;
    HeapEntry entry = entry_of(capture, capture->frame);
    if (source->waiting.count == 0 || heap_entry_precedes(&entry, &source->waiting.items[0]))
        return true;
    heap_push(&source->waiting, entry);
    return false;
}

static const Frame *next_merged(CaptureSource *source)
{
    if (source->current && advance_current(source))
        return source->current->frame;
    source->current = NULL;
    while (source->waiting.count > 0 && !source->must_rewind) {
        HeapEntry entry = source->waiting.items[0];
        Capture *capture = heap_pop(&source->waiting);
        if (capture->file) {
            source->current = capture;
            return capture->frame;
        }
        reopen(source, entry);
    }
    return NULL;
}

const Frame *capture_source_next(CaptureSource *source)
{
    for (;;) {
        const Frame *frame = next_merged(source);
        if (!frame || !source->filter || filter_passes(source->filter, frame, source->notices))
            return frame;
    }
}

bool capture_source_must_rewind(const CaptureSource *source)
{
    return source->must_rewind;
}

void capture_source_rewind(CaptureSource *source)
{
    source->reading++;
    source->must_rewind = false;
    source->waiting.count = source->postponed.count = source->open_files = 0;
    notices_truncate(source->notices, source->lasting_notices);
    for (uint32_t i = 0; i < source->captures.count; i++) {
        Capture *capture = source->captures.items[i];
        capture_file_close(capture->file);
        capture->file = NULL;
        Error error;
        uint64_t size = 0;
        if (!date_capture(source, capture, open_input(source, capture, &size, &error), &error))
            notices_add(source->notices, "capture-damaged", NULL, "%s", error.message);
    }
    source->progress.done = 0;
}

uint32_t capture_source_count(const CaptureSource *source)
{
    return source->captures.count;
}

const char *capture_source_name(const CaptureSource *source, uint32_t capture)
{
    return source->captures.items[capture]->name;
}

uint64_t capture_source_frames(const CaptureSource *source, uint32_t capture)
{
    const Capture *found = source->captures.items[capture];
    return found->file ? capture_file_frames(found->file) : found->frames;
}

CaptureProgress capture_source_progress(const CaptureSource *source)
{
    return (CaptureProgress){source->progress.done,
                             source->total_unknown ? 0 : source->progress.total};
}

void capture_source_close(CaptureSource *source)
{
    if (!source)
        return;
    for (uint32_t i = 0; i < source->captures.count; i++) {
        capture_file_close(source->captures.items[i]->file);
        free(source->captures.items[i]);
    }
    free(source->captures.items);
    heap_free(&source->waiting, NULL);
    heap_free(&source->postponed, NULL);
    spool_free(&source->spool);
    filter_free(source->filter);
    free(source);
}
