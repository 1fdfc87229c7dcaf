/* Lines, words, and rows of delimited cells. */
#pragma once

#include "base/slice.h"

enum { MOST_CELLS = 128 };

typedef struct {
    Slice
        cells[MOST_CELLS]; /* trimmed; a quoted one without its quotes, inner ones still doubled */
    size_t count;
    uint32_t lines; /* a quoted cell may hold line breaks */
    bool unclosed;  /* a quote is */
} Row;

/* Takes a row off `text`. A space as the delimiter stands for any run of blanks. */
void row_take(Slice *text, char delimiter, Row *row);

/* Absent if the row is too short. */
static inline Slice row_cell(const Row *row, size_t index)
{
    return index < row->count ? row->cells[index] : SLICE_ABSENT;
}

/* Takes the next run of non-blanks off `text`; empty at its end. */
Slice word_take(Slice *text);
