/* How the keyring holds its keys: for the readers of key files, and for those who look keys up. */
#pragma once

#include "base/address.h"
#include "base/memory.h"
#include "base/table.h"
#include "dissect/security/keyring.h"
#include "dissect/security/transform.h"

enum { TLS_RANDOM_SIZE = 32, TLS_LONGEST_SECRET = 48 };

typedef enum { KEY_PAIR, KEY_SIM, KEY_PASSWORD, KEY_SA, KEY_TLS } KeyKind;

typedef struct {
    AkaKeys keys;
    bool has_ik, has_ck;
} KeyPair;

typedef struct {
    AkaSim sim;
    uint8_t swapped_opc[AKA_KEY_SIZE]; /* what OPc is if OP and OPc were mixed up */
    bool given_op;
} SimKey;

typedef struct Key Key;

typedef struct {
    EspTransform transform;
    struct {
        Address destination; /* unknown for any */
        uint32_t spi;        /* 0 for any */
    } target;
    Key *next_with_spi;
    char unsupported[48]; /* the name of a cipher that IMS does not use, or empty */
} SaKey;

typedef enum {
    TLS_MASTER_SECRET,
    TLS_CLIENT_HANDSHAKE_SECRET,
    TLS_SERVER_HANDSHAKE_SECRET,
    TLS_CLIENT_TRAFFIC_SECRET,
    TLS_SERVER_TRAFFIC_SECRET,
} TlsLabel;

typedef struct {
    uint8_t client_random[TLS_RANDOM_SIZE];
    uint8_t secret[TLS_LONGEST_SECRET];
    uint8_t size;
    TlsLabel label;
} TlsKey;

struct Key {
    Key *next;       /* an earlier one filed under the same name */
    Key *next_alike; /* an earlier one that starts with the same 16 bytes */
    KeyKind kind;
    uint32_t number;  /* its place in `Keyring.all` */
    const char *file; /* NULL for an option or a secrets block */
    uint32_t line;
    bool named; /* it says which subscriber or challenge it belongs to */
    uint64_t nonce_id;
    union {
        KeyPair pair;
        SimKey sim;
        Slice password;
        SaKey sa;
        TlsKey tls;
    };
};

typedef ARRAY(Key *) Keys;

enum { MOST_TLS_KEYS = 1000000 };

struct Keyring {
    Keys all, pairs, sims;
    uint32_t unnamed_pairs, nonce_pairs, unnamed_sims, passwords, sas;
    uint32_t repeated; /* keys that were there already */
    Table by_user, by_nonce, by_target, by_spi, by_client_random, by_material;
    ARRAY(const char *) skipped; /* for each log, its first line with keys that could not be read */
    bool overflowed;             /* a TLS secret was skipped for want of room */
    ARRAY(Slice) texts;          /* names and passwords */
    const char *file;            /* what is being read, and where */
    uint32_t line;
};

/* `user` and `nonce` may be absent. */
void store_pair(Keyring *keyring, const KeyPair *pair, Slice user, Slice nonce);
/* With `opc` and `op` both NULL, a SIM that runs the XOR test algorithm. */
void store_sim(Keyring *keyring, const uint8_t *k, const uint8_t *opc, const uint8_t *op,
               Slice user);
void store_sa(Keyring *keyring, const SaKey *sa);
void store_tls(Keyring *keyring, const TlsKey *tls);
const char *store_text(Keyring *keyring, Slice text);

/* Reads 16 bytes of hex. `what` names the value in the error. */
bool store_parse_key(Slice text, const char *what, uint8_t *key, Error *error);

/* The keys of every kind for this IMPI or username, chained by `next`. */
const Key *store_find_user(const Keyring *keyring, Slice user);
/* Those with this SPI, chained by `sa.next_with_spi`. */
const Key *store_find_spi(const Keyring *keyring, uint32_t spi);
const Key *store_find_target(const Keyring *keyring, const Address *destination, uint32_t spi);
const TlsKey *store_find_tls(const Keyring *keyring, const uint8_t *client_random, TlsLabel label,
                             uint32_t *number);

/* Names a challenge by RAND and AUTN, whatever server data follows them in the nonce. Never 0. */
uint64_t nonce_id_of(Slice nonce);
