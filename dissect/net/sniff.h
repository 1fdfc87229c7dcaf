/* Guesses at what bytes are, where no header says so. */
#pragma once

#include "base/slice.h"

#define SIGCOMP_NOTICE                                                                             \
    "SIP compressed with SigComp was skipped; turn SigComp off, or capture behind the P-CSCF"

/* RFC 3320 7: five one bits, which no text starts with. */
static inline bool sniff_is_sigcomp(Slice bytes)
{
    return bytes.len > 4 && (uint8_t)bytes.ptr[0] >= 0xf8;
}

/* Whether it starts with printable ASCII. */
bool sniff_is_text(Slice bytes);
/* Whether it may be a piece of a SIP message, by its first 2 KiB. */
bool sniff_has_sip_headers(Slice bytes);
