/* Packets spelt out byte by byte, and a dissector whose events become a line of text. */
#pragma once

#include "dissect/dissector.h"
#include "dissect/link_type.h"
#include "tests/support/support.h"

/* The last byte of an address. The UE uses port 6101 and the P-CSCF 6100, unless told otherwise. */
enum { UE = 5, PCSCF = 10, GATEWAY = 20, NAT = 30 };
enum { FIN = 1, SYN = 2, RST = 4, ACK = 16 };

/* Bytes from a template: pairs of hex digits, spaces, %1 %2 %3 %4 for a number of that many bytes
 * (an unsigned), and %s for a Slice. They live until wire_release(). */
Slice bytes(const char *template, ...);
Slice part(Slice whole, size_t from, size_t to);
unsigned size_plus(Slice slice, size_t more);

Slice request(unsigned cseq);
Slice response(unsigned cseq);

Slice ipv4(unsigned from, unsigned to, unsigned protocol, Slice payload);
Slice ipv6(unsigned from, unsigned to, unsigned protocol, Slice payload);
/* Bytes [from, to) of the payload of an IPv4 packet. */
Slice fragment(Slice packet, unsigned id, size_t from, size_t to);
Slice udp(unsigned from, unsigned to, Slice payload);
Slice tcp(unsigned from, unsigned to, unsigned number, unsigned acknowledged, unsigned flags,
          Slice payload);
/* With the null cipher and an ICV of 12 bytes. */
Slice esp(unsigned sequence, unsigned protocol, Slice payload);
Slice gtp(Slice packet);

/* IPv4 packets from the UE to the P-CSCF, and back. */
Slice udp_up(Slice payload);
Slice udp_down(Slice payload);
Slice tcp_up(unsigned number, unsigned flags, Slice payload);
Slice tcp_down(unsigned number, unsigned acknowledged, unsigned flags, Slice payload);

typedef struct {
    Dissector *dissector;
    Notices notices;
    Place place;
    Buffer log;
    Carriage carriage; /* of the last event */
    Buffer text;       /* of the last message */
    Gap gap;           /* the last */
    bool logs_signs;
    bool sends_only_requests; /* then each whole message must be a request(), byte for byte */

} Tap;

/* The one tap of a test. */
extern Tap tap;

/* For a suite's `init` and `fini`. */
void tap_open(void);
void tap_close(void);
/* Starts afresh, and keeps all packets. */
void tap_reset(void);
void wire_release(void);

/* Each frame comes a millisecond after the one before. */
void feed_frame(uint32_t link_type, Slice data, size_t original_length);
void feed(Slice ip_packet);
void feed_cut(Slice ip_packet, size_t snap_length);
void pass_time(Nanos duration);

/* Ends the capture. Gives events such as "3:REGISTER/1 4:200/1+esp 5:gap-hole", where the number
 * before the colon is the frame, and that after the slash the CSeq. */
const char *events(void);
bool has_notice(const char *code);

#define ASSERT_EVENTS(expected)                                                                    \
    do {                                                                                           \
        const char *actual = events();                                                             \
        cr_assert_str_eq(actual, (expected), "events: %s\nexpected: %s", actual, (expected));      \
    } while (0)
