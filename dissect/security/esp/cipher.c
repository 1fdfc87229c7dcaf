#include "dissect/security/esp/cipher.h"

void esp_ciphers_free(EspCiphers *ciphers)
{
    for (size_t i = 0; i < COUNT_OF(ciphers->hmacs); i++)
        gcry_md_close(ciphers->hmacs[i].hmac);
    for (size_t i = 0; i < COUNT_OF(ciphers->ciphers); i++)
        gcry_cipher_close(ciphers->ciphers[i].cipher);
    explicit_bzero(ciphers, sizeof *ciphers);
}

/* Whether the handle must be given this key. */
static bool change_key(KeyedHandle *handle, const uint8_t *key, size_t size)
{
    if (handle->key_size == size && memcmp(handle->key, key, size) == 0)
        return false;
    memcpy(handle->key, key, size);
    handle->key_size = size;
    return true;
}

static Truth check_hmac(EspCiphers *ciphers, const EspTransform *transform, const EspPacket *packet)
{
    static const int hashes[] = {0, GCRY_MD_MD5, GCRY_MD_SHA1, GCRY_MD_SHA256};
    if (packet->missing || transform->integrity_key_size == 0)
        return TRUTH_UNKNOWN;
    KeyedHandle *handle = &ciphers->hmacs[transform->integrity];
    if (!handle->hmac &&
        gcry_md_open(&handle->hmac, hashes[transform->integrity], GCRY_MD_FLAG_HMAC))
        return TRUTH_UNKNOWN;
    if (change_key(handle, transform->integrity_key, transform->integrity_key_size))
        gcry_md_setkey(handle->hmac, handle->key, handle->key_size);
    else
        gcry_md_reset(handle->hmac);
    size_t covered = packet->bytes.len - transform->icv_size;
    gcry_md_write(handle->hmac, packet->bytes.ptr, covered);
    const uint8_t *mac = gcry_md_read(handle->hmac, 0);
    return truth_of(mac && memcmp(mac, packet->bytes.ptr + covered, transform->icv_size) == 0);
}

static gcry_cipher_hd_t keyed_cipher(EspCiphers *ciphers, uint8_t cipher,
                                     const EspTransform *transform)
{
    KeyedHandle *handle = &ciphers->ciphers[cipher];
    size_t size = transform->cipher_key_size;
    if (handle->cipher && handle->key_size != size) {
        gcry_cipher_close(handle->cipher);
        handle->cipher = NULL;
    }
    if (!handle->cipher) {
        int aes = size == 32 ? GCRY_CIPHER_AES256 : GCRY_CIPHER_AES192;
        aes = size == 16 ? GCRY_CIPHER_AES128 : aes;
        handle->key_size = 0;
        handle->cipher =
            crypto_cipher_open(cipher == ESP_3DES_CBC ? GCRY_CIPHER_3DES : aes,
                               cipher == ESP_AES_GCM ? GCRY_CIPHER_MODE_GCM : GCRY_CIPHER_MODE_CBC);
    }
    if (handle->cipher && change_key(handle, transform->cipher_key, size))
        gcry_cipher_setkey(handle->cipher, handle->key, size);
    return handle->cipher;
}

static bool decrypt(gcry_cipher_hd_t cipher, EspOpening *opening, Slice *body)
{
    if (!opening->plain)
        opening->plain = arena_alloc(opening->arena, opening->packet->bytes.len);
    bool ok = !gcry_cipher_decrypt(cipher, opening->plain, body->len, body->ptr, body->len);
    body->ptr = opening->plain;
    return ok;
}

static bool decrypt_cbc(EspCiphers *ciphers, const EspTransform *transform, EspOpening *opening,
                        Slice *body)
{
    size_t block = esp_block_size(transform->cipher);
    gcry_cipher_hd_t cipher = keyed_cipher(ciphers, transform->cipher, transform);
    body->len -= body->len % block;
    return cipher && !gcry_cipher_setiv(cipher, body->ptr - block, block) &&
           decrypt(cipher, opening, body);
}

/* RFC 4106, and RFC 4543 for GMAC, which covers the IV and the body as they are. */
static Truth open_gcm(EspCiphers *ciphers, const EspTransform *transform, EspOpening *opening,
                      Slice *body)
{
    Slice bytes = opening->packet->bytes;
    gcry_cipher_hd_t cipher = keyed_cipher(ciphers, ESP_AES_GCM, transform);
    uint8_t nonce[12];
    memcpy(nonce, transform->salt, 4);
    memcpy(nonce + 4, bytes.ptr + ESP_HEADER_SIZE, 8);
    if (!cipher || gcry_cipher_setiv(cipher, nonce, sizeof nonce))
        return TRUTH_NO;
    bool encrypted = esp_is_gcm(transform->cipher);
    gcry_cipher_authenticate(cipher, bytes.ptr, ESP_HEADER_SIZE + (encrypted ? 0 : 8 + body->len));
    if (encrypted && !decrypt(cipher, opening, body))
        return TRUTH_NO;
    if (opening->packet->missing)
        return TRUTH_UNKNOWN;
    const char *icv = bytes.ptr + bytes.len - transform->icv_size;
    return truth_of(!gcry_cipher_checktag(cipher, icv, transform->icv_size));
}

Fit esp_unprotect(EspCiphers *ciphers, const EspTransform *transform, Evidence wanted,
                  EspOpening *opening)
{
    EspLayout layout = {(uint8_t)esp_iv_size(transform->integrity, transform->cipher),
                        transform->icv_size};
    Slice body;
    size_t size = 0;
    if (!esp_body(opening->packet, layout, &body, &size))
        return FIT_NONE;
    bool combined = esp_is_gcm(transform->cipher) || esp_is_gmac(transform->integrity);
    Truth icv = combined ? open_gcm(ciphers, transform, opening, &body)
                         : check_hmac(ciphers, transform, opening->packet);
    if (icv == TRUTH_NO)
        return FIT_NONE;
    if (icv == TRUTH_YES)
        wanted = combined || wanted == EVIDENCE_NONE ? EVIDENCE_NONE : EVIDENCE_WEAK;
    bool plain = combined || transform->cipher == ESP_CIPHER_NULL ||
                 (size % esp_block_size(transform->cipher) == 0 &&
                  decrypt_cbc(ciphers, transform, opening, &body));
    if (plain && esp_read_body(body, size, wanted, opening->payload))
        return icv == TRUTH_YES ? FIT_PROVEN : FIT_UNCHECKED;
    return icv == TRUTH_YES ? FIT_ICV_ONLY : FIT_NONE;
}
