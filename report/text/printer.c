#include "report/text/printer.h"

#include "base/number.h"
#include "report/escape.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>

static size_t width_of(Slice text)
{
    size_t width = 0;
    for (size_t i = 0; i < text.len; i++)
        width += ((uint8_t)text.ptr[i] & 0xc0) != 0x80;
    return width;
}

static void put_word(Printer *printer, Color color, Slice word)
{
    static const char *const codes[] = {NULL, "1", "2", "1;31", "1;33", "1;32", "36"};
    size_t width = width_of(word);
    bool closes_word = !printer->spaces && width == 1; /* a bracket or a comma stays on its line */
    if (printer->margin && printer->column > printer->margin && !closes_word &&
        printer->column + printer->spaces + width > printer->options->width) {
        fputc('\n', printer->stream);
        printer->column = 0;
        printer->spaces = printer->margin;
    }
    printer->column += printer->spaces + width;
    for (; printer->spaces; printer->spaces--)
        fputc(' ', printer->stream);
    if (printer->options->color && color != PLAIN)
        fprintf(printer->stream, "\033[%sm%.*s\033[0m", codes[color], SLICE_ARG(word));
    else
        fwrite(word.ptr, 1, word.len, printer->stream);
}

/* Up to the next space. A list too long for any line may also break after a comma or semicolon. */
static Slice next_word(const Printer *printer, Slice text)
{
    size_t room = printer->options->width - printer->margin, length = 0, last_break = 0;
    for (; length < text.len && text.ptr[length] != ' '; length++) {
        if (printer->margin && length >= room && last_break)
            return slice_take(text, last_break);
        if (text.ptr[length] == ',' || text.ptr[length] == ';')
            last_break = length + 1;
    }
    return slice_take(text, length);
}

void print_slice(Printer *printer, Color color, Slice text)
{
    printer->escaped.len = 0;
    escape_plain(&printer->escaped, text);
    for (Slice rest = buffer_slice(&printer->escaped); rest.len;) {
        Slice word = next_word(printer, rest);
        if (word.len)
            put_word(printer, color, word);
        else
            printer->spaces++;
        rest = slice_skip(rest, word.len ? word.len : 1);
    }
}

void print(Printer *printer, Color color, const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0)
        memory_exhausted();
    print_slice(printer, color, slice_make(text, (size_t)length));
    free(text);
}

void print_tab(Printer *printer, size_t column)
{
    if (column > printer->column)
        printer->spaces = column - printer->column;
    else
        printer->spaces = printer->column > 0;
}

void print_wrap_to(Printer *printer, size_t margin)
{
    printer->margin = margin;
}

void print_end(Printer *printer)
{
    fputc('\n', printer->stream);
    printer->column = printer->spaces = printer->margin = 0;
}

void print_gap(Printer *printer)
{
    print_end(printer);
    arena_reset(&printer->arena);
}

void print_field(Printer *printer, size_t indent, const char *label, size_t label_width,
                 const char *text)
{
    if (!text || !*text)
        return;
    print_tab(printer, indent);
    print_slice(printer, DIM, slice_of(label));
    print_tab(printer, indent + label_width);
    print_wrap_to(printer, indent + label_width);
    print_slice(printer, PLAIN, slice_of(text));
    print_end(printer);
}

void print_count(Printer *printer, Color color, uint64_t count, const char *noun)
{
    print(printer, count ? color : PLAIN, "%" PRIu64 " %s%s", count, noun, plural_s(count));
}

void print_more(Printer *printer, uint32_t count, uint32_t listed)
{
    if (count <= listed)
        return;
    print(printer, PLAIN, "  and %u more; --verbose lists them", count - listed);
    print_end(printer);
}

void printer_free(Printer *printer)
{
    buffer_free(&printer->escaped);
    arena_free(&printer->arena);
}
