/* Writes JSON piece by piece, so that a large report never exists as a tree. */
#pragma once

#include "base/buffer.h"
#include "base/place.h"

#include <stdio.h>

/* Set the first three members and zero the rest. */
typedef struct {
    FILE *stream;            /* NULL keeps all in `pending` */
    unsigned indented_depth; /* containers nested deeper stand on one line; 0 for no line breaks */
    bool for_html;           /* the output stands inside a script element */
    Buffer pending;
    unsigned depth;
    bool has_items; /* the open container */
} JsonWriter;

/* A key has at most 32 characters and needs no escaping. It is NULL in an array and at the top. */
void jw_open_object(JsonWriter *writer, const char *key);
void jw_close_object(JsonWriter *writer);
void jw_open_array(JsonWriter *writer, const char *key);
void jw_close_array(JsonWriter *writer);

/* NULL and absent are written as null. */
void jw_text(JsonWriter *writer, const char *key, const char *text);
void jw_slice(JsonWriter *writer, const char *key, Slice text);
void jw_texts(JsonWriter *writer, const char *key, const char *const *texts, uint32_t count);
void jw_number(JsonWriter *writer, const char *key, uint64_t number);
/* Seconds, exactly, with as many decimals as they need. Negative is written as null. */
void jw_seconds(JsonWriter *writer, const char *key, Nanos time);
void jw_bool(JsonWriter *writer, const char *key, bool value);
void jw_null(JsonWriter *writer, const char *key);

/* For what is repeated: a writer that keeps its output, which then fits any place like the one
 * where `writer` now stands. It is freed by jw_finish. */
JsonWriter jw_excerpt(const JsonWriter *writer);
void jw_insert(JsonWriter *writer, const JsonWriter *excerpt);

/* Writes out what is pending, and frees it. */
void jw_finish(JsonWriter *writer);
