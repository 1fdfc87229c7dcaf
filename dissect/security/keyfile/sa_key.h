/* What the two kinds of SA table share: they give each SA its own keys, already expanded. */
#pragma once

#include "dissect/security/store.h"

enum { LONGEST_SA_KEY = 128 };

typedef struct {
    uint8_t bytes[LONGEST_SA_KEY];
    size_t size;
} RawKey;

/* Hex after 0x. Without it, hex if that gives a usual key size and text would not; else text. */
bool sa_key_parse(Slice text, RawKey *key, Error *error);
/* Decimal, or hex after 0x. */
bool sa_key_parse_spi(Slice text, uint32_t *spi, Error *error);

/* GCM and GMAC have the salt behind the key. */
bool sa_key_set_cipher(SaKey *sa, uint8_t cipher, const RawKey *key, Error *error);
/* An unknown algorithm, or one with no key, leaves the ICV unchecked. */
bool sa_key_set_hmac(SaKey *sa, uint8_t integrity, const RawKey *key, uint64_t icv_bits,
                     Error *error);
void sa_key_set_unsupported(SaKey *sa, Slice name);
