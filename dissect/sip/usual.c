#include "dissect/sip/usual.h"

#include "dissect/sip/members.h"

enum { MOST_DIGITS = 10 };

SCAN_INLINE const char *skip(const char *at, unsigned classes)
{
    for (;; at += 4) {
#pragma GCC unroll 4
        for (int i = 0; i < 4; i++)
            if (!char_is(at[i], classes))
                return at + i;
    }
}

SCAN_INLINE bool starts_with(const char *at, const char *end, Slice start)
{
    return (size_t)(end - at) >= start.len && memcmp(at, start.ptr, start.len) == 0;
}

SCAN_INLINE const char *read_token(const char *at, Slice *token)
{
    const char *next = skip(at, CHAR_TOKEN);
    *token = span(at, next);
    return next > at ? next : NULL;
}

SCAN_INLINE const char *read_number(const char *at, uint32_t limit, uint32_t *number)
{
    uint64_t value = 0;
    int count = 0;
#pragma GCC unroll 10
    for (; count < MOST_DIGITS; count++) {
        uint64_t digit = (uint8_t)at[count] - (uint64_t)'0';
        if (digit > 9)
            break;
        value = value * 10 + digit;
    }
    *number = (uint32_t)value;
    return count && value <= limit ? at + count : NULL;
}

SCAN_INLINE const char *read_port(const char *at, uint16_t *port)
{
    uint32_t number = 0;
    if (*at == ':')
        at = read_number(at + 1, UINT16_MAX, &number);
    *port = (uint16_t)number;
    return at;
}

SCAN_INLINE const char *read_host_port(const char *at, Slice *host, uint16_t *port)
{
    if (*at != '[') {
        *host = span(at, skip(at, CHAR_HOST));
        return host->len ? read_port(at + host->len, port) : NULL;
    }
    const char *next = ++at;
    while (char_is(*next, CHAR_HEX) || *next == ':' || *next == '.')
        next++;
    *host = span(at, next);
    return next > at && *next == ']' ? read_port(next + 1, port) : NULL;
}

static const char *read_uri_parameters(const char *at, SipUri *uri)
{
    const char *next = skip(at, CHAR_PLAIN);
    while (*next == ';' || *next == '=' || *next == ':')
        next = skip(next + 1, CHAR_PLAIN);
    uri->parameters = span(at, next);
    return next;
}

const char *sip_read_usual_uri(const char *at, SipUri *uri)
{
    const char *colon = skip(at, CHAR_LETTER);
    if (*colon != ':')
        return NULL;
    Slice scheme = span(at, colon);
    clear_small(uri, sizeof *uri);
    uri->scheme = scheme;
    const char *next = skip(colon + 1, CHAR_PLAIN);
    Slice word = span(colon + 1, next);
    if (scheme_is_sip(scheme)) {
        bool has_user = *next == '@' && word.len;
        if (has_user)
            uri->user = word;
        next = read_host_port(has_user ? next + 1 : word.ptr, &uri->host, &uri->port);
    } else if (NAME_IS(scheme, "tel") && word.len) {
        uri->user = word;
    } else {
        return NULL;
    }
    if (!next)
        return NULL;
    if (*next == ';')
        next = read_uri_parameters(next + 1, uri);
    uri->text = span(at, next);
    uri->valid = uri->usual = true;
    return next;
}

/* Addresses and the like may stand without quotes. */
SCAN_INLINE const char *skip_bare_value(const char *at)
{
    at = skip(at, CHAR_TOKEN);
    while (*at != ';' && *at != ',' && char_is(*at, CHAR_URI))
        at = skip(at + 1, CHAR_TOKEN);
    return at;
}

/* Reads `name`, `name=value` or `name="value"`. */
SCAN_INLINE const char *read_parameter(const char *at, const char *end, Slice *name, Slice *value)
{
    at = read_token(skip_spaces(at), name);
    if (!at)
        return NULL;
    if (*at != '=') {
        *value = span(at, at);
    } else if (at[1] != '"') {
        *value = span(at + 1, skip_bare_value(at + 1));
        at += 1 + value->len;
    } else {
        const char *quote = scan_quoted(at + 1, end);
        if (quote == end)
            return NULL;
        *value = span(at + 2, quote);
        at = quote + 1;
    }
    return parameter_number_fault(*name, *value) ? NULL : at;
}

/* The parameters from the ';' at `semicolon`, if it is one, up to `next`. */
SCAN_INLINE Slice parameters_between(const char *semicolon, const char *next)
{
    return next > semicolon ? span(skip_spaces(semicolon + 1), next) : SLICE_ABSENT;
}

static const char *read_display_name(const char *at, const char *end, Slice *name)
{
    if (*at == '"') {
        const char *quote = scan_quoted(at, end);
        *name = span(at + 1, quote);
        return quote < end ? skip_spaces(quote + 1) : end;
    }
    const char *next = at;
    while (char_is(*next, CHAR_TOKEN) || *next == ' ')
        next++;
    *name = span_trimmed(at, next);
    return next;
}

