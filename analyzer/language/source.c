#include "analyzer/language/source.h"

#include <stdio.h>

typedef struct {
    Slice rest;
    uint32_t line, column;
} Cursor;

static bool continues_character(char byte)
{
    return ((uint8_t)byte & 0xc0) == 0x80;
}

static void cursor_advance(Cursor *cursor)
{
    char passed = cursor->rest.ptr[0];
    cursor->rest = slice_skip(cursor->rest, 1);
    if (passed == '\n')
        *cursor = (Cursor){cursor->rest, cursor->line + 1, 1};
    else if (!cursor->rest.len || !continues_character(cursor->rest.ptr[0]))
        cursor->column++;
}

static void cursor_seek(Cursor *cursor, char wanted)
{
    while (cursor->rest.len && cursor->rest.ptr[0] != wanted)
        cursor_advance(cursor);
}

static Cursor cursor_at_text(const Source *source)
{
    Cursor cursor = {source->file->text, 1, 1};
    while (cursor.rest.len && (cursor.line < source->line || cursor.column < source->column))
        cursor_advance(&cursor);
    if (!cursor.rest.len)
        return cursor;
    char first = cursor.rest.ptr[0];
    if (first == '|' || first == '>')
        cursor_seek(&cursor, '\n');
    else if (first == '"' || first == '\'')
        cursor_advance(&cursor);
    return cursor;
}

/* Quoting and folding only add characters and change white space, so the text's other characters
 * can be found again in the file one by one. */
static Cursor locate(const Source *source, const char *at)
{
    Cursor whole = {.line = source->line, .column = source->column};
    if (!at)
        return whole;
    Cursor cursor = cursor_at_text(source);
    for (const char *next = source->text.ptr; next <= at && *next; next++) {
        if (ascii_is_space(*next))
            continue;
        cursor_seek(&cursor, *next);
        if (!cursor.rest.len)
            return whole;
        if (next < at)
            cursor_advance(&cursor);
    }
    return cursor;
}

bool source_verror(const Source *source, const char *at, Error *error, const char *format,
                   va_list arguments)
{
    char cause[sizeof error->message];
    vsnprintf(cause, sizeof cause, format, arguments);
    for (char *c = cause; *c; c++)
        if ((uint8_t)*c < ' ' || *c == 0x7f)
            *c = ' ';
    Cursor place = locate(source, at);
    return error_set(error, "%s:%u:%u: %s", source->file->name, place.line, place.column, cause);
}

bool source_error(const Source *source, const char *at, Error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    source_verror(source, at, error, format, arguments);
    va_end(arguments);
    return false;
}
