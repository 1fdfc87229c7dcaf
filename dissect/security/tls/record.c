#include "dissect/security/tls/record.h"

enum { NONCE_SIZE = 12, EXPLICIT_NONCE_SIZE = 8, MASTER_SIZE = 48, LONGEST_KEY = 32 };

/* Within a range of AES suites, 128 and 256 bits alternate. */
static const struct {
    uint16_t first, last;
    int mode;
    uint8_t tag_size;
} ranges[] = {
    {0x009c, 0x00ad, GCRY_CIPHER_MODE_GCM, 16},      {0xc02b, 0xc032, GCRY_CIPHER_MODE_GCM, 16},
    {0xc09c, 0xc09f, GCRY_CIPHER_MODE_CCM, 16},      {0xc0a0, 0xc0a3, GCRY_CIPHER_MODE_CCM, 8},
    {0xc0a4, 0xc0a7, GCRY_CIPHER_MODE_CCM, 16},      {0xc0a8, 0xc0ab, GCRY_CIPHER_MODE_CCM, 8},
    {0xc0ac, 0xc0ad, GCRY_CIPHER_MODE_CCM, 16},      {0xc0ae, 0xc0af, GCRY_CIPHER_MODE_CCM, 8},
    {0xcca8, 0xccae, GCRY_CIPHER_MODE_POLY1305, 16}, {0x1301, 0x1302, GCRY_CIPHER_MODE_GCM, 16},
    {0x1303, 0x1303, GCRY_CIPHER_MODE_POLY1305, 16}, {0x1304, 0x1304, GCRY_CIPHER_MODE_CCM, 16},
    {0x1305, 0x1305, GCRY_CIPHER_MODE_CCM, 8},
};

bool tls_suite_find(uint16_t id, TlsSuite *suite)
{
    for (size_t i = 0; i < COUNT_OF(ranges); i++) {
        if (id < ranges[i].first || id > ranges[i].last)
            continue;
        bool chacha = ranges[i].mode == GCRY_CIPHER_MODE_POLY1305;
        bool wide = (id - ranges[i].first) % 2;
        int aes = wide ? GCRY_CIPHER_AES256 : GCRY_CIPHER_AES128;
        *suite = (TlsSuite){
            .cipher = chacha ? GCRY_CIPHER_CHACHA20 : aes,
            .mode = ranges[i].mode,
            .hash =
                wide && ranges[i].mode == GCRY_CIPHER_MODE_GCM ? GCRY_MD_SHA384 : GCRY_MD_SHA256,
            .key_size = chacha || wide ? 32 : 16,
            .tag_size = ranges[i].tag_size,
            .tls13 = id >> 8 == 0x13,
        };
        return true;
    }
    return false;
}

void tls_cipher_close(TlsCipher *cipher)
{
    gcry_cipher_close(cipher->cipher);
    explicit_bzero(cipher, sizeof *cipher);
}

static void start(TlsCipher *cipher, const TlsSuite *suite, const uint8_t *key)
{
    *cipher = (TlsCipher){*suite, .cipher = crypto_cipher_open(suite->cipher, suite->mode)};
    if (cipher->cipher)
        gcry_cipher_setkey(cipher->cipher, key, suite->key_size);
}

static bool has_explicit_nonce(const TlsSuite *suite)
{
    return !suite->tls13 && suite->mode != GCRY_CIPHER_MODE_POLY1305;
}

void tls_cipher_from_master(TlsCipher *cipher, const TlsSuite *suite, const uint8_t *master,
                            const uint8_t *randoms, bool of_client)
{
    /* The PRF of RFC 5246 5. Three rounds give enough for two keys and two IVs. */
    size_t size = gcry_md_get_algo_dlen(suite->hash);
    uint8_t block[3 * TLS_LONGEST_SECRET];
    uint8_t chain[TLS_LONGEST_SECRET];
    Slice secret = slice_make(master, MASTER_SIZE);
    Slice parts[] = {slice_make(chain, size), SLICE("key expansion"),
                     slice_make(randoms, (size_t)2 * TLS_RANDOM_SIZE)};
    crypto_hmac(suite->hash, secret, parts + 1, 2, chain);
    for (size_t round = 0; round < 3; round++) {
        crypto_hmac(suite->hash, secret, parts, 3, block + round * size);
        crypto_hmac(suite->hash, secret, parts, 1, chain);
    }
    size_t iv_size = has_explicit_nonce(suite) ? NONCE_SIZE - EXPLICIT_NONCE_SIZE : NONCE_SIZE;
    start(cipher, suite, block + (of_client ? 0 : suite->key_size));
    memcpy(cipher->iv, block + (size_t)2 * suite->key_size + (of_client ? 0 : iv_size), iv_size);
    explicit_bzero(block, sizeof block);
    explicit_bzero(chain, sizeof chain);
}

