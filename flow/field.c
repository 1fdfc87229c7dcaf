#include "flow/field.h"

#include "base/buffer.h"

#include <strings.h>

static const char *after_quoted(const char *at)
{
    for (at++; *at && *at != '"'; at++)
        if (*at == '\\' && at[1])
            at++;
    return *at ? at + 1 : at;
}

/* The name with its value, or absent. */
static Slice find(const char *value, const char *parameter)
{
    size_t len = strlen(parameter);
    for (const char *at = value; at && *at && len;) {
        bool starts =
            ascii_lower(*at) == ascii_lower(*parameter) && (at == value || strchr(";, \t", at[-1]));
        if (starts && strncasecmp(at, parameter, len) == 0 && strchr("=;,> \t\r", at[len])) {
            const char *end = at + len;
            if (*end == '=')
                end = end[1] == '"' ? after_quoted(end + 1) : end + strcspn(end, ";,> \t\r");
            return slice_make(at, (size_t)(end - at));
        }
        at = *at == '"' ? after_quoted(at) : at + 1;
    }
    return SLICE_ABSENT;
}

static const char *splice(Arena *arena, const char *value, Slice old, const char *replacement)
{
    size_t head = (size_t)(old.ptr - value);
    const char *tail = old.ptr + old.len;
    char *result = arena_alloc(arena, head + strlen(replacement) + strlen(tail) + 1);
    memcpy(result, value, head);
    stpcpy(stpcpy(result + head, replacement), tail);
    return result;
}

bool field_has(const char *value, const char *parameter)
{
    return find(value, parameter).ptr != NULL;
}

const char *field_get(Arena *arena, const char *value, const char *parameter)
{
    Slice content = slice_skip(find(value, parameter), strlen(parameter) + 1);
    if (content.len >= 2 && content.ptr[0] == '"')
        content = slice_make(content.ptr + 1, content.len - 2);
    return arena_copy(arena, content).ptr;
}

int64_t field_number(const char *value)
{
    uint64_t number = 0;
    if (!value || !slice_to_number(slice_make(value, strspn(value, "0123456789")), &number))
        return -1;
    return number < UINT32_MAX ? (int64_t)number : UINT32_MAX;
}

int64_t field_get_number(Arena *arena, const char *value, const char *parameter)
{
    return field_number(field_get(arena, value, parameter));
}

const char *field_set(Arena *arena, const char *value, char separator, const char *parameter,
                      const char *content)
{
    const char *whole = *content ? arena_printf(arena, "%s=%s", parameter, content) : parameter;
    Slice old = find(value, parameter);
    return old.ptr ? splice(arena, value, old, whole)
                   : arena_printf(arena, "%s%c%s", value, separator, whole);
}

const char *field_remove(Arena *arena, const char *value, const char *parameter)
{
    for (Slice old; (old = find(value, parameter)).ptr;) {
        const char *before = old.ptr;
        while (before > value && ascii_is_space(before[-1]))
            before--;
        if (before > value && strchr(";,", before[-1]))
            old = slice_make(before - 1, old.len + (size_t)(old.ptr - before) + 1);
        else
            old.len += strspn(old.ptr + old.len, ";, \t");
        value = splice(arena, value, old, "");
    }
    return value;
}

const char *field_next_entry(Arena *arena, const char **list)
{
    const char *start = *list;
    const char *at = start;
    for (bool bracketed = false; *at && (*at != ',' || bracketed);) {
        bracketed = *at == '<' || (bracketed && *at != '>');
        at = *at == '"' ? after_quoted(at) : at + 1;
    }
    *list = *at ? at + 1 + strspn(at + 1, " ") : NULL;
    return arena_copy(arena, slice_trim(slice_make(start, (size_t)(at - start)))).ptr;
}

const char *field_join(Arena *arena, const char *list, const char *entry)
{
    return list ? arena_printf(arena, "%s, %s", list, entry) : entry;
}

const char *field_uri(Arena *arena, const char *value)
{
    if (!value)
        return NULL;
    const char *bracket = value + strcspn(value, "<;");
    Slice uri = *bracket == '<' ? slice_make(bracket + 1, strcspn(bracket + 1, ">"))
                                : slice_make(value, strcspn(value, ";,"));
    return arena_copy(arena, uri).ptr;
}

static Slice match(Slice text, Slice pattern)
{
    const char *start = NULL;
    for (;;) {
        Slice wildcard = slice_find(pattern, SLICE("..."));
        Slice piece = slice_take(pattern, pattern.len - wildcard.len);
        Slice found = piece.len ? slice_find(text, piece) : text;
        if (!found.ptr)
            return SLICE_ABSENT;
        start = start ? start : found.ptr;
        /* A wildcard at the end takes all that is left. */
        text = slice_skip(found, piece.len || wildcard.ptr ? piece.len : found.len);
        if (!wildcard.ptr)
            return slice_make(start, (size_t)(text.ptr - start));
        pattern = slice_skip(wildcard, 3);
    }
}

const char *field_replace(Arena *arena, const char *value, const char *pattern,
                          const char *replacement, bool all)
{
    Slice rest = slice_of(value);
    Buffer result = {0};
    do {
        Slice found = *pattern ? match(rest, slice_of(pattern)) : SLICE_ABSENT;
        if (!found.len)
            break;
        size_t head = (size_t)(found.ptr - rest.ptr);
        buffer_append(&result, slice_take(rest, head));
        buffer_append_text(&result, replacement);
        rest = slice_skip(rest, head + found.len);
    } while (all);
    if (rest.ptr != value) {
        buffer_append(&result, rest);
        value = arena_copy(arena, buffer_slice(&result)).ptr;
    }
    buffer_free(&result);
    return value;
}
