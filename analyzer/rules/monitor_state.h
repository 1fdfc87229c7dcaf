/* What the parts of the monitor share. */
#pragma once

#include "analyzer/language/trace.h"
#include "analyzer/rules/model.h"
#include "analyzer/rules/monitor.h"

enum { MAX_WAITS_PER_UE = 1024 };

/* A triggered rule that waits for a later event. */
typedef struct {
    Place start;
    Nanos within; /* negative if it has no deadline */
    union {
        uint8_t bytes[8];
        uint8_t *heap;
    } kept;           /* for `expect` its related places, and then its old values */
    uint32_t scope;   /* 0 for the whole UE */
    uint32_t groups;  /* bit n: the `during` of the rule's group n held at the trigger */
    uint32_t unknown; /* from 1: the node whose lack of a value would excuse a failure */
    uint16_t rule;
    uint8_t clause;
    bool on_heap : 1;
    bool cannot_pass : 1; /* it may not have applied, or may have failed unseen */
} Wait;

typedef struct {
    Wait *waits;
    uint16_t wait_count, wait_capacity;
    uint32_t last_record; /* from 1 */
    Triggers listens;     /* at least the events that its waits listen to */
    uint8_t *reported;    /* for each rule, bit n: it has a finding of Verdict n; or NULL */
    uint32_t *passes;     /* for each rule, if they are counted by UE */
    uint8_t scopes;       /* bit n: some wait may have Scope n */
    uint8_t progress[MAX_TEST_CASES]; /* how many steps of each were seen */
    PurposeSet passed;
} UeState;

typedef enum { BREACH_NONE, BREACH_LATE, BREACH_MISSED, BREACH_NEXT, BREACH_NEVER } Breach;

/* What is needed, beside a finding, to judge it again when all the evidence is in. */
typedef struct {
    uint32_t previous; /* of the same UE, from 1 */
    uint32_t rule;
    uint32_t groups;
    Breach breach;      /* BREACH_NONE if no gap can change the verdict */
    Nanos from, until;  /* the time in which an unseen message would excuse it */
    bool may_be_repeat; /* a late message that came just as its first retransmission would */
    const char *accusation;
    uint32_t related_count; /* before a gap was added */
} Record;

/* A check that did not pass on the current event. */
typedef struct {
    const Rule *rule;
    Verdict verdict;
} Miss;

typedef struct {
    const Rule *rule;
    uint32_t groups; /* as in Wait */
    bool unsure;     /* its `when` is unknown */
} NewWait;

/* The event is this step of this test case. */
typedef struct {
    uint8_t test_case, step;
} CaseStep;

/* What the rules make of an event, whatever the UE is waiting for. */
typedef struct {
    ARRAY(NewWait) waits;
    ARRAY(Miss) misses;
    ARRAY(CaseStep) steps;
    ARRAY(uint32_t) passes; /* rules */
    PurposeSet purposes;    /* those that the passes count for */
    uint64_t uncounted;     /* the events whose passes are not in the monitor's counts yet */
} Decision;

/* Where the trace starts for one kind of event. */
typedef struct TraceStart {
    Triggers triggers;
    TracePath *path;
    struct TraceStart *next;
} TraceStart;

typedef struct {
    uint64_t round;
    Verdict verdict;
} Mark;

struct Monitor {
    const Rulebook *book;
    Observer observer;
    const BlindSpot *loss; /* as in Occurrence */
    Evaluation evaluation;
    ARRAY(UeState *) ue_pages; /* in pages, since one array would leave holes as it grew */
    bool counts_by_ue;
    uint64_t *passes; /* for each enabled rule; likewise the next two */
    RuleResult *results;
    Mark
        *marks; /* the worst verdict in the latest round of findings that may yield to each other */
    uint64_t round;
    Trace *trace;
    TraceStart *starts[2][TRIGGER_LIMIT]; /* by Subject.ims and first trigger */
    ARRAY(Decision *) decisions;          /* those in the trace */
    Decision fresh;                       /* for an event that goes a new way */
    ARRAY(Finding) findings;              /* in the order found, each with its record */
    ARRAY(Record) records;
    ARRAY(Finding) concluded;
    uint32_t concluded_ues;
    Table test_case_results; /* by their verdicts */
    Arena arena;             /* what the result points to */
    Arena scratch;           /* for evaluations outside an event */
    Buffer text;
};

