#include "analyzer/timeline/dialogs.h"

#include "analyzer/timeline/evidence.h"

#include <stdlib.h>

enum { MAX_DIALOGS = 32 };

Dialog *dialog_find(const Moment *moment, uint8_t kind)
{
    Dialog *dialog = moment->ue->dialogs;
    uint64_t call_id =
        dialog ? timeline_fingerprint(moment->timeline, moment->message->sip->call_id) : 0;
    while (dialog && (dialog->call_id != call_id || dialog->kind != kind))
        dialog = dialog->next;
    return dialog;
}

static void dialog_free(Dialog *dialog)
{
    kept_set(&dialog->request, NULL);
    free(dialog);
}

void dialog_close(Timeline *timeline, Ue *ue, Dialog *dialog, Nanos now)
{
    Dialog **link = &ue->dialogs;
    while (*link != dialog)
        link = &(*link)->next;
    *link = dialog->next;
    monitor_close_scope(timeline->options.monitor, &ue->subject, SCOPE_DIALOG, dialog->id, now);
    dialog_free(dialog);
}

/* An ended subscription stays for a while, since its last messages may still be under way. */
static void make_room(Moment *moment)
{
    unsigned kept = 0;
    Nanos now = moment->place.time;
    for (Dialog *next, *each = moment->ue->dialogs; each; each = next) {
        next = each->next;
        bool is_over = each->terminated && now - each->expires_at > EXCHANGE_TIME;
        if (is_over || ++kept >= MAX_DIALOGS)
            dialog_close(moment->timeline, moment->ue, each, now);
    }
}

Dialog *dialog_new(Moment *moment, uint8_t kind)
{
    make_room(moment);
    Dialog *dialog = memory_alloc(sizeof *dialog);
    *dialog =
        (Dialog){.next = moment->ue->dialogs,
                 .registration = moment->registration,
                 .call_id = timeline_fingerprint(moment->timeline, moment->message->sip->call_id),
                 .start = moment->place,
                 .granted = -1,
                 .version = -1,
                 .previous_version = -1,
                 .id = timeline_new_id(moment->timeline),
                 .kind = kind};
    moment->ue->dialogs = dialog;
    return dialog;
}

void dialogs_free(Ue *ue)
{
    for (Dialog *next, *each = ue->dialogs; each; each = next) {
        next = each->next;
        dialog_free(each);
    }
}

static bool is_emergency_call(const Moment *moment)
{
    const SipAddress *to = sip_address(moment->message->sip, SIP_TO);
    return moment->registration->emergency ||
           (to && slice_starts_with_nocase(to->uri.text, SLICE("urn:service:sos")));
}

static void end_session(Moment *moment, Dialog *session)
{
    moment->dialog = session;
    moment->registration = session->registration;
    if (session->terminated)
        return;
    session->terminated = true;
    session->expires_at = moment->place.time;
    moment->triggers |= ON_SESSION_ENDED;
}

void sessions_observe(Moment *moment)
{
    SipMessage *message = moment->message->sip;
    Dialog *session = dialog_find(moment, DIALOG_SESSION);
    moment->dialog = session;
    /* 481 and 408 end a dialog without a BYE (RFC 3261 12.2.1.2). */
    bool is_gone =
        moment->transaction->in_dialog && (message->status == 481 || message->status == 408);
    if (session && (message->method == SIP_BYE || is_gone)) {
        end_session(moment, session);
    } else if (session) {
        session->acknowledged |= message->method == SIP_ACK;
    } else if (message->method == SIP_INVITE && message->status / 100 == 2 &&
               !is_emergency_call(moment)) {
        moment->dialog = dialog_new(moment, DIALOG_SESSION);
        moment->dialog->placed_by_ue =
            moment->step.from == ACTOR_S_CSCF || moment->step.to == ACTOR_UE;
        moment->triggers |= ON_SESSION_STARTED;
    }
}

int64_t sessions_count(const Ue *ue, const Registration *registration, bool only_placed)
{
    int64_t count = 0;
    for (const Dialog *each = ue->dialogs; each; each = each->next) {
        /* Those of an earlier life went with its address and its SAs. */
        if (each->kind != DIALOG_SESSION || each->terminated ||
            each->registration != registration || each->start.time < registration->since.time)
            continue;
        if (only_placed && !each->placed_by_ue)
            continue;
        /* Where the ACK could go unseen and leave no gap, so could the BYE. */
        bool may_lack_bye = !each->acknowledged && !ue->subject.sequenced;
        if (may_lack_bye || evidence_has_gap_since(ue, each->start.time + 1, ALL_ACTORS) ||
            evidence_is_one_way(ue))
            return -1;
        count++;
    }
    return count;
}
