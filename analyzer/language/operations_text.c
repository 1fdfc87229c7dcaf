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

static Value run_join(const Node *node, Evaluation *evaluation)
{
    Value a = node_value(node->a, evaluation);
    Value b = node_value(node->b, evaluation);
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

static Value run_lower(const Node *node, Evaluation *evaluation)
{
    return lowered(node_value(node->a, evaluation), evaluation);
}

/* A token is searched as it compares, without regard to case. */
static Value run_search(const Node *node, Evaluation *evaluation)
{
    Value a = node_value(node->a, evaluation);
    Value b = node_value(node->b, evaluation);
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

static Value run_split(const Node *node, Evaluation *evaluation)
{
    Value whole = node_value(node->a, evaluation);
    Value separator = node_value(node->b, evaluation);
    if (whole.presence | separator.presence)
        return value_missing(whole, separator);
    if (!separator.length || !evaluation_spend(evaluation, whole.length))
        return VALUE_UNSEEN;
    size_t most = whole.length / separator.length + 1;
    Value *pieces = arena_alloc(evaluation->scratch, most * sizeof *pieces);
    size_t count = 0;
    Slice rest = value_slice(whole);
    for (Slice found; (found = slice_find(rest, value_slice(separator))).ptr;) {
        pieces[count++] = value_text(slice_take(rest, rest.len - found.len));
        rest = slice_skip(found, separator.length);
    }
    pieces[count++] = value_text(rest);
    return value_list(pieces, count);
}

static Value run_to_int(const Node *node, Evaluation *evaluation)
{
    Value text = node_value(node->a, evaluation);
    uint64_t number = 0;
    if (text.presence != VALUE_PRESENT)
        return text;
    if (!slice_to_number(slice_trim(value_slice(text)), &number))
        return VALUE_NONE;
    return number > INT64_MAX ? VALUE_UNSEEN : value_number((int64_t)number);
}

static Value run_format(const Node *node, Evaluation *evaluation)
{
    Value value = node_value(node->a, evaluation);
    if (value.presence != VALUE_PRESENT)
        return value;
    evaluation->text.len = 0;
    value_format(node->a->type, value, &evaluation->text);
    if (!spend_on_text(evaluation, evaluation->text.len))
        return VALUE_UNSEEN;
    return value_text(arena_copy(evaluation->scratch, buffer_slice(&evaluation->text)));
}

static Value run_parse(const Node *node, Evaluation *evaluation)
{
    Value text = node_value(node->a, evaluation);
    if (text.presence != VALUE_PRESENT)
        return text;
    if (!evaluation_spend(evaluation, text.length))
        return VALUE_UNSEEN;
    return node->type->parse(value_slice(text), evaluation->scratch);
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

static Value run_matches(const Node *node, Evaluation *evaluation)
{
    Value text = node_value(node->a, evaluation);
    if (text.presence != VALUE_PRESENT)
        return text;
    if (!evaluation_spend(evaluation, text.length + 1))
        return VALUE_UNSEEN;
    if (!evaluation->match_data)
        make_matcher(evaluation);
    int result = pcre2_match(node->pattern, (PCRE2_SPTR)text.text, text.length, 0, 0,
                             evaluation->match_data, evaluation->match_context);
    if (result >= 0 || result == PCRE2_ERROR_NOMATCH)
        return value_bool(result >= 0);
    evaluation_spend(evaluation, MAX_PATTERN_STEPS);
    return VALUE_UNSEEN;
}

NodeFunction text_operation(const Node *node)
{
    static const NodeFunction functions[] = {
        [OP_JOIN_TEXTS] = run_join,  [OP_CONTAINS] = run_search,    [OP_STARTS_WITH] = run_search,
        [OP_ENDS_WITH] = run_search, [OP_MATCHES] = run_matches,    [OP_LOWER] = run_lower,
        [OP_SPLIT] = run_split,      [OP_TEXT_TO_INT] = run_to_int, [OP_FORMAT] = run_format,
        [OP_PARSE] = run_parse,
    };
    return node->op < COUNT_OF(functions) ? functions[node->op] : NULL;
}
