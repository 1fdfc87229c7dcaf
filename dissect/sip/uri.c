#include "dissect/sip/uri.h"

#include "dissect/sip/scan.h"

static void parse_sip(const char *at, const char *end, SipUri *uri)
{
    /* The user part may hold ';' and '?', so the '@' is sought first. */
    const char *sign = scan_to_char(at, end, '@');
    if (sign < end) {
        const char *colon = scan_to_char(at, sign, ':');
        uri->user = span(at, colon);
        if (colon < sign)
            uri->password = span(colon + 1, sign);
        at = sign + 1;
    }
    const char *next = scan_to(at, end, ';', '?', '?');
    uri->valid = scan_host_port(span(at, next), &uri->host, &uri->port);
    if (next < end && *next == ';') {
        at = next + 1;
        next = scan_to_char(at, end, '?');
        uri->parameters = span(at, next);
    }
    if (next < end)
        uri->headers = span(next + 1, end);
}

static void parse_tel(const char *at, const char *end, SipUri *uri)
{
    const char *semicolon = scan_to_char(at, end, ';');
    uri->user = span(at, semicolon);
    if (semicolon < end)
        uri->parameters = span(semicolon + 1, end);
    uri->valid = uri->user.len > 0;
}

void sip_uri_parse(Slice text, SipUri *uri)
{
    clear_small(uri, sizeof *uri);
    uri->text = text;
    if (text.len == 0 || !char_is(text.ptr[0], CHAR_LETTER))
        return;
    const char *end = end_of(text);
    const char *colon = scan_while(text.ptr, end, CHAR_TOKEN);
    if (colon == end || *colon != ':')
        return;
    uri->scheme = span(text.ptr, colon);
    if (scheme_is_sip(uri->scheme))
        parse_sip(colon + 1, end, uri);
    else if (NAME_IS(uri->scheme, "tel"))
        parse_tel(colon + 1, end, uri);
    else
        uri->valid = colon + 1 < end;
}

static const char *character_problem(const SipUri *uri)
{
    Slice text = uri->text;
    bool dialled = NAME_IS(uri->scheme, "tel"); /* RFC 3966 lets a local number hold '#' */
    for (size_t i = 0; i < text.len; i++) {
        char c = text.ptr[i];
        if (!char_is(c, CHAR_URI) && !(dialled && c == '#'))
            return char_is(c, CHAR_SPACE) ? "holds white space"
                                          : "holds a character that must be escaped";
        if (c == '%' &&
            (i + 2 >= text.len || !consists_of(slice_make(text.ptr + i + 1, 2), CHAR_HEX)))
            return "has a '%' that starts no escape";
    }
    return NULL;
}

static bool host_is_well_formed(const SipUri *uri)
{
    if (uri->host.ptr[-1] != '[')
        return consists_of(uri->host, CHAR_HOST);
    /* No stricter, since RFC 5118 4.10 asks to tolerate an extra colon. */
    for (size_t i = 0; i < uri->host.len; i++)
        if (!char_is(uri->host.ptr[i], CHAR_HEX) && uri->host.ptr[i] != ':' &&
            uri->host.ptr[i] != '.')
            return false;
    return true;
}

const char *sip_uri_problem(const SipUri *uri)
{
    if (uri->usual)
        return NULL;
    if (!uri->scheme.ptr)
        return "does not start with a scheme";
    const char *problem = character_problem(uri);
    if (problem)
        return problem;
    if (!scheme_is_sip(uri->scheme))
        return uri->valid ? NULL : "has nothing after its scheme";
    if (uri->host.len == 0)
        return "has no host";
    if (!uri->valid)
        return "has a bad port, or an IPv6 address without brackets";
    if (uri->user.ptr && uri->user.len == 0)
        return "has an empty user part";
    return host_is_well_formed(uri) ? NULL : "has a bad host";
}

bool sip_next_parameter(Slice *rest, char separator, SipParameter *parameter)
{
    while (rest->len) {
        const char *end = end_of(*rest);
        const char *next = scan_parameter(rest->ptr, end, separator, separator, parameter);
        *rest = span(scan_past(next, end), end);
        if (parameter->name.len)
            return true;
    }
    return false;
}

SipParameter sip_find_parameter(Slice parameters, char separator, Slice name)
{
    const char *end = end_of(parameters);
    for (const char *at = parameters.ptr; at != end; at = scan_past(at, end)) {
        SipParameter parameter;
        /* Where the first letter rules it out, the compiler drops the trimming. */
        if (name.len && *at > ' ' && (*at | ' ') != (name.ptr[0] | ' ')) {
            at = scan_parameter(at, end, separator, separator, &parameter);
            continue;
        }
        at = scan_parameter(at, end, separator, separator, &parameter);
        if (slice_equal_nocase(parameter.name, name))
            return parameter;
    }
    return (SipParameter){0};
}

Slice sip_parameter(Slice parameters, Slice name)
{
    return sip_find_parameter(parameters, ';', name).value;
}
