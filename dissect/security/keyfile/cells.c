#include "dissect/security/keyfile/cells.h"

static Slice skip_blanks(Slice text, char delimiter)
{
    while (text.len && (text.ptr[0] == ' ' || (text.ptr[0] == '\t' && delimiter != '\t')))
        text = slice_skip(text, 1);
    return text;
}

static bool ends_cell(char c, char delimiter)
{
    return c == delimiter || c == '\n' || (delimiter == ' ' && c == '\t');
}

/* `text` starts behind the opening quote. */
static Slice take_quoted(Slice *text, Row *row)
{
    size_t len = 0;
    for (; len < text->len; len++) {
        row->lines += text->ptr[len] == '\n';
        if (text->ptr[len] != '"')
            continue;
        if (len + 1 == text->len || text->ptr[len + 1] != '"')
            break;
        len++;
    }
    row->unclosed |= len == text->len;
    Slice cell = slice_take(*text, len);
    *text = slice_skip(*text, len + 1);
    return cell;
}

static Slice take_cell(Slice *text, char delimiter, Row *row)
{
    *text = skip_blanks(*text, delimiter);
    Slice quoted = SLICE_ABSENT;
    if (slice_starts_with(*text, SLICE("\""))) {
        *text = slice_skip(*text, 1);
        quoted = take_quoted(text, row);
    }
    size_t len = 0;
    while (len < text->len && !ends_cell(text->ptr[len], delimiter))
        len++;
    Slice bare = slice_trim(slice_take(*text, len));
    *text = slice_skip(*text, len);
    return quoted.ptr ? quoted : bare;
}

void row_take(Slice *text, char delimiter, Row *row)
{
    row->count = 0;
    row->lines = 1;
    row->unclosed = false;
    for (bool last = false; !last;) {
        Slice cell = take_cell(text, delimiter, row);
        if (row->count < MOST_CELLS)
            row->cells[row->count++] = cell;
        last = text->len == 0 || text->ptr[0] == '\n';
        *text = slice_skip(*text, 1);
    }
}

/* Text that was copied from a web page has no-break spaces. */
static size_t blank_length(Slice text)
{
    if (slice_starts_with(text, SLICE("\xc2\xa0")))
        return 2;
    return text.len && ascii_is_space(text.ptr[0]);
}

Slice word_take(Slice *text)
{
    while (blank_length(*text))
        *text = slice_skip(*text, blank_length(*text));
    size_t len = 0;
    while (len < text->len && !blank_length(slice_skip(*text, len)))
        len++;
    Slice word = slice_take(*text, len);
    *text = slice_skip(*text, len);
    return word;
}
