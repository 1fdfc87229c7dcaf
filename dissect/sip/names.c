#include "dissect/sip/index.h"
#include "dissect/sip/scan.h"

#define NAME(literal)                                                                              \
    {                                                                                              \
        literal, sizeof(literal) - 1                                                               \
    }

/* The text is padded, so that it can be read as one block. */
static const struct {
    char text[31];
    uint8_t len;
} header_names[SIP_HEADER_COUNT] = {
    [SIP_OTHER_HEADER] = NAME(""),
    [SIP_ACCEPT] = NAME("Accept"),
    [SIP_AUTHENTICATION_INFO] = NAME("Authentication-Info"),
    [SIP_AUTHORIZATION] = NAME("Authorization"),
    [SIP_CALL_ID] = NAME("Call-ID"),
    [SIP_CONTACT] = NAME("Contact"),
    [SIP_CONTENT_LENGTH] = NAME("Content-Length"),
    [SIP_CONTENT_TYPE] = NAME("Content-Type"),
    [SIP_CSEQ] = NAME("CSeq"),
    [SIP_EVENT] = NAME("Event"),
    [SIP_EXPIRES] = NAME("Expires"),
    [SIP_FROM] = NAME("From"),
    [SIP_MAX_FORWARDS] = NAME("Max-Forwards"),
    [SIP_MIN_EXPIRES] = NAME("Min-Expires"),
    [SIP_P_ACCESS_NETWORK_INFO] = NAME("P-Access-Network-Info"),
    [SIP_P_ASSERTED_IDENTITY] = NAME("P-Asserted-Identity"),
    [SIP_P_ASSOCIATED_URI] = NAME("P-Associated-URI"),
    [SIP_P_CHARGING_FUNCTION_ADDRESSES] = NAME("P-Charging-Function-Addresses"),
    [SIP_P_CHARGING_VECTOR] = NAME("P-Charging-Vector"),
    [SIP_P_PREFERRED_IDENTITY] = NAME("P-Preferred-Identity"),
    [SIP_P_VISITED_NETWORK_ID] = NAME("P-Visited-Network-ID"),
    [SIP_PATH] = NAME("Path"),
    [SIP_PROXY_AUTHENTICATE] = NAME("Proxy-Authenticate"),
    [SIP_PROXY_AUTHORIZATION] = NAME("Proxy-Authorization"),
    [SIP_PROXY_REQUIRE] = NAME("Proxy-Require"),
    [SIP_RECORD_ROUTE] = NAME("Record-Route"),
    [SIP_REQUIRE] = NAME("Require"),
    [SIP_RETRY_AFTER] = NAME("Retry-After"),
    [SIP_ROUTE] = NAME("Route"),
    [SIP_SECURITY_CLIENT] = NAME("Security-Client"),
    [SIP_SECURITY_SERVER] = NAME("Security-Server"),
    [SIP_SECURITY_VERIFY] = NAME("Security-Verify"),
    [SIP_SERVER] = NAME("Server"),
    [SIP_SERVICE_ROUTE] = NAME("Service-Route"),
    [SIP_SUBSCRIPTION_STATE] = NAME("Subscription-State"),
    [SIP_SUPPORTED] = NAME("Supported"),
    [SIP_TO] = NAME("To"),
    [SIP_UNSUPPORTED] = NAME("Unsupported"),
    [SIP_USER_AGENT] = NAME("User-Agent"),
    [SIP_VIA] = NAME("Via"),
    [SIP_WARNING] = NAME("Warning"),
    [SIP_WWW_AUTHENTICATE] = NAME("WWW-Authenticate"),
};

/* A perfect hash of a name's length and its first and last letters, in either case. The compiler
 * warns if a new name collides. */
#define SLOT(length, first, last)                                                                  \
    ((4 * (size_t)(length) + 5 * (size_t)((first)&31) + 4 * (size_t)((last)&31)) & 255)

