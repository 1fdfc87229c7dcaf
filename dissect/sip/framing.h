/* Where SIP messages begin, and where they end in a byte stream. */
#pragma once

#include "base/slice.h"

enum {
    SIP_MAX_MESSAGE = 256 * 1024,
    SIP_MAX_HEADERS = 1024,
    SIP_MAX_START_LINE = 4096,
};

typedef enum {
    SIP_START_NO,
    SIP_START_MAYBE, /* too short to tell */
    SIP_START_YES,
} SipStart;

/* Whether the first line is that of a request or response, however sloppy. Other traffic is mostly
 * turned away at its first byte. Leading keep-alives must have been skipped. */
SipStart sip_start(Slice data);

/* The number of CR and LF bytes at the start: keep-alives (RFC 5626 3.5.1), not a message. */
size_t sip_keepalive_length(Slice data);

/* The offset of the first place where sip_start() is not NO and a message is likely to begin, for
 * a stream that lost its place; data.len if there is none. What precedes it can be dropped. It
 * also finds a message that directly follows a body with no final line end. */
size_t sip_find_start(Slice data);

/* How far the message at the start of a stream has been read. Zeroed, it has seen nothing; it
 * zeroes itself with every result but SIP_FRAME_NEED_MORE. */
typedef struct {
    uint32_t scanned;     /* the start of the first header line not yet read */
    uint32_t searched;    /* no line end lies between `scanned` and here */
    uint32_t body_length; /* from Content-Length */
    uint32_t total;       /* the length of the message, once its headers have ended; else 0 */
    bool in_length;       /* the last line read was a Content-Length still waiting for its number */
    bool has_length;
} SipFramer;

typedef enum {
    SIP_FRAME_NEED_MORE, /* call again with the same start and more bytes */
    SIP_FRAME_MESSAGE,   /* the first `length` bytes are a message */
    SIP_FRAME_KEEPALIVE, /* drop `length` bytes */
    SIP_FRAME_MALFORMED, /* no message starts here: drop `length` bytes, up to the next that may */
    SIP_FRAME_TOO_LARGE, /* past SIP_MAX_MESSAGE: the first `length` bytes are a cut message */
} SipFrameStatus;

typedef struct {
    SipFrameStatus status;
    size_t length; /* above 0 unless more is needed */
} SipFrame;

/* `data` is all of the stream that has not been consumed. Each byte is read once, however the
 * stream is split. A missing or unreadable Content-Length counts as 0. */
SipFrame sip_frame(SipFramer *framer, Slice data);
