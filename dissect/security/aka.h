/* What a SIM computes from a challenge: Milenage (TS 35.206) and the XOR test algorithm
 * (TS 34.108 8.1.2). */
#pragma once

#include "base/slice.h"

enum { AKA_KEY_SIZE = 16, AKA_RAND_SIZE = 16, AKA_AUTN_SIZE = 16, AKA_AUTS_SIZE = 14 };

typedef enum { AKA_MILENAGE, AKA_XOR } AkaAlgorithm;

typedef struct {
    uint8_t k[AKA_KEY_SIZE];
    uint8_t opc[AKA_KEY_SIZE]; /* Milenage only */
    AkaAlgorithm algorithm;
} AkaSim;

typedef struct {
    uint8_t ik[AKA_KEY_SIZE];
    uint8_t ck[AKA_KEY_SIZE];
} AkaKeys;

typedef struct {
    AkaKeys keys;
    uint8_t res[16];
    uint8_t
        res_len; /* 8 for Milenage; 16 for XOR, of which a card may use only the first 4 to 16 */
} AkaResult;

void aka_derive_opc(const uint8_t *k, const uint8_t *op, uint8_t *opc);
void aka_compute(const AkaSim *sim, const uint8_t *rand, AkaResult *result);

/* SQN has 48 bits. The checks say whether the MAC fits, and give the SQN that was hidden. */
void aka_make_autn(const AkaSim *sim, const uint8_t *rand, uint64_t sqn, uint16_t amf,
                   uint8_t *autn);
bool aka_check_autn(const AkaSim *sim, const uint8_t *rand, const uint8_t *autn, uint64_t *sqn);
void aka_make_auts(const AkaSim *sim, const uint8_t *rand, uint64_t sqn, uint8_t *auts);
bool aka_check_auts(const AkaSim *sim, const uint8_t *rand, const uint8_t *auts, uint64_t *sqn);
