/* `expect`, `next` and `never`. A deadline needs no timer: it is judged when the next event that
 * matters to it comes, or the end. */
#include "analyzer/language/explain.h"
#include "analyzer/language/old.h"
#include "analyzer/rules/monitor_state.h"

#include <stdlib.h>

enum { WAITS_GROWTH = 4 };

/* Leaves room to add a time and the tolerance. */
static const Nanos longest_wait = NANOS_LIMIT / 2;

static void release_kept(Wait *wait)
{
    if (wait->on_heap)
        free(wait->kept.heap);
}

/* Keeps the order, in which findings on one event come. */
static void remove_wait(UeState *ue, uint32_t index)
{
    release_kept(&ue->waits[index]);
    ue->wait_count--;
    memmove(&ue->waits[index], &ue->waits[index + 1], (ue->wait_count - index) * sizeof(Wait));
}

static void set_capacity(UeState *ue, unsigned capacity)
{
    ue->wait_capacity = (uint16_t)capacity;
    ue->waits = memory_resize(ue->waits, capacity, sizeof(Wait));
}

void waits_free(UeState *ue)
{
    for (uint32_t i = 0; i < ue->wait_count; i++)
        release_kept(&ue->waits[i]);
    free(ue->waits);
    ue->waits = NULL;
    ue->wait_count = ue->wait_capacity = 0;
}

static void recall(Evaluation *evaluation, const Rule *rule, const Wait *wait)
{
    evaluation->old = (OldValues){rule->olds.items, rule->olds.count,
                                  wait_kept(wait) + wait_place_count(rule) * sizeof(Place)};
}

static void pass(const Moment *moment, const Rule *rule, const Wait *wait)
{
    if (wait->cannot_pass)
        return;
    count_pass(moment, rule->index);
    if (wait->groups) {
        PurposeSet served = test_cases_purposes(moment->monitor->book, rule, wait->groups);
        purposes_add(&moment->ue->passed, &served);
    }
}

/* The tolerance favours the accused. */
static bool has_run_out(const Moment *moment, const Rule *rule, const Wait *wait)
{
    Nanos tolerance = moment->monitor->book->tolerance;
    Nanos elapsed = moment->place.time - wait->start.time;
    if (wait->within < 0)
        return false;
    if (rule->obligation == OBLIGATION_NEVER)
        return elapsed >= wait->within - tolerance;
    return elapsed > wait->within + tolerance;
}

/* Restraint is shown only where a breach would have been seen. */
static void pass_restraint(const Moment *moment, const Rule *rule, const Wait *wait)
{
    Nanos until = moment->place.time;
    if (wait->within >= 0 && wait->start.time + wait->within < until)
        until = wait->start.time + wait->within;
    if (!subject_blind_spot(moment->subject, wait->start.time, until, 1U << rule->info.about.actor))
        pass(moment, rule, wait);
}

/* For a wait that ends without its event. */
static void abandon(const Moment *moment, const Rule *rule, const Wait *wait)
{
    if (!has_run_out(moment, rule, wait))
        return;
    recall(&moment->monitor->evaluation, rule, wait);
    if (rule->obligation == OBLIGATION_EXPECT)
        report_deadline(moment, wait, BREACH_MISSED);
    else if (rule->obligation == OBLIGATION_NEVER)
        pass_restraint(moment, rule, wait);
}

static Truth event_is(const Node *condition, Evaluation *evaluation)
{
    if (!condition || !(condition->needs & evaluation->triggers))
        return TRUTH_NO;
    return node_truth(condition, evaluation);
}

/* An event that may have ended the wait excuses whatever follows. */
static bool event_surely_is(const Node *condition, Wait *wait, bool excuses, Evaluation *evaluation)
{
    Truth truth = event_is(condition, evaluation);
    if (truth == TRUTH_UNKNOWN && excuses && !wait->unknown)
        wait->unknown = explain_unknown(condition, evaluation)->id + 1;
    return truth == TRUTH_YES;
}

