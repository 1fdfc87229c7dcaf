#include "cli/rules/writing.h"

#include "report/escape.h"

/* With each run of white space as one space. */
static Buffer one_line(const char *text)
{
    Buffer folded = {0};
    Slice rest = slice_trim(slice_of(text));
    for (size_t i = 0; i < rest.len; i++)
        if (!ascii_is_space(rest.ptr[i]))
            buffer_append_char(&folded, rest.ptr[i]);
        else if (!ascii_is_space(rest.ptr[i - 1]))
            buffer_append_char(&folded, ' ');
    Buffer safe = {0};
    escape_plain(&safe, buffer_slice(&folded));
    buffer_free(&folded);
    return safe;
}

void rules_write_text(FILE *out, const char *text)
{
    Buffer line = one_line(text);
    fputs(buffer_text(&line), out);
    buffer_free(&line);
}

void rules_write_cell(FILE *out, const char *text, bool code)
{
    Buffer line = one_line(text);
    const char *quote = code && line.len ? "`" : "";
    bool in_code = code;
    fputs(quote, out);
    for (const char *c = buffer_text(&line); *c; c++) {
        in_code ^= !code && *c == '`';
        if (*c == '|' || (!in_code && (*c == '<' || *c == '*')))
            fputc('\\', out);
        fputc(*c, out);
    }
    fputs(quote, out);
    buffer_free(&line);
}

void rules_write_releases(FILE *out, uint32_t releases)
{
    const char *separator = "";
    for (unsigned first = RELEASE_FIRST; first <= RELEASE_CURRENT; first++) {
        if (!(releases >> first & 1))
            continue;
        unsigned last = first;
        while (releases >> (last + 1) & 1)
            last++;
        if (first == RELEASE_FIRST && last == RELEASE_CURRENT)
            fputs("all", out);
        else if (last == RELEASE_CURRENT || last == first)
            fprintf(out, "%s%u%s", separator, first, last == RELEASE_CURRENT ? "+" : "");
        else
            fprintf(out, "%s%u-%u", separator, first, last);
        separator = ", ";
        first = last;
    }
}
