/* A YAML file as a tree, and checked ways to read it. The first failure sticks: whatever is read
 * after it gives a default, so a reader checks once at its end. */
#pragma once

#include "analyzer/language/source.h"
#include "base/arena.h"

enum { DOCUMENT_FORMAT = 1, MAX_DOCUMENT_SIZE = 8 << 20 };

typedef enum { ITEM_EMPTY, ITEM_TEXT, ITEM_LIST, ITEM_MAP } ItemKind;

typedef struct Item {
    Source source;
    const struct Item **entries; /* a map's keys and values take turns */
    uint32_t count;              /* of a list's items, or of a map's keys */
    uint32_t last_line;
    uint32_t size; /* in items and words of text, with aliases written out */
    uint8_t kind;  /* ItemKind */
    bool is_block; /* a text that starts on the line after its `|` or `>` */
} Item;

typedef struct {
    Arena *arena;
    Error *error;
    bool failed;
} Reading;

/* NULL on failure. The file must outlive the tree. */
const Item *document_parse(Reading *reading, const SourceFile *file);
/* Refuses a `format` that is newer than ours. */
void document_check_format(Reading *reading, const Item *root);

bool read_error(Reading *reading, const Item *item, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* "FILE:LINE:COLUMN". */
const char *item_origin(Reading *reading, const Item *item);

/* The readers below take NULL for a key that is not there. */
const Item *item_get(const Item *map, const char *key);
/* Fails unless `item` is a map with only these keys, which end with NULL. Any will do if `keys` is
 * NULL. An empty item is an empty map. */
bool read_map(Reading *reading, const Item *item, const char *what, const char *const *keys);
const Item *read_required(Reading *reading, const Item *map, const char *key);
const char *read_text(Reading *reading, const Item *item, const char *fallback);
bool read_bool(Reading *reading, const Item *item);
/* The index in `choices`, which end with NULL. */
unsigned read_choice(Reading *reading, const Item *item, const char *const *choices,
                     unsigned fallback);
/* A text or a list of them. Ends with NULL. */
const char *const *read_texts(Reading *reading, const Item *item);
/* true, false, yes, no, on, off. */
bool text_to_bool(Slice text, bool *value);

/* A single text or map stands for a list of one. */
static inline uint32_t item_length(const Item *item)
{
    if (!item || item->kind == ITEM_EMPTY)
        return 0;
    return item->kind == ITEM_LIST ? item->count : 1;
}

static inline const Item *item_at(const Item *item, uint32_t index)
{
    return item->kind == ITEM_LIST ? item->entries[index] : item;
}

static inline const Item *item_key(const Item *map, uint32_t index)
{
    return map->entries[2 * (size_t)index];
}

static inline const Item *item_value(const Item *map, uint32_t index)
{
    return map->entries[2 * (size_t)index + 1];
}
