/* One capture's run through the engine, with what came of it filed by frame. Wireshark shows frames
 * again and again and in any order, but the engine sees each only once. */
#pragma once

#include "analyzer/engine.h"

typedef struct Session Session;

typedef struct {
    Step step;         /* without its pointers to the message and the carriage */
    Carriage carriage; /* zeroed if the step has none */
    Slice hidden_sip;  /* a message from ESP, TLS, a probe or a log; else absent */
    Nanos refresh_due; /* 0 if no refresh is awaited */
} StepNote;

typedef struct {
    uint8_t protocol; /* its number in IP */
    Slice data;
} Payload;

typedef enum {
    NOTE_PAYLOAD,
    NOTE_STEP,
    NOTE_FINDING,
    NOTE_UE,
    NOTE_DIAGNOSIS,
    NOTE_NOTICE
} NoteKind;

typedef struct Note {
    struct Note *next;
    NoteKind kind;
    union {
        const Payload *payload;
        StepNote *step;
        const Finding *finding;
        const UeResult *ue; /* NOTE_UE, on its first frame, and NOTE_DIAGNOSIS */
        const Notice *notice;
    };
} Note;

/* The observer and the plaintext tap of `options` are the session's to set. `notices` is
 * borrowed, and joins the engine's at the end. */
Session *session_new(EngineOptions options, Notices *notices);
/* `frame` has Wireshark's number. Returns false once the session has finished. */
bool session_feed(Session *session, Frame frame);
/* Ends the capture, which brings the outcomes, diagnoses, notices and last findings. */
void session_finish(Session *session);
bool session_is_finished(const Session *session);
void session_free(Session *session);

/* By Wireshark's frame number. NULL if there are none. */
const Note *session_notes(const Session *session, uint32_t frame);
/* Wireshark's number for the frame at `place`; 0 if a read filter dropped it. */
uint32_t session_frame_at(const Session *session, Place place);
/* Valid until the next frame is fed. */
const char *session_step_ue(const Session *session, const Step *step);
const char *session_finding_ue(const Session *session, const Finding *finding);
