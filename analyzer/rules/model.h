/* A rulebook from the inside: what the loader builds and the monitor runs. */
#pragma once

#include "analyzer/language/template.h"
#include "analyzer/rules/rulebook.h"

enum {
    MAX_RULES = 10000,
    MAX_CLAUSES = 255,
    MAX_TEST_CASES = 32,
    MAX_PURPOSES = 256,
    MAX_GROUPS_PER_RULE = 32,
    TRIGGER_LIMIT = 64,
};

/* Bit n stands for purpose n, counted over all test cases. */
typedef struct {
    uint64_t words[MAX_PURPOSES / 64];
} PurposeSet;

/* The purposes that share one `during`. */
typedef struct {
    const Node *during; /* NULL holds always */
    PurposeSet purposes;
} PurposeGroup;

typedef struct {
    const char *id, *title;
    const char *unobservable;
    const char *const *rules; /* globs */
    const Node *during;
    const char *origin;
} Purpose;

typedef struct {
    const char *id, *title;
    const Node **steps; /* seen in this order, the procedure was seen through */
    uint32_t step_count;
    bool needs_first_step; /* without it, the case was not exercised at all */
    uint32_t first_purpose, purpose_count;
} TestCase;

typedef struct {
    const Node *when; /* NULL holds always */
    const Template *text;
} Remark;

typedef struct {
    const char *code;
    const Node *when, *at;
    const Template *summary, *last_success, *side;
    Remark *hints;
    uint32_t hint_count;
} Pattern;

typedef struct {
    const Node *when; /* NULL holds always */
    const char *text;
} Clause;

typedef enum { OBLIGATION_CHECK, OBLIGATION_EXPECT, OBLIGATION_NEXT, OBLIGATION_NEVER } Obligation;

typedef struct {
    Obligation obligation;
    Scope scope;
    Triggers on;
    Triggers listens; /* the events that can end its wait */
    const Node *when, *check, *within;
    const Node *awaited; /* `expect`, `next` or `never` */
    const Node *release; /* `unless` or `until` */
    Nodes olds;
    ARRAY(uint32_t) groups; /* of the purposes that it serves */
    uint32_t index;         /* among the enabled rules */
    Clause *clauses;
    uint32_t clause_count;
    Nodes related;
    const char *label, *since, *header;
    const char *check_text, *awaited_text; /* for a rule that has no better words */
    const Template *message, *expected, *actual, *basis;
    Remark *doubts; /* evaluated at the end of the capture */
    uint32_t doubt_count;
    ARRAY(uint32_t) yields_to; /* enabled rules */
    bool once;
    bool silence_warns;
    RuleInfo info;
} Rule;

/* A trigger's rules, laid out as a tree of their `when` conditions. */
typedef enum { STEP_GUARD, STEP_RULE, STEP_END } StepKind;

typedef struct {
    const Node *guard;
    Triggers earlier; /* with one of these on the event too, the rule has already run */
    StepKind kind;
    uint32_t target; /* how many steps a false guard skips; else the enabled rule */
} PlanStep;

struct Rulebook {
    Program program;
    Nanos tolerance;
    uint32_t release;
    ARRAY(Rule *) rules;
    ARRAY(Rule *) enabled;
    PurposeSet *purposes_of_rule;
    ARRAY(PlanStep) steps;
    uint32_t plans[2][TRIGGER_LIMIT]; /* by Subject.ims and trigger: the first step */
    ARRAY(Pattern) patterns;
    ARRAY(TestCase) test_cases;
    ARRAY(Purpose) purposes;
    ARRAY(PurposeGroup) groups;
    ARRAY(LedgerEntry) ledger;
    ARRAY(NameInfo) settings, definitions;
    bool has_builtin_rules;
};

static inline void purposes_add(PurposeSet *set, const PurposeSet *more)
{
    for (size_t i = 0; i < COUNT_OF(set->words); i++)
        set->words[i] |= more->words[i];
}

static inline PurposeSet purposes_common(const PurposeSet *a, const PurposeSet *b)
{
    PurposeSet common;
    for (size_t i = 0; i < COUNT_OF(common.words); i++)
        common.words[i] = a->words[i] & b->words[i];
    return common;
}

static inline bool purposes_meet(const PurposeSet *a, const PurposeSet *b)
{
    uint64_t common = 0;
    for (size_t i = 0; i < COUNT_OF(a->words); i++)
        common |= a->words[i] & b->words[i];
    return common != 0;
}

static inline bool purposes_have(const PurposeSet *set, uint32_t purpose)
{
    return set->words[purpose / 64] >> purpose % 64 & 1;
}
