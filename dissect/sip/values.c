#include "dissect/sip/values.h"

#include "dissect/sip/grammar.h"
#include "dissect/sip/index.h"
#include "dissect/sip/scan.h"
#include "dissect/sip/usual.h"

typedef const char *ReadItem(const char *at, const char *end, void *item);

typedef struct {
    ReadItem *read, *read_usual;
    size_t item_size;
} ListGrammar;

static const ListGrammar list_grammars[] = {
    [LIST_ADDRESSES] = {sip_read_address, sip_read_usual_address, sizeof(SipAddress)},
    [LIST_VIAS] = {sip_read_via, sip_read_usual_via, sizeof(SipVia)},
    [LIST_AUTHS] = {sip_read_auth, sip_read_usual_auth, sizeof(SipAuth)},
    [LIST_MECHANISMS] = {sip_read_mechanism, sip_read_usual_mechanism, sizeof(SipMechanism)},
    [LIST_ELEMENTS] = {sip_read_element, sip_read_usual_element, sizeof(Slice)},
};

/* The readers allocate nothing, so a list grows in place until the arena's block is full. */
SCAN_INLINE void *add_item(ParsedList *list, size_t item_size, Arena *arena)
{
    size_t size = list->count++ * item_size;
    char *item = arena_alloc(arena, item_size);
    if (size == 0)
        return list->items = item;
    if (item == (char *)list->items + size)
        return item;
    list->items = memcpy(arena_alloc(arena, size + item_size), list->items, size);
    return (char *)list->items + size;
}

/* Adds the elements of one line; false if they are too many. */
static bool append_values(ParsedList *list, Slice text, Arena *arena)
{
    const ListGrammar *grammar = &list_grammars[list->kind];
    const char *end = end_of(text);
    for (const char *at = text.ptr; at != end;) {
        if (*at == ',' || char_is(*at, CHAR_SPACE)) {
            at++;
            continue;
        }
        if (list->count == SIP_MAX_VALUES)
            return false;
        at = grammar->read(at, end, add_item(list, grammar->item_size, arena));
    }
    return true;
}

/* Likewise for a line that a CR follows; false unless all of it is usual. */
SCAN_INLINE bool append_usual_values(ParsedList *list, Slice text, Arena *arena)
{
    const ListGrammar *grammar = &list_grammars[list->kind];
    const char *end = text.ptr + text.len;
    for (const char *at = text.ptr; list->count < SIP_MAX_VALUES; at = skip_spaces(at + 1)) {
        at = grammar->read_usual(at, end, add_item(list, grammar->item_size, arena));
        if (!at || *at != ',')
            return at == end;
    }
    return false;
}

/* False unless every line is usual. */
SCAN_INLINE bool parse_usual_lines(ParsedList *list, const SipMessage *message, SipHeaderId header)
{
    const IndexedLine *line = sip_index_first(message, header);
    for (; line; line = sip_index_next(message, line)) {
        Slice text = sip_index_value(message, line);
        const char *end = text.ptr + text.len;
        if (end == message->index->base + line->end || *end != '\r' ||
            !append_usual_values(list, text, message->arena))
            return false;
    }
    return true;
}

static __attribute__((noinline)) ParsedList parse_any_lines(SipMessage *message, SipHeaderId header,
                                                            ListKind kind)
{
    ParsedList list = {.kind = (uint8_t)kind};
    const IndexedLine *line = sip_index_first(message, header);
    while (line && append_values(&list, sip_index_value(message, line), message->arena))
        line = sip_index_next(message, line);
    if (line) {
        message->unknown |= SIP_PART(header);
        message->past_limit = true;
    }
    return list;
}

static ParsedList *list_place(const SipMessage *message, SipHeaderId header)
{
    return &message->index->lists[message->index->first[header]];
}

void sip_borrow_values(SipMessage *message, SipMessage *lender)
{
    message->index->lender = lender;
}

static bool same_lines(const SipMessage *a, SipHeaderId in_a, const SipMessage *b, SipHeaderId in_b)
{
    const IndexedLine *left = sip_index_first(a, in_a);
    const IndexedLine *right = sip_index_first(b, in_b);
    while (left && right && slice_equal(sip_index_value(a, left), sip_index_value(b, right))) {
        left = sip_index_next(a, left);
        right = sip_index_next(b, right);
    }
    return !left && !right;
}

static inline const ParsedList *list_of(SipMessage *message, SipHeaderId header, ListKind kind);

static __attribute__((noinline)) bool borrow_list(SipMessage *message, SipHeaderId header,
                                                  ListKind kind)
{
    SipMessage *lender = message->index->lender;
    SipHeaderId there = header == SIP_SECURITY_SERVER ? SIP_SECURITY_VERIFY : header;
    if (!same_lines(message, header, lender, there))
        return false;
    const ParsedList *list = list_of(lender, there, kind);
    if (list->count == SIP_MAX_VALUES)
        return false;
    *list_place(message, header) = *list;
    return true;
}

