/* The strict reading of a message: where it breaks the grammar of RFC 3261 25. It passes
 * over what the readers of usual.h took, so they must refuse whatever it would note. */
#include "dissect/sip/index.h"
#include "dissect/sip/members.h"

enum { MAX_PROBLEMS = 32, MAX_FORWARDS_LIMIT = 255, LAST_STATUS = 699 };

typedef struct {
    SipMessage *message;
    Slice *problems;
    size_t count;
    const char *subject; /* the header or line that is being read */
} Review;

/* A problem is made of fixed words only, so it can carry neither a key nor a control character. */
static __attribute__((cold)) void note_about(Review *review, const char *part, const char *fault)
{
    if (review->count == MAX_PROBLEMS)
        return;
    Arena *arena = review->message->arena;
    Slice text = slice_of(arena_printf(arena, "%s%s %s", part, review->subject, fault));
    for (size_t i = 0; i < review->count; i++)
        if (slice_equal(review->problems[i], text))
            return;
    review->problems = sip_array_grow(review->problems, review->count, sizeof text, arena);
    review->problems[review->count++] = text;
}

static void note(Review *review, const char *fault)
{
    note_about(review, "", fault);
}

static void check_uri(Review *review, const char *part, const SipUri *uri)
{
    const char *fault = sip_uri_problem(uri);
    if (fault)
        note_about(review, part, fault);
}

static inline void require(Review *review, bool holds, const char *fault)
{
    if (!holds)
        note(review, fault);
}

static void check_status_line(Review *review, Slice line)
{
    review->subject = "the status line";
    require(review, NAME_IS(slice_split(&line, ' '), "SIP/2.0"),
            "has a version other than SIP/2.0");
    require(review, slice_split(&line, ' ').len == 3 && review->message->status <= LAST_STATUS,
            "has no status code from 100 to 699");
    require(review, line.ptr != NULL, "lacks the space after its status code");
}

static void check_request_line(Review *review, Slice line)
{
    SipMessage *message = review->message;
    Slice version = SLICE("SIP/2.0");
    Slice trimmed = slice_trim(line);
    review->subject = "the request line";
    require(review, name_equal(slice_skip(trimmed, trimmed.len - version.len), version),
            "has a version other than SIP/2.0");
    require(review,
            line.len == message->method_name.len + message->request_uri.len + version.len + 2,
            "has extra white space");
    review->subject = "the Request-URI";
    check_uri(review, "", sip_request_uri(message));
    require(review, !sip_request_uri(message)->headers.ptr, "carries headers");
}

static void check_start_line(Review *review)
{
    Slice line = review->message->index->start_line;
    if (line.len == review->message->text.len && review->message->cut)
        return;
    if (line.ptr[line.len - 1] == '\r')
        line.len--;
    if (review->message->status)
        check_status_line(review, line);
    else
        check_request_line(review, line);
}

/* There is a character before `at`. */
static bool has_bare_line_feed(const char *at, const char *end)
{
    while (at < end && (*at != '\n' || at[-1] == '\r'))
        at++;
    return at < end;
}

static void check_line_ends(Review *review)
{
    const SipMessage *message = review->message;
    review->subject = "a line";
    require(review,
            message->index->crlf_only ||
                !has_bare_line_feed(message->text.ptr + 1, message->body.ptr),
            "ends in LF without CR");
    review->subject = "the headers";
    require(review, message->index->headers_ended || message->cut || message->past_limit,
            "do not end with an empty line");
}

/* Steps over text without a quote or '<', in which each ';' or ',' is followed by a word. It may
 * stop early, and look as far as `limit`. */
static inline const char *skip_plain_text(const char *at, const char *end, const char *limit)
{
#ifdef __SSE2__
    for (; at < end && limit - at > 16; at += 16) {
        __m128i block = block_at(at);
        unsigned before_no_word =
            (unsigned)_mm_movemask_epi8(_mm_cmplt_epi8(block_at(at + 1), _mm_set1_epi8('A')));
        unsigned stops =
            block_find(block, '"', '<', '<') | (block_find(block, ';', ',', ',') & before_no_word);
        if (stops) {
            at += __builtin_ctz(stops);
            break;
        }
    }
#endif
    (void)limit;
    return at < end ? at : end;
}

