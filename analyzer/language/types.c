#include "analyzer/language/types.h"

#include <inttypes.h>

static bool token_equal(Value a, Value b, Buffer *difference)
{
    (void)difference;
    return slice_equal_nocase(value_slice(a), value_slice(b));
}

const Type type_anything = {.name = "absent", .kind = TYPE_OBJECT};
const Type type_bool = {.name = "bool", .kind = TYPE_BOOL};
const Type type_int = {.name = "int", .kind = TYPE_INT};
const Type type_duration = {.name = "duration", .kind = TYPE_DURATION};
const Type type_text = {.name = "text", .kind = TYPE_TEXT};
const Type type_token = {.name = "token",
                         .kind = TYPE_TEXT,
                         .about = "A text that compares without regard to case.",
                         .equal = token_equal};
const Type type_text_list = {.name = "list of text", .kind = TYPE_LIST, .element = &type_text};
const Type type_token_list = {.name = "list of token", .kind = TYPE_LIST, .element = &type_token};

const Field *type_field(const Type *type, Slice name)
{
    for (const Field *field = type->fields; field && field->name; field++)
        if (name.len && field->name[0] == name.ptr[0] && slice_is(name, field->name))
            return field;
    return NULL;
}

bool type_can_compare(const Type *type)
{
    if (type->equal || type == &type_anything)
        return true;
    return type->kind == TYPE_LIST ? type_can_compare(type->element) : type->kind != TYPE_OBJECT;
}

static void describe_item_difference(const Type *element, Value a, Value b, Buffer *difference)
{
    size_t start = difference->len;
    value_equal(element, a, b, difference);
    if (difference->len > start)
        return;
    value_format(element, a, difference);
    buffer_append_text(difference, " instead of ");
    value_format(element, b, difference);
}

static Truth lists_equal(const Type *element, Value a, Value b, Buffer *difference)
{
    Truth equal = TRUTH_YES;
    for (uint32_t i = 0; i < a.length && i < b.length; i++) {
        Truth same = value_equal(element, a.items[i], b.items[i], NULL);
        if (same == TRUTH_NO && difference) {
            buffer_printf(difference, "item %u: ", i + 1);
            describe_item_difference(element, a.items[i], b.items[i], difference);
        }
        if (same == TRUTH_NO)
            return TRUTH_NO;
        if (same == TRUTH_UNKNOWN)
            equal = TRUTH_UNKNOWN;
    }
    if (a.length != b.length && difference)
        buffer_printf(difference, "%u %s instead of %u", a.length, a.length == 1 ? "item" : "items",
                      b.length);
    return a.length == b.length ? equal : TRUTH_NO;
}

Truth value_equal(const Type *type, Value a, Value b, Buffer *difference)
{
    if (a.presence == VALUE_UNKNOWN || b.presence == VALUE_UNKNOWN)
        return TRUTH_UNKNOWN;
    if (type->kind == TYPE_BOOL)
        return truth_of(truth_of_value(a) == truth_of_value(b));
    if (a.presence == VALUE_ABSENT || b.presence == VALUE_ABSENT)
        return truth_of(a.presence == b.presence);
    if (type->equal)
        return truth_of(type->equal(a, b, difference));
    if (type->kind == TYPE_TEXT)
        return truth_of(slice_equal(value_slice(a), value_slice(b)));
    if (type->kind == TYPE_LIST)
        return lists_equal(type->element, a, b, difference);
    return truth_of(a.number == b.number);
}

static void format_list(const Type *element, Value list, Buffer *text)
{
    if (!list.length)
        buffer_append_text(text, "none");
    for (uint32_t i = 0; i < list.length; i++) {
        if (i)
            buffer_append_text(text, ", ");
        value_format(element, list.items[i], text);
    }
}

void value_format(const Type *type, Value value, Buffer *text)
{
    if (value.presence != VALUE_PRESENT)
        buffer_append_text(text, value.presence == VALUE_ABSENT ? "absent" : "unknown");
    else if (type->format)
        type->format(value, text);
    else if (type->kind == TYPE_BOOL)
        buffer_append_text(text, value.number ? "true" : "false");
    else if (type->kind == TYPE_INT)
        buffer_printf(text, "%" PRId64, value.number);
    else if (type->kind == TYPE_DURATION)
        duration_format(value.number, text);
    else if (type->kind == TYPE_TEXT)
        buffer_append(text, value_slice(value));
    else if (type->kind == TYPE_LIST)
        format_list(type->element, value, text);
    else
        buffer_append_text(text, type->name);
}

static Nanos duration_unit(Slice name)
{
    static const struct {
        const char *name;
        Nanos length;
    } units[] = {{"ms", MILLISECOND}, {"s", SECOND}, {"min", 60 * SECOND}, {"h", 3600 * SECOND}};
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (slice_equal(name, slice_of(units[i].name)))
            return units[i].length;
    return 0;
}

bool duration_parse(Slice text, Nanos *duration)
{
    size_t end = 0;
    while (end < text.len && (ascii_is_digit(text.ptr[end]) || text.ptr[end] == '.'))
        end++;
    Nanos unit = duration_unit(slice_trim(slice_skip(text, end)));
    Slice fraction = slice_take(text, end);
    uint64_t whole = 0;
    if (!unit || !slice_to_number(slice_split(&fraction, '.'), &whole) ||
        whole >= (uint64_t)(NANOS_LIMIT / unit))
        return false;
    *duration = (Nanos)whole * unit;
    for (size_t i = 0; i < fraction.len; i++) {
        if (!ascii_is_digit(fraction.ptr[i]))
            return false;
        unit /= 10;
        *duration += (fraction.ptr[i] - '0') * unit;
    }
    return true;
}

void duration_format(Nanos duration, Buffer *text)
{
    uint64_t size = duration < 0 ? -(uint64_t)duration : (uint64_t)duration;
    uint64_t millis = (size + MILLISECOND / 2) / MILLISECOND;
    buffer_printf(text, "%s%" PRIu64 ".%03" PRIu64, duration < 0 && millis ? "-" : "",
                  millis / 1000, millis % 1000);
    while (text->data[text->len - 1] == '0')
        text->len--;
    if (text->data[text->len - 1] == '.')
        text->len--;
    buffer_append_text(text, " s");
}