static __attribute__((noinline)) void parse_header(SipMessage *message, SipHeaderId header,
                                                   ListKind kind)
{
    message->index->parsed |= SIP_PART(header);
    if (message->index->lender && borrow_list(message, header, kind))
        return;
    ParsedList list = {.kind = (uint8_t)kind, .usual = true};
    *list_place(message, header) =
        parse_usual_lines(&list, message, header) ? list : parse_any_lines(message, header, kind);
}

static inline const ParsedList *list_of(SipMessage *message, SipHeaderId header, ListKind kind)
{
    static const ParsedList empty;
    if (!sip_has(message, header))
        return &empty;
    const ParsedList *list = list_place(message, header);
    if (!(message->index->parsed & SIP_PART(header)) || list->kind != kind)
        parse_header(message, header, kind);
    return list;
}

bool sip_list_is_usual(SipMessage *message, SipHeaderId header, ListKind kind, size_t most_items)
{
    const ParsedList *list = list_of(message, header, kind);
    return list->usual && list->count <= most_items;
}

static ParsedList parse_text(Slice text, ListKind kind, Arena *arena)
{
    ParsedList list = {.kind = (uint8_t)kind};
    append_values(&list, text, arena);
    return list;
}

SipAddresses sip_addresses(SipMessage *message, SipHeaderId header)
{
    const ParsedList *list = list_of(message, header, LIST_ADDRESSES);
    return (SipAddresses){list->items, list->count};
}

SipVias sip_vias(SipMessage *message)
{
    const ParsedList *list = list_of(message, SIP_VIA, LIST_VIAS);
    return (SipVias){list->items, list->count};
}

SipAuths sip_auths(SipMessage *message, SipHeaderId header)
{
    const ParsedList *list = list_of(message, header, LIST_AUTHS);
    return (SipAuths){list->items, list->count};
}

SipMechanisms sip_mechanisms(SipMessage *message, SipHeaderId header)
{
    const ParsedList *list = list_of(message, header, LIST_MECHANISMS);
    return (SipMechanisms){list->items, list->count};
}

SipTexts sip_elements(SipMessage *message, SipHeaderId header)
{
    const ParsedList *list = list_of(message, header, LIST_ELEMENTS);
    return (SipTexts){list->items, list->count};
}

SipAddresses sip_parse_addresses(Slice text, Arena *arena)
{
    ParsedList list = parse_text(text, LIST_ADDRESSES, arena);
    return (SipAddresses){list.items, list.count};
}

SipVias sip_parse_vias(Slice text, Arena *arena)
{
    ParsedList list = parse_text(text, LIST_VIAS, arena);
    return (SipVias){list.items, list.count};
}

SipAuths sip_parse_auths(Slice text, Arena *arena)
{
    ParsedList list = parse_text(text, LIST_AUTHS, arena);
    return (SipAuths){list.items, list.count};
}

SipMechanisms sip_parse_mechanisms(Slice text, Arena *arena)
{
    ParsedList list = parse_text(text, LIST_MECHANISMS, arena);
    return (SipMechanisms){list.items, list.count};
}

const SipAddress *sip_address(SipMessage *message, SipHeaderId header)
{
    return list_of(message, header, LIST_ADDRESSES)->items;
}

const SipAuth *sip_auth(SipMessage *message, SipHeaderId header)
{
    return list_of(message, header, LIST_AUTHS)->items;
}

const SipUri *sip_request_uri(SipMessage *message)
{
    if (!message->index->request_uri && message->request_uri.ptr) {
        SipUri *uri = arena_alloc(message->arena, sizeof *uri);
        if (sip_read_usual_uri(message->request_uri.ptr, uri) != end_of(message->request_uri))
            sip_uri_parse(message->request_uri, uri);
        message->index->request_uri = uri;
    }
    return message->index->request_uri;
}

bool sip_has_token(SipMessage *message, SipHeaderId header, Slice token)
{
    SipTexts elements = sip_elements(message, header);
    for (size_t i = 0; i < elements.count; i++)
        if (slice_equal_nocase(elements.items[i], token))
            return true;
    return false;
}

Slice sip_header_token(SipMessage *message, SipHeaderId header)
{
    Slice value = sip_header(message, header);
    return slice_trim(slice_split(&value, ';'));
}

Slice sip_header_parameters(SipMessage *message, SipHeaderId header)
{
    Slice value = sip_header(message, header);
    slice_split(&value, ';');
    return value;
}

int64_t sip_header_number(SipMessage *message, SipHeaderId header)
{
    return leading_number(sip_header(message, header));
}

int64_t sip_contact_expiry(SipMessage *message, const SipAddress *contact)
{
    return contact && contact->has_expires ? contact->expires
                                           : sip_header_number(message, SIP_EXPIRES);
}
