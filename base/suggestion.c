#include "base/suggestion.h"

#include "base/number.h"

#include <stdio.h>

enum { LONGEST_NAME = 96 };

/* Insertions, deletions, changes and swaps of neighbours; case does not count. */
static size_t edit_distance(Slice a, Slice b)
{
    size_t rows[3][LONGEST_NAME + 1] = {{0}};
    for (size_t j = 0; j <= b.len; j++)
        rows[0][j] = j;
    for (size_t i = 1; i <= a.len; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        row[0] = i;
        for (size_t j = 1; j <= b.len; j++) {
            bool differs = ascii_lower(a.ptr[i - 1]) != ascii_lower(b.ptr[j - 1]);
            row[j] = size_min(above[j - 1] + differs, size_min(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && a.ptr[i - 1] == b.ptr[j - 2] && a.ptr[i - 2] == b.ptr[j - 1])
                row[j] = size_min(row[j], rows[(i + 1) % 3][j - 2] + 1);
        }
    }
    return rows[a.len % 3][b.len];
}

void suggestion_offer(Suggestion *suggestion, Slice name)
{
    Slice typed = suggestion->typed;
    if (typed.len > LONGEST_NAME || name.len > LONGEST_NAME)
        return;
    size_t distance = edit_distance(typed, name);
    bool near = distance <= (typed.len + 1) / 3 || (typed.len >= 4 && slice_find(name, typed).ptr);
    if (near && (!suggestion->best.ptr || distance < suggestion->distance)) {
        suggestion->best = name;
        suggestion->distance = distance;
    }
}

void suggestion_offer_all(Suggestion *suggestion, const char *const *names)
{
    for (; *names; names++)
        suggestion_offer(suggestion, slice_of(*names));
}

const char *suggestion_text(Suggestion *suggestion)
{
    if (!suggestion->best.ptr)
        return "";
    snprintf(suggestion->text, sizeof suggestion->text, "; did you mean '%.*s'?",
             SLICE_ARG(suggestion->best));
    return suggestion->text;
}