const char *sip_read_usual_address(const char *at, const char *end, void *item)
{
    SipAddress *address = item;
    address->display_name = SLICE_ABSENT;
    const char *next = *at == '<' ? at : read_display_name(at, end, &address->display_name);
    next = *next == '<' ? sip_read_usual_uri(next + 1, &address->uri) : NULL;
    if (!next || *next++ != '>')
        return NULL;
    const char *semicolon = next;
    address_set_expires(address, SLICE_ABSENT);
    while (*next == ';') {
        Slice name;
        Slice value;
        if (!(next = read_parameter(next + 1, end, &name, &value)))
            return NULL;
        if (NAME_IS(name, "expires") && !address->has_expires)
            address_set_expires(address, value);
    }
    address->parameters = parameters_between(semicolon, next);
    address->text = span(at, next);
    address->wildcard = false;
    return next;
}

const char *sip_read_usual_via(const char *at, const char *end, void *item)
{
    SipVia *via = item;
    Slice protocol = SLICE("SIP/2.0/");
    const char *next =
        starts_with(at, end, protocol) ? read_token(at + protocol.len, &via->transport) : NULL;
    next = next && *next == ' ' ? read_host_port(next + 1, &via->host, &via->port) : NULL;
    if (!next)
        return NULL;
    const char *semicolon = next;
    via->branch = SLICE_ABSENT;
    while (*next == ';') {
        Slice name;
        Slice value;
        if (!(next = read_parameter(next + 1, end, &name, &value)))
            return NULL;
        if (NAME_IS(name, "branch") && !via->branch.ptr)
            via->branch = value;
    }
    via->parameters = parameters_between(semicolon, next);
    via->text = span(at, next);
    return next;
}

const char *sip_read_usual_auth(const char *at, const char *end, void *item)
{
    SipAuth *auth = item;
    clear_small(auth, sizeof *auth);
    const char *next = read_token(at, &auth->scheme);
    if (!next || *next != ' ')
        return NULL;
    auth->parameters = span(skip_spaces(next), end);
    auth->text = span(at, end);
    do {
        Slice name;
        Slice value;
        if (!(next = read_parameter(next + 1, end, &name, &value)))
            return NULL;
        Slice *member = auth_member(auth, name);
        if (member && !member->ptr)
            *member = value;
    } while (*next == ',');
    return next;
}

/* These three leave a parameter that is given twice to the general reader. */
SCAN_INLINE const char *read_token_once(const char *at, Slice *member)
{
    return member->ptr ? NULL : read_token(at, member);
}

SCAN_INLINE const char *read_spi_once(const char *at, int64_t *member)
{
    uint32_t number = 0;
    at = *member < 0 ? read_number(at, UINT32_MAX, &number) : NULL;
    *member = number;
    return at;
}

SCAN_INLINE const char *read_port_once(const char *at, int32_t *member)
{
    uint32_t number = 0;
    at = *member < 0 ? read_number(at, UINT16_MAX, &number) : NULL;
    *member = (int32_t)number;
    return at;
}

static __attribute__((noinline)) const char *read_rare_parameter(const char *at, const char *end,
                                                                 SipMechanism *mechanism)
{
    Slice name;
    Slice value;
    at = read_parameter(at, end, &name, &value);
    if (at)
        mechanism_set(mechanism, name, value);
    return at;
}

static const char *read_q_once(const char *at, int32_t *member)
{
    Slice text;
    at = *member < 0 ? read_token(at, &text) : NULL;
    return at && (*member = sip_parse_q(text)) >= 0 ? at : NULL;
}

/* Returns from the function if the text at `at` starts so. */
#define USUAL(start, reader, member)                                                               \
    if (starts_with(at, end, SLICE(start)))                                                        \
    return reader(at + sizeof(start) - 1, &mechanism->member)

/* A phone sends dozens of these in each REGISTER, nearly always spelt as in TS 33.203. */
SCAN_INLINE const char *read_mechanism_parameter(const char *at, const char *end,
                                                 SipMechanism *mechanism)
{
    if (*at == 'p') {
        USUAL("port-c=", read_port_once, port_c);
        USUAL("port-s=", read_port_once, port_s);
        USUAL("prot=", read_token_once, prot);
    } else if (*at == 's') {
        USUAL("spi-c=", read_spi_once, spi_c);
        USUAL("spi-s=", read_spi_once, spi_s);
    } else {
        USUAL("alg=", read_token_once, alg);
        USUAL("ealg=", read_token_once, ealg);
        USUAL("q=", read_q_once, q);
        USUAL("mod=", read_token_once, mod);
    }
    return read_rare_parameter(at, end, mechanism);
}

const char *sip_read_usual_mechanism(const char *at, const char *end, void *item)
{
    SipMechanism *mechanism = item;
    mechanism_clear(mechanism);
    const char *semicolon = read_token(at, &mechanism->name);
    const char *next = semicolon;
    while (next && *next == ';')
        next = read_mechanism_parameter(skip_spaces(next + 1), end, mechanism);
    if (!next)
        return NULL;
    mechanism->parameters = parameters_between(semicolon, next);
    mechanism->text = span(at, next);
    return next;
}

const char *sip_read_usual_element(const char *at, const char *end, void *item)
{
    (void)end;
    return read_token(at, item);
}
