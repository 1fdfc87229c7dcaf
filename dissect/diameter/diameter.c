#include "dissect/diameter/diameter.h"

enum { VERSION = 1, FLAG_REQUEST = 0x80, FLAGS_RESERVED = 0x0f, FLAG_VENDOR = 0x80 };

bool diameter_may_start(Slice bytes)
{
    Reader reader = reader_of(bytes);
    if (reader_u8(&reader) != VERSION)
        return false;
    size_t length = reader_u24(&reader);
    if (reader.overrun)
        return true;
    return length >= DIAMETER_HEADER_SIZE && length <= DIAMETER_MAX_MESSAGE && length % 4 == 0 &&
           !(reader_u8(&reader) & FLAGS_RESERVED);
}

bool diameter_is_too_large(Slice bytes)
{
    Reader reader = reader_of(bytes);
    bool has_version = reader_u8(&reader) == VERSION;
    size_t length = reader_u24(&reader);
    return has_version && length > DIAMETER_MAX_MESSAGE && length % 4 == 0 &&
           !(reader_u8(&reader) & FLAGS_RESERVED);
}

size_t diameter_length(Slice bytes)
{
    if (bytes.len < DIAMETER_HEADER_SIZE || !diameter_may_start(bytes))
        return 0;
    Reader reader = reader_of(slice_skip(bytes, 1));
    return reader_u24(&reader);
}

bool diameter_parse(Slice bytes, DiameterMessage *message)
{
    size_t length = diameter_length(bytes);
    if (length == 0 || length > bytes.len)
        return false;
    Reader reader = reader_of(slice_skip(slice_take(bytes, length), 4));
    message->is_request = reader_u8(&reader) & FLAG_REQUEST;
    message->command = reader_u24(&reader);
    message->application = reader_u32(&reader);
    message->hop_by_hop = reader_u32(&reader);
    message->end_to_end = reader_u32(&reader);
    message->avps = reader;
    return true;
}

bool diameter_next_avp(Reader *avps, DiameterAvp *avp)
{
    avp->code = reader_u32(avps);
    bool has_vendor = reader_u8(avps) & FLAG_VENDOR;
    size_t length = reader_u24(avps);
    avp->vendor = has_vendor ? reader_u32(avps) : 0;
    size_t header_size = has_vendor ? 12 : 8;
    if (avps->overrun || length < header_size)
        return false;
    avp->value = reader_bytes(avps, length - header_size);
    avps->rest = slice_skip(avps->rest, -length % 4);
    return !avps->overrun;
}

Slice diameter_find(Reader avps, uint32_t vendor, uint32_t code)
{
    for (DiameterAvp avp; diameter_next_avp(&avps, &avp);)
        if (avp.code == code && avp.vendor == vendor)
            return avp.value;
    return SLICE_ABSENT;
}
