/* Texts for tests. Whatever these return lives until the test ends. */
#pragma once

#include "base/arena.h"
#include "base/buffer.h"

Arena *test_arena(void);
const char *test_printf(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* The buffer's text. The buffer is freed. */
const char *test_take(Buffer *buffer);
const char *repeated(const char *text, size_t count);
/* `core` inside `count` pairs of `before` and `after`. */
const char *enclosed(const char *before, const char *core, const char *after, size_t count);
/* How often `part` stands in `text`. */
size_t count_in(const char *text, const char *part);
