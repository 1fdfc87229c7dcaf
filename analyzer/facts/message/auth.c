/* Digest challenges, credentials and Authentication-Info. Of ck and ik, only the form is told. */
#include "analyzer/facts/message/fields.h"
#include "base/encoding.h"

#include <stdlib.h>

/* The sizes that RFC 3310 and TS 33.102 give these fields. */
enum { KEY_DIGITS = 32, RAND_AND_AUTN_BYTES = 32, AUTS_BYTES = 14, LONGEST_COUNT = 15 };

static Value parse_auth(Slice text, Arena *arena)
{
    return value_object(sip_parse_auths(text, arena).items);
}

static bool auth_equal(Value a, Value b, Buffer *difference)
{
    const SipAuth *first = a.object;
    const SipAuth *second = b.object;
    if (!slice_equal_nocase(first->scheme, second->scheme))
        return report_difference(
            (SipDifference){.part = "scheme", .a = first->scheme, .b = second->scheme}, difference);
    return report_difference(
        sip_parameters_difference(first->parameters, second->parameters, ',', SLICE_ABSENT),
        difference);
}

static bool is_hex(Slice text)
{
    for (size_t i = 0; i < text.len; i++)
        if (!ascii_is_hex(text.ptr[i]))
            return false;
    return text.len > 0;
}

/* How many bytes the text encodes, counting no further than RAND and AUTN; -1 if it is not base64.
 */
static int base64_size(Slice text)
{
    uint8_t bytes[RAND_AND_AUTN_BYTES];
    return base64_decode(text, bytes, sizeof bytes);
}

GETTER(get_has_key, SipAuth)
{
    return value_bool(slice_member(field, self).ptr);
}

GETTER(get_key_well_formed, SipAuth)
{
    Slice key = slice_member(field, self);
    return value_bool(key.len == KEY_DIGITS && is_hex(key));
}

GETTER(get_is_aka, SipAuth)
{
    return value_bool(slice_starts_with_nocase(self->algorithm, SLICE("AKAv")));
}

GETTER(get_nonce_is_aka, SipAuth)
{
    return value_bool(base64_size(self->nonce) >= RAND_AND_AUTN_BYTES);
}

GETTER(get_auts_well_formed, SipAuth)
{
    return value_bool(base64_size(self->auts) == AUTS_BYTES);
}

GETTER(get_nc, SipAuth)
{
    if (!is_hex(self->nc) || self->nc.len > LONGEST_COUNT)
        return VALUE_NONE;
    return value_number(strtoll(arena_copy(scratch, self->nc).ptr, NULL, 16));
}

GETTER(get_qop_options, SipAuth)
{
    return value_of_commas(self->qop, scratch);
}

GETTER(get_stale, SipAuth)
{
    return value_bool(slice_equal_nocase(self->stale, SLICE("true")));
}

GETTER(get_parameter, SipAuth)
{
    return value_of_parameter(self->parameters, ',', value_slice(argument), scratch);
}

GETTER(get_has_parameter, SipAuth)
{
    return value_bool(sip_find_parameter(self->parameters, ',', value_slice(argument)).name.ptr);
}

GETTER(get_is_quoted, SipAuth)
{
    return value_bool(sip_find_parameter(self->parameters, ',', value_slice(argument)).quoted);
}

/* Masked, because a missing comma or quote can put a key inside any other value. */
#define TEXT(member, type, about) FACT(#member, type, member_text, offsetof(SipAuth, member), about)

static const Field auth_fields[] = {
    TEXT(text, type_text, "The value as written, with ck and ik masked"),
    TEXT(scheme, type_token, "Such as Digest; absent in Authentication-Info"),
    TEXT(username, type_text, "The username parameter: in IMS, the private user identity"),
    TEXT(realm, type_text, "The realm parameter"),
    FACT("uri", type_uri, member_uri, offsetof(SipAuth, uri), "The uri parameter"),
    TEXT(nonce, type_text, "The nonce parameter; '' if it is there but empty"),
    TEXT(response, type_text, "The response parameter; '' if it is there but empty"),
    TEXT(algorithm, type_token, "The algorithm parameter"),
    TEXT(qop, type_token, "The qop parameter, without any quotes"),
    FACT("qop_options", type_token_list, get_qop_options, 0, "The values that qop lists"),
    FACT("nc", type_int, get_nc, 0, "The nonce count, read as hex; param('nc') gives its text"),
    TEXT(cnonce, type_text, "The cnonce parameter"),
    TEXT(opaque, type_text, "The opaque parameter"),
    FACT("stale", type_bool, get_stale, 0, "Whether stale is true"),
    TEXT(auts, type_text, "The auts parameter"),
    TEXT(integrity_protected, type_token, "The integrity-protected parameter, such as yes or no"),
    TEXT(nextnonce, type_text, "The nextnonce parameter"),
    TEXT(rspauth, type_text, "The rspauth parameter"),
    FACT("is_aka", type_bool, get_is_aka, 0, "Whether the algorithm is a version of AKA"),
    FACT("nonce_is_aka", type_bool, get_nonce_is_aka, 0,
         "Whether the nonce is base64 and long enough to hold RAND and AUTN"),
    FACT("auts_well_formed", type_bool, get_auts_well_formed, 0,
         "Whether auts is base64 of the size of an AUTS"),
    FACT("has_ck", type_bool, get_has_key, offsetof(SipAuth, ck), "Whether it has a ck parameter"),
    FACT("has_ik", type_bool, get_has_key, offsetof(SipAuth, ik), "Whether it has an ik parameter"),
    FACT("ck_well_formed", type_bool, get_key_well_formed, offsetof(SipAuth, ck),
         "Whether ck is 32 hex digits"),
    FACT("ik_well_formed", type_bool, get_key_well_formed, offsetof(SipAuth, ik),
         "Whether ik is 32 hex digits"),
    METHOD("param", type_text, type_text, get_parameter, 0,
           "A parameter's value without quotes; ck and ik are masked"),
    METHOD("has_param", type_text, type_bool, get_has_parameter, 0,
           "Whether it has this parameter"),
    METHOD("is_quoted", type_text, type_bool, get_is_quoted, 0,
           "Whether this parameter's value stands in quotes"),
    {0},
};

const Type type_auth = {
    .name = "auth",
    .kind = TYPE_OBJECT,
    .about =
        "A challenge, credentials or Authentication-Info. The order of parameters does not count",
    .fields = auth_fields,
    .equal = auth_equal,
    .format = format_leading_text,
    .parse = parse_auth,
};

const Type type_auth_list = {
    .name = "list of auth",
    .kind = TYPE_LIST,
    .about = "Challenges or credentials, the topmost first",
    .element = &type_auth,
};
