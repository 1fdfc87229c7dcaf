/* A text inside a file, such as an expression, that errors can point into. */
#pragma once

#include "base/error.h"
#include "base/slice.h"

#include <stdarg.h>

typedef struct {
    const char *name;
    Slice text;
    bool builtin;
} SourceFile;

typedef struct {
    const SourceFile *file;
    Slice text;            /* with the file's quoting and folding undone; followed by a NUL */
    uint32_t line, column; /* where the file has it, from 1 */
} Source;

/* "FILE:LINE:COLUMN: ...", for the character of the text that `at` points to, or for the whole if
 * it is NULL. Returns false. */
bool source_error(const Source *source, const char *at, Error *error, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
bool source_verror(const Source *source, const char *at, Error *error, const char *format,
                   va_list arguments) __attribute__((format(printf, 4, 0)));
