/* Why something could not be done: one line for the user, with the place and the cause. */
#pragma once

#include <stdbool.h>

typedef struct {
    char message[768];
} Error;

/* Returns false, so that a failing function can end with `return error_set(...)`. */
bool error_set(Error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));
