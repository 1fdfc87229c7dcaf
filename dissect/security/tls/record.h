/* The keys of one direction of TLS 1.2 or 1.3, and the records that they protect. */
#pragma once

#include "dissect/security/crypto.h"
#include "dissect/security/store.h"

enum { TLS_HEADER_SIZE = 5 };

typedef struct {
    int cipher, mode, hash;
    uint8_t key_size, tag_size;
    bool tls13;
} TlsSuite;

/* False unless it is an AEAD suite with AES or ChaCha20. */
bool tls_suite_find(uint16_t id, TlsSuite *suite);

/* Zeroed, it has no key. */
typedef struct {
    TlsSuite suite;
    gcry_cipher_hd_t cipher;
    uint8_t iv[12];
    uint8_t secret[TLS_LONGEST_SECRET]; /* TLS 1.3: what the next key is derived from */
    uint64_t sequence;
} TlsCipher;

/* `randoms` holds the server's, then the client's. */
void tls_cipher_from_master(TlsCipher *cipher, const TlsSuite *suite, const uint8_t *master,
                            const uint8_t *randoms, bool of_client);
void tls_cipher_from_secret(TlsCipher *cipher, const TlsSuite *suite, const uint8_t *secret);
/* What follows a KeyUpdate. */
void tls_cipher_update(const TlsCipher *current, TlsCipher *next);
void tls_cipher_close(TlsCipher *cipher);

typedef struct {
    uint8_t type;
    Slice bytes;
} TlsContent;

/* Tries the next sequence number, and up to `lost` further ones. `room` takes the plain text, and
 * is as long as the record. */
bool tls_cipher_open(TlsCipher *cipher, Slice record, unsigned lost, char *room,
                     TlsContent *content);