/* Quotes must be closed, and no ';' or ',' outside a URI may be left with nothing after it. */
static void check_punctuation(Review *review, Slice value)
{
    const char *end = end_of(value);
    require(review, value.len == 0 || value.ptr[0] != ',', "has an empty element");
    const char *limit = end_of(review->message->text);
    for (const char *at = value.ptr; (at = skip_plain_text(at, end, limit)) < end;
         at = scan_past(at, end)) {
        if (*at == '"') {
            at = scan_quoted(at, end);
            require(review, at < end, "has a quote that is not closed");
        } else if (*at == '<') {
            at = scan_to_char(at, end, '>');
        } else if (*at == ';' || *at == ',') {
            const char *next = scan_while(at + 1, end, CHAR_SPACE);
            if (next == end || *next == ';' || *next == ',')
                note(review, *at == ';' ? "has an empty parameter" : "has an empty element");
        }
    }
}

static void check_parameter(Review *review, SipParameter parameter)
{
    require(review, consists_of(parameter.name, CHAR_TOKEN), "has a parameter with a bad name");
    require(review,
            parameter.quoted || parameter.value.len == 0 ||
                consists_of(parameter.value, CHAR_TOKEN | CHAR_URI),
            "has a parameter whose value needs quotes");
    const char *fault = parameter_number_fault(parameter.name, parameter.value);
    require(review, !fault, fault);
}

static void check_parameters(Review *review, Slice list, char separator)
{
    for (SipParameter parameter; sip_next_parameter(&list, separator, &parameter);)
        check_parameter(review, parameter);
}

static void check_brackets(Review *review, const SipAddress *address, bool required)
{
    Slice uri = address->uri.text;
    Slice before = slice_trim(span(address->text.ptr, uri.ptr));
    if (before.len == 0 || before.ptr[before.len - 1] != '<') {
        require(review, !required && !address->uri.headers.ptr && !address->display_name.ptr,
                "needs angle brackets around its URI");
        return;
    }
    const char *end = end_of(address->text);
    const char *bracket = scan_to_char(uri.ptr, end, '>');
    if (bracket == end) {
        note(review, "has a '<' that is not closed");
        return;
    }
    require(review, uri.ptr[-1] == '<' && bracket == end_of(uri),
            "has white space inside its angle brackets");
    const char *next = scan_while(bracket + 1, end, CHAR_SPACE);
    require(review, next == end || *next == ';', "has stray text after its URI");
}

static void check_addresses(Review *review, SipHeaderId header)
{
    SipAddresses addresses = sip_addresses(review->message, header);
    bool is_route = header == SIP_ROUTE || header == SIP_RECORD_ROUTE || header == SIP_PATH ||
                    header == SIP_SERVICE_ROUTE;
    if (!sip_header_is_list(header) && addresses.count > 1) {
        note(review, "has more than one address, or a comma outside quotes");
        return;
    }
    for (size_t i = 0; i < addresses.count; i++) {
        const SipAddress *address = &addresses.items[i];
        if (address->wildcard && header == SIP_CONTACT) {
            require(review, addresses.count == 1 && address->text.len == 1,
                    "has a '*' that does not stand alone");
            continue;
        }
        check_uri(review, "the URI in ", &address->uri);
        if (address->uri.text.len)
            check_brackets(review, address, is_route);
        if (address->display_name.len && address->text.ptr[0] != '"')
            require(review, consists_of(address->display_name, CHAR_TOKEN | CHAR_SPACE),
                    "has a display name that needs quotes");
        check_parameters(review, address->parameters, ';');
    }
}

static void check_vias(Review *review, SipHeaderId header)
{
    (void)header;
    SipVias vias = sip_vias(review->message);
    for (size_t i = 0; i < vias.count; i++) {
        const SipVia *via = &vias.items[i];
        Slice rest = via->text;
        rest = slice_split(&rest, ';');
        bool named = NAME_IS(slice_trim(slice_split(&rest, '/')), "SIP");
        bool versioned = NAME_IS(slice_trim(slice_split(&rest, '/')), "2.0");
        require(review, named && versioned && via->transport.len,
                "does not start with SIP/2.0 and a transport");
        Slice host = {0};
        uint16_t port = 0;
        if (rest.ptr)
            require(review,
                    scan_host_port(slice_trim(slice_skip(slice_trim(rest), via->transport.len)),
                                   &host, &port),
                    "has a bad host or port");
        check_parameters(review, via->parameters, ';');
    }
}

static void check_auths(Review *review, SipHeaderId header)
{
    SipAuths auths = sip_auths(review->message, header);
    for (size_t i = 0; i < auths.count; i++) {
        require(review, auths.items[i].scheme.ptr || header == SIP_AUTHENTICATION_INFO,
                "names no scheme");
        check_parameters(review, auths.items[i].parameters, ',');
    }
}

