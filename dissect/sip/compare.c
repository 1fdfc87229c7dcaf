/* When URIs and parameter lists are equal, and how they differ. */
#include "base/address.h"
#include "dissect/sip/scan.h"
#include "dissect/sip/values.h"

enum { SIP_PORT = 5060, SIPS_PORT = 5061, STAYS_ESCAPED = 0x100, TEXT_END = -1 };

typedef enum { EXACT = 0, ANY_CASE = 1, PHONE_NUMBER = 2 | ANY_CASE } Spelling;

static const SipDifference no_difference = {0};

static bool is_reserved(int c)
{
    return c && strchr(";/?:@&=+$,", c);
}

static bool is_visual_separator(int c)
{
    return c == '-' || c == '.' || c == '(' || c == ')';
}

/* Takes a character off a URI's text. An escape equals its character unless that is reserved. */
static int take_character(Slice *text, Spelling spelling)
{
    while (text->len) {
        int c = (uint8_t)text->ptr[0];
        bool escaped =
            c == '%' && text->len >= 3 && consists_of(slice_make(text->ptr + 1, 2), CHAR_HEX);
        if (escaped)
            c = ascii_hex_value(text->ptr[1]) * 16 + ascii_hex_value(text->ptr[2]);
        *text = slice_skip(*text, escaped ? 3 : 1);
        if (escaped && is_reserved(c))
            return c | STAYS_ESCAPED;
        if (spelling != PHONE_NUMBER || !is_visual_separator(c))
            return spelling & ANY_CASE ? (uint8_t)ascii_lower((char)c) : c;
    }
    return TEXT_END;
}

static bool uri_text_equal(Slice a, Slice b, Spelling spelling)
{
    if (!a.ptr || !b.ptr)
        return a.ptr == b.ptr;
    if (slice_equal(a, b))
        return true;
    for (;;) {
        int c = take_character(&a, spelling);
        if (c != take_character(&b, spelling))
            return false;
        if (c == TEXT_END)
            return true;
    }
}

bool sip_host_equal(Slice a, Slice b)
{
    if (slice_equal(a, b) || slice_equal_nocase(a, b))
        return true;
    Address first;
    Address second;
    return address_parse(a, &first) && address_parse(b, &second) && address_equal(&first, &second);
}

static bool has_too_many(Slice parameters, char separator)
{
    if (parameters.len <= 2 * (size_t)SIP_MAX_COMPARED_PARAMETERS)
        return false;
    size_t count = 0;
    for (SipParameter parameter; sip_next_parameter(&parameters, separator, &parameter);)
        count++;
    return count > SIP_MAX_COMPARED_PARAMETERS;
}

/* How one kind of parameter list is compared. A missing parameter has an absent value. */
typedef struct {
    const char *part;
    char separator;
    bool (*equal)(Slice name, SipParameter a, SipParameter b);
    Slice defaults;
} ListRules;

static SipParameter look_up(Slice list, Slice name, const ListRules *rules)
{
    for (SipParameter parameter; sip_next_parameter(&list, rules->separator, &parameter);)
        if (uri_text_equal(parameter.name, name, ANY_CASE))
            return parameter;
    return sip_find_parameter(rules->defaults, rules->separator, name);
}

static SipDifference list_difference(Slice a, Slice b, const ListRules *rules)
{
    if (slice_equal(a, b))
        return no_difference;
    if (has_too_many(a, rules->separator) || has_too_many(b, rules->separator))
        return (SipDifference){.part = "parameter list", .a = a, .b = b};
    Slice lists[] = {a, b};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        for (SipParameter each; sip_next_parameter(&lists[i], rules->separator, &each);) {
            SipParameter in_a = look_up(a, each.name, rules);
            SipParameter in_b = look_up(b, each.name, rules);
            if (!rules->equal(each.name, in_a, in_b))
                return (SipDifference){rules->part, each.name, in_a.value, in_b.value};
        }
    }
    return no_difference;
}

static bool sip_uri_parameter_equal(Slice name, SipParameter a, SipParameter b)
{
    bool is_host = NAME_IS(name, "maddr");
    if (!a.value.ptr || !b.value.ptr)
        return !(is_host || NAME_IS(name, "user") || NAME_IS(name, "ttl") ||
                 NAME_IS(name, "method") || NAME_IS(name, "transport"));
    return is_host ? sip_host_equal(a.value, b.value) : uri_text_equal(a.value, b.value, ANY_CASE);
}

