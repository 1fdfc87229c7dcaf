#include "analyzer/language/program.h"

#include "analyzer/language/operations.h"

#include <stdlib.h>

static Slice shape_key(const Node *node)
{
    return slice_make(&node->op, offsetof(Node, value) - offsetof(Node, op));
}

static Value run_constant(const Node *node, Evaluation *evaluation)
{
    (void)evaluation;
    return node->value;
}

static Value apply_by_running(const Node *node, Value a, Value b, Evaluation *evaluation)
{
    (void)a, (void)b;
    return node->run(node, evaluation);
}

static void find_operation(Node *node)
{
    Operator found = scalar_operation(node);
    if (!found.run)
        found = list_operation(node);
    if (!found.run)
        found = text_operation(node);
    node->run = found.run;
    node->apply = found.apply ? found.apply : apply_by_running;
}

static bool can_be_memoized(const Node *node)
{
    return !node->variables && !node->reads_old;
}

static void inherit_from_operands(Node *node)
{
    const Node *operand = NULL;
    for (uint32_t i = 0; (operand = node_operand(node, i)); i++) {
        bool is_body = node_is_loop(node) && i == 1;
        node->variables |= (uint8_t)(operand->variables & ~(is_body ? 1U << node->index : 0));
        node->reads_old |= operand->reads_old;
        node->slots |= operand->slots;
        node->constant &= operand->constant;
        if (operand->height >= node->height)
            node->height = operand->height + 1;
        uint64_t weight = (uint64_t)node->weight + (can_be_memoized(operand) ? 1 : operand->weight);
        node->weight = weight < UINT32_MAX ? (uint32_t)weight : UINT32_MAX;
    }
}

static void note_parts_read(Program *program, Node *node)
{
    if (node->field->slot)
        node->slots = (uint8_t)(1U << (node->field->slot - 1));
    uint8_t read = (uint8_t)((node->a ? node->a->slots : 0) | (node->b ? node->b->slots : 0));
    for (unsigned slot = 0; slot < MEMORY_SLOTS; slot++)
        if ((read | node->slots) >> slot & 1)
            program->kept_parts[slot] |= node->field->parts;
}

static Triggers triggers_needed(const Node *node)
{
    if (node->constant)
        return truth_of_value(node->value) == TRUTH_NO ? 0 : ANY_TRIGGER;
    switch (node->op) {
    case OP_TRIGGER:
        return node->triggers;
    case OP_OR:
        return node->a->needs | node->b->needs;
    case OP_CHOOSE:
        return node->b->needs | node->c->needs;
    case OP_AND:
        /* One event can be several triggers, so the two sets need not meet. */
        return __builtin_popcountll(node->a->needs) <= __builtin_popcountll(node->b->needs)
                   ? node->a->needs
                   : node->b->needs;
    default:
        return ANY_TRIGGER;
    }
}

static void fold(Program *program, Node *node)
{
    if (node->op == OP_LITERAL) {
        node->value = (Value){.number = node->number, node->index, node->variant};
    } else {
        program->folding.scratch = &program->arena;
        node->value = node->run(node, &program->folding);
    }
    node->run = run_constant;
}

/* Nodes lie together, apart from the text that they came from, and what an evaluation reads of each
 * fills one cache line. */
static Node *allocate_node(Program *program)
{
    enum { LINE = 64, NODE_SIZE = (sizeof(Node) + LINE - 1) / LINE * LINE, BLOCK_NODES = 256 };
    if (!program->nodes_left) {
        char *block = arena_alloc(&program->arena, BLOCK_NODES * NODE_SIZE + LINE);
        program->node_block = block + LINE - (uintptr_t)block % LINE;
        program->nodes_left = BLOCK_NODES;
    }
    return (Node *)(program->node_block + (size_t)--program->nodes_left * NODE_SIZE);
}

