#include "dissect/net/websocket.h"

#include "base/reader.h"
#include "dissect/sip/framing.h"

enum { FINAL = 0x80, COMPRESSED = 0x40, RESERVED = 0x34, CONTROL = 0x08, OPCODE = 0x03 };
enum { MASKED = 0x80, LENGTH_IN_2_BYTES = 126, LENGTH_IN_8_BYTES = 127 };

WebSocketStatus websocket_parse(Slice bytes, WebSocketFrame *frame)
{
    Reader reader = reader_of(bytes);
    uint8_t first = reader_u8(&reader);
    uint8_t second = reader_u8(&reader);
    if (first & RESERVED || (first & OPCODE) == OPCODE)
        return WEBSOCKET_INVALID;
    *frame = (WebSocketFrame){.is_data = !(first & CONTROL),
                              .is_first = first & OPCODE,
                              .is_last = first & FINAL,
                              .is_compressed = first & COMPRESSED,
                              .length = second & 0x7f};
    if (frame->length >= LENGTH_IN_2_BYTES)
        frame->length = reader_number(&reader, frame->length == LENGTH_IN_8_BYTES ? 8 : 2);
    for (size_t i = 0; second & MASKED && i < sizeof frame->mask; i++)
        frame->mask[i] = (char)reader_u8(&reader);
    frame->header_size = bytes.len - reader.rest.len;
    frame->payload = frame->length < reader.rest.len
                         ? slice_take(reader.rest, (size_t)frame->length)
                         : reader.rest;
    return reader.overrun ? WEBSOCKET_INCOMPLETE : WEBSOCKET_HEADER;
}

void websocket_unmask(const WebSocketFrame *frame, char *out, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = (char)(frame->payload.ptr[i] ^ frame->mask[i % sizeof frame->mask]);
}

bool websocket_starts_sip(Slice bytes)
{
    WebSocketFrame frame;
    if (websocket_parse(bytes, &frame) != WEBSOCKET_HEADER || !frame.is_data || !frame.is_first)
        return false;
    char start[256];
    size_t count = slice_take(frame.payload, sizeof start).len;
    websocket_unmask(&frame, start, count);
    return sip_start(slice_make(start, count)) == SIP_START_YES;
}
