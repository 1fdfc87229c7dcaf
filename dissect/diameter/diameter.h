/* The syntax of Diameter (RFC 6733 3 and 4). */
#pragma once

#include "base/reader.h"

enum { DIAMETER_HEADER_SIZE = 20, DIAMETER_MAX_MESSAGE = 1024 * 1024 };

typedef struct {
    uint32_t command;
    uint32_t application;
    uint32_t hop_by_hop;
    uint32_t end_to_end;
    bool is_request;
    Reader avps;
} DiameterMessage;

typedef struct {
    uint32_t code;
    uint32_t vendor; /* 0 if it has none */
    Slice value;
} DiameterAvp;

/* Whether a stream that begins with these bytes, however few, can be Diameter. */
bool diameter_may_start(Slice bytes);
/* Whether only its length speaks against that. */
bool diameter_is_too_large(Slice bytes);
/* The length of the message that `bytes` start with; 0 unless they hold a likely header. */
size_t diameter_length(Slice bytes);
bool diameter_parse(Slice bytes, DiameterMessage *message);
/* False at the end, or at an AVP whose length is wrong. */
bool diameter_next_avp(Reader *avps, DiameterAvp *avp);
/* The value of the first such AVP; absent if there is none. */
Slice diameter_find(Reader avps, uint32_t vendor, uint32_t code);