static bool tel_parameter_equal(Slice name, SipParameter a, SipParameter b)
{
    bool is_number = NAME_IS(name, "ext") ||
                     (NAME_IS(name, "phone-context") && slice_starts_with(a.value, SLICE("+")));
    return uri_text_equal(a.value, b.value, is_number ? PHONE_NUMBER : ANY_CASE);
}

static bool uri_header_equal(Slice name, SipParameter a, SipParameter b)
{
    (void)name;
    return uri_text_equal(a.value, b.value, ANY_CASE);
}

static bool header_parameter_equal(Slice name, SipParameter a, SipParameter b)
{
    if (!a.value.ptr || !b.value.ptr)
        return false;
    if (a.quoted && b.quoted)
        return slice_equal(a.value, b.value);
    if (NAME_IS(name, "q") && sip_parse_q(a.value) >= 0)
        return sip_parse_q(a.value) == sip_parse_q(b.value);
    if (!NAME_IS(name, "tag") && consists_of(a.value, CHAR_DIGIT) &&
        consists_of(b.value, CHAR_DIGIT))
        return slice_equal(slice_without_leading_zeros(a.value),
                           slice_without_leading_zeros(b.value));
    return sip_host_equal(a.value, b.value);
}

SipDifference sip_parameters_difference(Slice a, Slice b, char separator, Slice defaults)
{
    return list_difference(a, b,
                           &(ListRules){"parameter", separator, header_parameter_equal, defaults});
}

static Slice port_text(const SipUri *uri)
{
    if (!uri->port)
        return SLICE_ABSENT;
    const char *end = end_of(uri->text);
    const char *digits = scan_past(scan_to_char(end_of(uri->host), end, ':'), end);
    return span(digits, scan_while(digits, end, CHAR_DIGIT));
}

/* Scheme, user and host: for a URI that is neither SIP nor tel, all of it. */
static SipDifference identity_difference(const SipUri *a, const SipUri *b)
{
    if (!slice_equal_nocase(a->scheme, b->scheme))
        return (SipDifference){.part = "scheme", .a = a->scheme, .b = b->scheme};
    if (!a->valid || !b->valid || (!a->user.ptr && !a->host.ptr)) {
        Spelling spelling = NAME_IS(a->scheme, "urn") ? ANY_CASE : EXACT;
        if (uri_text_equal(slice_skip(a->text, a->scheme.len), slice_skip(b->text, b->scheme.len),
                           spelling))
            return no_difference;
        return (SipDifference){.part = "text", .a = a->text, .b = b->text};
    }
    bool is_tel = !a->host.ptr;
    if (!uri_text_equal(a->user, b->user, is_tel ? PHONE_NUMBER : EXACT))
        return (SipDifference){.part = is_tel ? "number" : "user part", .a = a->user, .b = b->user};
    if (!sip_host_equal(a->host, b->host))
        return (SipDifference){.part = "host", .a = a->host, .b = b->host};
    return no_difference;
}

SipDifference sip_uri_difference(const SipUri *a, const SipUri *b)
{
    static const ListRules sip_rules = {"URI parameter", ';', sip_uri_parameter_equal, {0}};
    static const ListRules tel_rules = {"URI parameter", ';', tel_parameter_equal, {0}};
    static const ListRules header_rules = {"URI header", '&', uri_header_equal, {0}};
    if (slice_equal(a->text, b->text))
        return no_difference;
    SipDifference difference = identity_difference(a, b);
    if (difference.part)
        return difference;
    if (a->port != b->port)
        return (SipDifference){.part = "port", .a = port_text(a), .b = port_text(b)};
    if (!uri_text_equal(a->password, b->password, EXACT))
        return (SipDifference){.part = "password"};
    difference =
        list_difference(a->parameters, b->parameters, a->host.ptr ? &sip_rules : &tel_rules);
    return difference.part ? difference : list_difference(a->headers, b->headers, &header_rules);
}

bool sip_uri_equal(const SipUri *a, const SipUri *b)
{
    return slice_equal(a->text, b->text) || !sip_uri_difference(a, b).part;
}

static unsigned port_or_default(const SipUri *uri)
{
    if (uri->port)
        return uri->port;
    bool secure = NAME_IS(uri->scheme, "sips") ||
                  NAME_IS(sip_parameter(uri->parameters, SLICE("transport")), "tls");
    return secure ? SIPS_PORT : SIP_PORT;
}

bool sip_uri_same_target(const SipUri *a, const SipUri *b)
{
    return slice_equal(a->text, b->text) ||
           ((a->port == b->port || port_or_default(a) == port_or_default(b)) &&
            !identity_difference(a, b).part);
}
