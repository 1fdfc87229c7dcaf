/* The one model of a finished check, from which every report is written. Its texts come partly
 * from the capture: they hold no keys, but may hold any other byte except NUL. */
#pragma once

#include "base/address.h"
#include "base/notices.h"
#include "dissect/dissector.h"

typedef enum { VERDICT_NOT_EXERCISED, VERDICT_PASS, VERDICT_INCONCLUSIVE, VERDICT_FAIL } Verdict;
typedef enum { SEVERITY_NOTE, SEVERITY_WARNING, SEVERITY_ERROR } Severity;

/* In the order of a ladder's lanes. Rules judge the first four. */
typedef enum {
    ACTOR_UE,
    ACTOR_P_CSCF,
    ACTOR_I_CSCF,
    ACTOR_S_CSCF,
    ACTOR_HSS,
    ACTOR_AS,
    ACTOR_COUNT,
} Actor;

typedef enum {
    OUTCOME_UNKNOWN,
    OUTCOME_REGISTERED,
    OUTCOME_DEREGISTERED,
    OUTCOME_EXPIRED,
    OUTCOME_FAILED,
} Outcome;

/* As the JSON report spells them. Each list ends with NULL. */
extern const char *const verdict_names[];
extern const char *const severity_names[];
extern const char *const actor_names[];
extern const char *const outcome_names[];

typedef struct {
    const char *id;
    const char *title;
    const char *spec;
    const char *clause; /* all that it may cite, joined by commas */
    const char *why;
    Actor actor;
    Severity severity;      /* after the config file's change, if any */
    bool waived;            /* its findings are shown but fail nothing */
    const char *adjustment; /* the config file's reason for a waiver or another severity, or NULL */
    uint64_t passed, failed, inconclusive;
} RuleResult;

enum { MAX_RELATED_FRAMES = 4 };

typedef struct {
    const RuleResult *rule;
    Verdict verdict; /* fail or inconclusive */
    Severity severity;
    uint32_t ue; /* index into Result.ues */
    const char *clause;
    Place place;
    Place related[MAX_RELATED_FRAMES];
    uint32_t related_count;
    const char *message;
    const char *expected; /* NULL if the rule compares nothing; likewise the next three */
    const char *actual;
    const char *difference; /* the first one, in words */
    const char *header;     /* the name of the offending header */
} Finding;

typedef struct {
    const char *code;
    const char *summary;
    const char *last_success; /* the last step that worked */
    const char *side;         /* who went quiet or refused */
    Place place;
    const char *const *hints; /* the likeliest first */
    uint32_t hint_count;
} Diagnosis;

typedef struct {
    const char *id; /* "3" */
    const char *title;
    Verdict verdict;
    const char *unobservable; /* why no capture can show it, or NULL */
} PurposeResult;

typedef struct {
    const char *id; /* "8.2" */
    const char *title;
    Verdict verdict;
    const PurposeResult *purposes;
    uint32_t purpose_count;
} TestCaseResult;

typedef struct {
    const char *id;
    const char *impi; /* or NULL; likewise the next four */
    const char *user_agent;
    const char *instance;  /* +sip.instance */
    const char *integrity; /* of the last SAs */
    const char *cipher;
    const char *mechanism; /* ims-aka, digest, digest-tls, nass-bundled, giba, none, unknown */
    const char *const *impus;
    uint32_t impu_count;
    const Address *addresses;
    uint32_t address_count;
    bool ims;
    bool blind; /* its protected traffic stayed closed */
    Outcome outcome;
    Place first_seen;
    Place registered;       /* its first grant; frame 0 if none */
    Place ended;            /* its last deregistration or expiry; frame 0 if none */
    Nanos granted;          /* by the first grant; negative if unknown */
    Nanos time_to_register; /* from the attempt's first REGISTER to that grant; negative likewise */
    uint32_t refreshes, reauthentications;
    const Diagnosis *diagnosis;       /* or NULL */
    const TestCaseResult *test_cases; /* UEs with the same verdicts share one array */
    uint32_t test_case_count;
    const Finding *findings; /* its part of Result.findings */
    uint32_t finding_count;
} UeResult;

typedef struct {
    const char *path;
    CaptureCounts counts;
} CaptureResult;

typedef struct {
    CaptureResult *captures;
    uint32_t capture_count;
    Notices notices;
    UeResult *ues; /* in the order of their first message */
    uint32_t ue_count;
    Finding *findings; /* by UE, then time, then the order of the rules */
    uint32_t finding_count;
    RuleResult *rules;
    uint32_t rule_count;
    Nanos start, end;  /* of the capture */
    bool saw_register; /* without one, the check was blind */
} Result;

/* "error", "warning", "note" or "inconclusive" */
const char *finding_level(const Finding *finding);
/* NULL if the finding is about no single UE. */
const UeResult *finding_ue(const Result *result, const Finding *finding);
/* The indexes of the result's findings, by rule and then as they were; release with free(). */
uint32_t *findings_by_rule(const Result *result);
