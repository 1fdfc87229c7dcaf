#include "analyzer/language/operations.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

enum { PATTERN_HEAP_KIB = 1024 };

static bool spend_on_text(Evaluation *evaluation, size_t len)
{
    return evaluation_spend(evaluation, len / sizeof(uint64_t));
}

/* NULL when the event has cost too much. */
static char *new_text(Evaluation *evaluation, size_t len)
{
    return spend_on_text(evaluation, len) ? arena_alloc(evaluation->scratch, len) : NULL;
}

BINARY(join)
{
    if (a.presence | b.presence)
        return value_missing(a, b);
    size_t len = (size_t)a.length + b.length;
    char *text = new_text(evaluation, len);
    if (!text)
        return VALUE_UNSEEN;
    memcpy(text, a.text, a.length);
    memcpy(text + a.length, b.text, b.length);
    return value_text((Slice){text, len});
}

static Value lowered(Value value, Evaluation *evaluation)
{
    if (value.presence != VALUE_PRESENT)
        return value;
    char *text = new_text(evaluation, value.length);
    if (!text)
        return VALUE_UNSEEN;
    for (uint32_t i = 0; i < value.length; i++)
        text[i] = ascii_lower(value.text[i]);
    return value_text((Slice){text, value.length});
}

UNARY(lower)
{
    return lowered(a, evaluation);
}

/* A token is searched as it compares, without regard to case. */
BINARY(search)
{
    if (node->a->type == &type_token) {
        a = lowered(a, evaluation);
        b = lowered(b, evaluation);
    }
    if (a.presence | b.presence)
        return value_missing(a, b);
    if (!spend_on_text(evaluation, a.length))
        return VALUE_UNSEEN;
    Slice text = value_slice(a);
    Slice part = value_slice(b);
    if (part.len > text.len)
        return value_bool(false);
    if (node->op == OP_CONTAINS)
        return value_bool(!part.len || slice_find(text, part).ptr);
    size_t start = node->op == OP_ENDS_WITH ? text.len - part.len : 0;
    return value_bool(slice_equal(slice_make(text.ptr + start, part.len), part));
}

BINARY(split)
{
    if (a.presence | b.presence)
        return value_missing(a, b);
    if (!b.length || !evaluation_spend(evaluation, a.length))
        return VALUE_UNSEEN;
    size_t most = a.length / b.length + 1;
    Value *pieces = arena_alloc(evaluation->scratch, most * sizeof *pieces);
    size_t count = 0;
    Slice rest = value_slice(a);
    for (Slice found; (found = slice_find(rest, value_slice(b))).ptr;) {
        pieces[count++] = value_text(slice_take(rest, rest.len - found.len));
        rest = slice_skip(found, b.length);
    }
    pieces[count++] = value_text(rest);
    return value_list(pieces, count);
}

UNARY(to_int)
{
    uint64_t number = 0;
    if (a.presence != VALUE_PRESENT)
        return a;
    if (!slice_to_number(slice_trim(value_slice(a)), &number))
        return VALUE_NONE;
    return number > INT64_MAX ? VALUE_UNSEEN : value_number((int64_t)number);
}

UNARY(format)
{
    if (a.presence != VALUE_PRESENT)
        return a;
    evaluation->text.len = 0;
    value_format(node->a->type, a, &evaluation->text);
    if (!spend_on_text(evaluation, evaluation->text.len))
        return VALUE_UNSEEN;
    return value_text(arena_copy(evaluation->scratch, buffer_slice(&evaluation->text)));
}

UNARY(parse)
{
    if (a.presence != VALUE_PRESENT)
        return a;
    if (!evaluation_spend(evaluation, a.length))
        return VALUE_UNSEEN;
    return node->type->parse(value_slice(a), evaluation->scratch);
}

void *pattern_compile(Slice text, Error *error)
{
    int code = 0;
    PCRE2_SIZE offset = 0;
    pcre2_code *pattern = pcre2_compile((PCRE2_SPTR)text.ptr, text.len, 0, &code, &offset, NULL);
    if (!pattern) {
        PCRE2_UCHAR cause[200] = {0};
        pcre2_get_error_message(code, cause, sizeof cause);
        error_set(error, "%s, at character %zu of the pattern", (const char *)cause, offset);
        return NULL;
    }
    /* Where there is no JIT, matching falls back to the interpreter. */
    pcre2_jit_compile(pattern, PCRE2_JIT_COMPLETE);
    return pattern;
}

void pattern_free(void *pattern)
{
    pcre2_code_free(pattern);
}

static void make_matcher(Evaluation *evaluation)
{
    evaluation->match_data = pcre2_match_data_create(1, NULL);
    evaluation->match_context = pcre2_match_context_create(NULL);
    if (!evaluation->match_data || !evaluation->match_context)
        memory_exhausted();
    pcre2_set_match_limit(evaluation->match_context, MAX_PATTERN_STEPS);
    pcre2_set_heap_limit(evaluation->match_context, PATTERN_HEAP_KIB);
}

void evaluation_free_matcher(Evaluation *evaluation)
{
    pcre2_match_data_free(evaluation->match_data);
    pcre2_match_context_free(evaluation->match_context);
}

UNARY(matches)
{
    if (a.presence != VALUE_PRESENT)
        return a;
    if (!evaluation_spend(evaluation, a.length + 1))
        return VALUE_UNSEEN;
    if (!evaluation->match_data)
        make_matcher(evaluation);
    int result = pcre2_match(node->pattern, (PCRE2_SPTR)a.text, a.length, 0, 0,
                             evaluation->match_data, evaluation->match_context);
    if (result >= 0 || result == PCRE2_ERROR_NOMATCH)
        return value_bool(result >= 0);
    evaluation_spend(evaluation, MAX_PATTERN_STEPS);
    return VALUE_UNSEEN;
}

Operator text_operation(const Node *node)
{
    static const Operator operators[] = {
        [OP_JOIN_TEXTS] = OPERATOR(join),    [OP_CONTAINS] = OPERATOR(search),
        [OP_STARTS_WITH] = OPERATOR(search), [OP_ENDS_WITH] = OPERATOR(search),
        [OP_MATCHES] = OPERATOR(matches),    [OP_LOWER] = OPERATOR(lower),
        [OP_SPLIT] = OPERATOR(split),        [OP_TEXT_TO_INT] = OPERATOR(to_int),
        [OP_FORMAT] = OPERATOR(format),      [OP_PARSE] = OPERATOR(parse),
    };
    return node->op < COUNT_OF(operators) ? operators[node->op] : (Operator){0};
}
