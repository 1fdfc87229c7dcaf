/* The known name that is nearest to a misspelt one. */
#pragma once

#include "base/slice.h"

/* Start with `Suggestion suggestion = {.typed = name};`. */
typedef struct {
    Slice typed;
    Slice best; /* absent until a name comes near enough */
    size_t distance;
    char text[160];
} Suggestion;

void suggestion_offer(Suggestion *suggestion, Slice name);
/* `names` ends with NULL. */
void suggestion_offer_all(Suggestion *suggestion, const char *const *names);
/* "; did you mean 'x'?", or nothing. */
const char *suggestion_text(Suggestion *suggestion);
