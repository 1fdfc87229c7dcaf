#include "dissect/security/crypto.h"

void crypto_init(void)
{
    if (gcry_control(GCRYCTL_INITIALIZATION_FINISHED_P))
        return;
    gcry_check_version(NULL);
    gcry_control(GCRYCTL_DISABLE_SECMEM, 0);
    gcry_control(GCRYCTL_INITIALIZATION_FINISHED, 0);
}

static gcry_buffer_t piece_of(Slice bytes)
{
    return (gcry_buffer_t){.len = bytes.len, .data = (void *)(bytes.ptr ? bytes.ptr : "")};
}

void crypto_hmac(int hash, Slice key, const Slice *parts, size_t count, uint8_t *mac)
{
    gcry_buffer_t pieces[5] = {piece_of(key)};
    for (size_t i = 0; i < count; i++)
        pieces[i + 1] = piece_of(parts[i]);
    if (gcry_md_hash_buffers(hash, GCRY_MD_FLAG_HMAC, mac, pieces, (int)count + 1))
        memset(mac, 0, gcry_md_get_algo_dlen(hash));
}

gcry_cipher_hd_t crypto_cipher_open(int algorithm, int mode)
{
    gcry_cipher_hd_t cipher = NULL;
    if (gcry_cipher_open(&cipher, algorithm, mode, 0))
        return NULL;
    /* A zero-padded 3DES key has a weak third part, and is in use all the same. */
    gcry_cipher_ctl(cipher, GCRYCTL_SET_ALLOW_WEAK_KEY, NULL, 1);
    return cipher;
}
