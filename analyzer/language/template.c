#include "analyzer/language/template.h"

#include "analyzer/language/compile.h"

Template *template_compile(Program *program, const Source *source, Error *error)
{
    Template *first = NULL;
    Template **link = &first;
    const char *next = source->text.ptr;
    do {
        Template *piece = *link = ARENA_NEW(&program->arena, Template);
        link = &piece->next;
        piece->text = (Slice){next, strcspn(next, "{}")};
        next += piece->text.len;
        if (*next == '{' && next[1] != '{') {
            next++;
            arena_reset(&program->scratch);
            const Syntax *syntax = syntax_parse_to_brace(source, &next, &program->scratch, error);
            if (!syntax ||
                !(piece->node = program_compile_syntax(program, source, syntax, NULL, error)))
                return NULL;
        } else if (*next) {
            piece->text.len++;
            next += next[1] == *next ? 2 : 1;
        }
    } while (*next);
    return first;
}

void template_write(const Template *template, Evaluation *evaluation, Buffer *text)
{
    for (const Template *piece = template; piece; piece = piece->next) {
        buffer_append(text, piece->text);
        if (piece->node)
            value_format(piece->node->type, node_value(piece->node, evaluation), text);
    }
}
