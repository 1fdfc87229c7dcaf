/* A flow, parsed into actions. Procedures are already spelt out. */
#pragma once

#include "base/arena.h"
#include "base/memory.h"
#include "base/place.h"
#include "flow/script/options.h"

typedef enum {
    ACTION_WITH,
    ACTION_UE,
    ACTION_WAIT,
    ACTION_START,
    ACTION_RTR,
    ACTION_RETRANSMIT,
    ACTION_TIMEOUT,
    ACTION_ALIVE,
    ACTION_KEEPALIVE,
    ACTION_SYN,
    ACTION_RESET,
    ACTION_ICMP,
    /* From here on, SIP messages. */
    ACTION_REGISTER,
    ACTION_SUBSCRIBE,
    ACTION_NOTIFY,
    ACTION_SESSION,
    ACTION_THIRD_PARTY,
    ACTION_RESPONSE,
} ActionKind;

/* When a message of a procedure is sent. */
typedef enum {
    WHEN_ALWAYS,
    WHEN_PREVIOUS, /* the one before it was */
    WHEN_CHALLENGING,
    WHEN_CALL_IS_UP,
    WHEN_CALL_LOSES_CONTACT, /* to the NOTIFY that follows the BYE and its response */
    WHEN_CONTACT_REPLACED,
    WHEN_SERVER_LISTENS,
} When;

typedef enum { EDIT_SET, EDIT_ADD, EDIT_PREPEND, EDIT_REMOVE, EDIT_REPLACE, EDIT_REPLACE_ALL } Verb;

typedef struct Edit {
    Verb verb;
    const char *hop;       /* or NULL */
    const char *target;    /* a header, or start, uri, reason or body */
    const char *parameter; /* or NULL */
    const char *pattern;
    const char *text;
    uint32_t line;
    bool done;
    struct Edit *next;
} Edit;

typedef struct {
    ActionKind kind;
    When when;
    const char *word;     /* as written: the method, or the status code */
    const char *name;     /* what `in` calls it */
    const char *argument; /* of wait, ue and icmp */
    Nanos duration;       /* of wait */
    unsigned takes;       /* FOR_ bits */
    WithValues with;
    Edit *edits;
    uint32_t line;
} Action;

typedef ARRAY(Action) Script;

/* Bounds on what a flow can make the player allocate. */
enum { SCRIPT_MAX_BYTES = 1 << 16, SCRIPT_MAX_ACTIONS = 5000, SCRIPT_MAX_UE = 250000 };

/* On failure, `line` says where. The caller frees `script->items`. */
bool script_parse(Slice text, Arena *arena, Script *script, uint32_t *line, Error *error);
