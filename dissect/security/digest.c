#include "dissect/security/digest.h"

#include "base/encoding.h"
#include "dissect/security/crypto.h"

enum { MOST_PARTS = 6, LONGEST_HASH = 32 };

static const struct {
    const char *name;
    int id;
    size_t size;
} hashes[] = {
    [DIGEST_MD5] = {"MD5", GCRY_MD_MD5, 16},
    [DIGEST_SHA_256] = {"SHA-256", GCRY_MD_SHA256, 32},
    [DIGEST_SHA_512_256] = {"SHA-512-256", GCRY_MD_SHA512_256, 32},
};

bool digest_algorithm_parse(Slice name, DigestAlgorithm *algorithm)
{
    *algorithm = (DigestAlgorithm){0};
    if (name.len == 0)
        return true;
    if (slice_starts_with_nocase(name, SLICE("AKAv1-")) ||
        slice_starts_with_nocase(name, SLICE("AKAv2-"))) {
        algorithm->aka_version = (uint8_t)(name.ptr[4] - '0');
        name = slice_skip(name, 6);
    }
    if (name.len > 5 && slice_equal_nocase(slice_skip(name, name.len - 5), SLICE("-sess"))) {
        algorithm->session = true;
        name.len -= 5;
    }
    for (size_t i = 0; i < COUNT_OF(hashes); i++) {
        algorithm->hash = (DigestHash)i;
        if (slice_equal_nocase(name, slice_of(hashes[i].name)))
            return true;
    }
    return false;
}

/* The hash of the parts with colons between them. */
static DigestText hash_joined(DigestHash hash, const Slice *parts, size_t count)
{
    gcry_buffer_t pieces[2 * MOST_PARTS];
    for (size_t i = 0; i < count; i++) {
        const char *data = parts[i].ptr ? parts[i].ptr : "";
        pieces[2 * i] = (gcry_buffer_t){.len = parts[i].len, .data = (void *)data};
        pieces[2 * i + 1] = (gcry_buffer_t){.len = 1, .data = ":"};
    }
    uint8_t sum[LONGEST_HASH] = {0};
    gcry_md_hash_buffers(hashes[hash].id, 0, sum, pieces, (int)(2 * count - 1));
    DigestText text;
    hex_encode(slice_make(sum, hashes[hash].size), text.text);
    return text;
}

static DigestText hash_secret(const DigestInput *input)
{
    DigestHash hash = input->algorithm.hash;
    DigestText a1 = hash_joined(hash, (Slice[]){input->username, input->realm, input->password}, 3);
    if (!input->algorithm.session)
        return a1;
    return hash_joined(hash, (Slice[]){slice_of(a1.text), input->nonce, input->cnonce}, 3);
}

static DigestText hash_request(const DigestInput *input)
{
    DigestHash hash = input->algorithm.hash;
    if (!slice_equal_nocase(input->qop, SLICE("auth-int")))
        return hash_joined(hash, (Slice[]){input->method, input->uri}, 2);
    DigestText body = hash_joined(hash, &input->body, 1);
    return hash_joined(hash, (Slice[]){input->method, input->uri, slice_of(body.text)}, 3);
}

DigestText digest_response(const DigestInput *input)
{
    crypto_init();
    DigestText secret = hash_secret(input);
    DigestText request = hash_request(input);
    Slice a1 = slice_of(secret.text);
    Slice a2 = slice_of(request.text);
    Slice with_qop[] = {a1, input->nonce, input->nc, input->cnonce, input->qop, a2};
    Slice without[] = {a1, input->nonce, a2};
    DigestText response = input->qop.len ? hash_joined(input->algorithm.hash, with_qop, 6)
                                         : hash_joined(input->algorithm.hash, without, 3);
    explicit_bzero(&secret, sizeof secret);
    return response;
}

DigestPassword digest_aka_password(DigestAlgorithm algorithm, const AkaResult *result)
{
    DigestPassword password = {.len = result->res_len};
    memcpy(password.bytes, result->res, result->res_len);
    if (algorithm.aka_version != 2)
        return password;
    memcpy(password.bytes + password.len, result->keys.ik, AKA_KEY_SIZE);
    memcpy(password.bytes + password.len + AKA_KEY_SIZE, result->keys.ck, AKA_KEY_SIZE);
    uint8_t mac[LONGEST_HASH];
    crypto_init();
    crypto_hmac(hashes[algorithm.hash].id,
                slice_make(password.bytes, password.len + sizeof(AkaKeys)),
                &SLICE("http-digest-akav2-password"), 1, mac);
    password.len = base64_encode(slice_make(mac, hashes[algorithm.hash].size), password.bytes);
    explicit_bzero(mac, sizeof mac);
    return password;
}

AkaKeys digest_akav2_keys(DigestHash hash, const AkaKeys *keys)
{
    AkaKeys derived;
    uint8_t mac[LONGEST_HASH];
    crypto_init();
    crypto_hmac(hashes[hash].id, slice_make(keys->ik, AKA_KEY_SIZE),
                &SLICE("http-digest-akav2-integritykey"), 1, mac);
    memcpy(derived.ik, mac, AKA_KEY_SIZE);
    crypto_hmac(hashes[hash].id, slice_make(keys->ck, AKA_KEY_SIZE),
                &SLICE("http-digest-akav2-cipherkey"), 1, mac);
    memcpy(derived.ck, mac, AKA_KEY_SIZE);
    explicit_bzero(mac, sizeof mac);
    return derived;
}
