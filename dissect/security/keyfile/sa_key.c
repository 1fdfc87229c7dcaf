#include "dissect/security/keyfile/sa_key.h"

#include "base/encoding.h"
#include "base/reader.h"
#include "dissect/security/keyfile/cells.h"

/* Wireshark writes \xNN for quotes, backslashes and what cannot be printed. */
static bool parse_text(Slice text, RawKey *key)
{
    for (key->size = 0; text.len && key->size < LONGEST_SA_KEY; key->size++) {
        bool escaped = slice_starts_with(text, SLICE("\\x")) &&
                       hex_decode(slice_take(text, 4), &key->bytes[key->size], 1) == 1;
        if (!escaped)
            key->bytes[key->size] = (uint8_t)text.ptr[0];
        text = slice_skip(text, escaped ? 4 : 1);
    }
    return text.len == 0;
}

bool sa_key_parse(Slice text, RawKey *key, Error *error)
{
    int size = hex_decode(text, key->bytes, LONGEST_SA_KEY);
    bool marked = slice_starts_with_nocase(text, SLICE("0x"));
    if (size >= 0 && (marked || size >= AKA_KEY_SIZE)) {
        key->size = (size_t)size;
        return true;
    }
    if (marked)
        return error_set(error, "a key has a digit that is missing, extra or not hex");
    return parse_text(text, key) ||
           error_set(error, "a key is longer than %d bytes", LONGEST_SA_KEY);
}

bool sa_key_parse_spi(Slice text, uint32_t *spi, Error *error)
{
    uint64_t number = UINT64_MAX;
    char digits[8] = "00000000";
    uint8_t bytes[4];
    if (!slice_starts_with_nocase(text, SLICE("0x"))) {
        if (!slice_to_number(text, &number))
            number = UINT64_MAX;
    } else if (text.len > 2 && text.len <= 2 + sizeof digits) {
        memcpy(digits + sizeof digits - (text.len - 2), text.ptr + 2, text.len - 2);
        Reader reader = reader_of(slice_make(bytes, sizeof bytes));
        if (hex_decode(slice_make(digits, sizeof digits), bytes, sizeof bytes) == 4)
            number = reader_u32(&reader);
    }
    *spi = (uint32_t)number;
    return number <= UINT32_MAX ||
           error_set(error, "the SPI is not a 32-bit number, in decimal or after 0x");
}

bool sa_key_set_cipher(SaKey *sa, uint8_t cipher, const RawKey *key, Error *error)
{
    EspTransform *transform = &sa->transform;
    transform->cipher = cipher;
    if (cipher == ESP_CIPHER_NULL)
        return true;
    size_t salt = esp_is_gcm(cipher) ? sizeof transform->salt : 0;
    size_t size = key->size > salt ? key->size - salt : 0;
    if (size != 16 && size != 24 && (size != 32 || cipher == ESP_3DES_CBC))
        return error_set(error, "the %s key has %zu bytes, and needs %zu", esp_cipher_name(cipher),
                         key->size, cipher == ESP_3DES_CBC ? 24 : 16 + salt);
    memcpy(transform->cipher_key, key->bytes, size);
    memcpy(transform->salt, key->bytes + size, salt);
    if (cipher == ESP_3DES_CBC && size == 16) {
        memcpy(transform->cipher_key + size, key->bytes, 8);
        size = 24;
    }
    transform->cipher_key_size = (uint8_t)size;
    return true;
}

bool sa_key_set_hmac(SaKey *sa, uint8_t integrity, const RawKey *key, uint64_t icv_bits,
                     Error *error)
{
    static const unsigned full_bits[] = {
        [ESP_HMAC_MD5_96] = 128, [ESP_HMAC_SHA1_96] = 160, [ESP_HMAC_SHA256_128] = 256};
    EspTransform *transform = &sa->transform;
    bool checked = integrity >= ESP_HMAC_MD5_96 && integrity <= ESP_HMAC_SHA256_128;
    if (icv_bits % 8 || icv_bits > (checked ? full_bits[integrity] : 512) ||
        (checked && icv_bits < 64))
        return error_set(error, "the length of the ICV does not suit its algorithm");
    if (checked && key->size > sizeof transform->integrity_key)
        return error_set(error, "the integrity key has %zu bytes, and may have 64", key->size);
    transform->integrity = integrity;
    transform->icv_size = (uint8_t)(icv_bits / 8);
    transform->integrity_key_size = checked ? (uint8_t)key->size : 0;
    memcpy(transform->integrity_key, key->bytes, transform->integrity_key_size);
    return true;
}

/* The name goes into a notice, so what may be a key that slipped a column stays out of it. */
void sa_key_set_unsupported(SaKey *sa, Slice name)
{
    size_t run = 0;
    bool printable = name.len > 0 && name.len < sizeof sa->unsupported;
    for (size_t i = 0; printable && i < name.len; i++) {
        run = ascii_is_alphanumeric(name.ptr[i]) ? run + 1 : 0;
        printable = name.ptr[i] >= ' ' && name.ptr[i] <= '~' && run <= 10;
    }
    name = printable ? name : SLICE("an unknown cipher");
    memcpy(sa->unsupported, name.ptr, name.len);
    sa->unsupported[name.len] = '\0';
}
