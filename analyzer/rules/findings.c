/* Words and records findings. */
#include "analyzer/language/explain.h"
#include "analyzer/rules/monitor_state.h"
#include "dissect/sip/inspect.h"

enum { LONGEST_TEXT = 4096 };

static const char *keep(Monitor *monitor, Buffer *text)
{
    if (text->len > LONGEST_TEXT) {
        text->len = LONGEST_TEXT;
        buffer_append_text(text, "...");
    }
    for (size_t i = 0; i < text->len; i++)
        if (!text->data[i])
            text->data[i] = '?';
    const char *kept = arena_copy(&monitor->arena, buffer_slice(text)).ptr;
    text->len = 0;
    return kept;
}

const char *monitor_keep_text(Monitor *monitor)
{
    return keep(monitor, &monitor->text);
}

const char *monitor_keep_template(Monitor *monitor, const Template *template)
{
    if (template && !template->node && !template->next && !template->text.ptr[template->text.len])
        return template->text.ptr;
    template_write(template, &monitor->evaluation, &monitor->text);
    return template ? monitor_keep_text(monitor) : NULL;
}

uint8_t rule_choose_clause(const Rule *rule, Evaluation *evaluation)
{
    uint8_t i = 0;
    while (i + 1U < rule->clause_count && rule->clauses[i].when &&
           node_truth(rule->clauses[i].when, evaluation) != TRUTH_YES)
        i++;
    return i;
}

Place node_place(const Node *node, Evaluation *evaluation)
{
    Value value = node_value(node, evaluation);
    return value.presence == VALUE_PRESENT ? node->type->place(value) : (Place){0};
}

static bool same_frame(Place a, Place b)
{
    return a.frame == b.frame && a.capture == b.capture;
}

void finding_add_related(Finding *finding, Place place)
{
    for (uint32_t i = 0; i < finding->related_count; i++)
        if (same_frame(finding->related[i], place))
            return;
    if (place.frame && !same_frame(finding->place, place) &&
        finding->related_count < MAX_RELATED_FRAMES)
        finding->related[finding->related_count++] = place;
}

/* A finding in the making. */
typedef struct {
    const Moment *moment;
    const Rule *rule;
    const Node *excuse; /* the unknown fact that keeps it from being a failure, or NULL */
    Finding finding;
    Record record;
} Draft;

/* An unknown fact is reported once for each UE, and so is the failure of a `once` rule. A gap may
 * yet excuse a broken wait, so those are all kept until the end. */
static bool is_repeat(const Draft *draft)
{
    Monitor *monitor = draft->moment->monitor;
    UeState *ue = draft->moment->ue;
    Verdict verdict = draft->finding.verdict;
    if (verdict == VERDICT_FAIL && (!draft->rule->once || draft->record.breach != BREACH_NONE))
        return false;
    if (!ue->reported)
        ue->reported = arena_zeroed(&monitor->arena, monitor->book->enabled.count);
    bool repeat = ue->reported[draft->rule->index] >> verdict & 1;
    ue->reported[draft->rule->index] |= (uint8_t)(1U << verdict);
    return repeat;
}

static void add_places(Draft *draft, const Wait *wait)
{
    const Rule *rule = draft->rule;
    if (wait)
        finding_add_related(&draft->finding, wait->start);
    for (uint32_t i = 0; i < rule->related.count; i++) {
        Place place;
        if (wait && wait_place_count(rule))
            memcpy(&place, wait_kept(wait) + i * sizeof place, sizeof place);
        else
            place = node_place(rule->related.items[i], &draft->moment->monitor->evaluation);
        finding_add_related(&draft->finding, place);
    }
}

