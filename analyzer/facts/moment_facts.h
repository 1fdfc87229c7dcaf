/* What the timeline's fact tables share. Most of their types are views of the one Moment. */
#pragma once

#include "analyzer/facts/message/types.h"
#include "analyzer/timeline/moment.h"

extern const Type type_ue, type_hop, type_register, type_binding, type_attempt, type_security;
extern const Type type_transaction, type_subscription, type_notification, type_cx;
extern const Type type_actor, type_procedure;
extern const Type type_frame; /* Place */

/* A row of a field table. */
#define FACT(fact_name, fact_type, getter, text)                                                   \
    {                                                                                              \
        .name = (fact_name), .type = &(fact_type), .get = (getter), .about = (text)                \
    }
#define MEMBER_FACT(fact_name, fact_type, getter, owner, member, text)                             \
    {                                                                                              \
        .name = (fact_name), .type = &(fact_type), .get = (getter),                                \
        .detail = offsetof(owner, member), .about = (text)                                         \
    }
#define REMEMBERED_FACT(fact_name, getter, memory_slot, text)                                      \
    {                                                                                              \
        .name = (fact_name), .type = &type_message, .get = (getter), .slot = (memory_slot),        \
        .about = (text)                                                                            \
    }
#define METHOD_FACT(fact_name, fact_type, getter, argument_type, text)                             \
    {                                                                                              \
        .name = (fact_name), .type = &(fact_type), .get = (getter), .parameter = &(argument_type), \
        .about = (text)                                                                            \
    }

/* Like kept_open(), and what it has in common with the moment's message is parsed only once. */
const Sighting *moment_open_kept(const Moment *moment, const Kept *kept, Arena *scratch);
Value value_of_kept(const Moment *moment, const Kept *kept, Arena *scratch);
/* Unknown where the moment is on Gm but only a proxy's copy was seen. */
Value value_of_kept_as_on_gm(const Moment *moment, const Kept *kept, Arena *scratch);
/* The choice at `index` of the field's type; unknown for the NULL that ends them. */
Value value_of_choice(const Field *field, size_t index);
Value value_of_uri_text(const char *text, Arena *scratch);
/* Absent for frame 0. */
Value value_of_place(const Place *place);

/* For a duration or count that is negative where it is not known. */
static inline Value value_if_known(int64_t number)
{
    return number < 0 ? VALUE_UNSEEN : value_number(number);
}

/* The member at the field's offset in another object than the one that it belongs to. */
static inline const void *member_at(const void *object, const Field *field)
{
    return (const char *)object + field->detail;
}