/* The UE and the time that a part of the monitor is working on. */
typedef struct {
    Monitor *monitor;
    const Subject *subject;
    UeState *ue;
    Place place;
} Moment;

static inline const Rule *monitor_rule(const Monitor *monitor, uint32_t index)
{
    return monitor->book->enabled.items[index];
}

static inline const uint8_t *wait_kept(const Wait *wait)
{
    return wait->on_heap ? wait->kept.heap : wait->kept.bytes;
}

static inline uint32_t wait_place_count(const Rule *rule)
{
    return rule->obligation == OBLIGATION_EXPECT ? rule->related.count : 0;
}

static inline void count_pass(const Moment *moment, uint32_t rule)
{
    if (moment->ue->passes)
        moment->ue->passes[rule]++;
    else
        moment->monitor->passes[rule]++;
}

/* monitor.c */
Moment monitor_moment(Monitor *monitor, const Subject *subject, Place place);
void marks_add(Monitor *monitor, uint32_t rule, Verdict verdict);
/* Whether a rule that it yields to has a verdict at least as bad in this round. */
bool marks_silence(const Monitor *monitor, const Rule *rule, Verdict verdict);

/* decision.c */
Decision *decide(Monitor *monitor, const Occurrence *occurrence);
void decisions_count_passes(Monitor *monitor);
void decisions_free(Monitor *monitor);

/* waits.c */
void waits_settle(const Moment *moment, const Occurrence *occurrence);
void waits_start(const Moment *moment, const Occurrence *occurrence, const NewWait *start);
/* Judges those of one scope, or all if `id` is 0, as nothing more will come for them. */
void waits_end(const Moment *moment, Scope scope, uint32_t id);
void waits_free(UeState *ue);

/* findings.c. Each records a finding on the event that is being evaluated. `wait` may be NULL. */
void report_check(const Moment *moment, const Rule *rule, const Wait *wait);
void report_unknown(const Moment *moment, const Rule *rule, const Wait *wait, const Node *node);
void report_deadline(const Moment *moment, const Wait *wait, Breach breach);
void report_forbidden(const Moment *moment, const Wait *wait);
void report_overflow(const Moment *moment, const Wait *wait);
uint8_t rule_choose_clause(const Rule *rule, Evaluation *evaluation);
Place node_place(const Node *node, Evaluation *evaluation);
void finding_add_related(Finding *finding, Place place);
/* Copies the monitor's text for the result, and empties it. */
const char *monitor_keep_text(Monitor *monitor);
/* NULL for no template. */
const char *monitor_keep_template(Monitor *monitor, const Template *template);

/* evidence.c */
/* A gap in which a message from one of `senders`, a bit for each actor, may have gone unseen. */
const BlindSpot *subject_blind_spot(const Subject *subject, Nanos from, Nanos until,
                                    unsigned senders);
/* Whether the event would have met `due` exactly, had it been sent once before and that lost. */
bool may_be_retransmission(const Moment *moment, const Rule *rule, Nanos due);
/* Sets the verdict, severity and message of a broken wait from the evidence so far. */
void weigh_evidence(Monitor *monitor, const Subject *subject, const Record *record,
                    Finding *finding);

/* test_cases.c */
uint32_t test_cases_groups_now(Monitor *monitor, const Rule *rule);
PurposeSet test_cases_purposes(const Rulebook *book, const Rule *rule, uint32_t groups);
/* Adds the purposes and steps to a decision that has its passes. */
void test_cases_decide(Monitor *monitor, Decision *decision);
void test_cases_observe(UeState *ue, const Decision *decision);
void test_cases_conclude(const Moment *moment, const PurposeSet *failed, const PurposeSet *open,
                         UeResult *result);

/* diagnosis.c */
const Diagnosis *diagnose(Monitor *monitor);
