/* The registration state that a NOTIFY reports (RFC 3680). */
#include "analyzer/facts/message/fields.h"
#include "base/number.h"

GETTER(get_uri, char)
{
    const SipUri *uri = (const SipUri *)(self + field->detail);
    return uri->text.ptr ? value_object(uri) : VALUE_NONE;
}

GETTER(get_seconds, char)
{
    return value_of_seconds(*(const int64_t *)(self + field->detail));
}

GETTER(get_instance, ReginfoContact)
{
    return value_text(without_angle_brackets(self->instance));
}

GETTER(get_reg_id, ReginfoContact)
{
    return value_of_digits(self->reg_id);
}

GETTER(get_unknown_params, ReginfoContact)
{
    return value_of_texts(self->unknown_params.items, self->unknown_params.count, scratch);
}

static void format_contact(Value value, Buffer *text)
{
    const ReginfoContact *contact = value.object;
    format_header_text(contact->uri.text, text);
    buffer_printf(text, " (%.*s, %.*s)", SLICE_ARG(contact->state), SLICE_ARG(contact->event));
}

static const Field contact_fields[] = {
    FACT("id", type_text, member_slice, offsetof(ReginfoContact, id), "The id attribute"),
    FACT("state", type_token, member_slice, offsetof(ReginfoContact, state),
         "active or terminated"),
    FACT("event", type_token, member_slice, offsetof(ReginfoContact, event),
         "What brought it into that state, such as registered, shortened or rejected"),
    FACT("uri", type_uri, get_uri, offsetof(ReginfoContact, uri), "The contact address"),
    FACT("expires", type_duration, get_seconds, offsetof(ReginfoContact, expires),
         "The expires attribute"),
    FACT("retry_after", type_duration, get_seconds, offsetof(ReginfoContact, retry_after),
         "The retry-after attribute"),
    FACT("instance", type_token, get_instance, 0,
         "The URN in the unknown-param +sip.instance, without angle brackets"),
    FACT("reg_id", type_int, get_reg_id, 0, "The unknown-param reg-id"),
    FACT("pub_gruu", type_uri, member_uri, offsetof(ReginfoContact, pub_gruu), "The public GRUU"),
    FACT("temp_gruu", type_uri, member_uri, offsetof(ReginfoContact, temp_gruu),
         "The temporary GRUU"),
    FACT("unknown_params", type_token_list, get_unknown_params, 0,
         "The names of its unknown-param elements"),
    {0},
};

const Type type_reginfo_contact = {
    .name = "reginfo_contact",
    .kind = TYPE_OBJECT,
    .about = "A contact element of a reginfo document",
    .fields = contact_fields,
    .format = format_contact,
};

static const Type type_reginfo_contact_list = {
    .name = "list of reginfo_contact",
    .kind = TYPE_LIST,
    .about = "Contact elements, in order",
    .element = &type_reginfo_contact,
};

GETTER(get_contacts, ReginfoRegistration)
{
    return VALUE_OF_LIST(self->contacts, scratch);
}

static void format_registration(Value value, Buffer *text)
{
    const ReginfoRegistration *registration = value.object;
    format_header_text(registration->aor.text, text);
    buffer_printf(text, " (%.*s)", SLICE_ARG(registration->state));
}

static const Field registration_fields[] = {
    FACT("id", type_text, member_slice, offsetof(ReginfoRegistration, id), "The id attribute"),
    FACT("aor", type_uri, get_uri, offsetof(ReginfoRegistration, aor), "The public user identity"),
    FACT("state", type_token, member_slice, offsetof(ReginfoRegistration, state),
         "init, active or terminated"),
    FACT("contacts", type_reginfo_contact_list, get_contacts, 0, "Its contact elements"),
    {0},
};

static const Type type_reginfo_registration = {
    .name = "reginfo_registration",
    .kind = TYPE_OBJECT,
    .about = "A registration element of a reginfo document",
    .fields = registration_fields,
    .format = format_registration,
};

static const Type type_registration_list = {
    .name = "list of reginfo_registration",
    .kind = TYPE_LIST,
    .about = "Registration elements, in order",
    .element = &type_reginfo_registration,
};

GETTER(get_version, Reginfo)
{
    if (self->problem)
        return VALUE_UNSEEN;
    return self->version < 0 ? VALUE_NONE : value_number(self->version);
}

GETTER(get_root_text, Reginfo)
{
    return self->problem ? VALUE_UNSEEN
                         : member_slice(field, value_object(self), argument, scratch);
}

GETTER(get_registrations, Reginfo)
{
    return self->problem ? VALUE_UNSEEN : VALUE_OF_LIST(self->registrations, scratch);
}

GETTER(get_registration, Reginfo)
{
    for (size_t i = 0; i < self->registrations.count; i++)
        if (sip_uri_equal(&self->registrations.items[i].aor, argument.object))
            return value_object(&self->registrations.items[i]);
    return self->problem ? VALUE_UNSEEN : VALUE_NONE;
}

GETTER(get_all_contacts, Reginfo)
{
    if (self->problem)
        return VALUE_UNSEEN;
    const ReginfoRegistration *registrations = self->registrations.items;
    size_t count = 0;
    for (size_t r = 0; r < self->registrations.count; r++)
        count += registrations[r].contacts.count;
    Value *contacts = arena_alloc(scratch, count * sizeof *contacts);
    Value *next = contacts;
    for (size_t r = 0; r < self->registrations.count; r++)
        for (size_t c = 0; c < registrations[r].contacts.count; c++)
            *next++ = value_object(&registrations[r].contacts.items[c]);
    return value_list(contacts, count);
}

static void format_reginfo(Value value, Buffer *text)
{
    const Reginfo *reginfo = value.object;
    if (reginfo->problem)
        buffer_append_text(text, reginfo->problem);
    else
        buffer_printf(text, "%.*s reginfo with %zu registration%s", SLICE_ARG(reginfo->state),
                      reginfo->registrations.count, plural_s(reginfo->registrations.count));
}

static const Field reginfo_fields[] = {
    FACT("problem", type_text, member_string, offsetof(Reginfo, problem),
         "Why the document cannot be read; then all else is unknown"),
    FACT("version", type_int, get_version, 0, "The version attribute"),
    FACT("state", type_token, get_root_text, offsetof(Reginfo, state), "full or partial"),
    FACT("namespace", type_text, get_root_text, offsetof(Reginfo, xml_namespace),
         "The XML namespace of the root element"),
    FACT("registrations", type_registration_list, get_registrations, 0,
         "Its registration elements"),
    FACT("contacts", type_reginfo_contact_list, get_all_contacts, 0,
         "The contact elements of all its registrations"),
    METHOD("registration", type_uri, type_reginfo_registration, get_registration, 0,
           "The registration element with this aor"),
    {0},
};

const Type type_reginfo = {
    .name = "reginfo",
    .kind = TYPE_OBJECT,
    .about = "The body of a reg event NOTIFY (RFC 3680)",
    .fields = reginfo_fields,
    .format = format_reginfo,
};
