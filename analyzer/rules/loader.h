/* What the parts of the rule loader share. Files are first only sorted into entries, so that a
 * later one can replace an earlier one and names can be used before they are defined. */
#pragma once

#include "analyzer/language/compile.h"
#include "analyzer/rules/document.h"
#include "analyzer/rules/model.h"

typedef struct {
    const char *name;
    const Item *item;
    Slice text;   /* of a rule: its lines */
    bool dropped; /* a built-in rule under --no-default-rules */
    Rule *rule;
} Entry;

typedef struct {
    ARRAY(Entry *) list;
    Table by_name;
} Entries;

typedef struct {
    Reading reading;
    const RulebookOptions *options;
    Rulebook *book;
    Program *program;
    Entries settings, rules, diagnoses, test_cases, ledger;
    const unsigned char *packed; /* the next built-in file, if they come parsed */
    uint32_t builtin_diagnoses;  /* how many of the entries the built-in files began */
} Loader;

#define KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* load_files.c */
void load_files(Loader *loader);
/* settings.c */
void load_settings(Loader *loader);
/* load_rule.c */
Rule *load_rule(Loader *loader, const Entry *entry);
/* load_rule_info.c */
void load_rule_info(Loader *loader, const Entry *entry, RuleInfo *info);
/* load_selection.c: which rules run, at what severity, and which yield to which. */
void load_selection(Loader *loader);
/* load_diagnoses.c */
void load_diagnoses(Loader *loader);
/* load_test_cases.c */
void load_test_cases(Loader *loader);
/* ledger.c */
void load_ledger(Loader *loader);
/* plan.c */
void plan_rules(Rulebook *book);

/* load_expression.c. Each gives NULL for a key that is not there, and after a failure. */
typedef enum { TIME_NOW, TIME_LATER /* may use old() */ } Time;

const Node *read_expression(Loader *loader, const Item *item, const Type *wanted, Time time);
const Node *read_condition(Loader *loader, const Item *item, Time time);
/* An expression whose value has a frame. */
const Node *read_place(Loader *loader, const Item *item, Time time);
Template *read_template(Loader *loader, const Item *item, Time time);
/* Each a template, or a map of `when` and the template under `text_key`. */
Remark *read_remarks(Loader *loader, const Item *list, const char *text_key, uint32_t *count);
