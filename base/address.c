#include "base/address.h"

#include <arpa/inet.h>
#include <stdio.h>

/* Not inet_pton: it needs a copy with a NUL, and refuses the leading zeros that SIP allows. */
static bool parse_ipv4(Slice text, Address *address)
{
    uint8_t bytes[4];
    size_t at = 0;
    for (size_t i = 0; i < sizeof bytes; i++) {
        if (i > 0 && (at == text.len || text.ptr[at++] != '.'))
            return false;
        size_t start = at;
        unsigned value = 0;
        while (at < text.len && at - start < 3 && ascii_is_digit(text.ptr[at]))
            value = value * 10 + (unsigned)(text.ptr[at++] - '0');
        if (at == start || value > UINT8_MAX)
            return false;
        bytes[i] = (uint8_t)value;
    }
    if (at == text.len)
        *address = address_from_bytes(slice_make(bytes, sizeof bytes));
    return at == text.len;
}

static bool parse_ipv6(Slice text, Address *address)
{
    char copy[INET6_ADDRSTRLEN];
    if (text.len >= 2 && text.ptr[0] == '[' && text.ptr[text.len - 1] == ']')
        text = slice_make(text.ptr + 1, text.len - 2);
    if (text.len < 2 || text.len >= sizeof copy || !memchr(text.ptr, ':', text.len) ||
        memchr(text.ptr, '\0', text.len))
        return false;
    memcpy(copy, text.ptr, text.len);
    copy[text.len] = '\0';
    return inet_pton(AF_INET6, copy, address->bytes) == 1;
}

bool address_parse(Slice text, Address *address)
{
    return parse_ipv4(text, address) || parse_ipv6(text, address);
}

AddressText address_text(const Address *address)
{
    AddressText out = {"unknown"};
    if (address_is_ipv4(address))
        inet_ntop(AF_INET, address->bytes + 12, out.text, sizeof out.text);
    else if (address_is_known(address))
        inet_ntop(AF_INET6, address->bytes, out.text, sizeof out.text);
    return out;
}

AddressText endpoint_text(const Endpoint *endpoint)
{
    AddressText host = address_text(&endpoint->address);
    if (endpoint->port == 0 || !address_is_known(&endpoint->address))
        return host;
    AddressText out;
    (void)snprintf(out.text, sizeof out.text,
                   address_is_ipv4(&endpoint->address) ? "%.45s:%u" : "[%.45s]:%u", host.text,
                   endpoint->port);
    return out;
}
