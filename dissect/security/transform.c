#include "dissect/security/transform.h"

#include "dissect/security/crypto.h"

static const char *const integrity_names[] = {
    "null", "hmac-md5-96", "hmac-sha-1-96", "hmac-sha2-256-128", "aes-gmac", "aes-gmac-us", NULL};
static const char *const cipher_names[] = {"null",    "des-ede3-cbc", "aes-cbc",
                                           "aes-gcm", "aes-gcm-us",   NULL};

static uint8_t index_of(const char *const *names, Slice name)
{
    uint8_t i = 0;
    while (names[i] && !slice_equal_nocase(name, slice_of(names[i])))
        i++;
    return i;
}

uint8_t esp_integrity_parse(Slice alg)
{
    return index_of(integrity_names, alg);
}

uint8_t esp_cipher_parse(Slice ealg)
{
    return ealg.ptr ? index_of(cipher_names, ealg) : ESP_CIPHER_NULL;
}

const char *esp_integrity_name(uint8_t integrity)
{
    return integrity_names[integrity];
}

const char *esp_cipher_name(uint8_t cipher)
{
    return cipher_names[cipher];
}

size_t esp_iv_size(uint8_t integrity, uint8_t cipher)
{
    if (cipher == ESP_CIPHER_NULL)
        return esp_is_gmac(integrity) ? 8 : 0;
    return cipher == ESP_AES_CBC ? 16 : 8;
}

size_t esp_block_size(uint8_t cipher)
{
    if (cipher == ESP_AES_CBC)
        return 16;
    return cipher == ESP_3DES_CBC ? 8 : 4;
}

static size_t esp_icv_size(uint8_t integrity, uint8_t cipher)
{
    if (esp_is_gcm(cipher) || esp_is_gmac(integrity) || integrity == ESP_HMAC_SHA256_128)
        return 16;
    return integrity == ESP_INTEGRITY_NULL ? 0 : 12;
}

/* The key derivation function of TS 33.220 Annex B, with one parameter. */
static void derive(const AkaKeys *keys, uint8_t function, Slice label, uint8_t *out)
{
    uint8_t key[2 * AKA_KEY_SIZE];
    memcpy(key, keys->ck, AKA_KEY_SIZE);
    memcpy(key + AKA_KEY_SIZE, keys->ik, AKA_KEY_SIZE);
    uint8_t length[2] = {0, (uint8_t)label.len};
    Slice parts[] = {slice_make(&function, 1), label, slice_make(length, 2)};
    crypto_init();
    crypto_hmac(GCRY_MD_SHA256, slice_make(key, sizeof key), parts, COUNT_OF(parts), out);
    explicit_bzero(key, sizeof key);
}

static void derive_salt(const AkaKeys *keys, uint8_t function, Slice label, uint8_t *salt)
{
    uint8_t out[32];
    derive(keys, function, label, out);
    memcpy(salt, out + 28, 4);
    explicit_bzero(out, sizeof out);
}

static void expand_integrity(const AkaKeys *keys, EspTransform *transform)
{
    if (transform->integrity == ESP_HMAC_SHA256_128) {
        derive(keys, 0x5a, SLICE("HMAC-SHA2-256-128"), transform->integrity_key);
        transform->integrity_key_size = 32;
    } else if (esp_is_gmac(transform->integrity)) {
        derive_salt(keys, 0x58, SLICE("AES_GMAC_SALT"), transform->salt);
        memcpy(transform->cipher_key, keys->ik, AKA_KEY_SIZE);
        transform->cipher_key_size = AKA_KEY_SIZE;
    } else if (transform->integrity != ESP_INTEGRITY_NULL) {
        memcpy(transform->integrity_key, keys->ik, AKA_KEY_SIZE);
        transform->integrity_key_size = transform->integrity == ESP_HMAC_SHA1_96 ? 20 : 16;
    }
}

static void expand_cipher(const AkaKeys *keys, bool zero_padded_des, EspTransform *transform)
{
    if (transform->cipher == ESP_CIPHER_NULL)
        return;
    memcpy(transform->cipher_key, keys->ck, AKA_KEY_SIZE);
    transform->cipher_key_size = transform->cipher == ESP_3DES_CBC ? 24 : AKA_KEY_SIZE;
    if (transform->cipher == ESP_3DES_CBC && !zero_padded_des)
        memcpy(transform->cipher_key + AKA_KEY_SIZE, keys->ck, 8);
    if (esp_is_gcm(transform->cipher))
        derive_salt(keys, 0x59, SLICE("AES_GCM_SALT"), transform->salt);
}

void esp_transform_expand(const AkaKeys *keys, EspRecipe recipe, EspTransform *transform)
{
    *transform = (EspTransform){
        .integrity = recipe.integrity,
        .cipher = recipe.cipher,
        .icv_size = (uint8_t)esp_icv_size(recipe.integrity, recipe.cipher),
    };
    expand_integrity(keys, transform);
    expand_cipher(keys, recipe.zero_padded_des, transform);
    if (recipe.cipher == ESP_AES_GCM_US || recipe.integrity == ESP_AES_GMAC_US)
        transform->salt[3] ^= recipe.role;
}
