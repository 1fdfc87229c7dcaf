/* What the frames held, to tell a user whose capture has no registration what it does have. */
#pragma once

#include "base/buffer.h"
#include "base/memory.h"
#include "dissect/dissector.h"

typedef enum {
    TRAFFIC_RTP,
    TRAFFIC_DNS,
    TRAFFIC_IKE,
    TRAFFIC_GTP_CONTROL,
    TRAFFIC_PFCP,
    TRAFFIC_GSMTAP,
    TRAFFIC_OTHER_UDP,
    TRAFFIC_TCP,
    TRAFFIC_SCTP,
    TRAFFIC_ICMP,
    TRAFFIC_OTHER_IP,
    TRAFFIC_NOT_IP,
    TRAFFIC_KINDS,
} TrafficKind;

enum { TRAFFIC_METHODS = 8, TRAFFIC_METHOD_SIZE = 16 };

/* Zeroed, it has counted nothing. */
typedef struct {
    ARRAY(CaptureCounts) captures;
    uint64_t packets[TRAFFIC_KINDS];
    uint64_t cx_messages;
    uint64_t other_diameter;
    uint64_t wire_messages; /* SIP messages that no probe or log reported */
    uint64_t cut_frames;
    bool cut_sip; /* which has had its notice */

    bool ipsec_agreed; /* a Security-Server offered it */
    bool ue_went_on;   /* and a REGISTER followed that is no fresh start */
    char methods[TRAFFIC_METHODS][TRAFFIC_METHOD_SIZE]; /* the first that were seen */
    unsigned methods_noted;                             /* a bit for each SipMethod */
} Traffic;

static inline CaptureCounts *traffic_of_capture(Traffic *traffic, uint32_t capture)
{
    while (traffic->captures.count <= capture)
        ARRAY_PUSH(traffic->captures, (CaptureCounts){0});
    return &traffic->captures.items[capture];
}

void traffic_count_sip(Traffic *traffic, const Sighting *seen);
void traffic_describe(const Traffic *traffic, Buffer *text);
/* Notices on how the capture was taken, once all of it is known. */
void traffic_advise(const Traffic *traffic, Notices *notices);
void traffic_free(Traffic *traffic);
