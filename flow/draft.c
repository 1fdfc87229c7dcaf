#include "flow/draft.h"

#include "flow/field.h"

#include <strings.h>

static const struct {
    const char *name, *compact;
} compact_names[] = {
    {"Via", "v"},          {"From", "f"},           {"To", "t"},
    {"Call-ID", "i"},      {"Contact", "m"},        {"Supported", "k"},
    {"Content-Type", "c"}, {"Content-Length", "l"}, {"Event", "o"},
};

const char *draft_compact_name(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(compact_names); i++)
        if (strcasecmp(name, compact_names[i].name) == 0)
            return compact_names[i].compact;
    return NULL;
}

bool draft_same_name(const char *a, const char *b)
{
    if (a[0] && b[0] && !a[1] != !b[1]) {
        const char *compact = draft_compact_name(a[1] ? a : b);
        return compact && compact[0] == ascii_lower((a[1] ? b : a)[0]);
    }
    return ascii_lower(a[0]) == ascii_lower(b[0]) && strcasecmp(a, b) == 0;
}

static void reserve(Draft *draft, size_t capacity)
{
    DraftHeader *headers = arena_alloc(draft->arena, capacity * sizeof *headers);
    if (draft->count)
        memcpy(headers, draft->headers, draft->count * sizeof *headers);
    draft->headers = headers;
    draft->capacity = capacity;
}

Draft *draft_new(Arena *arena, const char *start)
{
    Draft *draft = ARENA_NEW(arena, Draft);
    *draft = (Draft){.arena = arena, .start = start, .body = ""};
    reserve(draft, 24);
    draft_insert(draft, 0, "Content-Length", DRAFT_LENGTH);
    return draft;
}

Draft *draft_copy(const Draft *draft)
{
    Draft *copy = ARENA_NEW(draft->arena, Draft);
    *copy = *draft;
    reserve(copy, draft->capacity);
    return copy;
}

DraftHeader *draft_find(const Draft *draft, const char *name)
{
    for (size_t i = 0; i < draft->count; i++)
        if (draft_same_name(draft->headers[i].name, name))
            return &draft->headers[i];
    return NULL;
}

const char *draft_get(const Draft *draft, const char *name)
{
    const DraftHeader *header = draft_find(draft, name);
    return header ? header->value : NULL;
}

const char *draft_joined(const Draft *draft, const char *name)
{
    const char *joined = NULL;
    for (size_t i = 0; i < draft->count; i++)
        if (draft_same_name(draft->headers[i].name, name))
            joined = field_join(draft->arena, joined, draft->headers[i].value);
    return joined;
}

void draft_insert(Draft *draft, size_t index, const char *name, const char *value)
{
    if (draft->count == draft->capacity)
        reserve(draft, draft->capacity * 2);
    DraftHeader *place = draft->headers + index;
    memmove(place + 1, place, (draft->count++ - index) * sizeof *place);
    *place = (DraftHeader){name, value};
}

void draft_add(Draft *draft, const char *name, const char *value)
{
    if (!value)
        return;
    size_t index = draft->count;
    while (index && !draft_same_name(draft->headers[index - 1].name, name))
        index--;
    if (!index) {
        index = draft->count;
        if (index && draft_same_name(draft->headers[index - 1].name, "Content-Length"))
            index--;
    }
    draft_insert(draft, index, name, value);
}

void draft_prepend(Draft *draft, const char *name, const char *value)
{
    const DraftHeader *first = draft_find(draft, name);
    if (first)
        draft_insert(draft, (size_t)(first - draft->headers), name, value);
    else
        draft_add(draft, name, value);
}

void draft_set(Draft *draft, const char *name, const char *value)
{
    const DraftHeader *first = draft_find(draft, name);
    if (!first) {
        draft_add(draft, name, value);
        return;
    }
    size_t index = (size_t)(first - draft->headers);
    draft_remove(draft, name);
    draft_insert(draft, index, name, value);
}

static void remove_at(Draft *draft, size_t index)
{
    DraftHeader *place = draft->headers + index;
    memmove(place, place + 1, (--draft->count - index) * sizeof *place);
}

bool draft_remove(Draft *draft, const char *name)
{
    size_t before = draft->count;
    for (size_t i = before; i-- > 0;)
        if (draft_same_name(draft->headers[i].name, name))
            remove_at(draft, i);
    return draft->count < before;
}

bool draft_remove_first_entry(Draft *draft, const char *name)
{
    DraftHeader *header = draft_find(draft, name);
    if (!header)
        return false;
    field_next_entry(draft->arena, &header->value);
    if (!header->value)
        remove_at(draft, (size_t)(header - draft->headers));
    return true;
}

static const char *set_in_line(Arena *arena, const DraftHeader *line, const char *parameter,
                               const char *value)
{
    if (strcasestr(line->name, "Auth"))
        return field_set(arena, line->value, ',', parameter, value);
    const char *result = NULL;
    for (const char *rest = line->value; rest;) {
        const char *changed =
            field_set(arena, field_next_entry(arena, &rest), ';', parameter, value);
        result = field_join(arena, result, changed);
    }
    return result;
}

bool draft_set_parameter(Draft *draft, const char *name, const char *parameter, const char *value)
{
    bool found = false;
    for (DraftHeader *line = draft->headers; line < draft->headers + draft->count; line++) {
        if (!draft_same_name(line->name, name))
            continue;
        line->value = set_in_line(draft->arena, line, parameter, value);
        found = true;
    }
    return found;
}

bool draft_remove_parameter(Draft *draft, const char *name, const char *parameter)
{
    bool found = false;
    for (size_t i = draft->count; i-- > 0;) {
        DraftHeader *line = &draft->headers[i];
        if (!draft_same_name(line->name, name) || !field_has(line->value, parameter))
            continue;
        line->value = field_remove(draft->arena, line->value, parameter);
        if (!*line->value)
            remove_at(draft, i);
        found = true;
    }
    return found;
}

void draft_copy_lines(Draft *draft, const Draft *source, const char *name)
{
    for (size_t i = 0; i < source->count; i++)
        if (draft_same_name(source->headers[i].name, name))
            draft_add(draft, name, source->headers[i].value);
}

void draft_render(const Draft *draft, Buffer *text)
{
    buffer_append_text(text, draft->start);
    buffer_append_text(text, "\r\n");
    for (const DraftHeader *line = draft->headers; line < draft->headers + draft->count; line++) {
        buffer_append_text(text, line->name);
        buffer_append_text(text, ": ");
        if (strcmp(line->value, DRAFT_LENGTH) == 0)
            buffer_printf(text, "%zu", strlen(draft->body));
        else
            buffer_append_text(text, line->value);
        buffer_append_text(text, "\r\n");
    }
    buffer_append_text(text, "\r\n");
    buffer_append_text(text, draft->body);
}
