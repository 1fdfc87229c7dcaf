#include "analyzer/timeline/subscription.h"

#include "analyzer/timeline/dialogs.h"
#include "analyzer/timeline/evidence.h"
#include "analyzer/timeline/headers.h"
#include "analyzer/timeline/losses.h"
#include "analyzer/timeline/notification.h"
#include "analyzer/timeline/registration.h"

static void join(Moment *moment, Dialog *dialog)
{
    moment->dialog = dialog;
    /* An emergency registration has no subscription, but its SAs may have carried the request. */
    if (moment->registration->carrier == dialog->registration->carrier || !moment_is_gm(moment))
        moment->registration = dialog->registration;
}

static void set_time_left(Dialog *dialog, int64_t seconds, Nanos now)
{
    if (seconds < 0)
        return;
    dialog->expires_at = now + nanos_from_seconds((uint64_t)seconds);
    dialog->terminated |= seconds == 0;
}

static Dialog *begin(Moment *moment, Actor subscriber, bool from_its_start)
{
    Dialog *dialog = dialog_new(moment, DIALOG_SUBSCRIPTION);
    dialog->subscriber = (uint8_t)subscriber;
    dialog->complete = from_its_start;
    moment->ue->subscribed_unseen |= subscriber == ACTOR_UE && !from_its_start;
    dialog->request = KEPT_UNSEEN;
    return dialog;
}

static bool lacks_a_response(const Ue *ue)
{
    for (const Dialog *each = ue->dialogs; each; each = each->next)
        if (each->kind == DIALOG_SUBSCRIPTION && each->subscriber == ACTOR_UE &&
            !each->established && !each->terminated)
            return true;
    return false;
}

void subscription_observe_subscribe(Moment *moment, bool is_first)
{
    Dialog *dialog = dialog_find(moment, DIALOG_SUBSCRIPTION);
    SipMessage *message = moment->message->sip;
    if (!dialog && !message_is_reg_event(message))
        return;
    bool opens = is_first && !moment->transaction->in_dialog;
    moment->ue->subscribed_too_brief |= opens && lacks_a_response(moment->ue);
    if (dialog && opens) {
        dialog_close(moment->timeline, moment->ue, dialog, moment->place.time);
        dialog = NULL;
    }
    bool is_own = moment_is_gm(moment) || sip_vias(message).count > 1;
    if (opens && is_own)
        losses_note_subscribe(moment);
    if (!dialog)
        dialog = begin(moment, is_own ? ACTOR_UE : moment->step.from, opens);
    if (opens)
        kept_set(&dialog->request, timeline_keep(moment->timeline, SLOT_SUBSCRIBE, moment->message,
                                                 moment_is_gm(moment)));
    dialog->unanswered |= opens && moment_is_gm(moment) && !moment->ue->subject.sequenced;
    join(moment, dialog);
    if (is_first)
        moment->step.event = "subscribe";
    if (moment->step.from == ACTOR_UE)
        moment->triggers |= ON_SUBSCRIBE;
}

static void apply_response(Moment *moment, Dialog *dialog)
{
    SipMessage *message = moment->message->sip;
    if (message->status < 300) {
        int64_t seconds = sip_header_number(message, SIP_EXPIRES);
        dialog->established = true;
        dialog->granted = seconds < 0 ? -1 : nanos_from_seconds((uint64_t)seconds);
        set_time_left(dialog, seconds, moment->place.time);
    } else if (!dialog->established || message->status == 481) {
        set_time_left(dialog, 0, moment->place.time);
    }
}

void subscription_observe_response(Moment *moment, bool is_first)
{
    SipMessage *message = moment->message->sip;
    Dialog *dialog = dialog_find(moment, DIALOG_SUBSCRIPTION);
    /* A response does not name the event, so it may have been for this one. */
    if (!dialog && message->method == SIP_SUBSCRIBE && moment->request == KEPT_UNSEEN) {
        moment->ue->subscribed_too_brief |= message->status == 423;
        moment->ue->subscribed_unseen |= moment->step.to == ACTOR_UE;
    }
    if (!dialog)
        return;
    join(moment, dialog);
    dialog->unanswered &= message->method != SIP_SUBSCRIBE;
    if (message->status < 200)
        return;
    if (message->method == SIP_NOTIFY) {
        if (!dialog->notifies)
            dialog->complete = false;
        if (message->status == 481)
            set_time_left(dialog, 0, moment->place.time);
        return;
    }
    if (is_first && (message->status < 300 || moment->step.from == ACTOR_S_CSCF))
        moment->triggers |= ON_SCSCF_RESPONDS;
    apply_response(moment, dialog);
    if (moment->step.to != ACTOR_UE)
        return;
    moment->triggers |= ON_SUBSCRIBE_RESPONSE;
    moment->ue->subscribed_too_brief |= message->status == 423;
    if (message->status < 300 && !dialog->terminated) {
        moment->triggers |= ON_SUBSCRIBED;
        moment->step.event = "subscribed";
    }
}