/* HKDF-Expand-Label of RFC 8446 7.1, for no more than one block and no context. */
static void expand_label(int hash, const uint8_t *secret, Slice label, size_t size, uint8_t *out)
{
    uint8_t head[] = {0, (uint8_t)size, (uint8_t)label.len};
    uint8_t block[TLS_LONGEST_SECRET];
    Slice parts[] = {slice_make(head, sizeof head), label, SLICE("\0\1")};
    crypto_hmac(hash, slice_make(secret, gcry_md_get_algo_dlen(hash)), parts, 3, block);
    memcpy(out, block, size);
    explicit_bzero(block, sizeof block);
}

void tls_cipher_from_secret(TlsCipher *cipher, const TlsSuite *suite, const uint8_t *secret)
{
    uint8_t key[LONGEST_KEY];
    expand_label(suite->hash, secret, SLICE("tls13 key"), suite->key_size, key);
    start(cipher, suite, key);
    expand_label(suite->hash, secret, SLICE("tls13 iv"), NONCE_SIZE, cipher->iv);
    memcpy(cipher->secret, secret, gcry_md_get_algo_dlen(suite->hash));
    explicit_bzero(key, sizeof key);
}

void tls_cipher_update(const TlsCipher *current, TlsCipher *next)
{
    uint8_t secret[TLS_LONGEST_SECRET];
    int hash = current->suite.hash;
    expand_label(hash, current->secret, SLICE("tls13 traffic upd"), gcry_md_get_algo_dlen(hash),
                 secret);
    tls_cipher_from_secret(next, &current->suite, secret);
    explicit_bzero(secret, sizeof secret);
}

static bool open_as(const TlsCipher *cipher, uint64_t sequence, Slice record, Slice sealed,
                    char *room)
{
    const TlsSuite *suite = &cipher->suite;
    uint8_t nonce[NONCE_SIZE];
    uint8_t associated[13];
    memcpy(nonce, cipher->iv, NONCE_SIZE);
    for (size_t i = 0; i < 8; i++) {
        associated[i] = (uint8_t)(sequence >> (56 - 8 * i));
        nonce[4 + i] ^=
            has_explicit_nonce(suite) ? (uint8_t)record.ptr[TLS_HEADER_SIZE + i] : associated[i];
    }
    memcpy(associated + 8, record.ptr, 3);
    associated[11] = (uint8_t)(sealed.len >> 8);
    associated[12] = (uint8_t)sealed.len;
    Slice covered = suite->tls13 ? slice_take(record, TLS_HEADER_SIZE)
                                 : slice_make(associated, sizeof associated);
    uint64_t lengths[] = {sealed.len, covered.len, suite->tag_size};
    gcry_cipher_hd_t handle = cipher->cipher;
    return !gcry_cipher_reset(handle) && !gcry_cipher_setiv(handle, nonce, NONCE_SIZE) &&
           (suite->mode != GCRY_CIPHER_MODE_CCM ||
            !gcry_cipher_ctl(handle, GCRYCTL_SET_CCM_LENGTHS, lengths, sizeof lengths)) &&
           !gcry_cipher_authenticate(handle, covered.ptr, covered.len) &&
           !gcry_cipher_decrypt(handle, room, sealed.len, sealed.ptr, sealed.len) &&
           !gcry_cipher_checktag(handle, sealed.ptr + sealed.len, suite->tag_size);
}

/* In TLS 1.3 the true type is the last byte that is not padding. */
static TlsContent inner_content(Slice plain)
{
    while (plain.len && plain.ptr[plain.len - 1] == 0)
        plain.len--;
    if (plain.len == 0)
        return (TlsContent){0, plain};
    return (TlsContent){(uint8_t)plain.ptr[plain.len - 1], slice_take(plain, plain.len - 1)};
}

bool tls_cipher_open(TlsCipher *cipher, Slice record, unsigned lost, char *room,
                     TlsContent *content)
{
    size_t skipped =
        TLS_HEADER_SIZE + (has_explicit_nonce(&cipher->suite) ? EXPLICIT_NONCE_SIZE : 0U);
    if (!cipher->cipher || record.len < skipped + cipher->suite.tag_size)
        return false;
    Slice sealed = slice_make(record.ptr + skipped, record.len - skipped - cipher->suite.tag_size);
    for (unsigned i = 0; i <= lost; i++) {
        if (!open_as(cipher, cipher->sequence + i, record, sealed, room))
            continue;
        cipher->sequence += i + 1;
        Slice plain = slice_make(room, sealed.len);
        *content = cipher->suite.tls13 ? inner_content(plain)
                                       : (TlsContent){(uint8_t)record.ptr[0], plain};
        return true;
    }
    return false;
}
