/* The sending side of ESP and of TLS 1.3. */
#pragma once

#include "base/buffer.h"
#include "dissect/security/transform.h"
#include "flow/wire/forge.h"

typedef struct {
    EspTransform transform;
    uint32_t spi, sequence;
} SealSa;

void seal_esp(Buffer *packet, const SealSa *sa, uint8_t protocol, Slice payload);
/* A row of Wireshark's esp_sa table; none for an algorithm that the table lacks. Tests give it to
 * tshark, so it stays apart from the table that `decrypt` writes. */
void seal_describe_esp(Buffer *table, const SealSa *sa, const Ends *ends);

/* One direction of a TLS connection, with TLS_AES_128_GCM_SHA256. */
typedef struct {
    uint8_t key[16], iv[12];
    uint64_t sequence;
} SealStream;

enum { SEAL_TLS_FLIGHTS = 3 };

/* Writes the flights of a resumed handshake, the client's first, and the key log. `streams[0]` is
 * then ready for the client's data, and `streams[1]` for the server's. */
void seal_tls_handshake(uint64_t *noise, SealStream *streams, Buffer *flights, Buffer *log);
void seal_tls_data(Buffer *records, SealStream *stream, Slice data);