/* These three return whether the wait is over. */
static bool settle_expect(const Moment *moment, const Rule *rule, Wait *wait)
{
    Evaluation *evaluation = &moment->monitor->evaluation;
    bool in_time = !has_run_out(moment, rule, wait);
    if (event_surely_is(rule->awaited, wait, in_time, evaluation)) {
        if (in_time)
            pass(moment, rule, wait);
        else
            report_deadline(moment, wait, BREACH_LATE);
        return true;
    }
    if (!event_surely_is(rule->release, wait, in_time, evaluation))
        return false;
    abandon(moment, rule, wait);
    return true;
}

static bool settle_next(const Moment *moment, const Rule *rule, Wait *wait)
{
    Evaluation *evaluation = &moment->monitor->evaluation;
    if (has_run_out(moment, rule, wait) || event_surely_is(rule->release, wait, true, evaluation))
        return true;
    if (!event_surely_is(rule->awaited, wait, true, evaluation))
        return false;
    if (node_truth(rule->check, evaluation) != TRUTH_YES)
        report_check(moment, rule, wait);
    else if (!wait->unknown)
        pass(moment, rule, wait);
    return true;
}

static bool settle_never(const Moment *moment, const Rule *rule, Wait *wait)
{
    Evaluation *evaluation = &moment->monitor->evaluation;
    if (has_run_out(moment, rule, wait) || event_surely_is(rule->release, wait, true, evaluation)) {
        pass_restraint(moment, rule, wait);
        return true;
    }
    Truth breach = event_is(rule->awaited, evaluation);
    if (breach == TRUTH_YES)
        report_forbidden(moment, wait);
    if (breach == TRUTH_UNKNOWN) {
        report_unknown(moment, rule, wait, rule->awaited);
        wait->cannot_pass = true;
    }
    return breach == TRUTH_YES;
}

static bool is_in_scope(const Rule *rule, const Wait *wait, const Occurrence *occurrence)
{
    uint32_t id = occurrence->scopes[rule->scope];
    return !wait->scope || wait->scope == id || (!id && rule->scope == SCOPE_REGISTRATION);
}

static bool settle(const Moment *moment, const Rule *rule, Wait *wait)
{
    recall(&moment->monitor->evaluation, rule, wait);
    if (rule->obligation == OBLIGATION_EXPECT)
        return settle_expect(moment, rule, wait);
    return rule->obligation == OBLIGATION_NEXT ? settle_next(moment, rule, wait)
                                               : settle_never(moment, rule, wait);
}

static void note_wait(UeState *ue, const Rule *rule)
{
    ue->listens |= rule->listens;
    ue->scopes |= (uint8_t)(1U << rule->scope);
}

void waits_settle(const Moment *moment, const Occurrence *occurrence)
{
    UeState *ue = moment->ue;
    uint16_t left = 0;
    ue->listens = ue->scopes = 0;
    for (uint32_t i = 0; i < ue->wait_count; i++) {
        Wait *wait = &ue->waits[i];
        const Rule *rule = monitor_rule(moment->monitor, wait->rule);
        if (rule->listens & occurrence->triggers && is_in_scope(rule, wait, occurrence) &&
            settle(moment, rule, wait)) {
            release_kept(wait);
            continue;
        }
        note_wait(ue, rule);
        ue->waits[left++] = *wait;
    }
    ue->wait_count = left;
    if (ue->wait_capacity >= left + 3 * WAITS_GROWTH)
        set_capacity(ue, left + (unsigned)WAITS_GROWTH);
}

void waits_end(const Moment *moment, Scope scope, uint32_t id)
{
    UeState *ue = moment->ue;
    uint16_t left = 0;
    for (uint32_t i = 0; i < ue->wait_count; i++) {
        Wait *wait = &ue->waits[i];
        const Rule *rule = monitor_rule(moment->monitor, wait->rule);
        if (id && (wait->scope != id || rule->scope != scope)) {
            ue->waits[left++] = *wait;
            continue;
        }
        abandon(moment, rule, wait);
        release_kept(wait);
    }
    ue->wait_count = left;
}