static const uint8_t header_in_slot[256] = {
    [SLOT(6, 'a', 't')] = SIP_ACCEPT,
    [SLOT(19, 'a', 'o')] = SIP_AUTHENTICATION_INFO,
    [SLOT(13, 'a', 'n')] = SIP_AUTHORIZATION,
    [SLOT(7, 'c', 'd')] = SIP_CALL_ID,
    [SLOT(7, 'c', 't')] = SIP_CONTACT,
    [SLOT(14, 'c', 'h')] = SIP_CONTENT_LENGTH,
    [SLOT(12, 'c', 'e')] = SIP_CONTENT_TYPE,
    [SLOT(4, 'c', 'q')] = SIP_CSEQ,
    [SLOT(5, 'e', 't')] = SIP_EVENT,
    [SLOT(7, 'e', 's')] = SIP_EXPIRES,
    [SLOT(4, 'f', 'm')] = SIP_FROM,
    [SLOT(12, 'm', 's')] = SIP_MAX_FORWARDS,
    [SLOT(11, 'm', 's')] = SIP_MIN_EXPIRES,
    [SLOT(21, 'p', 'o')] = SIP_P_ACCESS_NETWORK_INFO,
    [SLOT(19, 'p', 'y')] = SIP_P_ASSERTED_IDENTITY,
    [SLOT(16, 'p', 'i')] = SIP_P_ASSOCIATED_URI,
    [SLOT(29, 'p', 's')] = SIP_P_CHARGING_FUNCTION_ADDRESSES,
    [SLOT(17, 'p', 'r')] = SIP_P_CHARGING_VECTOR,
    [SLOT(20, 'p', 'y')] = SIP_P_PREFERRED_IDENTITY,
    [SLOT(20, 'p', 'd')] = SIP_P_VISITED_NETWORK_ID,
    [SLOT(4, 'p', 'h')] = SIP_PATH,
    [SLOT(18, 'p', 'e')] = SIP_PROXY_AUTHENTICATE,
    [SLOT(19, 'p', 'n')] = SIP_PROXY_AUTHORIZATION,
    [SLOT(13, 'p', 'e')] = SIP_PROXY_REQUIRE,
    [SLOT(12, 'r', 'e')] = SIP_RECORD_ROUTE,
    [SLOT(7, 'r', 'e')] = SIP_REQUIRE,
    [SLOT(11, 'r', 'r')] = SIP_RETRY_AFTER,
    [SLOT(5, 'r', 'e')] = SIP_ROUTE,
    [SLOT(15, 's', 't')] = SIP_SECURITY_CLIENT,
    [SLOT(15, 's', 'r')] = SIP_SECURITY_SERVER,
    [SLOT(15, 's', 'y')] = SIP_SECURITY_VERIFY,
    [SLOT(6, 's', 'r')] = SIP_SERVER,
    [SLOT(13, 's', 'e')] = SIP_SERVICE_ROUTE,
    [SLOT(18, 's', 'e')] = SIP_SUBSCRIPTION_STATE,
    [SLOT(9, 's', 'd')] = SIP_SUPPORTED,
    [SLOT(2, 't', 'o')] = SIP_TO,
    [SLOT(11, 'u', 'd')] = SIP_UNSUPPORTED,
    [SLOT(10, 'u', 't')] = SIP_USER_AGENT,
    [SLOT(3, 'v', 'a')] = SIP_VIA,
    [SLOT(7, 'w', 'g')] = SIP_WARNING,
    [SLOT(16, 'w', 'e')] = SIP_WWW_AUTHENTICATE,
};

static const struct {
    SipHeaderId header;
    const char *name; /* of a header that has no id */
} compact_forms['z' + 1] = {
    ['a'] = {.name = "Accept-Contact"},   ['b'] = {.name = "Referred-By"},
    ['c'] = {.header = SIP_CONTENT_TYPE}, ['d'] = {.name = "Request-Disposition"},
    ['e'] = {.name = "Content-Encoding"}, ['f'] = {.header = SIP_FROM},
    ['i'] = {.header = SIP_CALL_ID},      ['j'] = {.name = "Reject-Contact"},
    ['k'] = {.header = SIP_SUPPORTED},    ['l'] = {.header = SIP_CONTENT_LENGTH},
    ['m'] = {.header = SIP_CONTACT},      ['o'] = {.header = SIP_EVENT},
    ['r'] = {.name = "Refer-To"},         ['s'] = {.name = "Subject"},
    ['t'] = {.header = SIP_TO},           ['u'] = {.name = "Allow-Events"},
    ['v'] = {.header = SIP_VIA},          ['x'] = {.name = "Session-Expires"},
    ['y'] = {.name = "Identity"},
};

