#include "analyzer/facts/message/getters.h"
#include "dissect/sip/scan.h"

/* Defines a getter from `message` and `header`. Whether the header is unknown is asked afterwards,
 * because a list that is too long turns unknown as it is parsed. */
#define HEADER_GETTER(name)                                                                        \
    static inline Value name##_of(SipMessage *message, SipHeaderId header, Value argument,         \
                                  Arena *scratch);                                                 \
    Value name(const Field *field, Value self, Value argument, Arena *scratch)                     \
    {                                                                                              \
        SipMessage *message = message_of(self);                                                    \
        Value value = name##_of(message, (SipHeaderId)field->detail, argument, scratch);           \
        return message->unknown & field->parts ? VALUE_UNSEEN : value;                             \
    }                                                                                              \
    static inline Value name##_of(SipMessage *message, __attribute__((unused)) SipHeaderId header, \
                                  __attribute__((unused)) Value argument,                          \
                                  __attribute__((unused)) Arena *scratch)

HEADER_GETTER(header_text)
{
    return value_without_keys(sip_header(message, header), scratch);
}

HEADER_GETTER(header_token)
{
    return value_text(sip_header_token(message, header));
}

HEADER_GETTER(header_number)
{
    int64_t number = sip_header_number(message, header);
    return number < 0 ? VALUE_NONE : value_number(number);
}

HEADER_GETTER(header_seconds)
{
    return value_of_seconds(sip_header_number(message, header));
}

HEADER_GETTER(header_elements)
{
    SipTexts elements = sip_elements(message, header);
    return value_of_texts(elements.items, elements.count, scratch);
}

HEADER_GETTER(header_tokens)
{
    SipTexts elements = sip_elements(message, header);
    Value *tokens = arena_alloc(scratch, elements.count * sizeof *tokens);
    for (size_t i = 0; i < elements.count; i++) {
        Slice element = elements.items[i];
        const char *end = scan_to_char(element.ptr, end_of(element), ';');
        tokens[i] = value_text(span_trimmed(element.ptr, end));
    }
    return value_list(tokens, elements.count);
}

HEADER_GETTER(header_first_element)
{
    SipTexts elements = sip_elements(message, header);
    return elements.count ? value_without_keys(elements.items[0], scratch) : VALUE_NONE;
}

HEADER_GETTER(header_parameter)
{
    return value_of_parameter(sip_header_parameters(message, header), ';', value_slice(argument),
                              scratch);
}

HEADER_GETTER(header_address)
{
    return value_object(sip_address(message, header));
}

HEADER_GETTER(header_addresses)
{
    SipAddresses addresses = sip_addresses(message, header);
    return VALUE_OF_LIST(addresses, scratch);
}

HEADER_GETTER(header_uris)
{
    return value_of_uris(sip_addresses(message, header), scratch);
}

HEADER_GETTER(header_via)
{
    return value_object(sip_vias(message).items);
}

HEADER_GETTER(header_vias)
{
    SipVias vias = sip_vias(message);
    return VALUE_OF_LIST(vias, scratch);
}

HEADER_GETTER(header_auth)
{
    return value_object(sip_auth(message, header));
}

HEADER_GETTER(header_auths)
{
    SipAuths auths = sip_auths(message, header);
    return VALUE_OF_LIST(auths, scratch);
}

static Value mechanisms_for_plane(SipMechanisms all, bool media, Arena *scratch)
{
    Value *chosen = arena_alloc(scratch, all.count * sizeof *chosen);
    size_t count = 0;
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i].mediasec == media)
            chosen[count++] = value_object(&all.items[i]);
    return value_list(chosen, count);
}

HEADER_GETTER(header_signalling_mechanisms)
{
    return mechanisms_for_plane(sip_mechanisms(message, header), false, scratch);
}

HEADER_GETTER(header_media_mechanisms)
{
    return mechanisms_for_plane(sip_mechanisms(message, header), true, scratch);
}

HEADER_GETTER(header_sa_side)
{
    SaAgreement agreement = sip_agree(sip_mechanisms(message, header), (SipMechanisms){0});
    if (!agreement.ue_complete)
        return VALUE_NONE;
    SaSide *side = arena_alloc(scratch, sizeof *side);
    *side = agreement.ue;
    return value_object(side);
}

HEADER_GETTER(header_cseq)
{
    bool has_number = message->cseq || sip_header_number(message, SIP_CSEQ) >= 0;
    return has_number ? value_number(message->cseq) : VALUE_NONE;
}

HEADER_GETTER(header_subscription_expires)
{
    return value_of_expires(sip_header_parameters(message, header));
}

HEADER_GETTER(header_subscription_reason)
{
    return value_text(sip_parameter(sip_header_parameters(message, header), SLICE("reason")));
}

Value header_expiry(const Field *field, Value self, Value argument, Arena *scratch)
{
    (void)field, (void)argument, (void)scratch;
    SipMessage *message = message_of(self);
    int64_t seconds = sip_contact_expiry(message, sip_address(message, SIP_CONTACT));
    /* If only Expires is unknown, a number can still have come from the Contact. */
    if ((message->unknown & SIP_PART(SIP_CONTACT)) ||
        (seconds < 0 && (message->unknown & SIP_PART(SIP_EXPIRES))))
        return VALUE_UNSEEN;
    return value_of_seconds(seconds);
}

static bool is_unknown(const SipMessage *message, Slice name)
{
    return (message->unknown & SIP_PART(sip_header_id(name))) != 0;
}

Value header_by_name(const Field *field, Value self, Value argument, Arena *scratch)
{
    (void)field;
    const SipMessage *message = message_of(self);
    Slice name = value_slice(argument);
    if (is_unknown(message, name))
        return VALUE_UNSEEN;
    size_t end = sip_line_count(message);
    size_t first = sip_find_line(message, name, 0);
    if (first == end)
        return VALUE_NONE;
    size_t size = 0;
    for (size_t i = first; i < end; i = sip_find_line(message, name, i + 1))
        size += sip_line(message, i).value.len + 2;
    char *joined = arena_alloc(scratch, size);
    char *next = joined;
    for (size_t i = first; i < end; i = sip_find_line(message, name, i + 1)) {
        Slice value = sip_line(message, i).value;
        next = mempcpy(mempcpy(next, value.ptr, value.len), ", ", 2);
    }
    return value_without_keys(slice_make(joined, size - 2), scratch);
}

Value header_exists(const Field *field, Value self, Value argument, Arena *scratch)
{
    (void)field, (void)scratch;
    const SipMessage *message = message_of(self);
    if (sip_find_line(message, value_slice(argument), 0) < sip_line_count(message))
        return value_bool(true);
    return is_unknown(message, value_slice(argument)) ? VALUE_UNSEEN : value_bool(false);
}

Value header_count(const Field *field, Value self, Value argument, Arena *scratch)
{
    (void)field, (void)scratch;
    const SipMessage *message = message_of(self);
    Slice name = value_slice(argument);
    int64_t count = 0;
    for (size_t i = sip_find_line(message, name, 0); i < sip_line_count(message);
         i = sip_find_line(message, name, i + 1))
        count++;
    return is_unknown(message, name) ? VALUE_UNSEEN : value_number(count);
}
