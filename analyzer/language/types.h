/* What can be done with a value of any type. */
#pragma once

#include "analyzer/language/value.h"

/* Of `absent`, `unknown` and the items of `[]`, which fit wherever they stand. */
extern const Type type_anything;

/* An absent condition is false. */
static inline Truth truth_of_value(Value value)
{
    if (value.presence == VALUE_UNKNOWN)
        return TRUTH_UNKNOWN;
    return truth_of(value.presence == VALUE_PRESENT && value.number);
}

static inline bool type_is_number(const Type *type)
{
    return type->kind == TYPE_BOOL || type->kind == TYPE_INT || type->kind == TYPE_DURATION;
}

const Field *type_field(const Type *type, Slice name);
bool type_can_compare(const Type *type);

/* Says how they first differ if `difference` is not NULL and there is more to say than that. */
Truth value_equal(const Type *type, Value a, Value b, Buffer *difference);
void value_format(const Type *type, Value value, Buffer *text);

/* "600s", "1.5 s", "4min". False unless all of `text` is a duration up to NANOS_LIMIT. */
bool duration_parse(Slice text, Nanos *duration);
/* "600 s", "0.5 s". */
void duration_format(Nanos duration, Buffer *text);
