/* A message as people read it: its lines, its faults, and its text without keys. */
#pragma once

#include "base/buffer.h"
#include "dissect/sip/values.h"

/* One header, with its folded continuations. */
typedef struct {
    SipHeaderId id;
    Slice name;    /* as written; absent if the line has no colon */
    Slice value;   /* trimmed, with any folding left in */
    size_t offset; /* of the line in the message's text */
    size_t length; /* without the final line end */
} SipLine;

size_t sip_line_count(const SipMessage *message);
SipLine sip_line(const SipMessage *message, size_t index);

/* By long or compact name, in any case. */
SipHeaderId sip_header_id(Slice name);
/* The usual spelling; "" for SIP_OTHER_HEADER. */
const char *sip_header_name(SipHeaderId header);

/* Whether the header may be repeated, or hold several values. */
bool sip_header_is_list(SipHeaderId header);

/* The index of the first line from `start` on with this name, which may be any header's, long or
 * compact, in any case; sip_line_count() if there is none. */
size_t sip_find_line(const SipMessage *message, Slice name, size_t start);

/* What is wrong with the message's syntax, in words that quote no key. What only the capture cut
 * off is no problem. Each text is followed by a NUL. */
SipTexts sip_problems(SipMessage *message);

/* Appends the text with the value of each ck and ik parameter masked by as many '*', so that
 * offsets and Content-Length still hold. It may be a message, any piece of one, or one value. */
void sip_append_without_keys(Slice text, Buffer *out);
/* The same; a copy is made only if there is something to mask. */
Slice sip_without_keys(Slice text, Arena *arena);
