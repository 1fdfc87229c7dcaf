/* The getters for plain members of a struct. */
#include "analyzer/language/value.h"

#define MEMBER_GETTER(name, member_type, result)                                                   \
    Value name(const Field *field, Value self, Value argument, Arena *scratch)                     \
    {                                                                                              \
        (void)argument, (void)scratch;                                                             \
        __typeof__(member_type) member;                                                            \
        memcpy(&member, (const char *)self.object + field->detail, sizeof(member_type));           \
        return result;                                                                             \
    }

MEMBER_GETTER(member_bool, bool, value_bool(member))
MEMBER_GETTER(member_truth, Truth, value_truth(member))
MEMBER_GETTER(member_u16, uint16_t, value_number(member))
MEMBER_GETTER(member_u32, uint32_t, value_number(member))
MEMBER_GETTER(member_i64, int64_t, member < 0 ? VALUE_NONE : value_number(member))
MEMBER_GETTER(member_slice, Slice, value_text(member))
MEMBER_GETTER(member_string, const char *, value_text(slice_of(member)))
MEMBER_GETTER(member_pointer, const void *, value_object(member))

Value member_struct(const Field *field, Value self, Value argument, Arena *scratch)
{
    (void)argument, (void)scratch;
    return value_object((const char *)self.object + field->detail);
}
