/* All the compiled expressions of a rulebook, and the names that they share. */
#pragma once

#include "analyzer/language/node.h"
#include "analyzer/language/syntax.h"
#include "base/table.h"

typedef struct {
    Slice name;
    Source source;
    const Syntax *head; /* its operands are the parameters */
    const Syntax *body;
    const Node *node; /* once compiled, if it has no parameters */
    bool expanding;
} Definition;

typedef struct {
    const char *name;
    const Type *type;
    Value value;
} Setting;

typedef ARRAY(const Node *) Nodes;

/* Start with `{.schema = schema}`. */
typedef struct {
    const Schema *schema;
    Arena arena;
    Arena scratch; /* for one expression at a time */
    ARRAY(Node *) nodes;
    char *node_block; /* room for `nodes_left` more */
    uint32_t nodes_left;
    ARRAY(Definition *) definitions;
    ARRAY(Setting *) settings;
    Table nodes_by_shape, definitions_by_name, settings_by_name, bytes, list_types, patterns;
    uint64_t kept_parts[MEMORY_SLOTS];
    uint32_t memo_count;
    Evaluation folding;
    ARRAY(uint32_t) visits; /* for each node, the last search that reached it */
    uint32_t search;
} Program;

/* The one node of this shape, with its value if that is known at load. */
const Node *program_node(Program *program, const Node *shape);
const Node *program_literal(Program *program, const Type *type, Value value);
/* One copy for equal bytes, so that its address can stand in a node's shape. */
const void *program_intern(Program *program, Slice bytes);
const Type *program_list_type(Program *program, const Type *element);

/* Appends each node below `root` that is `wanted`, and does not look inside those or inside
 * `old`. A search that spans several roots finds each node once. */
void program_start_search(Program *program);
void program_search(Program *program, const Node *root, bool (*wanted)(const Node *), Nodes *found);

/* After the last expression, and before the first evaluation. */
void program_finish(Program *program);
void program_free(Program *program);

void evaluation_init(Evaluation *evaluation, const Program *program);
void evaluation_free(Evaluation *evaluation);

/* -1 if the schema has no such trigger. */
int schema_trigger(const Schema *schema, Slice name);
