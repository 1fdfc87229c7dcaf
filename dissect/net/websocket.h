/* The frames of WebSocket (RFC 6455 5.2), which carry SIP by RFC 7118. */
#pragma once

#include "base/buffer.h"

typedef enum { WEBSOCKET_INVALID, WEBSOCKET_INCOMPLETE, WEBSOCKET_HEADER } WebSocketStatus;

typedef struct {
    bool is_data;
    bool is_first;
    bool is_last;
    bool is_compressed;
    char mask[4];
    size_t header_size;
    uint64_t length;
    Slice payload; /* still masked; as much of it as there is */
} WebSocketFrame;

WebSocketStatus websocket_parse(Slice bytes, WebSocketFrame *frame);
/* Writes the first `count` bytes of the payload. */
void websocket_unmask(const WebSocketFrame *frame, char *out, size_t count);
/* Whether `bytes` start with the first frame of a SIP message. */
bool websocket_starts_sip(Slice bytes);
