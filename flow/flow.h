/* Turns a flow (docs/flows.md) into the capture that it stands for. */
#pragma once

#include "base/address.h"
#include "base/arena.h"
#include "base/buffer.h"
#include "base/error.h"
#include "base/memory.h"
#include "dissect/frame.h"

typedef struct Draft Draft;
typedef struct Engine Engine;
typedef struct Keyring Keyring;
typedef struct Rulebook Rulebook;

/* A SIP message on one captured hop. */
typedef struct {
    Place place; /* of the frame that completes it */
    Endpoint source, destination;
    const char *hop;
    const char *protection; /* "clear", "ESP" or "TLS" */
    bool tcp;
    bool to_ue; /* meaningful on Gm */
    Slice text;
} FlowMessage;

enum { FLOW_KEYS_TLS, FLOW_KEYS_SIMS, FLOW_KEYS_SESSIONS, FLOW_KEYS_PASSWORDS, FLOW_KEY_FILES };

typedef struct {
    ARRAY(Frame) frames; /* raw IP */
    ARRAY(FlowMessage) messages;
    Buffer key_files[FLOW_KEY_FILES]; /* what the checker gets; some are empty */
    Buffer esp_sa;                    /* every SA, as Wireshark's table */
    Buffer tls_log;                   /* every TLS secret */
    Arena arena;
} FlowCapture;

/* Zeroed, the options give the documented behaviour. */
typedef struct {
    const char *name;    /* of the file, for errors */
    uint32_t first_line; /* how many lines of that file precede the flow */
    uint32_t first_ue;   /* added to the number of each UE */
    /* May change a copy of each message on its way to the wire; the peers do not notice. */
    void (*respell)(void *context, Draft *message);
    void *context;
} FlowOptions;

/* The capture is to be freed even after a failure. */
bool flow_play(Slice text, const FlowOptions *options, FlowCapture *capture, Error *error);
void flow_capture_free(FlowCapture *capture);

/* The keys that the flow gives the checker; NULL after an error. */
Keyring *flow_keyring(const FlowCapture *capture, Error *error);
/* A new engine that has been fed the frames, numbered from 1, and is yet to be finished. */
Engine *flow_feed_engine(const Frame *frames, uint32_t count, const Rulebook *rulebook,
                         Keyring *keyring);
/* Each message under a line that says when and how it travelled. */
void flow_describe(const FlowCapture *capture, Buffer *text);
/* A pcap file of frames that share a link type. */
void flow_append_pcap(const Frame *frames, size_t count, Buffer *file);
