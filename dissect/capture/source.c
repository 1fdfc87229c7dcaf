#include "dissect/capture/source.h"

#include "base/heap.h"
#include "dissect/capture/file.h"
#include "dissect/capture/filter.h"
#include "dissect/capture/format.h"
#include "dissect/capture/spool.h"
#include "dissect/capture/unpack.h"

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
} Capture;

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
};

static Capture *add_capture(CaptureSource *source, const char *name)
{
    Capture *capture = MEMORY_NEW(Capture);
    *capture = (Capture){.name = name, .index = source->captures.count};
    ARRAY_PUSH(source->captures, capture);
    return capture;
}

/* `size` is 0 for what can be read only once. */
static Input *open_input(CaptureSource *source, const Capture *capture, uint64_t *size,
                         Error *error)
{
    uint64_t *counter = &source->progress.done;
    *size = capture->length;
    if (capture->spooled)
        return input_from_range(source->spool.descriptor, capture->offset, *size, counter);
    bool is_stdin = strcmp(capture->name, "-") == 0;
    int descriptor = is_stdin ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                              : open(capture->name, O_RDONLY | O_CLOEXEC);
    struct stat status;
    if (descriptor < 0 || fstat(descriptor, &status) != 0)
        error_set(error, "%s: %s", capture->name, strerror(errno));
    else if (S_ISDIR(status.st_mode))
        error_set(error, "%s: this is a folder; name the captures in it", capture->name);
    else if (isatty(descriptor))
        error_set(error, "%s: this is a terminal; pipe a capture into it", capture->name);
    else {
        *size = S_ISREG(status.st_mode) && !is_stdin ? (uint64_t)status.st_size : 0;
        return unpack_stream(input_from_descriptor(descriptor, counter));
    }
    if (descriptor >= 0)
        close(descriptor);
    return NULL;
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

static bool start_reading(CaptureSource *source, Capture *capture, Input *input, Error *error)
{
    CaptureFileSetup setup = {capture->name, capture->index, &source->options, source->notices};
    capture->file = capture_file_open(input, &setup, error);
    if (!capture->file)
        return false;
    source->open_files++;
    capture->frame = capture_file_next(capture->file);
    if (capture->frame)
        heap_push(&source->waiting, entry_of(capture, capture->frame));
    else
        close_capture(source, capture);
    return true;
}

/* Finds when a capture starts. Its notices and secrets come when it is read in earnest. */
static bool date_capture(CaptureSource *source, Capture *capture, Input *input, Error *error)
{
    Notices ignored = {0};
    CaptureOptions options = {.file_order = true};
    CaptureFileSetup setup = {capture->name, capture->index, &options, &ignored};
    CaptureFile *file = capture_file_open(input, &setup, error);
    if (!file)
        return false;
    const Frame *first = capture_file_next(file);
    heap_push(&source->waiting, entry_of(capture, first ? first : &(Frame){0}));
    capture_file_close(file);
    notices_free(&ignored);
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
        if (size == 0 || source->options.path_count == 1)
            return start_reading(source, capture, input, error);
        ok = date_capture(source, capture, input, error);
    }
    source->progress.done = done;
    return ok;
}

static bool admit_all(CaptureSource *source, Error *error)
{
    const CaptureOptions *options = &source->options;
    unsigned from_stdin = 0;
    for (size_t i = 0; i < options->path_count; i++)
        from_stdin += strcmp(add_capture(source, options->paths[i])->name, "-") == 0;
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
    CaptureSource *source = MEMORY_NEW(CaptureSource);
    source->options = *options;
    source->notices = notices;
    if (admit_all(source, error))
        return source;
    capture_source_close(source);
    return NULL;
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
    uint64_t size = 0;
    Input *input = open_input(source, entry.value, &size, &error);
    if (!input || !start_reading(source, entry.value, input, &error))
        notices_add(source->notices, "capture-damaged", NULL, "%s", error.message);
}

/* True if the capture that gave the last frame also has the next. */
static bool advance_current(CaptureSource *source)
{
    Capture *capture = source->current;
    capture->frame = capture_file_next(capture->file);
    if (!capture->frame) {
        close_capture(source, capture);
        return false;
    }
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
    while (source->waiting.count > 0) {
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
