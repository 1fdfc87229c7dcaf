/* The entries of Security-Client, Security-Server and Security-Verify. */
#include "analyzer/facts/message/fields.h"

#include <inttypes.h>

static Value parse_mechanism(Slice text, Arena *arena)
{
    return value_object(sip_parse_mechanisms(text, arena).items);
}

static bool mechanism_equal(Value a, Value b, Buffer *difference)
{
    const SipMechanism *first = a.object;
    const SipMechanism *second = b.object;
    return slice_equal(first->text, second->text) ||
           report_difference(sip_mechanism_difference(first, second), difference);
}

static Value or_default(const SipMechanism *mechanism, Slice value, Slice fallback)
{
    bool applies = !value.ptr && slice_equal_nocase(mechanism->name, SLICE("ipsec-3gpp"));
    return value_text(applies ? fallback : value);
}

GETTER(get_ealg, SipMechanism)
{
    return or_default(self, self->ealg, SLICE("null"));
}

GETTER(get_prot, SipMechanism)
{
    return or_default(self, self->prot, SLICE("esp"));
}

GETTER(get_mod, SipMechanism)
{
    return or_default(self, self->mod, SLICE("trans"));
}

GETTER(get_i32, char)
{
    int32_t number = *(const int32_t *)(self + field->detail);
    return number < 0 ? VALUE_NONE : value_number(number);
}

GETTER(get_offers, SipMechanism)
{
    return value_bool(sip_mechanism_offers(self, argument.object));
}

static const Field mechanism_fields[] = {
    FACT("text", type_text, member_text, offsetof(SipMechanism, text), "The entry as written"),
    FACT("name", type_token, member_slice, offsetof(SipMechanism, name),
         "Such as ipsec-3gpp or tls"),
    FACT("alg", type_token, member_slice, offsetof(SipMechanism, alg), "The integrity algorithm"),
    FACT("ealg", type_token, get_ealg, 0, "The cipher; 'null' if ipsec-3gpp leaves it out"),
    FACT("prot", type_token, get_prot, 0, "The protocol; 'esp' if ipsec-3gpp leaves it out"),
    FACT("mod", type_token, get_mod, 0, "The mode; 'trans' if ipsec-3gpp leaves it out"),
    FACT("spi_c", type_int, member_i64, offsetof(SipMechanism, spi_c),
         "spi-c; absent unless it is a 32-bit number"),
    FACT("spi_s", type_int, member_i64, offsetof(SipMechanism, spi_s),
         "spi-s; absent unless it is a 32-bit number"),
    FACT("port_c", type_int, get_i32, offsetof(SipMechanism, port_c),
         "port-c; absent unless it is a port"),
    FACT("port_s", type_int, get_i32, offsetof(SipMechanism, port_s),
         "port-s; absent unless it is a port"),
    FACT("q", type_int, get_i32, offsetof(SipMechanism, q), "The preference, in thousandths"),
    FACT("mediasec", type_bool, member_bool, offsetof(SipMechanism, mediasec),
         "Whether it is for the media plane"),
    PARAMETER_METHODS(type_token, offsetof(SipMechanism, parameters)),
    METHOD("offers", type_mechanism, type_bool, get_offers, 0,
           "Whether both name the same mechanism, algorithms, protocol and mode"),
    {0},
};

const Type type_mechanism = {
    .name = "mechanism",
    .kind = TYPE_OBJECT,
    .about = "A security mechanism. The order of parameters, case, spacing, the spelling of "
             "numbers and omitted defaults do not count",
    .fields = mechanism_fields,
    .equal = mechanism_equal,
    .format = format_leading_text,
    .parse = parse_mechanism,
};

static Value parse_mechanism_list(Slice text, Arena *arena)
{
    SipMechanisms list =
        sip_parse_mechanisms(is_empty_list_text(text) ? SLICE_ABSENT : text, arena);
    return VALUE_OF_LIST(list, arena);
}

static bool mechanism_list_equal(Value a, Value b, Buffer *difference)
{
    return lists_equal(a, b, &type_mechanism, difference);
}

static void format_mechanism_list(Value value, Buffer *text)
{
    format_list(value, &type_mechanism, text);
}

const Type type_mechanism_list = {
    .name = "list of mechanism",
    .kind = TYPE_LIST,
    .about = "Security mechanisms. Lists compare by RFC 3329 2.3.1, so their order counts",
    .element = &type_mechanism,
    .equal = mechanism_list_equal,
    .format = format_mechanism_list,
    .parse = parse_mechanism_list,
};

static const Field sa_side_fields[] = {
    FACT("spi_c", type_int, member_u32, offsetof(SaSide, spi_c),
         "The SPI of the SA into its client port"),
    FACT("spi_s", type_int, member_u32, offsetof(SaSide, spi_s),
         "The SPI of the SA into its server port"),
    FACT("port_c", type_int, member_port, offsetof(SaSide, port_c), "Its protected client port"),
    FACT("port_s", type_int, member_port, offsetof(SaSide, port_s), "Its protected server port"),
    {0},
};

static bool sa_side_equal(Value a, Value b, Buffer *difference)
{
    for (const Field *field = sa_side_fields; field->name; field++) {
        int64_t first = field->get(field, a, VALUE_NONE, NULL).number;
        int64_t second = field->get(field, b, VALUE_NONE, NULL).number;
        if (first == second)
            continue;
        if (difference)
            buffer_printf(difference, "%s is %" PRId64 ", not %" PRId64, field->name, first,
                          second);
        return false;
    }
    return true;
}

static void format_sa_side(Value value, Buffer *text)
{
    const SaSide *side = value.object;
    buffer_printf(text, "spi-c=%u;spi-s=%u;port-c=%u;port-s=%u", side->spi_c, side->spi_s,
                  side->port_c, side->port_s);
}

static Value parse_sa_side(Slice text, Arena *arena)
{
    Slice entry = slice_of(arena_printf(arena, "ipsec-3gpp;%.*s", SLICE_ARG(text)));
    SaAgreement agreement = sip_agree(sip_parse_mechanisms(entry, arena), (SipMechanisms){0});
    SaSide *side = ARENA_NEW(arena, SaSide);
    *side = agreement.ue;
    return agreement.ue_complete ? value_object(side) : VALUE_NONE;
}

const Type type_sa_side = {
    .name = "sa_side",
    .kind = TYPE_OBJECT,
    .about = "One side's protected ports, and the SPIs of its inbound SAs",
    .fields = sa_side_fields,
    .equal = sa_side_equal,
    .format = format_sa_side,
    .parse = parse_sa_side,
};
