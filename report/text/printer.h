/* The only way from a report to the terminal: it escapes, colours and wraps. */
#pragma once

#include "base/buffer.h"
#include "report/text/text.h"

typedef enum { PLAIN, BOLD, DIM, RED, YELLOW, GREEN, CYAN } Color;

/* Set the first three members and zero the rest. */
typedef struct {
    const Report *report; /* NULL for notices alone */
    const TextOptions *options;
    FILE *stream;
    size_t column; /* of the next character */
    size_t spaces; /* owed before it; they are dropped at the end of a line */
    size_t margin; /* where a wrapped line goes on; 0 for no wrapping */
    Buffer escaped;
    Arena arena; /* for texts that need to last only until the next print_gap */
} Printer;

void print(Printer *printer, Color color, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void print_slice(Printer *printer, Color color, Slice text);
/* Moves on to a column, or by one space if it is passed already. */
void print_tab(Printer *printer, size_t column);
/* Wraps the rest of this line at spaces, and goes on in `margin`. */
void print_wrap_to(Printer *printer, size_t margin);
void print_end(Printer *printer);
/* An empty line. */
void print_gap(Printer *printer);

/* A whole line with a dim label, and a text that wraps under itself. Nothing if `text` is empty. */
void print_field(Printer *printer, size_t indent, const char *label, size_t label_width,
                 const char *text);
/* "2 errors", in `color` unless it is none. */
void print_count(Printer *printer, Color color, uint64_t count, const char *noun);
/* The line that ends a list which was cut short, if it was. */
void print_more(Printer *printer, uint32_t count, uint32_t listed);
void printer_free(Printer *printer);
