/* Sorts a whole capture by time, in runs that are kept in a nameless temporary file. */
#pragma once

#include "base/error.h"
#include "dissect/frame.h"

typedef struct Sorter Sorter;

/* `name` is borrowed, for errors. */
Sorter *sorter_new(const char *name);
/* With `starts_anew`, all frames added earlier go first. False if there is no room. */
bool sorter_add(Sorter *sorter, const Frame *frame, bool starts_anew, Error *error);
/* After the last frame. */
bool sorter_finish(Sorter *sorter, Error *error);
/* Valid until the next call; NULL at the end. */
const Frame *sorter_next(Sorter *sorter);
/* Why frames could not be read back, or NULL. */
const char *sorter_problem(const Sorter *sorter);
void sorter_free(Sorter *sorter);
