#include "flow/wire/seal.h"

#include "base/encoding.h"
#include "dissect/security/crypto.h"
#include "flow/wire/noise.h"

enum { GCM_NONCE = 12, GCM_TAG = 16, SECRET = 32, LONGEST_RECORD = 16384 };
enum { RECORD_HANDSHAKE = 22, RECORD_DATA = 23 };

/* Authenticates the buffer from `start` on, encrypts it from `secret` on, and appends the tag. */
static void encrypt_gcm(Buffer *buffer, size_t start, size_t secret, Slice key, const void *nonce)
{
    gcry_cipher_hd_t cipher = crypto_cipher_open(GCRY_CIPHER_AES128, GCRY_CIPHER_MODE_GCM);
    char tag[GCM_TAG] = {0};
    if (cipher) {
        gcry_cipher_setkey(cipher, key.ptr, key.len);
        gcry_cipher_setiv(cipher, nonce, GCM_NONCE);
        gcry_cipher_authenticate(cipher, buffer->data + start, secret - start);
        gcry_cipher_encrypt(cipher, buffer->data + secret, buffer->len - secret, NULL, 0);
        gcry_cipher_gettag(cipher, tag, sizeof tag);
        gcry_cipher_close(cipher);
    }
    buffer_append(buffer, slice_make(tag, sizeof tag));
}

static void encrypt_cbc(Buffer *packet, size_t secret, const EspTransform *transform, Slice iv)
{
    int algorithm = transform->cipher == ESP_3DES_CBC ? GCRY_CIPHER_3DES : GCRY_CIPHER_AES128;
    gcry_cipher_hd_t cipher = crypto_cipher_open(algorithm, GCRY_CIPHER_MODE_CBC);
    if (!cipher)
        return;
    gcry_cipher_setkey(cipher, transform->cipher_key, transform->cipher_key_size);
    gcry_cipher_setiv(cipher, iv.ptr, iv.len);
    gcry_cipher_encrypt(cipher, packet->data + secret, packet->len - secret, NULL, 0);
    gcry_cipher_close(cipher);
}

static void append_hmac(Buffer *packet, size_t start, const EspTransform *transform)
{
    static const int hashes[] = {[ESP_HMAC_MD5_96] = GCRY_MD_MD5,
                                 [ESP_HMAC_SHA1_96] = GCRY_MD_SHA1,
                                 [ESP_HMAC_SHA256_128] = GCRY_MD_SHA256};
    if (transform->integrity == ESP_INTEGRITY_NULL || transform->integrity >= COUNT_OF(hashes))
        return;
    uint8_t mac[32];
    Slice covered = slice_skip(buffer_slice(packet), start);
    crypto_hmac(hashes[transform->integrity],
                slice_make(transform->integrity_key, transform->integrity_key_size), &covered, 1,
                mac);
    buffer_append(packet, slice_make(mac, transform->icv_size));
}

void seal_esp(Buffer *packet, const SealSa *sa, uint8_t protocol, Slice payload)
{
    const EspTransform *transform = &sa->transform;
    uint8_t nonce[4 + 16]; /* the salt, then the IV */
    uint64_t noise = (uint64_t)sa->spi << 32 | sa->sequence;
    memcpy(nonce, transform->salt, 4);
    noise_fill(&noise, nonce + 4, 16);
    Slice iv = slice_make(nonce + 4, esp_iv_size(transform->integrity, transform->cipher));

    size_t start = packet->len;
    buffer_append_number(packet, sa->spi, 4);
    buffer_append_number(packet, sa->sequence, 4);
    buffer_append(packet, iv);
    size_t secret = packet->len;
    buffer_append(packet, payload);
    uint8_t padding = 0;
    while ((payload.len + padding + 2) % esp_block_size(transform->cipher))
        buffer_append_number(packet, ++padding, 1);
    buffer_append_number(packet, (uint64_t)padding << 8 | protocol, 2);

    Slice key = slice_make(transform->cipher_key, transform->cipher_key_size);
    if (esp_is_gcm(transform->cipher)) {
        /* The IV travels between the two, but is not authenticated. */
        memmove(packet->data + start + iv.len, packet->data + start, 8);
        encrypt_gcm(packet, start + iv.len, secret, key, nonce);
        memmove(packet->data + start, packet->data + start + iv.len, 8);
        memcpy(packet->data + start + 8, iv.ptr, iv.len);
    } else if (esp_is_gmac(transform->integrity)) {
        encrypt_gcm(packet, start, packet->len, key, nonce);
    } else {
        if (transform->cipher != ESP_CIPHER_NULL)
            encrypt_cbc(packet, secret, transform, iv);
        append_hmac(packet, start, transform);
    }
}

static void append_hex(Buffer *text, Slice bytes)
{
    hex_encode(bytes, buffer_reserve(text, 2 * bytes.len + 1));
    text->len += 2 * bytes.len;
}

