#include "report/json_writer.h"

#include "base/number.h"
#include "report/escape.h"

enum {
    FLUSH_SIZE = 1 << 16,
    INDENT = 2,
    LONGEST_KEY = 32,
    SHORT_VALUE = 32, /* any number is one */
};

static void flush(JsonWriter *writer)
{
    if (!writer->stream)
        return;
    if (writer->pending.len)
        (void)fwrite(writer->pending.data, 1, writer->pending.len, writer->stream);
    writer->pending.len = 0;
}

static char *put_line_break(char *at, unsigned depth)
{
    *at++ = '\n';
    memset(at, ' ', (size_t)depth * INDENT);
    return at + (size_t)depth * INDENT;
}

static void end_at(JsonWriter *writer, const char *at)
{
    writer->pending.len = (size_t)(at - writer->pending.data);
}

/* Writes what precedes a value, and returns where the value goes, with room for a short one. Keys
 * and most texts are so short that a loop copies them sooner than strlen and memcpy would start. */
static char *begin_value(JsonWriter *writer, const char *key)
{
    Buffer *pending = &writer->pending;
    if (pending->len >= FLUSH_SIZE)
        flush(writer);
    size_t room = (size_t)writer->depth * INDENT + sizeof ",\n\"\": " + LONGEST_KEY + SHORT_VALUE;
    char *at = room <= pending->capacity - pending->len ? pending->data + pending->len
                                                        : buffer_reserve(pending, room);
    bool indented = writer->depth && writer->depth <= writer->indented_depth;
    if (writer->has_items)
        *at++ = ',';
    writer->has_items = true;
    if (indented)
        at = put_line_break(at, writer->depth);
    if (key) {
        *at++ = '"';
        for (const char *end = at + LONGEST_KEY; *key && at < end;)
            *at++ = *key++;
        *at++ = '"';
        *at++ = ':';
        if (indented)
            *at++ = ' ';
    }
    return at;
}

static void put_token(JsonWriter *writer, const char *key, Slice token)
{
    end_at(writer, mempcpy(begin_value(writer, key), token.ptr, token.len));
}

static void open_container(JsonWriter *writer, const char *key, Slice bracket)
{
    put_token(writer, key, bracket);
    writer->depth++;
    writer->has_items = false;
}

static void close_container(JsonWriter *writer, char bracket)
{
    char *at = buffer_reserve(&writer->pending, (size_t)writer->depth * INDENT + 2);
    if (writer->has_items && writer->depth <= writer->indented_depth)
        at = put_line_break(at, writer->depth - 1);
    *at++ = bracket;
    end_at(writer, at);
    writer->depth--;
    writer->has_items = true;
}

void jw_open_object(JsonWriter *writer, const char *key)
{
    open_container(writer, key, SLICE("{"));
}

void jw_close_object(JsonWriter *writer)
{
    close_container(writer, '}');
}

void jw_open_array(JsonWriter *writer, const char *key)
{
    open_container(writer, key, SLICE("["));
}

void jw_close_array(JsonWriter *writer)
{
    close_container(writer, ']');
}

void jw_null(JsonWriter *writer, const char *key)
{
    put_token(writer, key, SLICE("null"));
}

void jw_bool(JsonWriter *writer, const char *key, bool value)
{
    put_token(writer, key, value ? SLICE("true") : SLICE("false"));
}

/* Copies as much of a short text as needs no escaping anywhere, and returns how much that was. */
static size_t copy_harmless(char *to, const char *text, size_t most)
{
    size_t count = 0;
    for (; count < most && escape_is_needless(text[count]); count++)
        to[count] = text[count];
    return count;
}

/* `at` is where the value goes. */
static void put_escaped(JsonWriter *writer, const char *at, Slice text)
{
    end_at(writer, at);
    (writer->for_html ? escape_json_for_html : escape_json)(&writer->pending, text);
}

static void put_quotes(JsonWriter *writer, char *at, size_t length)
{
    at[0] = at[length + 1] = '"';
    end_at(writer, at + length + 2);
}

void jw_slice(JsonWriter *writer, const char *key, Slice text)
{
    if (!text.ptr) {
        jw_null(writer, key);
        return;
    }
    char *at = begin_value(writer, key);
    if (copy_harmless(at + 1, text.ptr, size_min(text.len, SHORT_VALUE - 2)) == text.len)
        put_quotes(writer, at, text.len);
    else
        put_escaped(writer, at, text);
}

void jw_text(JsonWriter *writer, const char *key, const char *text)
{
    if (!text) {
        jw_null(writer, key);
        return;
    }
    char *at = begin_value(writer, key);
    size_t length = copy_harmless(at + 1, text, SHORT_VALUE - 2);
    if (!text[length])
        put_quotes(writer, at, length);
    else
        put_escaped(writer, at, slice_of(text));
}

void jw_texts(JsonWriter *writer, const char *key, const char *const *texts, uint32_t count)
{
    jw_open_array(writer, key);
    for (uint32_t i = 0; i < count; i++)
        jw_text(writer, NULL, texts[i]);
    jw_close_array(writer);
}

static char *put_digits(char *at, uint64_t number, size_t at_least)
{
    size_t count = 1;
    for (uint64_t rest = number; rest >= 10; rest /= 10)
        count++;
    char *end = at + (count < at_least ? at_least : count);
    for (char *digit = end; digit > at; number /= 10)
        *--digit = (char)('0' + number % 10);
    return end;
}

void jw_number(JsonWriter *writer, const char *key, uint64_t number)
{
    end_at(writer, put_digits(begin_value(writer, key), number, 1));
}

void jw_seconds(JsonWriter *writer, const char *key, Nanos time)
{
    if (time < 0) {
        jw_null(writer, key);
        return;
    }
    char *at = put_digits(begin_value(writer, key), (uint64_t)(time / SECOND), 1);
    if (time % SECOND) {
        *at++ = '.';
        at = put_digits(at, (uint64_t)(time % SECOND), 9);
        while (at[-1] == '0')
            at--;
    }
    end_at(writer, at);
}

JsonWriter jw_excerpt(const JsonWriter *writer)
{
    JsonWriter excerpt = *writer;
    excerpt.stream = NULL;
    excerpt.pending = (Buffer){0};
    return excerpt;
}

void jw_insert(JsonWriter *writer, const JsonWriter *excerpt)
{
    buffer_append(&writer->pending, buffer_slice(&excerpt->pending));
    writer->has_items = excerpt->has_items;
}

void jw_finish(JsonWriter *writer)
{
    flush(writer);
    buffer_free(&writer->pending);
}
