#include "analyzer/rules/document.h"
#include "base/memory.h"
#include "base/table.h"

#include <stdlib.h>
#include <yaml.h>

enum { MAX_NESTING = 32, MAX_EXPANDED_SIZE = 2000000, FEW_KEYS = 32 };

#define QUOTING_ADVICE "quote a value that starts with !, {, [, * or a quote, or that holds ': '"

typedef struct {
    Reading *reading;
    const SourceFile *file;
    yaml_parser_t yaml;
    yaml_event_t event;
    Table anchors;
    ARRAY(const Item *) open; /* the entries of the lists and maps that are being read */
    unsigned depth;
} Parser;

static bool fail_at(Parser *parser, yaml_mark_t mark, const char *cause, const char *advice)
{
    Item place = {.source = {parser->file, .line = (uint32_t)mark.line + 1,
                             .column = (uint32_t)mark.column + 1}};
    return read_error(parser->reading, &place, "%s%s%s", cause, *advice ? "; " : "", advice);
}

static yaml_mark_t mark_at_offset(Slice text, size_t offset)
{
    yaml_mark_t mark = {0};
    for (size_t i = 0; i < offset && i < text.len; i++) {
        mark.line += text.ptr[i] == '\n';
        mark.column = text.ptr[i] == '\n' ? 0 : mark.column + 1;
    }
    return mark;
}

static const char *advice_on_value(Slice line, size_t column)
{
    Slice colon = slice_find(line, SLICE(": "));
    Slice value = slice_trim(slice_skip(colon, 1));
    if (!value.len || column <= (size_t)(colon.ptr - line.ptr))
        return NULL;
    if (strchr("'\"", value.ptr[0]))
        return "YAML ends the value at its closing quote; put all of it in quotes of the other "
               "kind, or on the next line after `>-`";
    if (strchr("{[*&%@`", value.ptr[0]))
        return "YAML reads the first character itself; quote a value that starts with {, [, * or &";
    return slice_find(value, SLICE(": ")).ptr ? "quote a value that holds ': '" : NULL;
}

/* libyaml's words for a syntax error seldom name the slip, so this looks at the line itself. */
static const char *syntax_advice(Slice text, yaml_mark_t mark)
{
    Slice line = {0}, before = {0};
    bool swallowed_key = false; /* and the parser notices only where the next one starts */
    for (size_t i = 0; i <= mark.line; i++) {
        before = line;
        line = slice_split(&text, '\n');
        swallowed_key |= slice_find(line, SLICE(":\xc2\xa0")).ptr != NULL;
    }
    if (swallowed_key)
        return "a colon here or above has a no-break space after it; use a plain one";
    if (slice_find(before, SLICE("\xc2\xa0")).ptr || slice_find(line, SLICE("\xc2\xa0")).ptr)
        return "there is a no-break space near here; use a plain one";
    if (slice_find(line, SLICE("\t")).ptr)
        return "YAML does not indent with tabs; use spaces";
    if (slice_starts_with(line, SLICE("```")))
        return "remove the Markdown fence";
    const char *advice = advice_on_value(line, mark.column);
    return advice ? advice
                  : "check the indentation: the keys of one entry start in the same column, each "
                    "with ': ' after it";
}

/* A quote or bracket that is never closed is noticed far from where it opens. */
static bool refuse_syntax(Parser *parser)
{
    const yaml_parser_t *yaml = &parser->yaml;
    Slice context = slice_of(yaml->context);
    bool left_open =
        yaml->context_mark.line < yaml->problem_mark.line &&
        (slice_find(context, SLICE("quoted")).ptr || slice_find(context, SLICE("flow")).ptr);
    if (left_open)
        return fail_at(parser, yaml->context_mark, yaml->problem,
                       "the quote or bracket that opens here is not closed");
    return fail_at(parser, yaml->problem_mark, yaml->problem,
                   syntax_advice(parser->file->text, yaml->problem_mark));
}

static bool next_event(Parser *parser)
{
    yaml_parser_t *yaml = &parser->yaml;
    yaml_event_delete(&parser->event);
    if (yaml_parser_parse(yaml, &parser->event))
        return true;
    if (yaml->error == YAML_MEMORY_ERROR)
        memory_exhausted();
    if (yaml->error == YAML_READER_ERROR)
        return fail_at(parser, mark_at_offset(parser->file->text, yaml->problem_offset),
                       yaml->problem, "the file must be text in UTF-8 or UTF-16");
    return refuse_syntax(parser);
}

static Item *start_item(Parser *parser, ItemKind kind, const yaml_char_t *tag)
{
    yaml_mark_t start = parser->event.start_mark;
    if (tag && !slice_starts_with(slice_of((const char *)tag), SLICE("tag:yaml.org"))) {
        fail_at(parser, start, "YAML reads a leading ! as a tag", "put the value in quotes");
        return NULL;
    }
    Item *item = ARENA_NEW(parser->reading->arena, Item);
    item->kind = (uint8_t)kind;
    item->source =
        (Source){parser->file, SLICE(""), (uint32_t)start.line + 1, (uint32_t)start.column + 1};
    item->last_line = item->source.line;
    item->size = 1;
    return item;
}

