#include "dissect/sip/grammar.h"

#include "dissect/sip/scan.h"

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
    address->display_name = address->parameters = SLICE_ABSENT;
    const char *next = read_name_and_uri(at, end, address);
    if (next < end && *next == ';') {
        const char *parameters = next + 1;
        next = scan_unquoted(parameters, end, ',');
        address->parameters = span_trimmed(parameters, next);
    }
    address->text = span_trimmed(at, next);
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

/* Returns from the function if the parameter has this name. */
#define MEMBER(literal, member)                                                                    \
    if (NAME_IS(name, literal))                                                                    \
    return &(member)

static inline Slice *short_auth_member(SipAuth *auth, Slice name)
{
    MEMBER("uri", auth->uri);
    MEMBER("qop", auth->qop);
    MEMBER("nc", auth->nc);
    MEMBER("ck", auth->ck);
    MEMBER("ik", auth->ik);
    MEMBER("auts", auth->auts);
    MEMBER("realm", auth->realm);
    MEMBER("nonce", auth->nonce);
    MEMBER("stale", auth->stale);
    return NULL;
}

static inline Slice *long_auth_member(SipAuth *auth, Slice name)
{
    MEMBER("username", auth->username);
    MEMBER("response", auth->response);
    MEMBER("algorithm", auth->algorithm);
    MEMBER("cnonce", auth->cnonce);
    MEMBER("opaque", auth->opaque);
    MEMBER("integrity-protected", auth->integrity_protected);
    MEMBER("nextnonce", auth->nextnonce);
    MEMBER("rspauth", auth->rspauth);
    return NULL;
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
        Slice *member = parameter.name.len <= SLICE("nonce").len
                            ? short_auth_member(auth, parameter.name)
                            : long_auth_member(auth, parameter.name);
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
    Slice fraction = text;
    int64_t q = number_up_to(slice_split(&fraction, '.'), 1) * Q_ONE;
    int64_t weight = Q_ONE;
    for (size_t i = 0; q >= 0 && i < fraction.len; i++) {
        weight /= 10;
        if (!ascii_is_digit(fraction.ptr[i]) || (weight == 0 && fraction.ptr[i] != '0'))
            return -1;
        q += weight * (fraction.ptr[i] - '0');
    }
    return q >= 0 && q <= Q_ONE ? (int32_t)q : -1;
}

static inline Slice *mechanism_member(SipMechanism *mechanism, Slice name)
{
    MEMBER("alg", mechanism->alg);
    MEMBER("ealg", mechanism->ealg);
    MEMBER("prot", mechanism->prot);
    MEMBER("mod", mechanism->mod);
    return NULL;
}

static inline void set_mechanism_parameter(SipMechanism *mechanism, Slice name, Slice value)
{
    Slice *member = mechanism_member(mechanism, name);
    if (member && !member->ptr)
        *member = value;
    else if (NAME_IS(name, "spi-c") && mechanism->spi_c < 0)
        mechanism->spi_c = number_up_to(value, UINT32_MAX);
    else if (NAME_IS(name, "spi-s") && mechanism->spi_s < 0)
        mechanism->spi_s = number_up_to(value, UINT32_MAX);
    else if (NAME_IS(name, "port-c") && mechanism->port_c < 0)
        mechanism->port_c = (int32_t)number_up_to(value, UINT16_MAX);
    else if (NAME_IS(name, "port-s") && mechanism->port_s < 0)
        mechanism->port_s = (int32_t)number_up_to(value, UINT16_MAX);
    else if (NAME_IS(name, "q") && mechanism->q < 0)
        mechanism->q = sip_parse_q(value);
    else if (NAME_IS(name, "mediasec"))
        mechanism->mediasec = true;
}

/* The next four return the end of the value, or NULL if it is not of the usual kind. */
SCAN_INLINE const char *read_usual_token(const char *at, const char *end, Slice *member)
{
    const char *next = scan_to(at, end, ';', ',', ',');
    if (member->ptr || !all_in_class(span(at, next), CHAR_TOKEN))
        return NULL;
    *member = span(at, next);
    return next;
}

SCAN_INLINE const char *read_usual_spi(const char *at, const char *end, int64_t *spi)
{
    uint64_t number = 0;
    const char *next = scan_number(at, end, &number);
    if (*spi >= 0 || next == at || number > UINT32_MAX ||
        (next < end && *next != ';' && *next != ','))
        return NULL;
    *spi = (int64_t)number;
    return next;
}

SCAN_INLINE const char *read_usual_port(const char *at, const char *end, int32_t *port)
{
    int64_t number = *port;
    const char *next = read_usual_spi(at, end, &number);
    if (!next || number > UINT16_MAX)
        return NULL;
    *port = (int32_t)number;
    return next;
}

static const char *read_usual_q(const char *at, const char *end, int32_t *q)
{
    const char *next = scan_to(at, end, ';', ',', ',');
    return *q < 0 && (*q = sip_parse_q(span(at, next))) >= 0 ? next : NULL;
}

/* Returns from the function if the text at `at` starts so. */
#define USUAL(start, reader, member)                                                               \
    if ((size_t)(end - at) >= sizeof(start) && memcmp(at, start, sizeof(start) - 1) == 0)          \
    return reader(at + sizeof(start) - 1, end, &mechanism->member)

/* A phone sends dozens of these in each REGISTER, nearly always spelt as in TS 33.203. */
static inline const char *read_usual_parameter(const char *at, const char *end,
                                               SipMechanism *mechanism)
{
    USUAL(";port-c=", read_usual_port, port_c);
    USUAL(";port-s=", read_usual_port, port_s);
    USUAL(";spi-c=", read_usual_spi, spi_c);
    USUAL(";spi-s=", read_usual_spi, spi_s);
    USUAL(";alg=", read_usual_token, alg);
    USUAL(";ealg=", read_usual_token, ealg);
    USUAL(";prot=", read_usual_token, prot);
    USUAL(";mod=", read_usual_token, mod);
    USUAL(";q=", read_usual_q, q);
    return NULL;
}

static __attribute__((noinline)) const char *read_any_parameter(const char *at, const char *end,
                                                                SipMechanism *mechanism)
{
    SipParameter parameter;
    const char *next = scan_parameter(at + 1, end, ';', ',', &parameter);
    set_mechanism_parameter(mechanism, parameter.name, parameter.value);
    mechanism->usual = false;
    return next;
}

const char *sip_read_mechanism(const char *at, const char *end, void *item)
{
    SipMechanism *mechanism = item;
    clear_small(mechanism, sizeof *mechanism);
    mechanism->spi_c = mechanism->spi_s = -1;
    mechanism->port_c = mechanism->port_s = mechanism->q = -1;
    mechanism->usual = true;
    const char *semicolon = scan_to(at, end, ';', ',', ',');
    mechanism->name = span_trimmed(at, semicolon);
    const char *next = semicolon;
    while (next < end && *next == ';') {
        const char *usual_end = read_usual_parameter(next, end, mechanism);
        next = usual_end ? usual_end : read_any_parameter(next, end, mechanism);
    }
    if (next > semicolon)
        mechanism->parameters = span_trimmed(semicolon + 1, next);
    mechanism->text = span_trimmed(at, next);
    return next;
}
