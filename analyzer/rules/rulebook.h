/* The rule files, loaded and compiled. A rulebook never changes, so threads may share it. */
#pragma once

#include "analyzer/language/schema.h"
#include "analyzer/rules/config.h"
#include "base/embedded.h"

typedef struct Rulebook Rulebook;

/* rules/NAME.yaml, as they were at build time. */
extern const EmbeddedFile builtin_rule_files[];

enum { RELEASE_FIRST = 5, RELEASE_CURRENT = 19 };

/* Only `schema` is required. Nothing here but the schema and `builtin` need outlive the call. */
typedef struct {
    const Schema *schema;
    const EmbeddedFile *builtin; /* usually builtin_rule_files */
    bool no_default_rules;       /* take all but the rules from `builtin` */
    bool lean; /* only to check with: examples, the ledger and rules' sources may be left out */
    const char *const *paths; /* files, or folders of *.yaml and *.yml */
    uint32_t path_count;
    const EmbeddedFile *texts; /* further rule files, from memory */
    const char *const *select; /* globs; one that matches no rule is an error */
    uint32_t select_count;
    const char *const *ignore; /* globs; one that matches no rule gets a notice */
    uint32_t ignore_count;
    uint32_t release; /* 0 for the current one */
    bool has_tolerance;
    Nanos tolerance;
    const Config *config;       /* its settings and adjustments; its options are the front end's */
    const NamedValue *settings; /* these win over the config's */
    uint32_t setting_count;
    Notices *notices;
} RulebookOptions;

typedef struct {
    const char *name; /* or NULL */
    Verdict expect;
    const char *flow;
    const NamedValue *settings;
    uint32_t setting_count;
    uint32_t release;        /* the example's own, else the latest that the rule holds for */
    const char *const *also; /* globs of other rules that may fire; ends with NULL */
    uint32_t line;           /* in the rule's file, of the flow's first line */
} RuleExample;

typedef struct {
    RuleResult about; /* with no counts; a text that the file leaves out is empty */
    const char *file;
    uint32_t line;
    Slice source;      /* the rule as its file has it, examples included */
    uint32_t releases; /* bit n: it holds for release n */
    bool plain_sip;
    bool builtin;
    bool selected; /* by --select and --ignore */
    bool enabled;  /* selected, and it holds for the release */
    const RuleExample *examples;
    uint32_t example_count;
} RuleInfo;

typedef struct {
    const char *spec;
    const char *clause;
    const char *statement;
    const char *const *rules; /* globs; ends with NULL */
    const char *reason;       /* why no capture can show it, or NULL */
    const char *open;         /* what it waits for, or NULL */
    const char *file;
    uint32_t line;
} LedgerEntry;

typedef struct {
    const char *name;
    const char *type;  /* of a setting */
    const char *value; /* a setting's default or NULL; a definition's expression */
    const char *about;
} NameInfo;

/* NULL on failure. */
Rulebook *rulebook_load(const RulebookOptions *options, Error *error);
void rulebook_free(Rulebook *book);

/* The SipParts that some expression reads of the remembered message in `slot`, from 1. */
uint64_t rulebook_kept_parts(const Rulebook *book, unsigned slot);
/* A setting of type duration; `fallback` if there is none or its value is unknown. */
Nanos rulebook_duration(const Rulebook *book, const char *name, Nanos fallback);
Nanos rulebook_tolerance(const Rulebook *book);

/* All rules in the order of their files, enabled or not. */
uint32_t rulebook_rule_count(const Rulebook *book);
const RuleInfo *rulebook_rule(const Rulebook *book, uint32_t index);
/* NULL if there is none, with an error that suggests an id. */
const RuleInfo *rulebook_find(const Rulebook *book, const char *id, Error *error);
/* `*` and `?` as in a shell. */
bool rule_id_matches(const char *glob, const char *id);

const Schema *rulebook_schema(const Rulebook *book);
const NameInfo *rulebook_settings(const Rulebook *book, uint32_t *count);
const NameInfo *rulebook_definitions(const Rulebook *book, uint32_t *count);
const LedgerEntry *rulebook_ledger(const Rulebook *book, uint32_t *count);
/* Appends a line for each rule that the ledger names but nobody wrote, and for each built-in rule
 * that is in no entry. Returns how many. */
uint32_t rulebook_check_ledger(const Rulebook *book, Buffer *problems);
