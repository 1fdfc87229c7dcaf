/* Copies of a message that outlive it. They hold no pointers, so they can lie in a larger block. */
#pragma once

#include "base/buffer.h"
#include "base/delta.h"
#include "dissect/sip/message.h"

/* The whole message with its index, aligned to 8. It must have its text, as unpacked ones do not.
 */
size_t sip_stored_size(const SipMessage *message);
void sip_store(const SipMessage *message, void *stored);
SipMessage *sip_open_stored(const void *stored, Arena *arena);

/* Whether `parts` can be packed. Headers that have no id can only be stored. */
static inline bool sip_can_pack(const SipMessage *message, SipParts parts)
{
    return !(parts & SIP_PART(SIP_OTHER_HEADER)) || !message->text.ptr;
}

/* Appends only the start line, the CSeq number and `parts`; unpacked, its other parts are unknown.
 * With `models`, which may be NULL, it takes a fraction of their size. */
void sip_pack(const SipMessage *message, SipParts parts, DeltaModels *models, Buffer *packed);
SipMessage *sip_unpack(const char *packed, const DeltaModels *models, Arena *arena);
