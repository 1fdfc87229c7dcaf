/* URIs, and the name-addr values that hold them. */
#include "analyzer/facts/message/fields.h"

Value parse_uri(Slice text, Arena *arena)
{
    if (!text.ptr)
        return VALUE_NONE;
    SipUri *uri = arena_alloc(arena, sizeof *uri);
    sip_uri_parse(without_angle_brackets(text), uri);
    return value_object(uri);
}

static bool uri_equal(Value a, Value b, Buffer *difference)
{
    if (!difference)
        return sip_uri_equal(a.object, b.object);
    return report_difference(sip_uri_difference(a.object, b.object), difference);
}

GETTER(get_valid, SipUri)
{
    return value_bool(!sip_uri_problem(self));
}

GETTER(get_same_target, SipUri)
{
    return value_bool(sip_uri_same_target(self, argument.object));
}

static const Field uri_fields[] = {
    FACT("text", type_text, member_text, offsetof(SipUri, text), "The URI as written"),
    FACT("scheme", type_token, member_slice, offsetof(SipUri, scheme), "Such as sip, sips or tel"),
    FACT("user", type_text, member_slice, offsetof(SipUri, user),
         "The user part, or the number of a tel URI"),
    FACT("host", type_host, member_slice, offsetof(SipUri, host),
         "The host; IPv6 without its brackets"),
    FACT("port", type_int, member_port, offsetof(SipUri, port), "The port, if one is written"),
    FACT("ip", type_ip, member_ip, offsetof(SipUri, host),
         "The host as an address; absent if it is a name"),
    FACT("headers", type_text, member_text, offsetof(SipUri, headers), "What follows the '?'"),
    FACT("valid", type_bool, get_valid, 0, "Whether it keeps to the grammar"),
    PARAMETER_METHODS(type_token, offsetof(SipUri, parameters)),
    METHOD("same_target", type_uri, type_bool, get_same_target, 0,
           "Whether scheme, user, host and port agree, whatever the parameters; no port means the "
           "default"),
    {0},
};

const Type type_uri = {
    .name = "uri",
    .kind = TYPE_OBJECT,
    .about = "A URI. It compares by RFC 3261 19.1.4 or RFC 3966 4, with IP addresses by value",
    .fields = uri_fields,
    .equal = uri_equal,
    .format = format_leading_text,
    .parse = parse_uri,
};

Value value_of_uris(SipAddresses addresses, Arena *scratch)
{
    const SipUri *first = addresses.count ? &addresses.items[0].uri : NULL;
    return value_of_array(first, addresses.count, sizeof(SipAddress), scratch);
}

static void format_bracketed_uri(Value value, Buffer *text)
{
    buffer_append_char(text, '<');
    format_leading_text(value, text);
    buffer_append_char(text, '>');
}

static void format_uri_list(Value value, Buffer *text)
{
    static const Type bracketed = {.format = format_bracketed_uri};
    format_list(value, &bracketed, text);
}

static Value parse_uri_list(Slice text, Arena *arena)
{
    return value_of_uris(sip_parse_addresses(is_empty_list_text(text) ? SLICE_ABSENT : text, arena),
                         arena);
}

static bool uri_list_equal(Value a, Value b, Buffer *difference)
{
    return lists_equal(a, b, &type_uri, difference);
}

const Type type_uri_list = {
    .name = "list of uri",
    .kind = TYPE_LIST,
    .about = "URIs in order, as in '<sip:a;lr>, <sip:b;lr>'",
    .element = &type_uri,
    .equal = uri_list_equal,
    .format = format_uri_list,
    .parse = parse_uri_list,
};

static Value parse_address(Slice text, Arena *arena)
{
    return value_object(sip_parse_addresses(text, arena).items);
}

static bool address_values_equal(Value a, Value b, Buffer *difference)
{
    const SipAddress *first = a.object;
    const SipAddress *second = b.object;
    return slice_equal(first->text, second->text) ||
           (report_difference(sip_uri_difference(&first->uri, &second->uri), difference) &&
            report_difference(
                sip_parameters_difference(first->parameters, second->parameters, ';', SLICE_ABSENT),
                difference));
}

