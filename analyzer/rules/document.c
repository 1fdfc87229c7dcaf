#include "analyzer/rules/document.h"

#include "base/buffer.h"
#include "base/suggestion.h"

bool read_error(Reading *reading, const Item *item, const char *format, ...)
{
    if (reading->failed)
        return false;
    reading->failed = true;
    va_list arguments;
    va_start(arguments, format);
    source_verror(&item->source, NULL, reading->error, format, arguments);
    va_end(arguments);
    return false;
}

const char *item_origin(Reading *reading, const Item *item)
{
    const Source *source = &item->source;
    return arena_printf(reading->arena, "%s:%u:%u", source->file->name, source->line,
                        source->column);
}

const Item *item_get(const Item *map, const char *key)
{
    for (uint32_t i = 0; map && map->kind == ITEM_MAP && i < map->count; i++) {
        const char *name = item_key(map, i)->source.text.ptr;
        if (name[0] == key[0] && strcmp(name, key) == 0)
            return item_value(map, i);
    }
    return NULL;
}

/* The number of `names` if it is none of them. */
static unsigned find_name(const char *const *names, const char *name)
{
    unsigned i = 0;
    while (names[i] && (names[i][0] != name[0] || strcmp(names[i], name) != 0))
        i++;
    return i;
}

/* The one of `names` that another tool's word stands for, or NULL. */
static const char *find_synonym(Slice word, const char *const *names)
{
    static const char *const synonyms[][2] = {
        {"if", "when"},        {"condition", "when"},  {"trigger", "on"},
        {"event", "on"},       {"assert", "check"},    {"require", "check"},
        {"name", "title"},     {"description", "why"}, {"description", "about"},
        {"level", "severity"}, {"timeout", "within"},  {"deadline", "within"},
        {"tests", "examples"}, {"id", "rule"},         {"why", "reason"},
        {"info", "note"},      {"version", "format"},
    };
    for (size_t i = 0; i < COUNT_OF(synonyms); i++)
        if (slice_is(word, synonyms[i][0]) && names[find_name(names, synonyms[i][1])])
            return synonyms[i][1];
    return NULL;
}

static void reject_name(Reading *reading, const Item *item, const char *what,
                        const char *const *names)
{
    Suggestion suggestion = {.typed = item->source.text};
    suggestion_offer_all(&suggestion, names);
    const char *synonym = find_synonym(item->source.text, names);
    if (synonym)
        suggestion.best = slice_of(synonym);
    Buffer advice = {0};
    buffer_append_text(&advice, suggestion_text(&suggestion));
    for (size_t i = 0; !suggestion.best.ptr && names[i]; i++)
        buffer_printf(&advice, "%s%s", i ? ", " : "; expected one of ", names[i]);
    read_error(reading, item, "unknown %s '%.80s'%s", what, item->source.text.ptr,
               buffer_text(&advice));
    buffer_free(&advice);
}

bool read_map(Reading *reading, const Item *item, const char *what, const char *const *keys)
{
    if (!item || reading->failed)
        return false;
    if (item->kind != ITEM_MAP && item->kind != ITEM_EMPTY)
        return read_error(reading, item,
                          "%s must be a map of `key: value` lines, with a space after each colon",
                          what);
    for (uint32_t i = 0; keys && i < item->count && !reading->failed; i++)
        if (!keys[find_name(keys, item_key(item, i)->source.text.ptr)])
            reject_name(reading, item_key(item, i), "key", keys);
    return !reading->failed;
}

const Item *read_required(Reading *reading, const Item *map, const char *key)
{
    const Item *value = item_get(map, key);
    if (!value)
        read_error(reading, map, "this entry needs `%s`", key);
    else if (value->kind == ITEM_EMPTY)
        read_error(reading, map, "this entry needs `%s` to have a value", key);
    return reading->failed ? NULL : value;
}

const char *read_text(Reading *reading, const Item *item, const char *fallback)
{
    if (item && item->kind == ITEM_EMPTY)
        read_error(reading, item, "the value is missing");
    else if (item && item->kind != ITEM_TEXT)
        read_error(reading, item,
                   "expected a text, not a %s; quote one that starts with { or [, and put several "
                   "lines after a |",
                   item->kind == ITEM_LIST ? "list" : "map");
    if (!item || reading->failed)
        return fallback;
    /* A block ends with a line break that nobody means. */
    const char *text = item->source.text.ptr;
    return item->is_block ? arena_copy(reading->arena, slice_trim(item->source.text)).ptr : text;
}

bool text_to_bool(Slice text, bool *value)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (slice_equal_nocase(text, slice_of(words[i]))) {
            *value = i % 2;
            return true;
        }
    }
    return false;
}

bool read_bool(Reading *reading, const Item *item)
{
    bool value = false;
    if (item && !text_to_bool(item->source.text, &value))
        read_error(reading, item, "expected true or false");
    return value;
}

unsigned read_choice(Reading *reading, const Item *item, const char *const *choices,
                     unsigned fallback)
{
    const char *text = read_text(reading, item, NULL);
    if (!text)
        return fallback;
    unsigned index = find_name(choices, text);
    if (!choices[index])
        reject_name(reading, item, "value", choices);
    return choices[index] ? index : fallback;
}

const char *const *read_texts(Reading *reading, const Item *item)
{
    const char **texts = ARENA_ARRAY(reading->arena, const char *, item_length(item) + 1);
    for (uint32_t i = 0; i < item_length(item); i++)
        texts[i] = read_text(reading, item_at(item, i), "");
    return texts;
}

void document_check_format(Reading *reading, const Item *root)
{
    const Item *item = item_get(root, "format");
    uint64_t format = 0;
    if (item && (!slice_to_number(item->source.text, &format) || !format))
        read_error(reading, item, "`format` must be a number, such as %d", DOCUMENT_FORMAT);
    else if (item && format > DOCUMENT_FORMAT)
        read_error(reading, item,
                   "this file has format %s, but imscheck " IMSCHECK_VERSION
                   " reads only format %d; use a newer imscheck",
                   item->source.text.ptr, DOCUMENT_FORMAT);
}
