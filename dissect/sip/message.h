/* A SIP message, kept even when it is malformed. Parsing only indexes the lines; values are parsed
 * when something asks for them (values.h), once, into the message's arena. */
#pragma once

#include "base/arena.h"

typedef enum {
    SIP_OTHER_HEADER,
    SIP_ACCEPT,
    SIP_AUTHENTICATION_INFO,
    SIP_AUTHORIZATION,
    SIP_CALL_ID,
    SIP_CONTACT,
    SIP_CONTENT_LENGTH,
    SIP_CONTENT_TYPE,
    SIP_CSEQ,
    SIP_EVENT,
    SIP_EXPIRES,
    SIP_FROM,
    SIP_MAX_FORWARDS,
    SIP_MIN_EXPIRES,
    SIP_P_ACCESS_NETWORK_INFO,
    SIP_P_ASSERTED_IDENTITY,
    SIP_P_ASSOCIATED_URI,
    SIP_P_CHARGING_FUNCTION_ADDRESSES,
    SIP_P_CHARGING_VECTOR,
    SIP_P_PREFERRED_IDENTITY,
    SIP_P_VISITED_NETWORK_ID,
    SIP_PATH,
    SIP_PROXY_AUTHENTICATE,
    SIP_PROXY_AUTHORIZATION,
    SIP_PROXY_REQUIRE,
    SIP_RECORD_ROUTE,
    SIP_REQUIRE,
    SIP_RETRY_AFTER,
    SIP_ROUTE,
    SIP_SECURITY_CLIENT,
    SIP_SECURITY_SERVER,
    SIP_SECURITY_VERIFY,
    SIP_SERVER,
    SIP_SERVICE_ROUTE,
    SIP_SUBSCRIPTION_STATE,
    SIP_SUPPORTED,
    SIP_TO,
    SIP_UNSUPPORTED,
    SIP_USER_AGENT,
    SIP_VIA,
    SIP_WARNING,
    SIP_WWW_AUTHENTICATE,
    SIP_HEADER_COUNT,
} SipHeaderId;

/* A set of headers, and of the body. */
typedef uint64_t SipParts;
#define SIP_PART(header) ((SipParts)1 << (header))
#define SIP_PART_BODY SIP_PART(SIP_HEADER_COUNT)
#define SIP_ALL_PARTS (SIP_PART_BODY | (SIP_PART_BODY - 1))

typedef enum {
    SIP_OTHER_METHOD,
    SIP_REGISTER,
    SIP_SUBSCRIBE,
    SIP_NOTIFY,
    SIP_INVITE,
    SIP_ACK,
    SIP_CANCEL,
    SIP_BYE,
} SipMethod;

typedef struct SipIndex SipIndex;

typedef struct {
    Slice text;        /* the whole message */
    Slice method_name; /* a response has that of its CSeq */
    Slice request_uri; /* absent in a response */
    Slice reason;
    Slice call_id;
    Slice body;
    SipMethod method;
    uint32_t cseq;
    uint16_t status;  /* 0 in a request */
    bool cut;         /* the capture lacks its end */
    bool past_limit;  /* it is too large to be read to its end */
    uint32_t size;    /* the length of the text, which a packed copy lacks */
    SipParts present; /* the parts that it is seen to have */
    SipParts unknown; /* those that may be missing or incomplete only in our copy */
    Arena *arena;
    SipIndex *index;
} SipMessage;

/* NULL unless `text` starts like a SIP message. The message points into `text`, less any
 * leading keep-alives and whatever follows the body that Content-Length announces. */
SipMessage *sip_parse(Slice text, bool cut, Arena *arena);

/* The first line's value, trimmed; absent if there is none. */
Slice sip_header(SipMessage *message, SipHeaderId header);

static inline bool sip_has(const SipMessage *message, SipHeaderId header)
{
    return (message->present & SIP_PART(header)) != 0;
}
