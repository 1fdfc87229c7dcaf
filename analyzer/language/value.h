/* The values of the rule language, and the types that describe facts to it. */
#pragma once

#include "base/arena.h"
#include "base/buffer.h"
#include "base/place.h"
#include "base/truth.h"

/* Absent is a fact, such as a header that a whole message lacks. Unknown is missing evidence. */
enum { VALUE_PRESENT, VALUE_ABSENT, VALUE_UNKNOWN };

/* Carries no type, since types are checked at load, and fits two registers. */
typedef struct Value {
    union {
        int64_t number; /* also a bool, and a duration in Nanos */
        const char *text;
        const void *object;
        const struct Value *items;
    };
    uint32_t length; /* of a text or list; an object's type may use it freely */
    uint32_t presence;
} Value;

typedef enum { TYPE_BOOL, TYPE_INT, TYPE_DURATION, TYPE_TEXT, TYPE_LIST, TYPE_OBJECT } TypeKind;

typedef struct Type Type;
typedef struct Field Field;

/* Is called only when `self` and the argument are present, and has no effects that a rule could
 * see. What it allocates from `scratch` lives until the event is over. */
typedef Value (*FieldGetter)(const Field *field, Value self, Value argument, Arena *scratch);

/* The timeline keeps of an earlier message only the parts that some rule reads. */
enum { MEMORY_SLOTS = 8 };

struct Field {
    const char *name;
    const Type *type;
    FieldGetter get;
    size_t detail; /* for the getter: an offset, a header */
    const char *about;
    const Type *parameter; /* makes it a method with one argument */
    uint64_t parts;        /* on a message: the SipParts that it reads */
    uint8_t slot;          /* if it yields a remembered message: which, from 1 */
};

struct Type {
    const char *name;
    TypeKind kind;
    const char *about;
    const Field *fields;        /* end with a NULL name; may be NULL */
    const Type *element;        /* of a list */
    const char *const *choices; /* of a text with fixed values, so that a typo fails to load */
    /* Both are present. Says how they first differ if `difference` is not NULL. Without this,
     * texts and lists compare piece by piece, and objects not at all. */
    bool (*equal)(Value a, Value b, Buffer *difference);
    /* For findings. Never writes a key. */
    void (*format)(Value value, Buffer *text);
    /* Makes a value from a literal or from what `format` wrote. It may point into `text`. */
    Value (*parse)(Slice text, Arena *arena);
    /* Where it was captured, so that a finding can point to it. May be NULL. */
    Place (*place)(Value value);
};

extern const Type type_bool;
extern const Type type_int;
extern const Type type_duration;
extern const Type type_text;
extern const Type type_token; /* a text that compares without regard to case */
extern const Type type_text_list;
extern const Type type_token_list;

#define VALUE_NONE ((Value){.presence = VALUE_ABSENT})
#define VALUE_UNSEEN ((Value){.presence = VALUE_UNKNOWN})

static inline Value value_number(int64_t number)
{
    return (Value){.number = number};
}

static inline Value value_bool(bool truth)
{
    return (Value){.number = truth};
}

static inline Value value_truth(Truth truth)
{
    return truth == TRUTH_UNKNOWN ? VALUE_UNSEEN : value_bool(truth == TRUTH_YES);
}

static inline Value value_text(Slice text)
{
    return text.ptr ? (Value){.text = text.ptr, .length = (uint32_t)text.len} : VALUE_NONE;
}

static inline Value value_object(const void *object)
{
    return object ? (Value){.object = object} : VALUE_NONE;
}

static inline Value value_list(const Value *items, size_t count)
{
    return (Value){.items = items, .length = (uint32_t)count};
}

static inline Slice value_slice(Value value)
{
    return slice_make(value.text, value.length);
}

/* Defines a getter that needs only its object, as `const object_type *self`, and perhaps `field`,
 * `argument` and `scratch`. */
#define GETTER(name, object_type)                                                                  \
    static inline Value name##_of(const object_type *self, const Field *field, Value argument,     \
                                  Arena *scratch);                                                 \
    static Value name(const Field *field, Value self, Value argument, Arena *scratch)              \
    {                                                                                              \
        return name##_of(self.object, field, argument, scratch);                                   \
    }                                                                                              \
    static inline Value name##_of(                                                                 \
        const object_type *self, __attribute__((unused)) const Field *field,                       \
        __attribute__((unused)) Value argument, __attribute__((unused)) Arena *scratch)

/* Getters for a member of the object, at the offset in the field's `detail`. */
Value member_bool(const Field *field, Value self, Value argument, Arena *scratch);
Value member_truth(const Field *field, Value self, Value argument, Arena *scratch);
Value member_u16(const Field *field, Value self, Value argument, Arena *scratch);
Value member_u32(const Field *field, Value self, Value argument, Arena *scratch);
/* An int64_t or Nanos; negative is absent. */
Value member_i64(const Field *field, Value self, Value argument, Arena *scratch);
Value member_slice(const Field *field, Value self, Value argument, Arena *scratch);
/* A `const char *`; NULL is absent. */
Value member_string(const Field *field, Value self, Value argument, Arena *scratch);
/* A struct that lies inside the object. */
Value member_struct(const Field *field, Value self, Value argument, Arena *scratch);
/* A pointer to an object; NULL is absent. */
Value member_pointer(const Field *field, Value self, Value argument, Arena *scratch);
