/* A UE also goes by addresses that no packet shows, such as the one behind its NAT. So every
 * address is replaced, except those from which only the network was seen to speak. The stand-ins
 * come from 240.0.0.0/4 and 100::/64, which no real host uses. */
#include "report/redact/scan.h"

enum { SHORTEST_IPV4 = 7, LONGEST_IPV4 = 15, LONGEST_IPV6 = 45 };

typedef struct {
    Address original;
    bool of_network, of_ue;
    Address stand_in;
    const char *text; /* NULL until the stand-in is first needed */
} KnownAddress;

static KnownAddress *find(const Redactor *redactor, const Address *address)
{
    return table_get(&redactor->addresses, TABLE_KEY(*address));
}

static KnownAddress *find_or_add(Redactor *redactor, const Address *address)
{
    KnownAddress *known = find(redactor, address);
    if (!known) {
        known = ARENA_NEW(&redactor->arena, KnownAddress);
        known->original = *address;
        table_put(&redactor->addresses, TABLE_KEY(known->original), known);
    }
    return known;
}

void redactor_learn_ue_address(Redactor *redactor, const Address *address)
{
    find_or_add(redactor, address)->of_ue = true;
}

void learn_network_address(Redactor *redactor, const Address *address)
{
    find_or_add(redactor, address)->of_network = true;
}

static bool is_unspecified(const Address *address)
{
    return !address_is_known(address) || slice_equal(address_bytes(address), SLICE("\0\0\0\0"));
}

static void assign_stand_in(Redactor *redactor, KnownAddress *known)
{
    bool ipv4 = address_is_ipv4(&known->original);
    uint32_t number = ipv4 ? 0xf0000000 + ++redactor->ipv4_count : ++redactor->ipv6_count;
    known->stand_in = ipv4 ? known->original : (Address){{0x01}};
    for (int i = 0; i < 4; i++)
        known->stand_in.bytes[15 - i] = (uint8_t)(number >> (8 * i));
    known->text = arena_copy(&redactor->arena, slice_of(address_text(&known->stand_in).text)).ptr;
}

/* NULL if the address stays. */
static const KnownAddress *replacement(Redactor *redactor, const Address *address)
{
    KnownAddress *known = find_or_add(redactor, address);
    if ((known->of_network && !known->of_ue) || is_unspecified(address))
        return NULL;
    if (!known->text)
        assign_stand_in(redactor, known);
    return known;
}

Address redactor_address(Redactor *redactor, const Address *address)
{
    const KnownAddress *known = replacement(redactor, address);
    return known ? known->stand_in : *address;
}

static Match match_address(const Scan *scan, const Address *address, size_t length)
{
    if (scan->learning) {
        find_or_add(scan->redactor, address);
        return (Match){length, NULL};
    }
    const KnownAddress *known = replacement(scan->redactor, address);
    return (Match){length, known ? known->text : NULL};
}

/* Host names spell an address with dashes. Returns the length, or 0. */
static size_t parse_quad(Slice text, Address *address)
{
    uint8_t bytes[4];
    char separator = 0;
    size_t at = 0;
    for (int part = 0; part < 4; part++) {
        if (part == 1)
            separator = char_at(text, at);
        if (part && (!is_one_of(separator, ".-_") || char_at(text, at++) != separator))
            return 0;
        size_t start = at;
        unsigned value = 0;
        while (ascii_is_digit(char_at(text, at)) && at - start <= 3)
            value = value * 10 + (unsigned)(text.ptr[at++] - '0');
        if (at == start || at - start > 3 || value > UINT8_MAX)
            return 0;
        bytes[part] = (uint8_t)value;
    }
    *address = address_from_bytes(slice_make(bytes, sizeof bytes));
    return at;
}

/* Clauses and versions have the form of an address too: 5.1.1.2, MicroSIP/3.19.1.4. */
static bool reads_as_address(const Scan *scan, const Address *address, size_t length)
{
    if (!memchr(scan->rest.ptr, '.', length))
        return false;
    char previous = char_before(scan, 1), next = char_at(scan->rest, length);
    bool more_digits = ascii_is_digit(char_at(scan->rest, length + 1));
    if (is_one_of(previous, "@=:") || (next == ':' && more_digits))
        return true;
    return address->bytes[12] > 9 && !ascii_is_letter(previous) && !is_one_of(previous, "./_") &&
           !(next == '.' && more_digits);
}

static size_t digits_end(Slice text, size_t at)
{
    while (ascii_is_digit(char_at(text, at)))
        at++;
    return at;
}

/* Some clients run their address together with other digits, to make a branch or a tag. */
static Match match_embedded_ipv4(const Scan *scan)
{
    size_t run = digits_end(scan->rest, 0);
    if (char_at(scan->rest, run) != '.')
        return (Match){0};
    for (size_t start = run > 3 ? run - 3 : 0; start < run; start++) {
        for (size_t length = LONGEST_IPV4; length >= SHORTEST_IPV4; length--) {
            Address address;
            Slice text = slice_take(slice_skip(scan->rest, start), length);
            if (parse_quad(text, &address) != length)
                continue;
            const KnownAddress *known = find(scan->redactor, &address);
            if (known && (known->of_ue || !known->of_network))
                return match_address(scan, &address, digits_end(scan->rest, start + length));
        }
    }
    return (Match){0};
}

Match match_ipv4(const Scan *scan)
{
    Address address;
    size_t length = parse_quad(scan->rest, &address);
    if (length && (find(scan->redactor, &address) || reads_as_address(scan, &address, length)))
        return match_address(scan, &address, length);
    return match_embedded_ipv4(scan);
}

/* Without brackets a port reads as one more group, so a known address wins over a longer one. */
Match match_ipv6(const Scan *scan)
{
    size_t run = 0, colons = 0;
    for (char c;
         run < LONGEST_IPV6 && (ascii_is_hex(c = char_at(scan->rest, run)) || is_one_of(c, ":."));
         run++)
        colons += c == ':';
    if (colons < 2)
        return (Match){0};
    Address longest = {{0}};
    size_t longest_length = 0;
    for (size_t length = run; length > 2; length--) {
        Address address;
        if (ascii_is_alphanumeric(char_at(scan->rest, length)) ||
            !address_parse(slice_take(scan->rest, length), &address))
            continue;
        const KnownAddress *known = find(scan->redactor, &address);
        if (known && (known->of_ue || known->of_network))
            return match_address(scan, &address, length);
        if (!longest_length) {
            longest = address;
            longest_length = length;
        }
    }
    return longest_length ? match_address(scan, &longest, longest_length) : (Match){0};
}
