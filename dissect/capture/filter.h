/* A BPF expression, compiled for each link type that it meets. */
#pragma once

#include "base/error.h"
#include "base/notices.h"
#include "dissect/frame.h"

typedef struct Filter Filter;

/* Borrows `expression`. NULL if it is wrong. */
Filter *filter_new(const char *expression, Error *error);
/* Frames of a link type that the expression cannot be applied to pass, with a notice. */
bool filter_passes(Filter *filter, const Frame *frame, Notices *notices);
void filter_free(Filter *filter);