const Node *program_node(Program *program, const Node *shape)
{
    Node *node = table_get(&program->nodes_by_shape, shape_key(shape));
    if (node)
        return node;
    if (!program->nodes.count)
        program->folding.work_left = MAX_EVENT_WORK;
    node = allocate_node(program);
    *node = *shape;
    node->id = program->nodes.count;
    find_operation(node);
    node->weight = 1;
    node->constant = node->op == OP_LITERAL || node->op > OP_METHOD;
    inherit_from_operands(node);
    node->reads_old |= node->op == OP_OLD;
    if (node->op == OP_VARIABLE) {
        node->variables = (uint8_t)(1U << node->index);
        node->slots = (uint8_t)node->variant;
    }
    if (node->op >= OP_FACT && node->op <= OP_METHOD)
        note_parts_read(program, node);
    if (node->constant)
        fold(program, node);
    node->needs = node->type->kind == TYPE_BOOL ? triggers_needed(node) : ANY_TRIGGER;
    if (node->type->kind != TYPE_OBJECT && node->type->kind != TYPE_LIST)
        node->slots = 0;
    ARRAY_PUSH(program->nodes, node);
    ARRAY_PUSH(program->visits, 0);
    table_put(&program->nodes_by_shape, shape_key(node), node);
    return node;
}

const Node *program_literal(Program *program, const Type *type, Value value)
{
    return program_node(program, &(Node){.op = OP_LITERAL,
                                         .variant = (uint16_t)value.presence,
                                         .index = value.length,
                                         .number = value.number,
                                         .type = type});
}

const void *program_intern(Program *program, Slice bytes)
{
    void *copy = table_get(&program->bytes, bytes);
    if (!copy) {
        copy = (void *)arena_copy(&program->arena, bytes).ptr;
        table_put(&program->bytes, slice_make(copy, bytes.len), copy);
    }
    return copy;
}

const Type *program_list_type(Program *program, const Type *element)
{
    if (element == &type_text || element == &type_token)
        return element == &type_text ? &type_text_list : &type_token_list;
    Type *list = table_get(&program->list_types, slice_make(&element, sizeof(void *)));
    if (!list) {
        list = ARENA_NEW(&program->arena, Type);
        list->name = arena_printf(&program->arena, "list of %s", element->name);
        list->kind = TYPE_LIST;
        list->element = element;
        table_put(&program->list_types, slice_make(&list->element, sizeof(void *)), list);
    }
    return list;
}

void program_start_search(Program *program)
{
    program->search++;
}

void program_search(Program *program, const Node *root, bool (*wanted)(const Node *), Nodes *found)
{
    if (!root || root->constant || program->visits.items[root->id] == program->search)
        return;
    program->visits.items[root->id] = program->search;
    if (wanted(root)) {
        ARRAY_PUSH(*found, root);
        return;
    }
    for (uint32_t i = 0; root->op != OP_OLD && node_operand(root, i); i++)
        program_search(program, node_operand(root, i), wanted, found);
}

void program_finish(Program *program)
{
    program->memo_count = 1;
    for (uint32_t i = 0; i < program->nodes.count; i++) {
        Node *node = program->nodes.items[i];
        if (node->constant || can_be_memoized(node))
            node->memo = program->memo_count++;
    }
}

void program_free(Program *program)
{
    evaluation_free(&program->folding);
    table_free(&program->patterns, pattern_free);
    Table *tables[] = {&program->nodes_by_shape, &program->definitions_by_name,
                       &program->settings_by_name, &program->bytes, &program->list_types};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        table_free(tables[i], NULL);
    free(program->nodes.items);
    free(program->definitions.items);
    free(program->settings.items);
    free(program->visits.items);
    arena_free(&program->scratch);
    arena_free(&program->arena);
}

void evaluation_init(Evaluation *evaluation, const Program *program)
{
    *evaluation = (Evaluation){.memos = memory_zeroed(program->memo_count, sizeof(Memo))};
    for (uint32_t i = 0; i < program->nodes.count; i++) {
        const Node *node = program->nodes.items[i];
        if (node->constant)
            evaluation->memos[node->memo] = (Memo){node->value, UINT64_MAX};
    }
}

void evaluation_free(Evaluation *evaluation)
{
    evaluation_free_matcher(evaluation);
    buffer_free(&evaluation->text);
    free(evaluation->memos);
}

int schema_trigger(const Schema *schema, Slice name)
{
    for (int i = 0; schema->triggers[i].name; i++)
        if (name.len && schema->triggers[i].name[0] == name.ptr[0] &&
            slice_is(name, schema->triggers[i].name))
            return i;
    return -1;
}
