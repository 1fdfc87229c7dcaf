#include "analyzer/language/old.h"

/* A value is its presence in one byte and then, if present, a number, or a length and that many
 * characters or items. Numbers take seven bits a byte. */

bool type_can_be_kept(const Type *type)
{
    if (type->kind == TYPE_LIST)
        return type_can_be_kept(type->element);
    return type->kind != TYPE_OBJECT || type == &type_anything || (type->format && type->parse);
}

static void write_number(uint64_t number, Buffer *bytes)
{
    for (; number >= 0x80; number >>= 7)
        buffer_append_char(bytes, (char)(number | 0x80));
    buffer_append_char(bytes, (char)number);
}

static uint64_t read_number(const uint8_t **next)
{
    uint64_t number = 0;
    for (unsigned shift = 0;; shift += 7) {
        uint8_t byte = *(*next)++;
        number |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return number;
    }
}

static void write_value(const Type *type, Value value, Buffer *text, Buffer *bytes)
{
    buffer_append_char(bytes, (char)value.presence);
    if (value.presence != VALUE_PRESENT)
        return;
    if (type->kind == TYPE_OBJECT) {
        text->len = 0;
        type->format(value, text);
        value = value_text(buffer_slice(text));
    }
    write_number(type_is_number(type) ? (uint64_t)value.number : value.length, bytes);
    if (type->kind == TYPE_LIST)
        for (uint32_t i = 0; i < value.length; i++)
            write_value(type->element, value.items[i], text, bytes);
    else if (!type_is_number(type))
        buffer_append(bytes, value_slice(value));
}

static Value read_value(const Type *type, const uint8_t **next, Arena *scratch)
{
    uint8_t presence = *(*next)++;
    if (presence != VALUE_PRESENT)
        return (Value){.presence = presence};
    uint64_t number = read_number(next);
    if (type_is_number(type))
        return value_number((int64_t)number);
    if (type->kind == TYPE_LIST) {
        Value *items = arena_alloc(scratch, number * sizeof *items);
        for (uint64_t i = 0; i < number; i++)
            items[i] = read_value(type->element, next, scratch);
        return value_list(items, number);
    }
    Slice text = slice_make(*next, number);
    *next += number;
    if (type->kind == TYPE_TEXT)
        return value_text(text);
    /* It was there, so what cannot be read back is lost rather than absent. */
    Value object = type->parse(text, scratch);
    return object.presence == VALUE_PRESENT ? object : VALUE_UNSEEN;
}

void old_save(const Node *node, Evaluation *evaluation, Buffer *bytes)
{
    write_value(node->type, node_value(node->a, evaluation), &evaluation->text, bytes);
}

Value old_value(const Node *node, Evaluation *evaluation)
{
    const OldValues *old = &evaluation->old;
    const uint8_t *next = old->bytes;
    for (uint32_t i = 0; i < old->count; i++) {
        const uint8_t *start = next;
        Value value = read_value(old->nodes[i]->type, &next, evaluation->scratch);
        if (!evaluation_spend(evaluation, (size_t)(next - start)))
            break;
        if (old->nodes[i] == node)
            return value;
    }
    return VALUE_UNSEEN;
}