static void check_mechanisms(Review *review, SipHeaderId header)
{
    SipMechanisms mechanisms = sip_mechanisms(review->message, header);
    for (size_t i = 0; i < mechanisms.count; i++) {
        require(review, consists_of(mechanisms.items[i].name, CHAR_TOKEN),
                "has a bad mechanism name");
        check_parameters(review, mechanisms.items[i].parameters, ';');
    }
}

static void check_option_tags(Review *review, SipHeaderId header)
{
    SipTexts tags = sip_elements(review->message, header);
    for (size_t i = 0; i < tags.count; i++)
        require(review, consists_of(tags.items[i], CHAR_TOKEN),
                "has an option tag that is not a token");
}

static void check_number(Review *review, SipHeaderId header)
{
    Slice value = sip_header(review->message, header);
    if (header == SIP_RETRY_AFTER) /* a comment or parameters may follow */
        value = span_trimmed(value.ptr, scan_to(value.ptr, end_of(value), '(', ';', ';'));
    if (!consists_of(value, CHAR_DIGIT))
        note(review, "is not a whole number of 0 or more");
    else if (number_up_to(value, header == SIP_MAX_FORWARDS ? MAX_FORWARDS_LIMIT : UINT32_MAX) < 0)
        note(review, "is too large");
}

static void check_content_length(Review *review, SipHeaderId header)
{
    SipMessage *message = review->message;
    check_number(review, header);
    require(review,
            (message->unknown & SIP_PART_BODY) ||
                sip_header_number(message, header) <= (int64_t)message->body.len,
            "is larger than the body");
}

static void check_cseq(Review *review, SipHeaderId header)
{
    Slice value = sip_header(review->message, header);
    const char *digits_end = scan_while(value.ptr, end_of(value), CHAR_DIGIT);
    Slice method = span_trimmed(digits_end, end_of(value));
    if (digits_end == value.ptr || digits_end == method.ptr || !consists_of(method, CHAR_TOKEN)) {
        note(review, "is not a number and a method");
        return;
    }
    require(review, number_up_to(span(value.ptr, digits_end), UINT32_MAX) >= 0,
            "has a number that does not fit 32 bits");
    require(review, slice_equal(method, review->message->method_name),
            "names another method than the request line");
}

static void check_warning(Review *review, SipHeaderId header)
{
    Slice value = sip_header(review->message, header);
    require(review, scan_while(value.ptr, end_of(value), CHAR_DIGIT) - value.ptr == 3,
            "does not start with a code of three digits");
}

static const struct {
    void (*check)(Review *review, SipHeaderId header);
    bool punctuated; /* it is made of elements and parameters */
    bool may_be_empty;
    ListKind list; /* as which `check` reads it */
} grammars[SIP_HEADER_COUNT] = {
    [SIP_OTHER_HEADER] = {.may_be_empty = true},
    [SIP_ACCEPT] = {.punctuated = true, .may_be_empty = true},
    [SIP_AUTHENTICATION_INFO] = {check_auths, true, false, LIST_AUTHS},
    [SIP_AUTHORIZATION] = {check_auths, true, false, LIST_AUTHS},
    [SIP_CONTACT] = {check_addresses, true, false, LIST_ADDRESSES},
    [SIP_CONTENT_LENGTH] = {.check = check_content_length},
    [SIP_CSEQ] = {.check = check_cseq},
    [SIP_EVENT] = {.punctuated = true},
    [SIP_EXPIRES] = {.check = check_number},
    [SIP_FROM] = {check_addresses, true, false, LIST_ADDRESSES},
    [SIP_MAX_FORWARDS] = {.check = check_number},
    [SIP_MIN_EXPIRES] = {.check = check_number},
    [SIP_P_ACCESS_NETWORK_INFO] = {.punctuated = true},
    [SIP_P_ASSERTED_IDENTITY] = {check_addresses, true, false, LIST_ADDRESSES},
    [SIP_P_ASSOCIATED_URI] = {check_addresses, true, true, LIST_ADDRESSES},
    [SIP_P_PREFERRED_IDENTITY] = {check_addresses, true, false, LIST_ADDRESSES},
    [SIP_PATH] = {check_addresses, true, false, LIST_ADDRESSES},
    [SIP_PROXY_AUTHENTICATE] = {check_auths, true, false, LIST_AUTHS},
    [SIP_PROXY_AUTHORIZATION] = {check_auths, true, false, LIST_AUTHS},
    [SIP_PROXY_REQUIRE] = {check_option_tags, true, false, LIST_ELEMENTS},
    [SIP_RECORD_ROUTE] = {check_addresses, true, false, LIST_ADDRESSES},
    [SIP_REQUIRE] = {check_option_tags, true, false, LIST_ELEMENTS},
    [SIP_RETRY_AFTER] = {.check = check_number},
    [SIP_ROUTE] = {check_addresses, true, false, LIST_ADDRESSES},
    [SIP_SECURITY_CLIENT] = {check_mechanisms, true, false, LIST_MECHANISMS},
    [SIP_SECURITY_SERVER] = {check_mechanisms, true, false, LIST_MECHANISMS},
    [SIP_SECURITY_VERIFY] = {check_mechanisms, true, false, LIST_MECHANISMS},
    [SIP_SERVICE_ROUTE] = {check_addresses, true, false, LIST_ADDRESSES},
    [SIP_SUBSCRIPTION_STATE] = {.punctuated = true},
    [SIP_SUPPORTED] = {check_option_tags, true, true, LIST_ELEMENTS},
    [SIP_TO] = {check_addresses, true, false, LIST_ADDRESSES},
    [SIP_UNSUPPORTED] = {check_option_tags, true, false, LIST_ELEMENTS},
    [SIP_VIA] = {check_vias, true, false, LIST_VIAS},
    [SIP_WARNING] = {.check = check_warning},
    [SIP_WWW_AUTHENTICATE] = {check_auths, true, false, LIST_AUTHS},
};

