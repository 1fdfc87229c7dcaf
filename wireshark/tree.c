#include "wireshark/tree.h"

#include "base/number.h"
#include "wireshark/fields.h"
#include "wireshark/printable.h"

/* Where items are being added. */
typedef struct {
    const Session *session;
    tvbuff_t *tvb;
    packet_info *packet;
    proto_tree *tree;
} Branch;

static const char *printable(const Branch *branch, const char *text)
{
    return printable_text(branch->packet->pool, text);
}

static Branch below(const Branch *branch, proto_item *item, int subtree)
{
    Branch child = *branch;
    child.tree = proto_item_add_subtree(item, subtree);
    return child;
}

static proto_item *add_text(const Branch *branch, int field, const char *text)
{
    if (!branch->tree || !text || !*text)
        return NULL;
    return proto_tree_add_string(branch->tree, field, branch->tvb, 0, 0, printable(branch, text));
}

static void add_link(const Branch *branch, int field, Place place)
{
    uint32_t frame = session_frame_at(branch->session, place);
    if (frame && frame != branch->packet->num)
        proto_tree_add_uint(branch->tree, field, branch->tvb, 0, 0, frame);
}

static void add_time(const Branch *branch, int field, Nanos time)
{
    nstime_t value = {.secs = (time_t)(time / SECOND), .nsecs = (int)(time % SECOND)};
    proto_tree_add_time(branch->tree, field, branch->tvb, 0, 0, &value);
}

static void add_protection(const Branch *branch, const StepNote *note)
{
    const Carriage *carriage = &note->carriage;
    if (carriage->protection == PROTECTION_UNKNOWN)
        return;
    proto_item *item = add_text(branch, fields.protection, protection_names[carriage->protection]);
    if (carriage->integrity && carriage->cipher)
        proto_item_append_text(item, " (%s, %s)", carriage->integrity, carriage->cipher);
    if (note->step.sa_set)
        proto_tree_add_uint(branch->tree, fields.sa, branch->tvb, 0, 0, note->step.sa_set);
    if (carriage->protection == PROTECTION_ESP)
        proto_tree_add_uint(branch->tree, fields.spi, branch->tvb, 0, 0, carriage->spi);
}

static void add_deadline(const Branch *branch, const StepNote *note)
{
    if (!note->refresh_due)
        return;
    double seconds = (double)(note->refresh_due - note->step.place.time) / SECOND;
    add_time(branch, fields.deadline, note->refresh_due);
    proto_tree_add_double_format_value(branch->tree, fields.due_in, branch->tvb, 0, 0, seconds,
                                       "%.3f seconds%s", seconds, seconds < 0 ? " (overdue)" : "");
}

static void add_step(const Branch *parent, const StepNote *note)
{
    const Step *step = &note->step;
    proto_item *item = add_text(parent, fields.event, step->event);
    Branch branch = below(parent, item, subtrees.step);
    add_text(&branch, fields.detail, step->detail.ptr);
    if (step->has_arrow) {
        proto_item_append_text(item, ", %s to %s", actor_names[step->from], actor_names[step->to]);
        add_text(&branch, fields.from, actor_names[step->from]);
        add_text(&branch, fields.to, actor_names[step->to]);
    }
    if (step->retransmission)
        proto_tree_add_item(branch.tree, fields.retransmission, branch.tvb, 0, 0, ENC_NA);
    add_text(&branch, fields.procedure, step->procedure);
    add_text(&branch, fields.state, step->state);
    add_protection(&branch, note);
    if (step->granted >= 0)
        add_time(&branch, fields.granted, step->granted);
    add_deadline(&branch, note);
    add_link(&branch, fields.challenge_in, step->challenge);
    add_link(&branch, fields.grant_in, step->grant);
    add_link(&branch, fields.previous_in, step->previous_register);
}

static expert_field *expert_of(const Finding *finding)
{
    if (finding->rule->waived)
        return &experts.waived;
    if (finding->verdict == VERDICT_INCONCLUSIVE)
        return &experts.inconclusive;
    if (finding->severity == SEVERITY_ERROR)
        return &experts.error;
    return finding->severity == SEVERITY_WARNING ? &experts.warning : &experts.note;
}

