#include "wireshark/session.h"

#include "base/number.h"

#include <stdlib.h>

struct Session {
    Engine *engine;
    const Result *result; /* once finished */
    Notices *notices;
    Arena arena;
    /* A read filter makes Wireshark give a dropped frame's number to the next. The engine sees
     * every frame, so it numbers them as the file does. */
    ARRAY(uint32_t) file_numbers; /* by Wireshark's number - 1; never falling */
    uint32_t dropped;
    ARRAY(Note *) notes;       /* by the number in the file - 1 */
    ARRAY(Deadline) refreshes; /* the latest of each UE */
    uint32_t findings_filed;
};

static Note *notes_at(const Session *session, uint32_t number)
{
    return number && number <= session->notes.count ? session->notes.items[number - 1] : NULL;
}

/* Keeps a frame's notes in the order of their kinds. What names no frame goes on the first. */
static void file_note(Session *session, Place place, Note note)
{
    if (session->notes.count == 0 || place.frame > session->notes.count)
        return;
    Note **link = &session->notes.items[place.frame ? place.frame - 1 : 0];
    while (*link && (*link)->kind <= note.kind)
        link = &(*link)->next;
    note.next = *link;
    *link = ARENA_NEW(&session->arena, Note);
    **link = note;
}

static Nanos refresh_due_at(const Session *session, const Step *step)
{
    if (step->ue >= session->refreshes.count)
        return 0;
    const Deadline *deadline = &session->refreshes.items[step->ue];
    uint32_t grant = deadline->start.frame;
    bool in_force = grant == step->place.frame || (grant == step->grant.frame && step->granted < 0);
    return in_force && deadline->registration == step->registration ? deadline->due : 0;
}

static void on_step(void *context, const Step *step)
{
    Session *session = context;
    StepNote *note = ARENA_NEW(&session->arena, StepNote);
    note->step = *step;
    note->step.carriage = NULL;
    note->step.sip = NULL;
    note->step.cx = NULL;
    note->step.detail = arena_copy(&session->arena, step->detail);
    note->refresh_due = refresh_due_at(session, step);
    if (step->carriage)
        note->carriage = *step->carriage;
    uint8_t protection = note->carriage.protection;
    bool hidden = protection == PROTECTION_ESP || protection == PROTECTION_TLS;
    if (step->sip && (hidden || note->carriage.reported))
        note->hidden_sip = arena_copy(&session->arena, step->sip->text);
    file_note(session, step->place, (Note){.kind = NOTE_STEP, .step = note});
}

static void on_deadline(void *context, const Deadline *deadline)
{
    Session *session = context;
    if (strcmp(deadline->label, "refresh") != 0)
        return;
    while (session->refreshes.count <= deadline->ue)
        ARRAY_PUSH(session->refreshes, (Deadline){0});
    session->refreshes.items[deadline->ue] = *deadline;
    for (Note *note = notes_at(session, deadline->start.frame); note; note = note->next)
        if (note->kind == NOTE_STEP && note->step->step.ue == deadline->ue)
            note->step->refresh_due = deadline->due;
}

static void on_esp(void *context, const Place *place, const Carriage *carriage, uint8_t protocol,
                   Slice data)
{
    (void)carriage;
    Session *session = context;
    /* Wireshark's dissectors must meet a payload in their first pass, or not at all. */
    if (place->frame != session->notes.count)
        return;
    Payload *payload = ARENA_NEW(&session->arena, Payload);
    *payload = (Payload){protocol, arena_copy(&session->arena, data)};
    file_note(session, *place, (Note){.kind = NOTE_PAYLOAD, .payload = payload});
}

Session *session_new(EngineOptions options, Notices *notices)
{
    static const char *const paths[] = {"capture"};
    Session *session = MEMORY_NEW(Session);
    session->notices = notices;
    options.capture_paths = paths;
    options.capture_count = 1;
    options.only_ue = NULL;
    options.observer = (Observer){.step = on_step, .deadline = on_deadline, .context = session};
    options.dissector.tap = (PlaintextTap){.esp = on_esp, .context = session};
    session->engine = engine_new(&options);
    return session;
}

