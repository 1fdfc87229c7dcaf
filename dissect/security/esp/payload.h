/* Finds the payload in the plain text of an ESP packet, and tells plain text from noise. */
#pragma once

#include "dissect/security/security.h"

enum { ESP_HEADER_SIZE = 8 };

typedef struct {
    Slice bytes; /* from the SPI on */
    size_t missing;
    uint32_t spi, sequence;
} EspPacket;

/* What surrounds the body, which is the payload, its padding, and two bytes of trailer. */
typedef struct {
    uint8_t iv_size, icv_size;
} EspLayout;

/* The captured part of the body, and its size on the wire. False if the packet is too short. */
bool esp_body(const EspPacket *packet, EspLayout layout, Slice *body, size_t *size);

typedef enum {
    EVIDENCE_STRONG, /* random bytes pass less than once in a billion times */
    EVIDENCE_WEAK,   /* enough where something else speaks for this reading */
    EVIDENCE_NONE,
} Evidence;

/* `body` is plain text; it is shorter than `size` if the packet was cut. */
bool esp_read_body(Slice body, size_t size, Evidence wanted, EspPayload *payload);

/* Tries every layout on a packet that may not be encrypted. */
bool esp_find_clear_text(const EspPacket *packet, EspLayout *layout, EspPayload *payload);