static void add_finding(const Branch *parent, const Finding *finding)
{
    const RuleResult *rule = finding->rule;
    proto_item *item = add_text(parent, fields.rule, rule->id);
    Branch branch = below(parent, item, subtrees.finding);
    expert_add_info_format(branch.packet, item, expert_of(finding), "%s: %s",
                           printable(&branch, rule->id), printable(&branch, finding->message));
    add_text(&branch, fields.message, finding->message);
    add_text(&branch, fields.expected, finding->expected);
    add_text(&branch, fields.actual, finding->actual);
    add_text(&branch, fields.difference, finding->difference);
    add_text(&branch, fields.verdict, verdict_names[finding->verdict]);
    add_text(&branch, fields.severity, severity_names[finding->severity]);
    add_text(&branch, rule->waived ? fields.waived : fields.adjusted, rule->adjustment);
    add_text(&branch, fields.actor, actor_names[rule->actor]);
    add_text(&branch, fields.spec, rule->spec);
    add_text(&branch, fields.clause, finding->clause);
    add_text(&branch, fields.why, rule->why);
    for (uint32_t i = 0; i < finding->related_count; i++)
        add_link(&branch, fields.related_in, finding->related[i]);
}

static void add_diagnosis(const Branch *parent, const Diagnosis *diagnosis)
{
    proto_item *item = add_text(parent, fields.diagnosis, diagnosis->code);
    Branch branch = below(parent, item, subtrees.diagnosis);
    expert_add_info_format(branch.packet, item, &experts.diagnosis, "%s: %s",
                           printable(&branch, diagnosis->code),
                           printable(&branch, diagnosis->summary));
    add_text(&branch, fields.summary, diagnosis->summary);
    add_text(&branch, fields.last_success, diagnosis->last_success);
    add_text(&branch, fields.side, diagnosis->side);
    for (uint32_t i = 0; i < diagnosis->hint_count; i++)
        add_text(&branch, fields.hint, diagnosis->hints[i]);
}

static void add_notice(const Branch *branch, const Notice *notice)
{
    proto_item *item = add_text(branch, fields.notice, notice->code);
    expert_add_info_format(branch->packet, item, &experts.notice, "%s",
                           printable_advice(branch->packet->pool, notice->message));
}

static void add_note(const Branch *branch, const Note *note)
{
    if (note->kind == NOTE_STEP)
        add_step(branch, note->step);
    else if (note->kind == NOTE_FINDING)
        add_finding(branch, note->finding);
    else if (note->kind == NOTE_UE)
        add_text(branch, fields.outcome, outcome_names[note->ue->outcome]);
    else if (note->kind == NOTE_DIAGNOSIS)
        add_diagnosis(branch, note->ue->diagnosis);
    else if (note->kind == NOTE_NOTICE)
        add_notice(branch, note->notice);
}

static const char *ue_of(const Session *session, const Note *note)
{
    if (note->kind == NOTE_STEP)
        return session_step_ue(session, &note->step->step);
    if (note->kind == NOTE_FINDING)
        return session_finding_ue(session, note->finding);
    return note->kind == NOTE_UE || note->kind == NOTE_DIAGNOSIS ? note->ue->id : NULL;
}

/* Each UE once, so that a column does not repeat it. */
static void add_ues(const Branch *branch, const Note *notes)
{
    wmem_map_t *added = wmem_map_new(branch->packet->pool, g_str_hash, g_str_equal);
    for (const Note *note = notes; note; note = note->next) {
        const char *id = ue_of(branch->session, note);
        if (!id || wmem_map_contains(added, id))
            continue;
        wmem_map_insert(added, wmem_strdup(branch->packet->pool, id), NULL);
        add_text(branch, fields.ue, id);
    }
}

bool tree_add_notes(int protocol, const Session *session, tvbuff_t *tvb, packet_info *packet,
                    proto_tree *root)
{
    const Note *notes = session_notes(session, packet->num);
    while (notes && notes->kind == NOTE_PAYLOAD)
        notes = notes->next;
    if (!notes)
        return false;
    proto_item *item = proto_tree_add_item(root, protocol, tvb, 0, 0, ENC_NA);
    Branch branch = {session, tvb, packet, proto_item_add_subtree(item, subtrees.protocol)};
    add_ues(&branch, notes);
    unsigned findings = 0;
    for (const Note *note = notes; note; note = note->next) {
        add_note(&branch, note);
        findings += note->kind == NOTE_FINDING;
    }
    if (findings)
        proto_item_append_text(item, ", %u finding%s", findings, plural_s(findings));
    return true;
}

void tree_add_unchecked(int protocol, const char *reason, tvbuff_t *tvb, packet_info *packet,
                        proto_tree *root)
{
    proto_item *item = proto_tree_add_item(root, protocol, tvb, 0, 0, ENC_NA);
    expert_add_info_format(packet, item, &experts.unchecked, "Not checked: %s",
                           printable_advice(packet->pool, reason));
}