void seal_describe_esp(Buffer *table, const SealSa *sa, const Ends *ends)
{
    static const char *const ciphers[] = {"NULL", "TripleDES-CBC [RFC2451]", "AES-CBC [RFC3602]",
                                          "AES-GCM with 16 octet ICV [RFC4106]",
                                          "AES-GCM with 16 octet ICV [RFC4106]"};
    static const char *const macs[] = {"NULL", "HMAC-MD5-96 [RFC2403]", "HMAC-SHA-1-96 [RFC2404]",
                                       "HMAC-SHA-256-128 [RFC4868]"};
    const EspTransform *transform = &sa->transform;
    if (transform->cipher >= COUNT_OF(ciphers) || transform->integrity >= COUNT_OF(macs))
        return;
    buffer_printf(table, "\"IPv%d\",\"%s\",\"%s\",\"0x%08x\",\"%s\",\"%s",
                  address_is_ipv4(&ends->source.address) ? 4 : 6,
                  address_text(&ends->source.address).text,
                  address_text(&ends->destination.address).text, sa->spi,
                  ciphers[transform->cipher], transform->cipher_key_size ? "0x" : "");
    append_hex(table, slice_make(transform->cipher_key, transform->cipher_key_size));
    append_hex(table, slice_make(transform->salt, esp_is_gcm(transform->cipher) ? 4 : 0));
    buffer_printf(table, "\",\"%s\",\"%s", macs[transform->integrity],
                  transform->integrity_key_size ? "0x" : "");
    append_hex(table, slice_make(transform->integrity_key, transform->integrity_key_size));
    buffer_append_text(table, "\"\n");
}

/* HKDF-Expand-Label (RFC 8446 7.1) with no context, for up to one block. */
static void expand_label(const uint8_t *secret, Slice label, uint8_t *output, uint8_t size)
{
    const uint8_t lengths[] = {0, size, (uint8_t)label.len};
    const Slice parts[] = {slice_make(lengths, sizeof lengths), label, SLICE("\0\1")};
    uint8_t block[32];
    crypto_hmac(GCRY_MD_SHA256, slice_make(secret, SECRET), parts, COUNT_OF(parts), block);
    memcpy(output, block, size);
}

static SealStream open_stream(uint64_t *noise, const char *name, Slice client_random, Buffer *log)
{
    uint8_t secret[SECRET];
    noise_fill(noise, secret, sizeof secret);
    buffer_printf(log, "%s ", name);
    append_hex(log, client_random);
    buffer_append_char(log, ' ');
    append_hex(log, slice_make(secret, sizeof secret));
    buffer_append_char(log, '\n');
    SealStream stream = {0};
    expand_label(secret, SLICE("tls13 key"), stream.key, sizeof stream.key);
    expand_label(secret, SLICE("tls13 iv"), stream.iv, sizeof stream.iv);
    return stream;
}

static void append_record_header(Buffer *records, uint8_t type, size_t len)
{
    buffer_append_number(records, (uint64_t)type << 16 | 0x0303, 3);
    buffer_append_number(records, len, 2);
}

static void append_record(Buffer *records, SealStream *stream, uint8_t type, Slice content)
{
    uint8_t nonce[GCM_NONCE];
    memcpy(nonce, stream->iv, sizeof nonce);
    for (size_t i = 0; i < 8; i++)
        nonce[GCM_NONCE - 1 - i] ^= (uint8_t)(stream->sequence >> 8 * i);
    stream->sequence++;
    size_t start = records->len;
    append_record_header(records, RECORD_DATA, content.len + 1 + GCM_TAG);
    buffer_append(records, content);
    buffer_append_number(records, type, 1);
    encrypt_gcm(records, start, start + 5, slice_make(stream->key, sizeof stream->key), nonce);
}

static void append_hello(Buffer *records, uint8_t type, Slice random, Slice rest)
{
    size_t len = 2 + random.len + rest.len;
    append_record_header(records, RECORD_HANDSHAKE, 4 + len);
    buffer_append_number(records, (uint64_t)type << 24 | len, 4);
    buffer_append_number(records, 0x0303, 2);
    buffer_append(records, random);
    buffer_append(records, rest);
}

void seal_tls_handshake(uint64_t *noise, SealStream *streams, Buffer *flights, Buffer *log)
{
    uint8_t randoms[2 * SECRET];
    uint8_t finished[4 + SECRET] = {20, 0, 0, SECRET};
    noise_fill(noise, randoms, sizeof randoms);
    noise_fill(noise, finished + 4, SECRET);
    Slice id = slice_make(randoms, SECRET);
    /* No session id, one suite, no compression, and supported_versions with TLS 1.3. */
    append_hello(&flights[0], 1, id, SLICE("\0\0\2\x13\1\1\0\0\7\0\x2b\0\3\2\3\4"));
    append_hello(&flights[1], 2, slice_make(randoms + SECRET, SECRET),
                 SLICE("\0\x13\1\0\0\6\0\x2b\0\2\3\4"));

    SealStream client = open_stream(noise, "CLIENT_HANDSHAKE_TRAFFIC_SECRET", id, log);
    SealStream server = open_stream(noise, "SERVER_HANDSHAKE_TRAFFIC_SECRET", id, log);
    const Slice encrypted_extensions = SLICE("\x08\0\0\2\0\0");
    append_record(&flights[1], &server, RECORD_HANDSHAKE, encrypted_extensions);
    append_record(&flights[1], &server, RECORD_HANDSHAKE, slice_make(finished, sizeof finished));
    append_record(&flights[2], &client, RECORD_HANDSHAKE, slice_make(finished, sizeof finished));
    streams[0] = open_stream(noise, "CLIENT_TRAFFIC_SECRET_0", id, log);
    streams[1] = open_stream(noise, "SERVER_TRAFFIC_SECRET_0", id, log);
}

void seal_tls_data(Buffer *records, SealStream *stream, Slice data)
{
    for (; data.len; data = slice_skip(data, LONGEST_RECORD))
        append_record(records, stream, RECORD_DATA, slice_take(data, LONGEST_RECORD));
}
