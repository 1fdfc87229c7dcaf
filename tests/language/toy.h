/* A small schema, so that the language is tested apart from SIP and the timeline. */
#pragma once

#include "analyzer/language/schema.h"

enum {
    ON_REGISTER = 1 << 0,
    ON_REGISTERED = 1 << 1,
    ON_CHALLENGE = 1 << 2,
    ON_DEREGISTERED = 1 << 3,
    ON_SHORTENED = 1 << 4,
    ON_END = 1 << 5,
};

enum { SLOT_CHALLENGE = 1, SLOT_GRANT = 2 };

typedef struct {
    Place place;
    const char *call_id;
    const char *security;  /* a list, joined by commas; serves Security-Verify and -Server */
    const char *supported; /* likewise */
    const char *uri;       /* "sip:..."; compares without regard to case */
    bool cut;              /* all its headers are unknown */
} ToyMessage;

typedef struct {
    const ToyMessage *message;
    const ToyMessage *challenge; /* NULL is unknown */
    const ToyMessage *grant;     /* NULL is absent */
    Truth answers_challenge;
    Truth a, b;
    uint8_t mechanism;
    Nanos granted; /* 0 is unknown, negative is absent */
    int64_t n;
    unsigned *reads; /* counts the reads of `costly` */
} ToyFacts;

extern const Schema toy_schema;
