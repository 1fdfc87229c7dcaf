/* Frames in, events out. */
#pragma once

#include "base/buffer.h"
#include "base/notices.h"
#include "dissect/event.h"
#include "dissect/frame.h"

typedef struct Dissector Dissector;
typedef struct Keyring Keyring;
typedef struct EspTransform EspTransform;

/* Where a TCP segment stands in its connection. */
typedef struct {
    uint32_t number;
    uint32_t acknowledged;
    bool is_syn, is_ack;
} TcpPosition;

/* Is shown what the dissector opened, while the frame is being fed: for `decrypt`, the plugin and
 * the ordering of frames. Any function may be NULL. */
typedef struct {
    /* The payload of an ESP packet, and the IP protocol that it holds. */
    void (*esp)(void *context, const Place *place, const Carriage *carriage, uint8_t protocol,
                Slice payload);
    /* A segment of a connection that is followed, before any message that it completes. */
    void (*tcp)(void *context, const Carriage *carriage, TcpPosition position);
    /* The application data of a TLS record. */
    void (*tls)(void *context, const Place *place, const Carriage *carriage, Slice data);
    /* A SIP message, at once and not in its turn among the events. */
    void (*sip)(void *context, const Sighting *seen);
    /* The algorithms and keys that an SA turned out to have. `transform` is NULL for clear text
     * behind an IV, which no algorithm describes without its key. */
    void (*sa)(void *context, const Carriage *carriage, const EspTransform *transform);
    void *context;
} PlaintextTap;

typedef struct {
    Keyring *keyring; /* borrowed; NULL for no keys */
    bool no_learn_keys;
    PlaintextTap tap;
} DissectorOptions;

typedef struct {
    uint64_t frames;
    uint64_t sip_messages; /* copies from other taps left out */
    uint64_t esp_packets;  /* copies included */
    uint64_t esp_opened;
} CaptureCounts;

Dissector *dissector_new(const DissectorOptions *options, EventSink sink, Notices *notices);
void dissector_feed(Dissector *dissector, const Frame *frame);
/* Reports what is still incomplete, as gaps and notices. */
void dissector_finish(Dissector *dissector);
CaptureCounts dissector_counts(const Dissector *dissector, uint32_t capture);
/* What the frames held, such as "59 SIP messages (INVITE, BYE), 812 other UDP packets". */
void dissector_describe_traffic(const Dissector *dissector, Buffer *text);
bool dissector_saw_method(const Dissector *dissector, SipMethod method);
void dissector_free(Dissector *dissector);
