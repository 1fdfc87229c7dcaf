/* A SIP message while it is being written. It shares no code with the parser that will read it. */
#pragma once

#include "base/arena.h"
#include "base/buffer.h"

typedef struct {
    const char *name;
    const char *value;
} DraftHeader;

typedef struct Draft {
    Arena *arena; /* holds all texts, which are replaced but never changed */
    const char *start;
    DraftHeader *headers;
    size_t count, capacity;
    const char *body;
} Draft;

/* Stands for the length of the body until the message is rendered. */
#define DRAFT_LENGTH "$length"

Draft *draft_new(Arena *arena, const char *start);
Draft *draft_copy(const Draft *draft);

/* Names are compared without regard to case, and a compact name equals its long form. */
bool draft_same_name(const char *a, const char *b);
/* The compact form of a name, or NULL. */
const char *draft_compact_name(const char *name);

/* The first line of that name, or NULL. */
DraftHeader *draft_find(const Draft *draft, const char *name);
/* Its value, or NULL. */
const char *draft_get(const Draft *draft, const char *name);
/* The values of all its lines joined by commas, or NULL. */
const char *draft_joined(const Draft *draft, const char *name);

void draft_insert(Draft *draft, size_t index, const char *name, const char *value);
/* Below the lines of its name, else above Content-Length. A NULL value adds nothing. */
void draft_add(Draft *draft, const char *name, const char *value);
#define DRAFT_ADDF(draft, name, ...)                                                               \
    draft_add(draft, name, arena_printf((draft)->arena, __VA_ARGS__))
void draft_prepend(Draft *draft, const char *name, const char *value);
void draft_set(Draft *draft, const char *name, const char *value);
/* These return whether there was something to change. */
bool draft_remove(Draft *draft, const char *name);
bool draft_remove_first_entry(Draft *draft, const char *name);
bool draft_set_parameter(Draft *draft, const char *name, const char *parameter, const char *value);
/* A line that is left empty goes too. */
bool draft_remove_parameter(Draft *draft, const char *name, const char *parameter);
void draft_copy_lines(Draft *draft, const Draft *source, const char *name);

void draft_render(const Draft *draft, Buffer *text);
