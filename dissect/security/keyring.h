/* The secrets that the user gave. No error repeats a secret, and all are wiped when freed. Hex may
 * come in either case, with 0x, spaces, colons or dashes. */
#pragma once

#include "base/error.h"
#include "base/slice.h"

typedef struct Keyring Keyring;

Keyring *keyring_new(void);
void keyring_free(Keyring *keyring);

/* --ik and --ck. One of them may be NULL: a null cipher needs no CK, and AES-GCM both. */
bool keyring_add_pair(Keyring *keyring, const char *ik, const char *ck, Error *error);

/* --k with --opc or --op for Milenage; with both NULL, for the XOR test algorithm. */
bool keyring_add_sim(Keyring *keyring, const char *k, const char *opc, const char *op,
                     Error *error);

/* A digest password. `user` is the username of Authorization, with or without its @domain. */
void keyring_add_password(Keyring *keyring, Slice user, Slice password);

/* --keys: an esp_sa table, `ip xfrm state` output, a P-CSCF log, a table of subscribers or a TLS
 * key log, told apart by content. A file with no key in it is an error. */
bool keyring_add_file(Keyring *keyring, const char *path, Error *error);
/* The same for bytes in any encoding; `name` stands in messages. */
bool keyring_add_text(Keyring *keyring, const char *name, Slice raw, Error *error);

/* A TLS key log from a pcapng secrets block; what is not understood is skipped. It may be added
 * while frames are being fed. */
void keyring_add_tls_secrets(Keyring *keyring, Slice key_log);