/* False if the finding would only repeat an earlier one. */
static bool start_draft(Draft *draft, const Wait *wait, Breach breach, Place place)
{
    Monitor *monitor = draft->moment->monitor;
    const Rule *rule = draft->rule;
    if (!draft->excuse && wait && wait->unknown)
        draft->excuse = monitor->book->program.nodes.items[wait->unknown - 1];
    draft->finding = (Finding){.rule = &monitor->results[rule->index],
                               .verdict = draft->excuse ? VERDICT_INCONCLUSIVE : VERDICT_FAIL,
                               .severity = rule->info.about.severity,
                               .ue = draft->moment->subject->index,
                               .place = place,
                               .header = rule->header};
    draft->record = (Record){.rule = rule->index,
                             .breach = draft->excuse ? BREACH_NONE : breach,
                             .from = wait ? wait->start.time : 0,
                             .until = place.time};
    if (is_repeat(draft))
        return false;
    /* Before a wait has begun, its later parts would read another wait's old values. */
    if (!wait)
        monitor->evaluation.old = (OldValues){0};
    bool chosen = wait && rule->obligation == OBLIGATION_EXPECT;
    uint8_t clause = chosen ? wait->clause : rule_choose_clause(rule, &monitor->evaluation);
    draft->finding.clause = rule->clauses[clause].text;
    draft->record.groups = wait ? wait->groups : test_cases_groups_now(monitor, rule);
    add_places(draft, wait);
    return true;
}

static void record(Draft *draft)
{
    const Moment *moment = draft->moment;
    Monitor *monitor = moment->monitor;
    draft->record.previous = moment->ue->last_record;
    draft->record.accusation = draft->finding.message;
    draft->record.related_count = draft->finding.related_count;
    weigh_evidence(monitor, moment->subject, &draft->record, &draft->finding);
    ARRAY_PUSH(monitor->findings, draft->finding);
    ARRAY_PUSH(monitor->records, draft->record);
    moment->ue->last_record = monitor->records.count;
}

/* The monitor's text holds the message to use if the rule has none. */
static void accuse(Draft *draft)
{
    Monitor *monitor = draft->moment->monitor;
    const Rule *rule = draft->rule;
    Finding *finding = &draft->finding;
    if (rule->message) {
        monitor->text.len = 0;
        template_write(rule->message, &monitor->evaluation, &monitor->text);
    }
    if (draft->excuse) {
        buffer_append_text(&monitor->text, ", but that may be no fault: ");
        describe_unknown(draft->excuse, &monitor->text);
    }
    finding->message = monitor_keep_text(monitor);
    if (rule->expected)
        finding->expected = monitor_keep_template(monitor, rule->expected);
    if (rule->actual)
        finding->actual = monitor_keep_template(monitor, rule->actual);
    record(draft);
}

void report_unknown(const Moment *moment, const Rule *rule, const Wait *wait, const Node *node)
{
    Monitor *monitor = moment->monitor;
    Draft draft = {moment, rule, .excuse = explain_unknown(node, &monitor->evaluation)};
    if (!start_draft(&draft, wait, BREACH_NONE, moment->place))
        return;
    buffer_append_text(&monitor->text, "cannot be checked: ");
    describe_unknown(draft.excuse, &monitor->text);
    draft.finding.message = monitor_keep_text(monitor);
    record(&draft);
}

/* A field that reads several headers stands for the first, unless it reads the whole message. */
static const char *header_of(const Field *field)
{
    SipParts headers = field ? field->parts & (SIP_PART_BODY - 1) & ~SIP_PART(SIP_OTHER_HEADER) : 0;
    if (!headers || field->parts & SIP_PART_BODY || __builtin_popcountll(headers) > 2)
        return NULL;
    return sip_header_name((SipHeaderId)__builtin_ctzll(headers));
}

static void add_comparison(Draft *draft)
{
    Monitor *monitor = draft->moment->monitor;
    Finding *finding = &draft->finding;
    Explanation explanation = {0};
    explain_failure(draft->rule->check, &monitor->evaluation, &explanation);
    if (explanation.seen) {
        finding->expected = keep(monitor, &explanation.expected);
        finding->actual = keep(monitor, &explanation.actual);
    }
    if (explanation.difference.len)
        finding->difference = keep(monitor, &explanation.difference);
    if (!finding->header)
        finding->header = header_of(explanation.part);
    explanation_free(&explanation);
}

void report_check(const Moment *moment, const Rule *rule, const Wait *wait)
{
    Evaluation *evaluation = &moment->monitor->evaluation;
    if (node_truth(rule->check, evaluation) == TRUTH_UNKNOWN) {
        report_unknown(moment, rule, wait, rule->check);
        return;
    }
    Draft draft = {moment, .rule = rule};
    if (!wait && rule->when && node_truth(rule->when, evaluation) == TRUTH_UNKNOWN)
        draft.excuse = explain_unknown(rule->when, evaluation);
    if (!start_draft(&draft, wait, wait ? BREACH_NEXT : BREACH_NONE, moment->place))
        return;
    add_comparison(&draft);
    const char *title = rule->info.about.title;
    buffer_printf(&moment->monitor->text, "not met: %s", *title ? title : rule->check_text);
    accuse(&draft);
}

