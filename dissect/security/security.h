/* Opens ESP and TLS for the dissector, and learns what it needs from the messages that it is shown.
 * It delivers its own gaps and signs, and calls the plaintext tap. */
#pragma once

#include "dissect/dissector.h"

typedef struct Security Security;

Security *security_new(const DissectorOptions *options, EventSink sink, Notices *notices);
/* Reports ESP that stayed closed and keys that fitted nothing. */
void security_finish(Security *security);
void security_free(Security *security);

typedef enum {
    ESP_OPENED,
    ESP_CLOSED,  /* its gap has been delivered */
    ESP_BAD_ICV, /* its sign has been delivered */
} EspStatus;

typedef struct {
    Slice bytes;      /* inside the packet or the arena */
    uint8_t protocol; /* the next header: 4 and 41 in tunnel mode, 59 for a dummy */
    bool cut;         /* the packet was; then the protocol is inferred from the payload */
    bool negotiated;  /* its SA came from a Security-Server, or is keyed from IK and CK */
} EspPayload;

/* `packet` starts at the SPI, and `missing` more bytes were not captured. `carriage` comes with the
 * addresses of the IP header, and gets protection, SPI, algorithms and `icv_good`. Copies from
 * other taps are passed in too: they open, but cause no second gap or sign. */
EspStatus security_open_esp(Security *security, const Place *place, Carriage *carriage,
                            Slice packet, size_t missing, Arena *arena, EspPayload *payload);
/* Whether the packet last passed to it had the same bytes as an earlier one. */
bool security_esp_was_seen_before(Security *security);

/* For every SIP message but copies, before it is delivered. Fills in `seen->proofs`. */
void security_observe_sip(Security *security, Sighting *seen);

/* A SIP-Auth-Data-Item of a Cx MAA; what it lacks is absent. All but `impi` are binary. */
typedef struct {
    Slice impi;
    Slice authenticate; /* RAND, then AUTN */
    Slice xres;         /* SIP-Authorization */
    Slice ck, ik;
} CxVector;

void security_observe_vector(Security *security, const Place *place, const CxVector *vector);

/* Both directions of one TCP connection. */
typedef struct TlsConnection TlsConnection;

/* Whether these bytes of a stream start with the header of a TLS record. */
bool security_looks_like_tls(Slice bytes);
TlsConnection *security_tls_new(void);
void security_tls_free(TlsConnection *connection);

/* The next bytes of one direction, in order and once. `side` is 0 for one direction and 1 for the
 * other. Application data of the records that they complete is appended to `plain`. */
void security_tls_feed(Security *security, TlsConnection *connection, unsigned side,
                       const Place *place, const Carriage *carriage, Slice bytes, Buffer *plain);
/* Bytes of that direction were lost; reading goes on at the next record that can be found. */
void security_tls_hole(TlsConnection *connection, unsigned side);
