#include "report/json_writer.h"

#include "report/escape.h"

enum {
    FLUSH_SIZE = 1 << 16,
    INDENT = 2,
    LONGEST_NUMBER = 32,
};

static void flush(JsonWriter *writer)
{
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

/* Writes what precedes a value, and returns where the value goes, with room for a number. */
static char *begin_value(JsonWriter *writer, const char *key)
{
    if (writer->pending.len >= FLUSH_SIZE)
        flush(writer);
    size_t key_length = key ? strlen(key) : 0;
    size_t room = key_length + (size_t)writer->depth * INDENT + sizeof ",\n\"\": " + LONGEST_NUMBER;
    char *at = buffer_reserve(&writer->pending, room);
    bool indented = writer->depth && writer->depth <= writer->indented_depth;
    if (writer->has_items)
        *at++ = ',';
    writer->has_items = true;
    if (indented)
        at = put_line_break(at, writer->depth);
    if (key) {
        *at++ = '"';
        at = mempcpy(at, key, key_length);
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

void jw_slice(JsonWriter *writer, const char *key, Slice text)
{
    if (!text.ptr) {
        jw_null(writer, key);
        return;
    }
    end_at(writer, begin_value(writer, key));
    if (writer->for_html)
        escape_json_for_html(&writer->pending, text);
    else
        escape_json(&writer->pending, text);
}

void jw_text(JsonWriter *writer, const char *key, const char *text)
{
    jw_slice(writer, key, slice_of(text));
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
    char digits[20];
    size_t start = sizeof digits;
    do {
        digits[--start] = (char)('0' + number % 10);
        number /= 10;
    } while (number || sizeof digits - start < at_least);
    return mempcpy(at, digits + start, sizeof digits - start);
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

void jw_finish(JsonWriter *writer)
{
    flush(writer);
    buffer_free(&writer->pending);
}
