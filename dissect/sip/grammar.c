#include "dissect/sip/grammar.h"

#include "dissect/sip/members.h"

enum { Q_ONE = 1000 };

const char *sip_read_element(const char *at, const char *end, void *item)
{
    const char *comma = scan_unquoted(at, end, ',');
    *(Slice *)item = span_trimmed(at, comma);
    return comma;
}

/* Reads the display name and URI, and returns what follows them. */
static const char *read_name_and_uri(const char *at, const char *end, SipAddress *address)
{
    const char *after_name = at;
    if (*at == '"') {
        const char *quote = scan_quoted(at, end);
        if (quote < end) {
            address->display_name = span(at + 1, quote);
            after_name = quote + 1;
        }
    }
    const char *next = *at == '<' ? at : scan_to(after_name, end, '<', ';', ',');
    if (next == end || *next != '<') {
        sip_uri_parse(span_trimmed(after_name, next), &address->uri);
        return next;
    }
    if (next > at && after_name == at)
        address->display_name = span_trimmed(at, next);
    const char *bracket = scan_to_char(next, end, '>');
    sip_uri_parse(span_trimmed(next + 1, bracket), &address->uri);
    return scan_to(bracket, end, ';', ',', ',');
}

const char *sip_read_address(const char *at, const char *end, void *item)
{
    SipAddress *address = item;
    address->display_name = SLICE_ABSENT;
    address->parameters = SLICE_ABSENT;
    const char *next = read_name_and_uri(at, end, address);
    if (next < end && *next == ';') {
        const char *parameters = next + 1;
        next = scan_unquoted(parameters, end, ',');
        address->parameters = span_trimmed(parameters, next);
    }
    address->text = span_trimmed(at, next);
    address_set_expires(address, sip_parameter(address->parameters, SLICE("expires")));
    address->wildcard = *at == '*' && address->uri.text.len == 1;
    return next;
}

/* Reads "SIP/2.0/UDP host:port". */
static void read_sent_by(const char *at, const char *end, SipVia *via)
{
    const char *slash = scan_to_char(scan_past(scan_to_char(at, end, '/'), end), end, '/');
    if (slash == end)
        return;
    at = scan_while(slash + 1, end, CHAR_SPACE);
    via->transport = span(at, scan_while(at, end, CHAR_TOKEN));
    scan_host_port(span_trimmed(end_of(via->transport), end), &via->host, &via->port);
}

const char *sip_read_via(const char *at, const char *end, void *item)
{
    SipVia *via = item;
    clear_small(via, sizeof *via);
    const char *semicolon = scan_to(at, end, ';', ',', ',');
    read_sent_by(at, semicolon, via);
    const char *next = semicolon;
    while (next < end && *next == ';') {
        SipParameter parameter;
        next = scan_parameter(next + 1, end, ';', ',', &parameter);
        if (NAME_IS(parameter.name, "branch") && !via->branch.ptr)
            via->branch = parameter.value;
    }
    if (next > semicolon)
        via->parameters = span_trimmed(semicolon + 1, next);
    via->text = span_trimmed(at, next);
    return next;
}

/* Reads the scheme, which Authentication-Info lacks, and returns where the parameters start. */
static const char *read_scheme(const char *at, const char *end, SipAuth *auth)
{
    const char *word_end = scan_while(at, end, CHAR_TOKEN);
    const char *next = scan_while(word_end, end, CHAR_SPACE);
    if (word_end == at || (next < end && *next == '='))
        return at;
    auth->scheme = span(at, word_end);
    return next;
}

/* As in "Digest realm", where a second challenge was joined to the first by a comma. */
static bool starts_with_scheme(Slice name)
{
    const char *word_end = scan_while(name.ptr, end_of(name), CHAR_TOKEN);
    return word_end < end_of(name) && char_is(*word_end, CHAR_SPACE);
}

const char *sip_read_auth(const char *at, const char *end, void *item)
{
    SipAuth *auth = item;
    clear_small(auth, sizeof *auth);
    const char *parameters = read_scheme(at, end, auth);
    const char *done = parameters;
    for (const char *start = parameters; start < end; start = scan_past(done, end)) {
        SipParameter parameter;
        const char *next = scan_parameter(start, end, ',', ',', &parameter);
        Slice *member = auth_member(auth, parameter.name);
        if (!member && start > parameters && starts_with_scheme(parameter.name))
            break;
        if (member && !member->ptr)
            *member = parameter.value;
        done = next;
    }
    auth->parameters = span_trimmed(parameters, done);
    auth->text = span_trimmed(at, done);
    return done;
}

int32_t sip_parse_q(Slice text)
{
    if (text.len == 0)
        return -1;
    const char *end = end_of(text);
    const char *point = scan_while(text.ptr, end, CHAR_DIGIT);
    if (point < end && *point != '.')
        return -1;
    Slice fraction = span(scan_past(point, end), end);
    int64_t q = number_up_to(span(text.ptr, point), 1) * Q_ONE;
    int64_t weight = Q_ONE;
    for (size_t i = 0; q >= 0 && i < fraction.len; i++) {
        weight /= 10;
        if (!ascii_is_digit(fraction.ptr[i]) || (weight == 0 && fraction.ptr[i] != '0'))
            return -1;
        q += weight * (fraction.ptr[i] - '0');
    }
    return q >= 0 && q <= Q_ONE ? (int32_t)q : -1;
}

const char *sip_read_mechanism(const char *at, const char *end, void *item)
{
    SipMechanism *mechanism = item;
    mechanism_clear(mechanism);
    const char *semicolon = scan_to(at, end, ';', ',', ',');
    mechanism->name = span_trimmed(at, semicolon);
    const char *next = semicolon;
    while (next < end && *next == ';') {
        SipParameter parameter;
        next = scan_parameter(next + 1, end, ';', ',', &parameter);
        mechanism_set(mechanism, parameter.name, parameter.value);
    }
    if (next > semicolon)
        mechanism->parameters = span_trimmed(semicolon + 1, next);
    mechanism->text = span_trimmed(at, next);
    return next;
}