static void check_other_line(Review *review, SipLine line)
{
    review->subject = "a header line";
    if (!line.name.ptr)
        note(review, "has no colon");
    else
        require(review, consists_of(line.name, CHAR_TOKEN), "has a bad name");
    review->subject = "Date";
    if (line.name.ptr && NAME_IS(line.name, "Date"))
        require(review,
                line.value.len > 3 && NAME_IS(slice_skip(line.value, line.value.len - 3), "GMT"),
                "is not in GMT");
}

static void check_header(Review *review, SipHeaderId header)
{
    SipMessage *message = review->message;
    const IndexedLine *first = sip_index_first(message, header);
    review->subject = sip_header_name(header);
    if (first && first->next && !sip_header_is_list(header)) {
        note(review, "appears more than once");
        return;
    }
    bool has_value = first && sip_index_value(message, first).len;
    if (has_value && grammars[header].list &&
        sip_list_is_usual(message, header, grammars[header].list,
                          sip_header_is_list(header) ? SIP_MAX_VALUES : 1))
        return;
    for (const IndexedLine *line = first; line; line = sip_index_next(message, line)) {
        Slice value = sip_index_value(message, line);
        require(review, value.len || grammars[header].may_be_empty, "is empty");
        if (header == SIP_OTHER_HEADER)
            check_other_line(review, sip_line(message, (size_t)(line - message->index->lines)));
        else if (grammars[header].punctuated)
            check_punctuation(review, value);
    }
    if (grammars[header].check && has_value)
        grammars[header].check(review, header);
}

static void check_missing(Review *review)
{
    const SipMessage *message = review->message;
    /* Max-Forwards is left to the rules, since RFC 2543 did without it. */
    SipParts needed = SIP_PART(SIP_VIA) | SIP_PART(SIP_FROM) | SIP_PART(SIP_TO) |
                      SIP_PART(SIP_CALL_ID) | SIP_PART(SIP_CSEQ);
    if (slice_trim(message->body).len)
        needed |= SIP_PART(SIP_CONTENT_TYPE);
    for (SipParts missing = needed & ~(message->present | message->unknown); missing;
         missing &= missing - 1) {
        review->subject = sip_header_name((SipHeaderId)__builtin_ctzll(missing));
        note(review, "is missing");
    }
}

SipTexts sip_problems(SipMessage *message)
{
    static const Slice none[1];
    SipTexts *known = &message->index->problems;
    if (known->items || !message->text.ptr)
        return *known;
    Review review = {.message = message};
    check_start_line(&review);
    check_line_ends(&review);
    for (SipParts headers = message->present & ~SIP_PART_BODY; headers; headers &= headers - 1)
        check_header(&review, (SipHeaderId)__builtin_ctzll(headers));
    check_missing(&review);
    *known = (SipTexts){review.count ? review.problems : none, review.count};
    return *known;
}
