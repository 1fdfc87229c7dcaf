/* An expression as it is written, before names and types are looked at. */
#pragma once

#include "analyzer/language/source.h"
#include "analyzer/language/value.h"

enum { MAX_EXPRESSION_DEPTH = 200 };

typedef enum {
    SYNTAX_LITERAL,
    SYNTAX_NAME,
    SYNTAX_LIST,
    SYNTAX_CALL,     /* name(operands) */
    SYNTAX_MEMBER,   /* operand.name */
    SYNTAX_METHOD,   /* operand.name(further operands) */
    SYNTAX_OPERATOR, /* `name` is its first symbol: "&&", "?", "[" */
} SyntaxKind;

typedef struct Syntax {
    SyntaxKind kind;
    Slice name;
    Slice span;       /* all of it */
    const Type *type; /* of a literal */
    Value value;
    struct Syntax *first, *last; /* its operands */
    struct Syntax *next;
    uint32_t count;
    uint32_t height;
} Syntax;

/* NULL on failure. */
const Syntax *syntax_parse(const Source *source, Arena *arena, Error *error);
/* Parses from `*position` up to a closing brace, and moves `*position` past that. */
const Syntax *syntax_parse_to_brace(const Source *source, const char **position, Arena *arena,
                                    Error *error);
bool syntax_is_name(Slice text);
