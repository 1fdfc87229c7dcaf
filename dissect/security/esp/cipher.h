/* Checks and decrypts one ESP packet with one transform. */
#pragma once

#include "dissect/security/crypto.h"
#include "dissect/security/esp/payload.h"
#include "dissect/security/transform.h"

typedef struct {
    union {
        gcry_md_hd_t hmac;
        gcry_cipher_hd_t cipher;
    };
    uint8_t key[64]; /* the one that it holds, which the next packet often wants again */
    size_t key_size;
} KeyedHandle;

/* One handle for each algorithm serves all SAs. Zeroed, it is ready. */
typedef struct {
    KeyedHandle hmacs[ESP_HMAC_SHA256_128 + 1];
    KeyedHandle ciphers[ESP_AES_GCM + 1];
} EspCiphers;

void esp_ciphers_free(EspCiphers *ciphers);

typedef enum {
    FIT_NONE,
    FIT_ICV_ONLY,  /* the ICV is good, but the payload makes no sense */
    FIT_UNCHECKED, /* the payload makes sense; the ICV or its key is lacking */
    FIT_PROVEN,
} Fit;

typedef struct {
    const EspPacket *packet;
    Arena *arena;
    char *plain; /* room for the decrypted body; NULL until it is needed */
    EspPayload *payload;
} EspOpening;

/* `wanted` is what the payload must show if the ICV cannot be checked. */
Fit esp_unprotect(EspCiphers *ciphers, const EspTransform *transform, Evidence wanted,
                  EspOpening *opening);
