/* The fields and expert items that users filter on. Their names are a contract. */
#pragma once

#include "wireshark/compat.h"

/* X(id, filter name, label, type, display, description) */
#define FIELDS(X)                                                                                  \
    X(ue, "ue", "UE", FT_STRING, BASE_NONE, "The UE that the frame belongs to")                    \
    X(event, "event", "Event", FT_STRING, BASE_NONE, "What the frame is in the UE's timeline")     \
    X(detail, "detail", "Detail", FT_STRING, BASE_NONE, NULL)                                      \
    X(from, "from", "From", FT_STRING, BASE_NONE, "The sender's role")                             \
    X(to, "to", "To", FT_STRING, BASE_NONE, "The receiver's role")                                 \
    X(retransmission, "retransmission", "Retransmission", FT_NONE, BASE_NONE, NULL)                \
    X(procedure, "procedure", "Procedure", FT_STRING, BASE_NONE, NULL)                             \
    X(state, "state", "Registration state", FT_STRING, BASE_NONE, "The state after this frame")    \
    X(protection, "protection", "Protection", FT_STRING, BASE_NONE, NULL)                          \
    X(sa, "sa", "SA set", FT_UINT32, BASE_DEC, "Which of the UE's sets of SAs carried it")         \
    X(spi, "spi", "SPI", FT_UINT32, BASE_HEX, NULL)                                                \
    X(granted, "granted", "Granted", FT_RELATIVE_TIME, BASE_NONE, NULL)                            \
    X(deadline, "refresh_deadline", "Refresh deadline", FT_ABSOLUTE_TIME, ABSOLUTE_TIME_LOCAL,     \
      NULL)                                                                                        \
    X(due_in, "refresh_due_in", "Refresh due in", FT_DOUBLE, BASE_NONE,                            \
      "Seconds from this frame to the deadline; negative once it has passed")                      \
    X(challenge_in, "challenge_in", "Challenge in frame", FT_FRAMENUM, BASE_NONE, NULL)            \
    X(grant_in, "grant_in", "Grant in frame", FT_FRAMENUM, BASE_NONE, NULL)                        \
    X(previous_in, "previous_register_in", "Previous REGISTER in frame", FT_FRAMENUM, BASE_NONE,   \
      NULL)                                                                                        \
    X(rule, "rule", "Rule", FT_STRING, BASE_NONE, "The rule of a finding")                         \
    X(verdict, "verdict", "Verdict", FT_STRING, BASE_NONE, "fail or inconclusive")                 \
    X(severity, "severity", "Severity", FT_STRING, BASE_NONE, "error, warning or note")            \
    X(actor, "actor", "Actor", FT_STRING, BASE_NONE, "Whom the requirement binds")                 \
    X(spec, "spec", "Specification", FT_STRING, BASE_NONE, NULL)                                   \
    X(clause, "clause", "Clause", FT_STRING, BASE_NONE, NULL)                                      \
    X(message, "message", "Message", FT_STRING, BASE_NONE, NULL)                                   \
    X(expected, "expected", "Expected", FT_STRING, BASE_NONE, NULL)                                \
    X(actual, "actual", "Actual", FT_STRING, BASE_NONE, NULL)                                      \
    X(difference, "difference", "Difference", FT_STRING, BASE_NONE, NULL)                          \
    X(why, "why", "Why it matters", FT_STRING, BASE_NONE, NULL)                                    \
    X(waived, "waived", "Waived", FT_STRING, BASE_NONE, "The config file's reason")                \
    X(adjusted, "adjusted", "Severity changed", FT_STRING, BASE_NONE, "The config file's reason")  \
    X(related_in, "related_in", "Related frame", FT_FRAMENUM, BASE_NONE, NULL)                     \
    X(outcome, "outcome", "Outcome", FT_STRING, BASE_NONE, "How the UE's registration ended")      \
    X(diagnosis, "diagnosis", "Diagnosis", FT_STRING, BASE_NONE, "Why the registration failed")    \
    X(summary, "diagnosis.summary", "Summary", FT_STRING, BASE_NONE, NULL)                         \
    X(last_success, "diagnosis.last_success", "Last step that worked", FT_STRING, BASE_NONE, NULL) \
    X(side, "diagnosis.side", "Side", FT_STRING, BASE_NONE, "Who went quiet or refused")           \
    X(hint, "diagnosis.hint", "Hint", FT_STRING, BASE_NONE, NULL)                                  \
    X(notice, "notice", "Notice", FT_STRING, BASE_NONE, "What was skipped, cut or not understood")

/* X(id, group, level, summary) */
#define EXPERTS(X)                                                                                 \
    X(error, PI_PROTOCOL, PI_ERROR, "A requirement was broken")                                    \
    X(warning, PI_PROTOCOL, PI_WARN, "A recommendation was not followed")                          \
    X(note, PI_PROTOCOL, PI_NOTE, "Something is worth knowing")                                    \
    X(inconclusive, PI_ASSUMPTION, PI_NOTE, "The capture cannot settle a requirement")             \
    X(waived, PI_PROTOCOL, PI_CHAT, "A waived requirement was broken")                             \
    X(diagnosis, PI_SEQUENCE, PI_WARN, "A registration failed")                                    \
    X(notice, PI_UNDECODED, PI_NOTE, "Something was skipped, cut or not understood")               \
    X(unchecked, PI_UNDECODED, PI_ERROR, "imscheck did not check this capture")

typedef struct {
#define X(id, ...) int id;
    FIELDS(X)
#undef X
} Fields;

typedef struct {
#define X(id, ...) expert_field id;
    EXPERTS(X)
#undef X
} Experts;

typedef struct {
    int protocol, step, finding, diagnosis, notice;
} Subtrees;

/* Wireshark fills these in, once. */
extern Fields fields;
extern Experts experts;
extern Subtrees subtrees;

void fields_register(int protocol);
