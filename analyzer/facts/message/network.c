/* IP addresses, endpoints and host names. */
#include "analyzer/facts/message/fields.h"

Value value_of_ip(const Address *address)
{
    return address_is_known(address) ? value_object(address) : VALUE_UNSEEN;
}

Value value_of_endpoint(const Endpoint *endpoint)
{
    return address_is_known(&endpoint->address) ? value_object(endpoint) : VALUE_UNSEEN;
}

Value parse_ip(Slice text, Arena *arena)
{
    Address *address = arena_alloc(arena, sizeof *address);
    return address_parse(text, address) ? value_object(address) : VALUE_NONE;
}

static bool ip_equal(Value a, Value b, Buffer *difference)
{
    (void)difference; /* the two values say it all */
    return address_equal(a.object, b.object);
}

static void format_ip(Value value, Buffer *text)
{
    AddressText address = address_text(value.object);
    buffer_append_text(text, address_is_known(value.object) ? address.text : "::");
}

GETTER(get_version, Address)
{
    return value_number(address_is_ipv4(self) ? 4 : 6);
}

static const Field ip_fields[] = {
    FACT("version", type_int, get_version, 0, "4 or 6"),
    {0},
};

const Type type_ip = {
    .name = "ip",
    .kind = TYPE_OBJECT,
    .about = "An IP address. It compares by value, however it is spelt",
    .fields = ip_fields,
    .equal = ip_equal,
    .format = format_ip,
    .parse = parse_ip,
};

static Value parse_endpoint(Slice text, Arena *arena)
{
    Endpoint *endpoint = ARENA_NEW(arena, Endpoint);
    if (address_parse(text, &endpoint->address))
        return value_object(endpoint);
    const char *colon = text.len ? memrchr(text.ptr, ':', text.len) : NULL;
    size_t host_length = colon ? (size_t)(colon - text.ptr) : 0;
    uint64_t port = 0;
    if (!address_parse(slice_take(text, host_length), &endpoint->address) ||
        !slice_to_number(slice_skip(text, host_length + 1), &port) || port > UINT16_MAX)
        return VALUE_NONE;
    endpoint->port = (uint16_t)port;
    return value_object(endpoint);
}

static bool endpoints_equal(Value a, Value b, Buffer *difference)
{
    const Endpoint *first = a.object;
    const Endpoint *second = b.object;
    if (endpoint_equal(first, second))
        return true;
    if (difference && address_equal(&first->address, &second->address))
        buffer_printf(difference, "port is %u, not %u", first->port, second->port);
    return false;
}

static void format_endpoint(Value value, Buffer *text)
{
    AddressText endpoint = endpoint_text(value.object);
    buffer_append_text(text, endpoint.text);
}

GETTER(get_ip, Endpoint)
{
    return value_of_ip(&self->address);
}

GETTER(get_port, Endpoint)
{
    return self->port ? value_number(self->port) : VALUE_UNSEEN;
}

static const Field endpoint_fields[] = {
    FACT("ip", type_ip, get_ip, 0, "The IP address"),
    FACT("port", type_int, get_port, 0, "The port; unknown where the capture hides it"),
    {0},
};

const Type type_endpoint = {
    .name = "endpoint",
    .kind = TYPE_OBJECT,
    .about = "An IP address and port, as in '192.0.2.1:5060' or '[2001:db8::1]:5060'",
    .fields = endpoint_fields,
    .equal = endpoints_equal,
    .format = format_endpoint,
    .parse = parse_endpoint,
};

static bool host_equal(Value a, Value b, Buffer *difference)
{
    (void)difference;
    return sip_host_equal(value_slice(a), value_slice(b));
}

const Type type_host = {
    .name = "host",
    .kind = TYPE_TEXT,
    .about = "A text that compares as a host: a name without regard to case, an address by value",
    .equal = host_equal,
};
