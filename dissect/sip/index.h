/* The inside of a SipMessage, shared by the files of the parser. */
#pragma once

#include "dissect/sip/inspect.h"
#include "dissect/sip/reginfo.h"

/* The headers that a message has at most once, with one value. */
#define SIP_SINGLE_HEADERS                                                                         \
    (SIP_PART(SIP_CALL_ID) | SIP_PART(SIP_CONTENT_LENGTH) | SIP_PART(SIP_CONTENT_TYPE) |           \
     SIP_PART(SIP_CSEQ) | SIP_PART(SIP_EVENT) | SIP_PART(SIP_EXPIRES) | SIP_PART(SIP_FROM) |       \
     SIP_PART(SIP_MAX_FORWARDS) | SIP_PART(SIP_MIN_EXPIRES) | SIP_PART(SIP_P_CHARGING_VECTOR) |    \
     SIP_PART(SIP_RETRY_AFTER) | SIP_PART(SIP_SERVER) | SIP_PART(SIP_SUBSCRIPTION_STATE) |         \
     SIP_PART(SIP_TO) | SIP_PART(SIP_USER_AGENT))

/* Offsets from the index's `base`. */
typedef struct {
    uint32_t start;
    uint32_t value; /* just after the colon; `start` if there is no name */
    uint32_t end;   /* of the last continuation, at its LF */
    uint16_t next;  /* the next line of the same header, or 0 */
    uint8_t header;
} IndexedLine;

typedef enum {
    LIST_NONE,
    LIST_ADDRESSES,
    LIST_VIAS,
    LIST_AUTHS,
    LIST_MECHANISMS,
    LIST_ELEMENTS,
} ListKind;

typedef struct {
    void *items;
    uint32_t count;
    uint8_t kind; /* a ListKind, in case a header is asked for in two ways */
    bool usual;   /* no line is empty, and the readers of usual.h took all of each */
} ParsedList;

/* It is kept small, since it travels to another processor. */
struct SipIndex {
    const char *base;
    IndexedLine *lines;
    ParsedList *lists; /* by the header's first line; only those of `parsed` are set */
    SipParts parsed;
    SipMessage *lender;               /* or NULL */
    uint16_t first[SIP_HEADER_COUNT]; /* 0 unless it is present */
    uint16_t line_count;
    bool headers_ended; /* the empty line was seen */
    bool crlf_only;     /* all lines up to there are known to end so */
    bool reginfo_sought;
    Slice start_line;
    const SipUri *request_uri;
    const Reginfo *reginfo;
    SipTexts problems; /* `items` is NULL until they are sought */
};

/* An empty message whose index has room for the lists of this many lines, but no lines yet. */
SipMessage *sip_message_new(const char *base, size_t line_count, Arena *arena);

/* Files a line under its header, and returns that as a part. It must be done from the last line to
 * the first. */
static inline SipParts sip_index_link(SipIndex *index, IndexedLine *line, size_t number)
{
    line->next = index->first[line->header];
    index->first[line->header] = (uint16_t)number;
    return SIP_PART(line->header);
}

/* Fills in the index and `present`, from where the start line and then `count` headers end. */
void sip_index_lines(SipMessage *message, const uint32_t *ends, size_t count);

/* Parses the header, and returns whether it is of the usual kind, which has no problems. */
bool sip_list_is_usual(SipMessage *message, SipHeaderId header, ListKind kind, size_t most_items);

static inline const IndexedLine *sip_index_first(const SipMessage *message, SipHeaderId header)
{
    return sip_has(message, header) ? &message->index->lines[message->index->first[header]] : NULL;
}

static inline const IndexedLine *sip_index_next(const SipMessage *message, const IndexedLine *line)
{
    return line->next ? &message->index->lines[line->next] : NULL;
}

static inline Slice sip_index_value(const SipMessage *message, const IndexedLine *line)
{
    const char *at = message->index->base + line->value;
    size_t len = line->end - line->value;
    /* Nearly every line has one space before its value and a CR after it. */
    if (len > 2 && at[0] == ' ' && at[1] > ' ' && at[len - 1] == '\r' && at[len - 2] > ' ')
        return slice_make(at + 1, len - 2);
    return slice_trim(slice_make(at, len));
}

/* Makes room for one more item in an array that lies in an arena and holds `count`; its capacity
 * is the next power of two. */
void *sip_array_grow(const void *items, size_t count, size_t item_size, Arena *arena);

/* The long form of the compact name of a header that has no id; any other name as it is. */
Slice sip_long_name(Slice name);
SipMethod sip_method_id(Slice name);
/* Absent for SIP_OTHER_METHOD. */
Slice sip_method_name(SipMethod method);
