#include "wireshark/statistics.h"

#include "wireshark/printable.h"

#include <errno.h>

static const char findings_node[] = "Findings";
static const char outcomes_node[] = "UEs";
static const char notices_node[] = "Notices";

/* In a single pass tshark never tells a dissector that the capture has ended. The frames that pass
 * its filter are therefore held back, and counted just before it prints. */
typedef struct {
    stats_tree *tree;
    Session *session;
    wmem_array_t *frames; /* of uint32_t */
} Backlog;

static const char *tap_name;
static wmem_map_t *backlogs; /* by their tree; tshark keeps both until it ends */

static int tick(stats_tree *tree, int parent, const char *name, bool has_children)
{
    char *label = printable_text(NULL, name);
    int node = tick_stat_node(tree, label, parent, has_children);
    wmem_free(NULL, label);
    return node;
}

static void count_finding(stats_tree *tree, const Finding *finding)
{
    int node = tick(tree, 0, findings_node, true);
    node = tick(tree, node, finding->rule->waived ? "waived" : finding_level(finding), true);
    tick(tree, node, finding->rule->id, false);
}

static void count_ue(stats_tree *tree, const UeResult *ue)
{
    int node = tick(tree, 0, outcomes_node, true);
    node = tick(tree, node, outcome_names[ue->outcome], true);
    if (ue->diagnosis)
        tick(tree, node, ue->diagnosis->code, false);
}

static void count_frame(stats_tree *tree, const Session *session, uint32_t frame)
{
    for (const Note *note = session_notes(session, frame); note; note = note->next) {
        if (note->kind == NOTE_FINDING)
            count_finding(tree, note->finding);
        else if (note->kind == NOTE_UE)
            count_ue(tree, note->ue);
        else if (note->kind == NOTE_NOTICE)
            tick(tree, tick(tree, 0, notices_node, true), note->notice->code, false);
    }
}

static tap_packet_status on_frame(stats_tree *tree, packet_info *packet, epan_dissect_t *dissection,
                                  const void *data, tap_flags_t flags)
{
    (void)dissection, (void)flags;
    Session *session = (Session *)data;
    Backlog *backlog = wmem_map_lookup(backlogs, tree);
    if (backlog && !session_is_finished(session)) {
        backlog->session = session;
        wmem_array_append(backlog->frames, &packet->num, 1);
    } else {
        count_frame(tree, session, packet->num);
    }
    return TAP_PACKET_REDRAW;
}

static void count_backlog(void *context)
{
    Backlog *backlog = context;
    if (!backlog->session)
        return;
    session_finish(backlog->session);
    const uint32_t *frames = wmem_array_get_raw(backlog->frames);
    for (unsigned i = 0; i < wmem_array_get_count(backlog->frames); i++)
        count_frame(backlog->tree, backlog->session, frames[i]);
    backlog->session = NULL;
}

/* The listener that was registered last draws first, and the tree's own is there already. */
static void add_backlog(stats_tree *tree)
{
    Backlog *backlog = wmem_new0(wmem_epan_scope(), Backlog);
    backlog->frames = wmem_array_new(wmem_epan_scope(), sizeof(uint32_t));
    backlog->tree = tree;
    wmem_map_insert(backlogs, tree, backlog);
    GString *failure = register_tap_listener(tap_name, backlog, NULL, TL_REQUIRES_NOTHING, NULL,
                                             NULL, count_backlog, NULL);
    if (failure)
        g_string_free(failure, true);
}

static void on_start(stats_tree *tree)
{
    stats_tree_create_node(tree, findings_node, 0, STAT_DT_INT, true);
    stats_tree_create_node(tree, outcomes_node, 0, STAT_DT_INT, true);
    stats_tree_create_node(tree, notices_node, 0, STAT_DT_INT, true);
    if (strcmp(program_invocation_short_name, "tshark") == 0 && !wmem_map_contains(backlogs, tree))
        add_backlog(tree);
}

void statistics_register(const char *tap)
{
    tap_name = tap;
    backlogs = wmem_map_new(wmem_epan_scope(), g_direct_hash, g_direct_equal);
    stats_tree_register_plugin(tap, "imscheck", "imscheck", 0, on_frame, on_start, NULL);
}
