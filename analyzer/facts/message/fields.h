/* What the files of this folder share. */
#pragma once

#include "analyzer/facts/message/types.h"
#include "dissect/sip/inspect.h"

/* Rows of a field table. */
#define FACT(name_, type_, get_, detail_, about_)                                                  \
    {                                                                                              \
        .name = (name_), .type = &(type_), .get = (get_), .detail = (detail_), .about = (about_)   \
    }
#define METHOD(name_, parameter_, type_, get_, detail_, about_)                                    \
    {                                                                                              \
        .name = (name_), .type = &(type_), .get = (get_), .detail = (detail_), .about = (about_),  \
        .parameter = &(parameter_)                                                                 \
    }

/* The rows of an object that has a `;name=value` list at `offset`. */
#define PARAMETER_METHODS(value_type, offset)                                                      \
    METHOD("param", type_text, value_type, member_parameter, offset,                               \
           "A parameter's value without quotes; empty if it has none"),                            \
        METHOD("has_param", type_text, type_bool, member_has_parameter, offset,                    \
               "Whether it has this parameter"),                                                   \
        FACT("param_names", type_token_list, member_parameter_names, offset,                       \
             "The names of its parameters, in order")

extern const Type type_host;           /* a text */
extern const Type type_access_network; /* the header's text, as for the next */
extern const Type type_charging_vector;
extern const Type type_access_network_list;

/* The member at the offset in the field's `detail`. */
static inline Slice slice_member(const Field *field, const void *object)
{
    return *(const Slice *)((const char *)object + field->detail);
}

/* Getters for a member at the offset in the field's `detail`. */
Value member_text(const Field *field, Value self, Value argument,
                  Arena *scratch); /* a Slice, masked */
Value member_port(const Field *field, Value self, Value argument, Arena *scratch); /* 0 is absent */
Value member_ip(const Field *field, Value self, Value argument,
                Arena *scratch); /* a host's Slice */
Value member_uri(const Field *field, Value self, Value argument, Arena *scratch); /* a Slice */
Value member_parameter(const Field *field, Value self, Value argument, Arena *scratch);
Value member_has_parameter(const Field *field, Value self, Value argument, Arena *scratch);
Value member_parameter_names(const Field *field, Value self, Value argument, Arena *scratch);

/* In all of these, absent or unreadable input gives an absent value. */
Value value_without_keys(Slice text, Arena *scratch);
Value value_of_parameter(Slice parameters, char separator, Slice name, Arena *scratch);
Value value_of_digits(Slice text);
Value value_of_seconds(int64_t seconds);
Value value_of_expires(Slice parameters);
Value parse_uri(Slice text, Arena *arena);
Value parse_ip(Slice text, Arena *arena);

Value value_of_texts(const Slice *texts, size_t count, Arena *scratch);
/* The trimmed pieces between commas. */
Value value_of_commas(Slice text, Arena *scratch);

Slice without_angle_brackets(Slice text);
/* Appends a header's text on one line and without keys. */
void format_header_text(Slice text, Buffer *out);
/* For an object whose first member is the Slice of its text. */
void format_leading_text(Value value, Buffer *out);
/* Returns whether there is no difference, and puts one into words if `out` is not NULL. */
bool report_difference(SipDifference difference, Buffer *out);

/* For the list types, whose elements have a `format` and an `equal`. */
void format_list(Value list, const Type *element, Buffer *out);
bool is_empty_list_text(Slice text);
bool lists_equal(Value a, Value b, const Type *element, Buffer *difference);