/* Not with %f, which follows the locale that the plugin's host has set. */
static void write_tenths(Nanos duration, Buffer *text)
{
    long long tenths = duration < 0 ? 0 : (duration + 50 * MILLISECOND) / (100 * MILLISECOND);
    buffer_printf(text, "%lld.%lld s", tenths / 10, tenths % 10);
}

/* "within 3000 s of the 200 OK in frame 9 (3600 s granted)" */
static const char *keep_period(Monitor *monitor, const Rule *rule, const Wait *wait)
{
    Buffer *text = &monitor->text;
    if (wait->within >= 0) {
        buffer_append_text(text, "within ");
        duration_format(wait->within, text);
    }
    buffer_append_text(text, wait->within >= 0 ? " of " : "after ");
    if (rule->since)
        buffer_printf(text, "%s in ", rule->since);
    buffer_printf(text, "frame %u", wait->start.frame);
    if (rule->basis) {
        buffer_append_text(text, " (");
        template_write(rule->basis, &monitor->evaluation, text);
        buffer_append_char(text, ')');
    }
    return monitor_keep_text(monitor);
}

static const char *keep_elapsed(const Moment *moment, const Wait *wait, const char *before,
                                const char *after)
{
    Buffer *text = &moment->monitor->text;
    buffer_append_text(text, before);
    write_tenths(moment->place.time - wait->start.time, text);
    buffer_append_text(text, after);
    return monitor_keep_text(moment->monitor);
}

void report_deadline(const Moment *moment, const Wait *wait, Breach breach)
{
    Monitor *monitor = moment->monitor;
    const Rule *rule = monitor_rule(monitor, wait->rule);
    bool came = breach == BREACH_LATE;
    Place due = wait->start;
    due.time += wait->within;
    Draft draft = {moment, .rule = rule};
    if (!start_draft(&draft, wait, breach, came ? moment->place : due))
        return;
    draft.record.until = due.time + monitor->book->tolerance;
    draft.record.may_be_repeat = came && may_be_retransmission(moment, rule, due.time);
    draft.finding.expected = keep_period(monitor, rule, wait);
    draft.finding.actual = came ? keep_elapsed(moment, wait, "after ", "")
                                : keep_elapsed(moment, wait, "none in the ", " that followed");
    buffer_printf(&monitor->text, "%s %s", rule->label ? rule->label : rule->awaited_text,
                  came ? "came " : "never came");
    if (came) {
        write_tenths(moment->place.time - due.time, &monitor->text);
        buffer_append_text(&monitor->text, " late");
    }
    accuse(&draft);
}

void report_forbidden(const Moment *moment, const Wait *wait)
{
    Monitor *monitor = moment->monitor;
    const Rule *rule = monitor_rule(monitor, wait->rule);
    Draft draft = {moment, .rule = rule};
    if (!start_draft(&draft, wait, BREACH_NEVER, moment->place))
        return;
    buffer_append_text(&monitor->text, "none ");
    draft.finding.expected = keep_period(monitor, rule, wait);
    draft.finding.actual = keep_elapsed(moment, wait, "after ", "");
    buffer_printf(&monitor->text, "%s came %s", rule->label ? rule->label : rule->awaited_text,
                  rule->release ? "when it must not" : "too early");
    accuse(&draft);
}

void report_overflow(const Moment *moment, const Wait *wait)
{
    Monitor *monitor = moment->monitor;
    const Rule *rule = monitor_rule(monitor, wait->rule);
    Draft draft = {moment, rule, .excuse = rule->awaited};
    monitor->evaluation.old = (OldValues){0};
    if (!start_draft(&draft, wait, BREACH_NONE, wait->start))
        return;
    buffer_printf(&monitor->text, "cannot be checked: over %d obligations were open for this UE",
                  MAX_WAITS_PER_UE);
    draft.finding.message = monitor_keep_text(monitor);
    record(&draft);
}
