/* Reads and rewrites the text of a header's value. Results lie in the arena, and a NULL value is
 * taken as a header that is not there. */
#pragma once

#include "base/arena.h"

/* A parameter is a name, with or without `=value`, after a `;`, a comma or a space. */
bool field_has(const char *value, const char *parameter);
/* Without quotes; empty for a bare name; NULL if it is missing. */
const char *field_get(Arena *arena, const char *value, const char *parameter);
/* -1 if it is missing or no number. */
int64_t field_get_number(Arena *arena, const char *value, const char *parameter);
/* Appends it after `separator` if it is missing. An empty `content` gives a bare name. */
const char *field_set(Arena *arena, const char *value, char separator, const char *parameter,
                      const char *content);
const char *field_remove(Arena *arena, const char *value, const char *parameter);

/* Takes the first entry off a comma-separated list; after the last, `*list` is NULL. */
const char *field_next_entry(Arena *arena, const char **list);
/* `list` may be NULL. */
const char *field_join(Arena *arena, const char *list, const char *entry);
/* The URI of the first address. */
const char *field_uri(Arena *arena, const char *value);
/* The number that it starts with, at most 2^32 - 1; else -1. */
int64_t field_number(const char *value);

/* `...` in the pattern matches the shortest text. Returns `value` itself if nothing matches. */
const char *field_replace(Arena *arena, const char *value, const char *pattern,
                          const char *replacement, bool all);
