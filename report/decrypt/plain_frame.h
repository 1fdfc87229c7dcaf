/* The frames that stand in for protected ones. */
#pragma once

#include "base/buffer.h"
#include "dissect/event.h"

/* The IP packet that ESP would have been without it. `missing` more bytes were cut off. */
void plain_frame_ip(Buffer *frame, const Carriage *carriage, uint8_t protocol, Slice payload,
                    size_t missing);

/* The header of one of Wireshark's exported PDUs. SIP messages follow it, or else mere data. */
void plain_frame_pdu_header(Buffer *frame, const Carriage *carriage, bool is_sip);
