/* Via, P-Access-Network-Info and P-Charging-Vector. */
#include "analyzer/facts/message/fields.h"

static Value parse_via(Slice text, Arena *arena)
{
    return value_object(sip_parse_vias(text, arena).items);
}

static bool via_equal(Value a, Value b, Buffer *difference)
{
    const SipVia *first = a.object;
    const SipVia *second = b.object;
    if (slice_equal(first->text, second->text))
        return true;
    if (!slice_equal_nocase(first->transport, second->transport))
        return report_difference(
            (SipDifference){.part = "transport", .a = first->transport, .b = second->transport},
            difference);
    if (!sip_host_equal(first->host, second->host))
        return report_difference(
            (SipDifference){.part = "host", .a = first->host, .b = second->host}, difference);
    if (first->port != second->port)
        return report_difference((SipDifference){.part = "port"}, difference);
    return report_difference(
        sip_parameters_difference(first->parameters, second->parameters, ';', SLICE_ABSENT),
        difference);
}

GETTER(get_received, SipVia)
{
    return parse_ip(sip_parameter(self->parameters, SLICE("received")), scratch);
}

GETTER(get_rport, SipVia)
{
    return value_of_digits(sip_parameter(self->parameters, SLICE("rport")));
}

static const Field via_fields[] = {
    FACT("text", type_text, member_text, offsetof(SipVia, text), "The value as written"),
    FACT("transport", type_token, member_slice, offsetof(SipVia, transport),
         "Such as UDP, TCP or TLS"),
    FACT("host", type_host, member_slice, offsetof(SipVia, host),
         "The host of sent-by; IPv6 without its brackets"),
    FACT("port", type_int, member_port, offsetof(SipVia, port),
         "The port of sent-by, if one is written"),
    FACT("ip", type_ip, member_ip, offsetof(SipVia, host),
         "The host as an address; absent if it is a name"),
    FACT("branch", type_text, member_slice, offsetof(SipVia, branch), "The branch parameter"),
    FACT("received", type_ip, get_received, 0, "The received parameter"),
    FACT("rport", type_int, get_rport, 0,
         "The number in rport; absent for a bare rport, which has_param finds"),
    PARAMETER_METHODS(type_token, offsetof(SipVia, parameters)),
    {0},
};

const Type type_via = {
    .name = "via",
    .kind = TYPE_OBJECT,
    .about = "One value of Via. It compares by transport, sent-by and parameters",
    .fields = via_fields,
    .equal = via_equal,
    .format = format_leading_text,
    .parse = parse_via,
};

const Type type_via_list = {
    .name = "list of via",
    .kind = TYPE_LIST,
    .about = "Vias, the topmost first",
    .element = &type_via,
};

/* The values of the next two types are their own text. An access type reads as a bare parameter. */

static Value parse_text(Slice text, Arena *arena)
{
    (void)arena;
    return value_text(text);
}

static void format_text(Value value, Buffer *text)
{
    format_header_text(value_slice(value), text);
}

static bool parameters_equal(Value a, Value b, Buffer *difference)
{
    return report_difference(
        sip_parameters_difference(value_slice(a), value_slice(b), ';', SLICE_ABSENT), difference);
}

static Value get_text(const Field *field, Value self, Value argument, Arena *scratch)
{
    (void)field, (void)argument;
    return value_without_keys(value_slice(self), scratch);
}

static Value get_first_word(const Field *field, Value self, Value argument, Arena *scratch)
{
    (void)field, (void)argument;
    Slice text = value_slice(self);
    return value_without_keys(slice_trim(slice_split(&text, ';')), scratch);
}

enum { NAMED_BY_ARGUMENT, CELL_ID, NETWORK_PROVIDED, ICID, ORIG_IOI, TERM_IOI };

static Value get_parameter(const Field *field, Value self, Value argument, Arena *scratch)
{
    static const char *const names[] = {
        [CELL_ID] = "utran-cell-id-3gpp",
        [NETWORK_PROVIDED] = "network-provided",
        [ICID] = "icid-value",
        [ORIG_IOI] = "orig-ioi",
        [TERM_IOI] = "term-ioi",
    };
    Slice name =
        field->detail == NAMED_BY_ARGUMENT ? value_slice(argument) : slice_of(names[field->detail]);
    return value_of_parameter(value_slice(self), ';', name, scratch);
}

static Value get_has_parameter(const Field *field, Value self, Value argument, Arena *scratch)
{
    return value_bool(get_parameter(field, self, argument, scratch).presence == VALUE_PRESENT);
}

#define TEXT_AND_PARAMETERS                                                                        \
    FACT("text", type_text, get_text, 0, "The value as written"),                                  \
        METHOD("param", type_text, type_text, get_parameter, NAMED_BY_ARGUMENT,                    \
               "A parameter's value without quotes; empty if it has none"),                        \
        METHOD("has_param", type_text, type_bool, get_has_parameter, NAMED_BY_ARGUMENT,            \
               "Whether it has this parameter")

static const Field access_network_fields[] = {
    FACT("type", type_token, get_first_word, 0,
         "The access type or class, such as 3GPP-E-UTRAN-FDD"),
    FACT("cell_id", type_token, get_parameter, CELL_ID, "The utran-cell-id-3gpp parameter"),
    FACT("network_provided", type_bool, get_has_parameter, NETWORK_PROVIDED,
         "Whether it is marked as added by the network"),
    TEXT_AND_PARAMETERS,
    {0},
};

const Type type_access_network = {
    .name = "access_network",
    .kind = TYPE_OBJECT,
    .about = "One value of P-Access-Network-Info",
    .fields = access_network_fields,
    .equal = parameters_equal,
    .format = format_text,
    .parse = parse_text,
};

const Type type_access_network_list = {
    .name = "list of access_network",
    .kind = TYPE_LIST,
    .about = "The values of P-Access-Network-Info, in order",
    .element = &type_access_network,
};

static const Field charging_vector_fields[] = {
    FACT("icid", type_text, get_parameter, ICID, "The icid-value parameter"),
    FACT("orig_ioi", type_text, get_parameter, ORIG_IOI, "The orig-ioi parameter"),
    FACT("term_ioi", type_text, get_parameter, TERM_IOI, "The term-ioi parameter"),
    TEXT_AND_PARAMETERS,
    {0},
};

const Type type_charging_vector = {
    .name = "charging_vector",
    .kind = TYPE_OBJECT,
    .about = "The value of P-Charging-Vector",
    .fields = charging_vector_fields,
    .equal = parameters_equal,
    .format = format_text,
    .parse = parse_text,
};