static bool is_compact(Slice name)
{
    return name.len == 1 && char_is(name.ptr[0], CHAR_LETTER);
}

SipHeaderId sip_header_id(Slice name)
{
    if (name.len < 2)
        return is_compact(name) ? compact_forms[(uint8_t)ascii_lower(name.ptr[0])].header
                                : SIP_OTHER_HEADER;
    SipHeaderId header = header_in_slot[SLOT(name.len, name.ptr[0], name.ptr[name.len - 1])];
    return name_equal(name, slice_make(header_names[header].text, header_names[header].len))
               ? header
               : SIP_OTHER_HEADER;
}

/* Reads a name that ends within the line's first block, unless it may be a known one in another
 * spelling. `end` is that of the text. */
SCAN_INLINE bool read_usual_name(const char *at, const char *end, IndexedLine *line)
{
#ifdef __SSE2__
    if (end - at < 16)
        return false;
    __m128i block = block_at(at);
    unsigned stops = block_find(block, ':', '\n', '\n');
    unsigned len = (unsigned)__builtin_ctz(stops | 1U << 15);
    if (len < 2 || at[len] != ':')
        return false;
    line->value = line->start + len + 1;
    line->header = header_in_slot[SLOT(len, at[0], at[len - 1])];
    if (line->header == SIP_OTHER_HEADER)
        return at[0] > ' ' && at[len - 1] > ' ';
    __m128i same = _mm_cmpeq_epi8(block, block_at(header_names[line->header].text));
    return header_names[line->header].len == len &&
           (unsigned)__builtin_ctz(~(unsigned)_mm_movemask_epi8(same)) == len;
#else
    (void)at, (void)end, (void)line;
    return false;
#endif
}

static __attribute__((noinline)) void read_name(const char *at, const char *end, IndexedLine *line)
{
    /* The search may run to the end of the text, which lets short lines use whole vectors too. */
    const char *colon = scan_to(at, end, ':', '\n', '\n');
    bool named = colon < end && *colon == ':';
    line->value = line->start + (named ? (uint32_t)(colon + 1 - at) : 0);
    line->header = (uint8_t)(named ? sip_header_id(span_trimmed(at, colon)) : SIP_OTHER_HEADER);
}

void sip_index_lines(SipMessage *message, const uint32_t *ends, size_t count)
{
    SipIndex *index = message->index;
    IndexedLine *lines = index->lines = arena_alloc(message->arena, count * sizeof *lines);
    const char *text = message->text.ptr;
    const char *end = text + message->text.len;
    SipParts present = 0;
    for (size_t i = count; i-- > 0;) {
        IndexedLine *line = &lines[i];
        line->start = ends[i] + 1;
        line->end = ends[i + 1];
        if (!read_usual_name(text + line->start, end, line))
            read_name(text + line->start, end, line);
        present |= sip_index_link(index, line, i);
    }
    index->line_count = (uint16_t)count;
    message->present = present;
}

const char *sip_header_name(SipHeaderId header)
{
    return header_names[header].text;
}

bool sip_header_is_list(SipHeaderId header)
{
    return (SIP_SINGLE_HEADERS & SIP_PART(header)) == 0;
}

Slice sip_long_name(Slice name)
{
    const char *full =
        is_compact(name) ? compact_forms[(uint8_t)ascii_lower(name.ptr[0])].name : NULL;
    return full ? slice_of(full) : name;
}

static const Slice method_names[] = {
    [SIP_REGISTER] = NAME("REGISTER"), [SIP_SUBSCRIBE] = NAME("SUBSCRIBE"),
    [SIP_NOTIFY] = NAME("NOTIFY"),     [SIP_INVITE] = NAME("INVITE"),
    [SIP_ACK] = NAME("ACK"),           [SIP_CANCEL] = NAME("CANCEL"),
    [SIP_BYE] = NAME("BYE"),
};

SipMethod sip_method_id(Slice name)
{
    for (SipMethod method = SIP_REGISTER; method <= SIP_BYE; method++)
        if (slice_equal(name, method_names[method]))
            return method;
    return SIP_OTHER_METHOD;
}

Slice sip_method_name(SipMethod method)
{
    return method_names[method];
}
