/* HTTP digest (RFC 2617, RFC 7616) and its AKA passwords (RFC 3310, RFC 4169). */
#pragma once

#include "dissect/security/aka.h"

typedef enum { DIGEST_MD5, DIGEST_SHA_256, DIGEST_SHA_512_256 } DigestHash;

typedef struct {
    DigestHash hash;
    uint8_t aka_version; /* 0 for a plain password */
    bool session;        /* the -sess form */
} DigestAlgorithm;

/* From a name such as "AKAv1-MD5" or "SHA-256". No name means MD5. */
bool digest_algorithm_parse(Slice name, DigestAlgorithm *algorithm);

typedef struct {
    DigestAlgorithm algorithm;
    Slice username, realm, password;
    Slice nonce, nc, cnonce, qop; /* `qop` is empty or absent if there is none */
    Slice method;                 /* empty for `rspauth` */
    Slice uri;
    Slice body; /* counts with auth-int */
} DigestInput;

/* Lower-case hex with a NUL behind it. */
typedef struct {
    char text[65];
} DigestText;

DigestText digest_response(const DigestInput *input);

typedef struct {
    char bytes[48];
    size_t len;
} DigestPassword;

/* RES itself for AKAv1; for AKAv2, derived from RES, IK and CK. */
DigestPassword digest_aka_password(DigestAlgorithm algorithm, const AkaResult *result);
/* IK' and CK' of AKAv2. */
AkaKeys digest_akav2_keys(DigestHash hash, const AkaKeys *keys);