static void count_notify(Moment *moment, Dialog *dialog, const Reginfo *reginfo)
{
    SipMessage *message = moment->message->sip;
    if (dialog->notifies && message->cseq != dialog->notify_cseq + 1) {
        dialog->complete = false;
        dialog->version = -1;
    }
    dialog->notifies++;
    dialog->notified = moment->place.time;
    dialog->notify_cseq = message->cseq;
    dialog->previous_version = dialog->version;
    dialog->version = reginfo ? reginfo->version : -1;
    dialog->established = true;
    uint64_t seconds = 0;
    Slice left =
        sip_parameter(sip_header_parameters(message, SIP_SUBSCRIPTION_STATE), SLICE("expires"));
    if (slice_equal_nocase(sip_header_token(message, SIP_SUBSCRIPTION_STATE), SLICE("terminated")))
        set_time_left(dialog, 0, moment->place.time);
    else if (slice_to_number(left, &seconds) && seconds <= UINT32_MAX)
        set_time_left(dialog, (int64_t)seconds, moment->place.time);
}

/* The SUBSCRIBE came before the capture, or the capture lacks it. */
static Dialog *begin_from_notify(Moment *moment)
{
    const SipUri *target = sip_request_uri(moment->message->sip);
    bool is_own = moment_is_gm(moment) || registration_has_contact(moment->registration, target);
    if (is_own && moment->ue->heard)
        evidence_add_unseen_message(moment->timeline, moment->ue, &moment->place, ALL_ACTORS);
    return begin(moment, is_own ? ACTOR_UE : moment->step.to, false);
}

/* The core's copy of a NOTIFY may name a contact that the capture has not tied to the UE. */
static void hand_to_ue(Moment *moment, Dialog *dialog)
{
    dialog->subscriber = ACTOR_UE;
    moment->ue->subscribed_unseen |= dialog->request == KEPT_UNSEEN;
}

void subscription_observe_notify(Moment *moment, bool is_first)
{
    Dialog *dialog = dialog_find(moment, DIALOG_SUBSCRIPTION);
    if (!dialog && !message_is_reg_event(moment->message->sip))
        return;
    dialog = dialog ? dialog : begin_from_notify(moment);
    if (moment_is_gm(moment) && dialog->subscriber != ACTOR_UE)
        hand_to_ue(moment, dialog);
    join(moment, dialog);
    const Reginfo *reginfo = reginfo_read(moment->timeline->reginfo_reader, moment->message->sip);
    if (is_first) {
        losses_note_notify(moment, reginfo);
        count_notify(moment, dialog, reginfo);
        moment->triggers |= ON_SCSCF_NOTIFIES;
    }
    if (is_first || moment_is_gm(moment))
        moment->step.event = "notify";
    if (moment_is_gm(moment))
        moment->triggers |= ON_NOTIFY;
    notification_apply(moment);
}

void subscription_finish_notify(Moment *moment)
{
    if (!moment->dialog)
        return;
    for (Registration *each = moment->ue->registrations; each; each = each->next) {
        if (each == moment->registration || each->emergency)
            continue;
        Moment other = *moment;
        other.registration = each;
        other.triggers = 0;
        other.own_contact = NULL;
        notification_apply(&other);
        if (other.triggers)
            moment_publish_again(&other);
        if (other.triggers & ON_NETWORK_DEREGISTERED)
            registration_release_associations(&other);
    }
    if (moment->triggers & ON_NETWORK_DEREGISTERED)
        registration_release_associations(moment);
}

const Dialog *subscription_of(const Ue *ue, const Registration *registration, Nanos now)
{
    for (const Dialog *each = ue->dialogs; each; each = each->next) {
        bool ran_out = each->expires_at && each->expires_at < now;
        bool outlived = each->start.time < each->registration->ended.time &&
                        each->registration->ended.time < now;
        if (each->kind == DIALOG_SUBSCRIPTION && each->subscriber == ACTOR_UE &&
            !each->terminated && !ran_out && !outlived &&
            each->registration->carrier == registration->carrier)
            return each;
    }
    return NULL;
}
