/* The algorithms of an ESP SA, and their keys from IK and CK (TS 33.203 Annex I). */
#pragma once

#include "dissect/security/aka.h"

enum {
    ESP_INTEGRITY_NULL,
    ESP_HMAC_MD5_96,
    ESP_HMAC_SHA1_96,
    ESP_HMAC_SHA256_128,
    ESP_AES_GMAC,
    ESP_AES_GMAC_US,
    ESP_INTEGRITY_UNKNOWN,
};

enum {
    ESP_CIPHER_NULL,
    ESP_3DES_CBC,
    ESP_AES_CBC,
    ESP_AES_GCM,
    ESP_AES_GCM_US,
    ESP_CIPHER_UNKNOWN
};

/* The four SAs of a set, by the SPI that they carry. The `-us` algorithms XOR this into the salt.
 */
enum { ESP_SPI_PS = 0, ESP_SPI_US = 1, ESP_SPI_PC = 2, ESP_SPI_UC = 3 };

typedef struct EspTransform {
    uint8_t integrity;
    uint8_t cipher;
    uint8_t icv_size;
    uint8_t integrity_key_size;
    uint8_t cipher_key_size;
    uint8_t salt[4];           /* GCM and GMAC */
    uint8_t integrity_key[64]; /* the HMACs */
    uint8_t cipher_key[32];    /* the ciphers, and GMAC */
} EspTransform;

/* From the values of `alg` and `ealg`; an absent `ealg` is null. */
uint8_t esp_integrity_parse(Slice alg);
uint8_t esp_cipher_parse(Slice ealg);
/* Literals; NULL for the unknown one. */
const char *esp_integrity_name(uint8_t integrity);
const char *esp_cipher_name(uint8_t cipher);

typedef struct {
    uint8_t integrity;
    uint8_t cipher;
    uint8_t role;         /* ESP_SPI_PS and so on */
    bool zero_padded_des; /* CK and 8 zero bytes, as OpenSIPS has it, for CK and its first half */
} EspRecipe;

void esp_transform_expand(const AkaKeys *keys, EspRecipe recipe, EspTransform *transform);

size_t esp_iv_size(uint8_t integrity, uint8_t cipher);
/* What the payload and its trailer are padded to. */
size_t esp_block_size(uint8_t cipher);

static inline bool esp_is_gcm(uint8_t cipher)
{
    return cipher == ESP_AES_GCM || cipher == ESP_AES_GCM_US;
}

static inline bool esp_is_gmac(uint8_t integrity)
{
    return integrity == ESP_AES_GMAC || integrity == ESP_AES_GMAC_US;
}

/* Its first key; 16 bytes of it tell one SA set from another. */
static inline const uint8_t *esp_transform_material(const EspTransform *transform)
{
    return transform->integrity_key_size ? transform->integrity_key : transform->cipher_key;
}
