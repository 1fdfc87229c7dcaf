#include "analyzer/rules/document_pack.h"

/* Is followed by a text and its NUL, or by the entries. It has no padding. */
typedef struct {
    uint32_t bytes; /* of all that, and of itself */
    uint32_t count; /* of the entries, or of a text's bytes */
    uint32_t line, column, last_line;
    uint16_t kind, is_block;
} PackedItem;

static bool has_entries(unsigned kind)
{
    return kind == ITEM_LIST || kind == ITEM_MAP;
}

void document_pack(const Item *root, Buffer *out)
{
    size_t start = out->len;
    PackedItem head = {.count = root->kind == ITEM_MAP ? 2 * root->count : root->count,
                       .line = root->source.line,
                       .column = root->source.column,
                       .last_line = root->last_line,
                       .kind = root->kind,
                       .is_block = root->is_block};
    buffer_append(out, slice_make(&head, sizeof head));
    for (uint32_t i = 0; i < head.count; i++)
        document_pack(root->entries[i], out);
    if (!has_entries(root->kind)) {
        head.count = (uint32_t)root->source.text.len;
        buffer_append(out, slice_make(root->source.text.ptr, head.count + 1));
    }
    head.bytes = (uint32_t)(out->len - start);
    memcpy(out->data + start, &head, sizeof head);
}

typedef struct {
    const unsigned char *next;
    const SourceFile *file;
    Arena *arena;
    bool lean;
} Unpacker;

static PackedItem peek(const Unpacker *unpacker)
{
    PackedItem head;
    memcpy(&head, unpacker->next, sizeof head);
    return head;
}

static const Item *unpack_item(Unpacker *unpacker, Slice needless_key);

static void unpack_list(Unpacker *unpacker, Item *list, uint32_t count)
{
    while (list->count < count)
        list->entries[list->count++] = unpack_item(unpacker, SLICE("examples"));
}

static void unpack_map(Unpacker *unpacker, Item *map, uint32_t count, Slice needless_key)
{
    for (uint32_t i = 0; i < count; i += 2) {
        const Item *key = unpack_item(unpacker, SLICE_ABSENT);
        if (unpacker->lean && needless_key.ptr && slice_equal(key->source.text, needless_key)) {
            unpacker->next += peek(unpacker).bytes;
            continue;
        }
        map->entries[2 * (size_t)map->count] = key;
        map->entries[2 * (size_t)map->count++ + 1] = unpack_item(unpacker, SLICE_ABSENT);
    }
}

static const Item *unpack_item(Unpacker *unpacker, Slice needless_key)
{
    PackedItem head = peek(unpacker);
    Item *item = arena_alloc(unpacker->arena, sizeof *item);
    *item = (Item){.kind = (uint8_t)head.kind,
                   .source = {unpacker->file, SLICE(""), head.line, head.column},
                   .is_block = head.is_block,
                   .last_line = head.last_line};
    unpacker->next += sizeof head;
    if (!has_entries(head.kind)) {
        item->source.text = slice_make(unpacker->next, head.count);
        unpacker->next += head.count + 1;
        return item;
    }
    item->entries = arena_alloc(unpacker->arena, head.count * sizeof(void *));
    if (head.kind == ITEM_LIST)
        unpack_list(unpacker, item, head.count);
    else
        unpack_map(unpacker, item, head.count, needless_key);
    return item;
}

const Item *document_unpack(const unsigned char **packed, const SourceFile *file, bool lean,
                            Arena *arena)
{
    Unpacker unpacker = {*packed, file, arena, lean};
    const Item *root = unpack_item(&unpacker, SLICE("ledger"));
    *packed = unpacker.next;
    return root;
}