static Item *parse_scalar(Parser *parser)
{
    const yaml_event_t *event = &parser->event;
    Slice text = slice_make(event->data.scalar.value, event->data.scalar.length);
    yaml_scalar_style_t style = event->data.scalar.style;
    bool empty = style == YAML_PLAIN_SCALAR_STYLE &&
                 (!text.len || slice_equal(text, SLICE("~")) || slice_equal(text, SLICE("null")));
    Item *item = start_item(parser, empty ? ITEM_EMPTY : ITEM_TEXT, event->data.scalar.tag);
    if (!item)
        return NULL;
    if (memchr(text.ptr, '\0', text.len)) {
        fail_at(parser, event->start_mark, "a text cannot hold a NUL", "");
        return NULL;
    }
    item->is_block = style == YAML_LITERAL_SCALAR_STYLE || style == YAML_FOLDED_SCALAR_STYLE;
    item->source.text = arena_copy(parser->reading->arena, text);
    item->last_line = (uint32_t)event->end_mark.line + (event->end_mark.column != 0);
    item->size += (uint32_t)(text.len / sizeof(uint64_t));
    explicit_bzero(event->data.scalar.value, text.len); /* it may be a key or a password */
    return item;
}

static bool repeats_key(const Item *map, uint32_t index, Table *seen)
{
    const Item *key = item_key(map, index);
    if (map->count > FEW_KEYS)
        return table_put(seen, key->source.text, (void *)key) != NULL;
    for (uint32_t i = 0; i < index; i++)
        if (slice_equal(item_key(map, i)->source.text, key->source.text))
            return true;
    return false;
}

static bool check_keys(Reading *reading, const Item *map)
{
    Table seen = {0};
    for (uint32_t i = 0; i < map->count && !reading->failed; i++) {
        const Item *key = item_key(map, i);
        if (key->kind != ITEM_TEXT)
            read_error(reading, key, "a key must be a text; " QUOTING_ADVICE);
        else if (repeats_key(map, i, &seen))
            read_error(reading, key, "the key '%s' is there twice", key->source.text.ptr);
    }
    table_free(&seen, NULL);
    return !reading->failed;
}

static const Item *parse_item(Parser *parser);

static bool parse_entries(Parser *parser, Item *item)
{
    while (next_event(parser)) {
        if (parser->event.type == YAML_SEQUENCE_END_EVENT ||
            parser->event.type == YAML_MAPPING_END_EVENT)
            return true;
        const Item *entry = parse_item(parser);
        if (!entry)
            return false;
        ARRAY_PUSH(parser->open, entry);
        if (entry->last_line > item->last_line)
            item->last_line = entry->last_line;
        item->size += entry->size;
        if (item->size > MAX_EXPANDED_SIZE)
            return read_error(parser->reading, item, "this is too large once aliases are expanded");
    }
    return false;
}

static Item *parse_collection(Parser *parser, ItemKind kind, const yaml_char_t *tag)
{
    if (parser->depth == MAX_NESTING) {
        fail_at(parser, parser->event.start_mark, "lists and maps are nested too deeply", "");
        return NULL;
    }
    Item *item = start_item(parser, kind, tag);
    uint32_t first = parser->open.count;
    parser->depth++;
    if (!item || !parse_entries(parser, item))
        return NULL;
    parser->depth--;
    uint32_t count = parser->open.count - first;
    item->entries = arena_alloc(parser->reading->arena, count * sizeof(void *));
    for (uint32_t i = 0; i < count; i++)
        item->entries[i] = parser->open.items[first + i];
    parser->open.count = first;
    item->count = kind == ITEM_MAP ? count / 2 : count;
    return kind == ITEM_LIST || check_keys(parser->reading, item) ? item : NULL;
}

static const Item *parse_item(Parser *parser)
{
    const yaml_event_t *event = &parser->event;
    const yaml_char_t *name = event->data.alias.anchor; /* first in every kind of node */
    Slice anchor = arena_copy(parser->reading->arena, slice_of((const char *)name));
    Item *item = NULL;
    if (event->type == YAML_ALIAS_EVENT) {
        if (!(item = table_get(&parser->anchors, anchor)))
            fail_at(parser, event->start_mark, "this alias has no anchor before it",
                    QUOTING_ADVICE);
        return item;
    }
    if (event->type == YAML_SCALAR_EVENT)
        item = parse_scalar(parser);
    else if (event->type == YAML_SEQUENCE_START_EVENT)
        item = parse_collection(parser, ITEM_LIST, event->data.sequence_start.tag);
    else
        item = parse_collection(parser, ITEM_MAP, event->data.mapping_start.tag);
    if (item && anchor.ptr)
        table_put(&parser->anchors, anchor, item);
    return item;
}

static const Item *parse_stream(Parser *parser)
{
    const Item *root = NULL;
    while (next_event(parser)) {
        if (parser->event.type == YAML_STREAM_END_EVENT)
            return root ? root : start_item(parser, ITEM_EMPTY, NULL);
        if (parser->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        if (root) {
            fail_at(parser, parser->event.start_mark, "a file holds only one YAML document", "");
            return NULL;
        }
        if (!next_event(parser) || !(root = parse_item(parser)))
            return NULL;
    }
    return NULL;
}

const Item *document_parse(Reading *reading, const SourceFile *file)
{
    Parser parser = {.reading = reading, .file = file};
    if (!yaml_parser_initialize(&parser.yaml))
        memory_exhausted();
    yaml_parser_set_input_string(&parser.yaml, (const unsigned char *)file->text.ptr,
                                 file->text.len);
    const Item *root = parse_stream(&parser);
    yaml_event_delete(&parser.event);
    yaml_parser_delete(&parser.yaml);
    table_free(&parser.anchors, NULL);
    free(parser.open.items);
    return root;
}
