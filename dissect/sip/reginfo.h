/* The body of a reg event NOTIFY (RFC 3680), full or partial, also inside a multipart body. */
#pragma once

#include "dissect/sip/values.h"

typedef struct {
    Slice id;
    Slice state;
    Slice event;
    SipUri uri;
    int64_t expires;     /* seconds; -1 if missing */
    int64_t retry_after; /* likewise */
    Slice instance;      /* the unknown-param +sip.instance, without quotes */
    Slice reg_id;
    Slice pub_gruu, temp_gruu;
    SIP_LIST(Slice) unknown_params; /* their names */
} ReginfoContact;

typedef struct {
    SipUri aor;
    Slice state;
    SIP_LIST(ReginfoContact) contacts;
    Slice id;
} ReginfoRegistration;

typedef struct {
    const char *problem; /* why it could not be read, or NULL */
    int64_t version;     /* -1 if missing */
    Slice state;
    SIP_LIST(ReginfoRegistration) registrations; /* empty if there is a problem */
    Slice xml_namespace;                         /* of the root element */
    bool skipped; /* the problem lies in our limits, and need not be the sender's fault */
} Reginfo;

enum { REGINFO_MAX_DEPTH = 32, REGINFO_MAX_ATTRIBUTES = 256 };

/* Holds an XML parser for reuse. */
typedef struct ReginfoReader ReginfoReader;

ReginfoReader *reginfo_reader_new(void);
void reginfo_reader_free(ReginfoReader *reader);

/* Parses the body into the message's arena, once. NULL if it has none, or only a cut one.
 * Without a reader it makes one for the call, which is slower. */
const Reginfo *reginfo_read(ReginfoReader *reader, SipMessage *message);
/* What reginfo_read found, or NULL. */
const Reginfo *sip_reginfo(const SipMessage *message);
