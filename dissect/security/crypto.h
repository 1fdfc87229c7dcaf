/* Small conveniences over libgcrypt. */
#pragma once

#include "base/slice.h"

#include <gcrypt.h>

/* Safe to call again, and in a process whose host has set the library up already. */
void crypto_init(void);

/* The HMAC of the joined parts, of which there are at most 4. */
void crypto_hmac(int hash, Slice key, const Slice *parts, size_t count, uint8_t *mac);

/* NULL if the library refuses the algorithm, as it does some in FIPS mode. */
gcry_cipher_hd_t crypto_cipher_open(int algorithm, int mode);
