#include "analyzer/facts/message/fields.h"

#define EMPTY_LIST_TEXT "(none)"

static bool names_a_key(Slice name)
{
    return slice_equal_nocase(name, SLICE("ck")) || slice_equal_nocase(name, SLICE("ik"));
}

Value value_without_keys(Slice text, Arena *scratch)
{
    return value_text(sip_without_keys(text, scratch));
}

Value value_of_parameter(Slice parameters, char separator, Slice name, Arena *scratch)
{
    Slice value = sip_find_parameter(parameters, separator, name).value;
    if (value.len && names_a_key(name))
        return value_text(
            slice_make(memset(arena_alloc(scratch, value.len), '*', value.len), value.len));
    return value_without_keys(value, scratch);
}

Value value_of_digits(Slice text)
{
    uint64_t number = 0;
    if (!slice_to_number(text, &number))
        return VALUE_NONE;
    return value_number(number < INT64_MAX ? (int64_t)number : INT64_MAX);
}

Value value_of_seconds(int64_t seconds)
{
    return seconds < 0 ? VALUE_NONE : value_number(nanos_from_seconds((uint64_t)seconds));
}

Value value_of_expires(Slice parameters)
{
    Value seconds = value_of_digits(sip_parameter(parameters, SLICE("expires")));
    return seconds.presence == VALUE_PRESENT ? value_of_seconds(seconds.number) : seconds;
}

Slice without_angle_brackets(Slice text)
{
    bool has_them = text.len >= 2 && text.ptr[0] == '<' && text.ptr[text.len - 1] == '>';
    return has_them ? slice_make(text.ptr + 1, text.len - 2) : text;
}

