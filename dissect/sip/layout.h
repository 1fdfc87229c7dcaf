/* Where the lines of a message end, found in one pass over its text. */
#pragma once

#include "dissect/sip/framing.h"

enum { LAYOUT_BLOCK_SIZE = 64 };

typedef struct {
    size_t count;   /* of headers; above SIP_MAX_HEADERS the search has given up */
    size_t body;    /* where it starts; 0 if no empty line was found */
    bool crlf_only; /* up to there */
    /* The LF of the start line, and then that of each header's last continuation. The limit is
     * checked only once for each block. */
    uint32_t ends[2 + SIP_MAX_HEADERS + LAYOUT_BLOCK_SIZE];
} SipLayout;

/* `text` starts like a SIP message. If it is `cut`, its last line is left out, as it may go on. */
void sip_lay_out(Slice text, bool cut, SipLayout *layout);
