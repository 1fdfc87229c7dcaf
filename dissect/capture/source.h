/* Capture files in, frames out: pcap and pcapng, packed or not, in the order of time. */
#pragma once

#include "base/error.h"
#include "base/notices.h"
#include "dissect/frame.h"

/* The type of a pcapng secrets block that holds a TLS key log. */
enum { SECRETS_TLS_KEY_LOG = 0x544c534b };

typedef struct CaptureSource CaptureSource;
typedef struct Keyring Keyring;

typedef struct {
    const char *const *paths; /* borrowed; "-" is standard input */
    size_t path_count;
    const char *filter; /* a BPF expression or NULL; the frames that pass keep their numbers */
    bool file_order;    /* keep the order and the times of each file, whatever they are */
    /* The caller can start again: see capture_source_rewind(). Frames in order then cost no copy,
     * and those out of order are sorted however far apart they lie. */
    bool can_rewind;
    Keyring *keyring; /* borrowed, or NULL; what it opens helps to tell the true order */
    /* Gets each pcapng secrets block before the frames that follow it. May be NULL. */
    void (*secrets)(void *context, uint32_t type, Slice data);
    void *context;
} CaptureOptions;

typedef struct {
    uint64_t done;  /* bytes read, as they are on disk */
    uint64_t total; /* 0 if unknown, as for a pipe */
} CaptureProgress;

/* NULL if a file is missing, empty or no capture, or the filter is wrong. Damage further into a
 * file ends that file with a notice. */
CaptureSource *capture_source_open(const CaptureOptions *options, Notices *notices, Error *error);
/* The next frame, valid until the next call; NULL at the end. */
const Frame *capture_source_next(CaptureSource *source);
/* Whether the frames ended early, because those given so far turned out to be in the wrong order.
 * That happens only with `can_rewind`, and at most twice. */
bool capture_source_must_rewind(const CaptureSource *source);
/* Starts again from the first frame, and takes back its notices. The names stay valid. */
void capture_source_rewind(CaptureSource *source);

/* The captures that `Place.capture` indexes: one for each path, in order, and then one for each
 * further capture in an archive ("taps.zip:core.pcap"). The count is final once the source is
 * open. */
uint32_t capture_source_count(const CaptureSource *source);
const char *capture_source_name(const CaptureSource *source, uint32_t capture);
/* The frames read so far, with those that the filter dropped. */
uint64_t capture_source_frames(const CaptureSource *source, uint32_t capture);

CaptureProgress capture_source_progress(const CaptureSource *source);
void capture_source_close(CaptureSource *source);