Value value_of_array(const void *items, size_t count, size_t size, Arena *scratch)
{
    Value *values = arena_alloc(scratch, count * sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = (Value){.object = (const char *)items + i * size};
    return value_list(values, count);
}

Value value_of_texts(const Slice *texts, size_t count, Arena *scratch)
{
    Value *values = arena_alloc(scratch, count * sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = value_without_keys(texts[i], scratch);
    return value_list(values, count);
}

static size_t count_pieces(Slice text, char separator)
{
    size_t count = 0;
    for (; text.len; count++)
        slice_split(&text, separator);
    return count;
}

Value value_of_commas(Slice text, Arena *scratch)
{
    Value *values = arena_alloc(scratch, count_pieces(text, ',') * sizeof *values);
    size_t count = 0;
    while (text.len) {
        Slice piece = slice_trim(slice_split(&text, ','));
        if (piece.len)
            values[count++] = value_without_keys(piece, scratch);
    }
    return value_list(values, count);
}

Value member_text(const Field *field, Value self, Value argument, Arena *scratch)
{
    (void)argument;
    return value_without_keys(slice_member(field, self.object), scratch);
}

Value member_port(const Field *field, Value self, Value argument, Arena *scratch)
{
    Value port = member_u16(field, self, argument, scratch);
    return port.number ? port : VALUE_NONE;
}

Value member_ip(const Field *field, Value self, Value argument, Arena *scratch)
{
    (void)argument;
    return parse_ip(slice_member(field, self.object), scratch);
}

Value member_uri(const Field *field, Value self, Value argument, Arena *scratch)
{
    (void)argument;
    return parse_uri(slice_member(field, self.object), scratch);
}

Value member_parameter(const Field *field, Value self, Value argument, Arena *scratch)
{
    return value_of_parameter(slice_member(field, self.object), ';', value_slice(argument),
                              scratch);
}

Value member_has_parameter(const Field *field, Value self, Value argument, Arena *scratch)
{
    (void)scratch;
    return value_bool(sip_parameter(slice_member(field, self.object), value_slice(argument)).ptr);
}

Value member_parameter_names(const Field *field, Value self, Value argument, Arena *scratch)
{
    (void)argument;
    Slice rest = slice_member(field, self.object);
    Value *names = arena_alloc(scratch, count_pieces(rest, ';') * sizeof *names);
    size_t count = 0;
    for (SipParameter parameter; sip_next_parameter(&rest, ';', &parameter);)
        names[count++] = value_text(parameter.name);
    return value_list(names, count);
}

void format_header_text(Slice text, Buffer *out)
{
    size_t kept = out->len;
    sip_append_without_keys(text, out);
    bool in_fold = false;
    for (size_t i = kept; i < out->len; i++) {
        char c = out->data[i];
        if (in_fold && ascii_is_space(c))
            continue;
        in_fold = c == '\r' || c == '\n';
        out->data[kept++] = (char)(in_fold ? ' ' : c);
    }
    out->len = kept;
}

void format_leading_text(Value value, Buffer *out)
{
    format_header_text(*(const Slice *)value.object, out);
}

static void describe_side(Slice text, Buffer *out)
{
    if (text.len)
        format_header_text(text, out);
    else
        buffer_append_text(out, text.ptr ? "empty" : "missing");
}

bool report_difference(SipDifference difference, Buffer *out)
{
    if (!difference.part || !out)
        return !difference.part;
    buffer_append_text(out, difference.part);
    if (difference.name.len) {
        buffer_append_char(out, ' ');
        format_header_text(difference.name, out);
    }
    if (names_a_key(difference.name) || (!difference.a.ptr && !difference.b.ptr)) {
        buffer_append_text(out, " differs");
        return false;
    }
    buffer_append_text(out, " is ");
    describe_side(difference.a, out);
    buffer_append_text(out, ", not ");
    if (difference.b.ptr)
        describe_side(difference.b, out);
    else
        buffer_append_text(out, "left out");
    return false;
}

void format_list(Value list, const Type *element, Buffer *out)
{
    if (list.length == 0)
        buffer_append_text(out, EMPTY_LIST_TEXT);
    for (size_t i = 0; i < list.length; i++) {
        buffer_append_text(out, i ? ", " : "");
        if (list.items[i].presence == VALUE_PRESENT)
            element->format(list.items[i], out);
        else
            buffer_append_text(out, list.items[i].presence == VALUE_ABSENT ? "absent" : "unknown");
    }
}

bool is_empty_list_text(Slice text)
{
    return slice_equal(text, SLICE(EMPTY_LIST_TEXT));
}

/* A list that a rule builds may hold items that are not present. */
static bool items_equal(Value a, Value b, const Type *element, Buffer *difference)
{
    if (a.presence == VALUE_PRESENT && b.presence == VALUE_PRESENT)
        return element->equal(a, b, difference);
    if (a.presence != b.presence && difference)
        buffer_append_text(difference, "only one side has a value");
    return a.presence == b.presence;
}

static bool comes_later(Value item, Value list, size_t after, const Type *element)
{
    for (size_t i = after + 1; i < list.length; i++)
        if (items_equal(item, list.items[i], element, NULL))
            return true;
    return false;
}

static void describe_lists(Value a, Value b, size_t at, const Type *element, Buffer *out)
{
    if (a.length != b.length) {
        buffer_printf(out, "%u %s, not %u", a.length, a.length == 1 ? "entry" : "entries",
                      b.length);
        return;
    }
    if (comes_later(a.items[at], b, at, element) && comes_later(b.items[at], a, at, element)) {
        buffer_printf(out, "the order differs from entry %zu on", at + 1);
        return;
    }
    if (a.length > 1)
        buffer_printf(out, "entry %zu: ", at + 1);
    items_equal(a.items[at], b.items[at], element, out);
}

bool lists_equal(Value a, Value b, const Type *element, Buffer *difference)
{
    size_t at = 0;
    if (a.length == b.length) {
        while (at < a.length && items_equal(a.items[at], b.items[at], element, NULL))
            at++;
        if (at == a.length)
            return true;
    }
    if (difference)
        describe_lists(a, b, at, element, difference);
    return false;
}