static uint32_t number_in_file(Session *session, uint32_t frame)
{
    if (frame <= session->file_numbers.count) {
        session->dropped += session->file_numbers.count - frame + 1;
        session->file_numbers.count = frame - 1;
    }
    while (session->file_numbers.count < frame)
        ARRAY_PUSH(session->file_numbers, session->file_numbers.count + 1 + session->dropped);
    return frame + session->dropped;
}

static void file_new_findings(Session *session)
{
    uint32_t count = 0;
    const Finding *findings = engine_findings_so_far(session->engine, &count);
    for (; session->findings_filed < count; session->findings_filed++) {
        Finding *finding = ARENA_NEW(&session->arena, Finding);
        *finding = findings[session->findings_filed];
        file_note(session, finding->place, (Note){.kind = NOTE_FINDING, .finding = finding});
    }
}

bool session_feed(Session *session, Frame frame)
{
    if (session->result || frame.place.frame == 0)
        return false;
    frame.place.frame = number_in_file(session, frame.place.frame);
    while (session->notes.count < frame.place.frame)
        ARRAY_PUSH(session->notes, NULL);
    engine_feed(session->engine, &frame);
    file_new_findings(session);
    return true;
}

static void forget_early_findings(Session *session)
{
    for (uint32_t i = 0; i < session->notes.count; i++) {
        Note **link = &session->notes.items[i];
        while (*link && (*link)->kind != NOTE_FINDING)
            link = &(*link)->next;
        *link = NULL;
    }
}

void session_finish(Session *session)
{
    if (session->result)
        return;
    Result *result = engine_finish(session->engine);
    session->result = result;
    notices_move(&result->notices, session->notices);
    forget_early_findings(session);
    for (uint32_t i = 0; i < result->finding_count; i++) {
        const Finding *finding = &result->findings[i];
        file_note(session, finding->place, (Note){.kind = NOTE_FINDING, .finding = finding});
    }
    for (uint32_t i = 0; i < result->ue_count; i++) {
        const UeResult *ue = &result->ues[i];
        file_note(session, ue->first_seen, (Note){.kind = NOTE_UE, .ue = ue});
        if (ue->diagnosis)
            file_note(session, ue->diagnosis->place, (Note){.kind = NOTE_DIAGNOSIS, .ue = ue});
    }
    for (uint32_t i = 0; i < result->notices.count; i++) {
        const Notice *notice = &result->notices.items[i];
        file_note(session, notice->place, (Note){.kind = NOTE_NOTICE, .notice = notice});
    }
}

bool session_is_finished(const Session *session)
{
    return session->result != NULL;
}

void session_free(Session *session)
{
    if (!session)
        return;
    engine_free(session->engine);
    arena_free(&session->arena);
    free(session->file_numbers.items);
    free(session->notes.items);
    free(session->refreshes.items);
    free(session);
}

const Note *session_notes(const Session *session, uint32_t frame)
{
    if (frame == 0 || frame > session->file_numbers.count)
        return NULL;
    return notes_at(session, session->file_numbers.items[frame - 1]);
}

static int compare_numbers(const void *a, const void *b)
{
    uint32_t left = *(const uint32_t *)a, right = *(const uint32_t *)b;
    return ORDER_OF(left, right);
}

uint32_t session_frame_at(const Session *session, Place place)
{
    const uint32_t *numbers = session->file_numbers.items;
    const uint32_t *found = bsearch(&place.frame, numbers, session->file_numbers.count,
                                    sizeof *numbers, compare_numbers);
    return found ? (uint32_t)(found - numbers) + 1 : 0;
}

const char *session_step_ue(const Session *session, const Step *step)
{
    if (!session->result)
        return engine_ue_id(session->engine, step->ue);
    uint32_t index = engine_result_index(session->engine, step->ue);
    return index < session->result->ue_count ? session->result->ues[index].id : NULL;
}

const char *session_finding_ue(const Session *session, const Finding *finding)
{
    if (!session->result)
        return engine_ue_id(session->engine, finding->ue);
    const UeResult *ue = finding_ue(session->result, finding);
    return ue ? ue->id : NULL;
}
