#include "dissect/security/aka.h"

#include "base/memory.h"
#include "base/reader.h"
#include "dissect/security/crypto.h"

enum { BLOCK = 16, SQN_SIZE = 6, MAC_SIZE = 8 };

/* One SIM with one RAND. `mixed` is Milenage's TEMP, or K xor RAND. */
typedef struct {
    const AkaSim *sim;
    gcry_cipher_hd_t aes;
    uint8_t mixed[BLOCK];
} Card;

static void xor_into(uint8_t *target, const uint8_t *source, size_t count)
{
    for (size_t i = 0; i < count; i++)
        target[i] ^= source[i];
}

static void rotate_left(const uint8_t *in, size_t bytes, uint8_t *out)
{
    for (size_t i = 0; i < BLOCK; i++)
        out[i] = in[(i + bytes) % BLOCK];
}

static gcry_cipher_hd_t aes_open(const uint8_t *k)
{
    crypto_init();
    gcry_cipher_hd_t aes = crypto_cipher_open(GCRY_CIPHER_AES128, GCRY_CIPHER_MODE_ECB);
    if (!aes)
        memory_exhausted();
    gcry_cipher_setkey(aes, k, AKA_KEY_SIZE);
    return aes;
}

static void card_open(Card *card, const AkaSim *sim, const uint8_t *rand)
{
    *card = (Card){.sim = sim};
    memcpy(card->mixed, rand, BLOCK);
    if (sim->algorithm == AKA_XOR) {
        xor_into(card->mixed, sim->k, BLOCK);
        return;
    }
    card->aes = aes_open(sim->k);
    xor_into(card->mixed, sim->opc, BLOCK);
    gcry_cipher_encrypt(card->aes, card->mixed, BLOCK, NULL, 0);
}

static void card_close(Card *card)
{
    gcry_cipher_close(card->aes);
    explicit_bzero(card, sizeof *card);
}

/* OUT2 to OUT5. */
static void milenage_out(const Card *card, unsigned number, uint8_t *out)
{
    uint8_t in[BLOCK];
    memcpy(in, card->mixed, BLOCK);
    xor_into(in, card->sim->opc, BLOCK);
    rotate_left(in, (size_t)4 * (number - 2), out);
    out[BLOCK - 1] ^= (uint8_t)(1U << (number - 2));
    gcry_cipher_encrypt(card->aes, out, BLOCK, NULL, 0);
    xor_into(out, card->sim->opc, BLOCK);
}

/* f1, or f1* to resynchronise. */
static void card_mac(const Card *card, uint64_t sqn, uint16_t amf, bool resync, uint8_t *mac)
{
    uint8_t in[BLOCK];
    for (size_t i = 0; i < BLOCK; i++)
        in[i] = (uint8_t)((sqn << 16 | amf) >> (56 - 8 * (i % 8)));
    if (card->sim->algorithm == AKA_XOR) {
        memcpy(mac, in, MAC_SIZE);
        xor_into(mac, card->mixed, MAC_SIZE);
        return;
    }
    uint8_t out[BLOCK];
    xor_into(in, card->sim->opc, BLOCK);
    rotate_left(in, 8, out);
    xor_into(out, card->mixed, BLOCK);
    gcry_cipher_encrypt(card->aes, out, BLOCK, NULL, 0);
    xor_into(out, card->sim->opc, BLOCK);
    memcpy(mac, out + (resync ? MAC_SIZE : 0), MAC_SIZE);
}

static uint64_t read_sqn(const uint8_t *bytes)
{
    Reader reader = reader_of(slice_make(bytes, SQN_SIZE));
    return reader_number(&reader, SQN_SIZE);
}

static void write_sqn(uint64_t sqn, uint8_t *bytes)
{
    for (size_t i = 0; i < SQN_SIZE; i++)
        bytes[i] = (uint8_t)(sqn >> (40 - 8 * i));
}

/* f5, or f5* to resynchronise. */
static uint64_t card_anonymity_key(const Card *card, bool resync)
{
    if (card->sim->algorithm == AKA_XOR)
        return read_sqn(card->mixed + 3);
    uint8_t out[BLOCK];
    milenage_out(card, resync ? 5 : 2, out);
    return read_sqn(out);
}

void aka_derive_opc(const uint8_t *k, const uint8_t *op, uint8_t *opc)
{
    uint8_t block[BLOCK];
    gcry_cipher_hd_t aes = aes_open(k);
    gcry_cipher_encrypt(aes, block, BLOCK, op, BLOCK);
    gcry_cipher_close(aes);
    xor_into(block, op, BLOCK);
    memcpy(opc, block, BLOCK);
    explicit_bzero(block, BLOCK);
}

void aka_compute(const AkaSim *sim, const uint8_t *rand, AkaResult *result)
{
    Card card;
    card_open(&card, sim, rand);
    if (sim->algorithm == AKA_XOR) {
        memcpy(result->res, card.mixed, BLOCK);
        result->res_len = BLOCK;
        rotate_left(card.mixed, 1, result->keys.ck);
        rotate_left(card.mixed, 2, result->keys.ik);
    } else {
        milenage_out(&card, 2, result->res);
        memcpy(result->res, result->res + 8, 8);
        result->res_len = 8;
        milenage_out(&card, 3, result->keys.ck);
        milenage_out(&card, 4, result->keys.ik);
    }
    card_close(&card);
}

void aka_make_autn(const AkaSim *sim, const uint8_t *rand, uint64_t sqn, uint16_t amf,
                   uint8_t *autn)
{
    Card card;
    card_open(&card, sim, rand);
    write_sqn(sqn ^ card_anonymity_key(&card, false), autn);
    autn[6] = (uint8_t)(amf >> 8);
    autn[7] = (uint8_t)amf;
    card_mac(&card, sqn, amf, false, autn + 8);
    card_close(&card);
}

bool aka_check_autn(const AkaSim *sim, const uint8_t *rand, const uint8_t *autn, uint64_t *sqn)
{
    Card card;
    uint8_t mac[MAC_SIZE];
    card_open(&card, sim, rand);
    *sqn = read_sqn(autn) ^ card_anonymity_key(&card, false);
    card_mac(&card, *sqn, (uint16_t)(autn[6] << 8 | autn[7]), false, mac);
    card_close(&card);
    return memcmp(mac, autn + 8, MAC_SIZE) == 0;
}

void aka_make_auts(const AkaSim *sim, const uint8_t *rand, uint64_t sqn, uint8_t *auts)
{
    Card card;
    card_open(&card, sim, rand);
    write_sqn(sqn ^ card_anonymity_key(&card, true), auts);
    card_mac(&card, sqn, 0, true, auts + SQN_SIZE);
    card_close(&card);
}

bool aka_check_auts(const AkaSim *sim, const uint8_t *rand, const uint8_t *auts, uint64_t *sqn)
{
    Card card;
    uint8_t mac[MAC_SIZE];
    card_open(&card, sim, rand);
    *sqn = read_sqn(auts) ^ card_anonymity_key(&card, true);
    card_mac(&card, *sqn, 0, true, mac);
    card_close(&card);
    return memcmp(mac, auts + SQN_SIZE, MAC_SIZE) == 0;
}