GETTER(get_uri, SipAddress)
{
    return self->wildcard ? VALUE_NONE : value_object(&self->uri);
}

GETTER(get_tag, SipAddress)
{
    return value_text(sip_parameter(self->parameters, SLICE("tag")));
}

GETTER(get_expires, SipAddress)
{
    return value_of_expires(self->parameters);
}

GETTER(get_q, SipAddress)
{
    int32_t q = sip_parse_q(sip_parameter(self->parameters, SLICE("q")));
    return q < 0 ? VALUE_NONE : value_number(q);
}

GETTER(get_instance, SipAddress)
{
    return value_text(
        without_angle_brackets(sip_parameter(self->parameters, SLICE("+sip.instance"))));
}

GETTER(get_reg_id, SipAddress)
{
    return value_of_digits(sip_parameter(self->parameters, SLICE("reg-id")));
}

GETTER(get_pub_gruu, SipAddress)
{
    return parse_uri(sip_parameter(self->parameters, SLICE("pub-gruu")), scratch);
}

GETTER(get_temp_gruu, SipAddress)
{
    return parse_uri(sip_parameter(self->parameters, SLICE("temp-gruu")), scratch);
}

static Slice unescaped(Slice text, Arena *arena)
{
    char *out = arena_alloc(arena, text.len);
    size_t length = 0;
    for (size_t i = 0; i < text.len; i++) {
        out[length++] = text.ptr[i];
        if (text.ptr[i] != '%' || i + 2 >= text.len)
            continue;
        int high = ascii_hex_value(text.ptr[i + 1]);
        int low = ascii_hex_value(text.ptr[i + 2]);
        if (high >= 0 && low >= 0) {
            out[length - 1] = (char)(high * 16 + low);
            i += 2;
        }
    }
    return slice_make(out, length);
}

GETTER(get_feature_values, SipAddress)
{
    return value_of_commas(
        unescaped(sip_parameter(self->parameters, value_slice(argument)), scratch), scratch);
}

static const Field address_fields[] = {
    FACT("text", type_text, member_text, offsetof(SipAddress, text), "The value as written"),
    FACT("uri", type_uri, get_uri, 0, "The URI; absent for '*'"),
    FACT("display_name", type_text, member_text, offsetof(SipAddress, display_name),
         "The display name, without quotes"),
    FACT("wildcard", type_bool, member_bool, offsetof(SipAddress, wildcard), "Whether it is '*'"),
    FACT("tag", type_text, get_tag, 0, "The tag parameter"),
    FACT("expires", type_duration, get_expires, 0, "The expires parameter"),
    FACT("q", type_int, get_q, 0, "The q parameter, in thousandths"),
    FACT("instance", type_token, get_instance, 0,
         "The URN in +sip.instance, without angle brackets"),
    FACT("reg_id", type_int, get_reg_id, 0, "The reg-id parameter"),
    FACT("pub_gruu", type_uri, get_pub_gruu, 0, "The pub-gruu parameter"),
    FACT("temp_gruu", type_uri, get_temp_gruu, 0, "The temp-gruu parameter"),
    PARAMETER_METHODS(type_text, offsetof(SipAddress, parameters)),
    METHOD(
        "feature_values", type_text, type_token_list, get_feature_values, 0,
        "The values that a feature tag such as '+g.3gpp.icsi-ref' lists, with %-escapes decoded"),
    {0},
};

const Type type_address = {
    .name = "address",
    .kind = TYPE_OBJECT,
    .about = "A value of From, To or Contact. It compares by URI and parameters, the tag included",
    .fields = address_fields,
    .equal = address_values_equal,
    .format = format_leading_text,
    .parse = parse_address,
};

const Type type_address_list = {
    .name = "list of address",
    .kind = TYPE_LIST,
    .about = "Addresses in order",
    .element = &type_address,
};