static void keep_values(Monitor *monitor, const Rule *rule, Wait *wait)
{
    Buffer *bytes = &monitor->text;
    for (uint32_t i = 0; i < wait_place_count(rule); i++) {
        Place place = node_place(rule->related.items[i], &monitor->evaluation);
        buffer_append(bytes, slice_make(&place, sizeof place));
    }
    for (uint32_t i = 0; i < rule->olds.count; i++)
        old_save(rule->olds.items[i], &monitor->evaluation, bytes);
    wait->on_heap = bytes->len > sizeof wait->kept.bytes;
    if (wait->on_heap)
        wait->kept.heap = memory_alloc(bytes->len);
    if (bytes->len)
        memcpy(wait->on_heap ? wait->kept.heap : wait->kept.bytes, bytes->data, bytes->len);
    bytes->len = 0;
}

/* Ends the wait that a new one replaces, or else the oldest if there are too many. */
static void make_way(const Moment *moment, const Rule *rule, uint32_t scope)
{
    UeState *ue = moment->ue;
    for (uint32_t i = 0; i < ue->wait_count; i++) {
        if (ue->waits[i].rule == rule->index && ue->waits[i].scope == scope) {
            abandon(moment, rule, &ue->waits[i]);
            remove_wait(ue, i);
            return;
        }
    }
    if (ue->wait_count == MAX_WAITS_PER_UE) {
        report_overflow(moment, &ue->waits[0]);
        remove_wait(ue, 0);
    }
}

/* False if there is nothing to wait for. */
static bool set_deadline(const Moment *moment, const Rule *rule, Wait *wait)
{
    if (!rule->within)
        return true;
    Value within = node_value(rule->within, &moment->monitor->evaluation);
    if (within.presence == VALUE_UNKNOWN && !wait->cannot_pass)
        report_unknown(moment, rule, NULL, rule->within);
    wait->within = within.number < 0 ? 0 : within.number;
    if (wait->within > longest_wait)
        wait->within = longest_wait;
    return within.presence == VALUE_PRESENT;
}

static void announce(const Moment *moment, const Occurrence *occurrence, const Rule *rule,
                     const Wait *wait)
{
    const Observer *observer = &moment->monitor->observer;
    if (observer->deadline && rule->label && !wait->cannot_pass)
        observer->deadline(observer->context,
                           &(Deadline){.ue = moment->subject->index,
                                       .registration = occurrence->scopes[SCOPE_REGISTRATION],
                                       .rule = rule->info.about.id,
                                       .label = rule->label,
                                       .start = wait->start,
                                       .due = wait->start.time + wait->within});
}

void waits_start(const Moment *moment, const Occurrence *occurrence, const NewWait *start)
{
    const Rule *rule = start->rule;
    Monitor *monitor = moment->monitor;
    UeState *ue = moment->ue;
    Wait wait = {.start = moment->place,
                 .within = -1,
                 .scope = rule->scope == SCOPE_UE ? 0 : occurrence->scopes[rule->scope],
                 .rule = (uint16_t)rule->index,
                 .groups = start->groups,
                 .cannot_pass = start->unsure};
    if (!wait.scope && rule->scope > SCOPE_REGISTRATION)
        return;
    make_way(moment, rule, wait.scope);
    if (!set_deadline(moment, rule, &wait))
        return;
    if (start->unsure)
        wait.unknown = explain_unknown(rule->when, &monitor->evaluation)->id + 1;
    if (rule->obligation == OBLIGATION_EXPECT) {
        wait.clause = rule_choose_clause(rule, &monitor->evaluation);
        announce(moment, occurrence, rule, &wait);
    }
    keep_values(monitor, rule, &wait);
    if (ue->wait_count == ue->wait_capacity)
        set_capacity(ue, ue->wait_count + (unsigned)WAITS_GROWTH);
    ue->waits[ue->wait_count++] = wait;
    note_wait(ue, rule);
}
