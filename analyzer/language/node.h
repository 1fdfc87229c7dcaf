/* A compiled expression, and its evaluation. Equal subexpressions are one node, whose value is
 * worked out once for each event. */
#pragma once

#include "analyzer/language/schema.h"
#include "analyzer/language/types.h"

enum {
    OP_LITERAL,
    OP_SETTING, /* one with no value; the others are literals */
    OP_TRIGGER,
    OP_VARIABLE,
    OP_OLD,
    OP_FACT, /* a field of the root */
    OP_FIELD,
    OP_METHOD,
    OP_NOT,
    OP_AND,
    OP_OR,
    OP_CHOOSE,
    OP_FALLBACK,
    OP_HAS,
    OP_KNOWN,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_LESS,
    OP_AT_MOST,
    OP_MORE,
    OP_AT_LEAST,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_REMAINDER,
    OP_MIN,
    OP_MAX,
    OP_FRAME,
    OP_LIST,
    OP_SIZE,
    OP_INDEX,
    OP_LAST,
    OP_IN,
    OP_EXISTS,
    OP_ALL,
    OP_FILTER,
    OP_MAP,
    OP_JOIN_LISTS,
    OP_JOIN_TEXTS,
    OP_CONTAINS,
    OP_STARTS_WITH,
    OP_ENDS_WITH,
    OP_MATCHES,
    OP_LOWER,
    OP_SPLIT,
    OP_TEXT_TO_INT,
    OP_FORMAT,
    OP_PARSE,
};
typedef uint16_t Operation;

enum {
    MAX_VARIABLES = 8,          /* loops inside one another */
    MAX_EVENT_WORK = 2000000,   /* list items and words of text, for all rules on one event */
    MAX_PATTERN_STEPS = 100000, /* for one match */
};

typedef struct Node Node;
typedef struct Evaluation Evaluation;
typedef Value (*NodeFunction)(const Node *node, Evaluation *evaluation);
/* The same from the values of its operands. A loop's body is none of them. */
typedef Value (*OperandFunction)(const Node *node, Value a, Value b, Evaluation *evaluation);

struct Node {
    NodeFunction run;
    uint32_t memo; /* where its value is kept during an event; 0 if it can change within one */
    uint32_t id;

    /* From here to `type` is what makes two nodes the same. It has no padding. */
    Operation op;
    uint16_t variant; /* a literal's presence; a variable's slots */
    uint32_t index;   /* a loop's or variable's level; the length of a literal or list */
    const Node *a, *b, *c;
    union {
        int64_t number;
        Triggers triggers;
        const Field *field;
        const Type *compared;
        const Node *const *items;
        const void *pattern;
        const char *setting;
    };
    const Type *type;

    Value value; /* if constant */
    bool constant;
    bool reads_old;
    uint8_t variables; /* bit n: it reads the variable of level n */
    uint8_t slots;     /* bit n: it may be, or hold, the message remembered in slot n + 1 */
    uint32_t height;
    uint32_t weight; /* the nodes that one evaluation may run, counting no kept value twice */
    OperandFunction apply;
    Triggers needs; /* a condition is false unless the event is one of these */
    Slice spelling; /* as it was first written */
};

#define ANY_TRIGGER (~(Triggers)0)

typedef struct {
    Value value;
    uint64_t event; /* for which it holds; the largest number for a constant */
} Memo;

/* What a waiting rule kept of its trigger: the values of `nodes`, one after the other. */
typedef struct {
    const Node *const *nodes;
    uint32_t count;
    const uint8_t *bytes;
} OldValues;

struct Evaluation {
    Memo *memos;
    uint64_t event;
    const void *facts;
    Triggers triggers;
    Arena *scratch;
    size_t work_left;
    Value variables[MAX_VARIABLES];
    OldValues old;
    Buffer text; /* for one node at a time */
    void *match_data, *match_context;
};

static inline Value node_value(const Node *node, Evaluation *evaluation)
{
    if (!node->memo)
        return node->run(node, evaluation);
    Memo *memo = &evaluation->memos[node->memo];
    if (memo->event >= evaluation->event)
        return memo->value;
    Value value = node->run(node, evaluation);
    *memo = (Memo){value, evaluation->event};
    return value;
}

static inline Truth node_truth(const Node *node, Evaluation *evaluation)
{
    return truth_of_value(node_value(node, evaluation));
}

/* An absent list is an empty one. */
static inline Value value_as_list(Value list)
{
    return list.presence == VALUE_ABSENT ? value_list(NULL, 0) : list;
}

static inline Value node_list(const Node *node, Evaluation *evaluation)
{
    return value_as_list(node_value(node, evaluation));
}

static inline bool node_is_loop(const Node *node)
{
    return node->op >= OP_EXISTS && node->op <= OP_MAP;
}

/* NULL past the last. */
static inline const Node *node_operand(const Node *node, uint32_t index)
{
    if (node->op == OP_LIST)
        return index < node->index ? node->items[index] : NULL;
    const Node *operands[] = {node->a, node->b, node->c};
    return index < COUNT_OF(operands) ? operands[index] : NULL;
}

static inline void evaluation_start_event(Evaluation *evaluation, const Occurrence *occurrence)
{
    evaluation->event++;
    evaluation->facts = occurrence->facts;
    evaluation->triggers = occurrence->triggers;
    evaluation->scratch = occurrence->scratch;
    evaluation->work_left = MAX_EVENT_WORK;
}

/* False when the event has cost too much; the value is then unknown. */
static inline bool evaluation_spend(Evaluation *evaluation, size_t work)
{
    bool affordable = work <= evaluation->work_left;
    evaluation->work_left = affordable ? evaluation->work_left - work : 0;
    return affordable;
}
